//! Finds which modules a program needs, and which of their exports.

use std::collections::BTreeSet;

use crate::Problem;
use crate::graph::{Graph, Module};
use crate::lower::Format;
use crate::scan::{Export, Import, Manner};
use crate::source::Sources;

#[derive(Default, Clone)]
pub struct ModuleUsage {
    pub is_included: bool,
    pub exports: BTreeSet<String>,
    /// Some `require` gets it, and may look for `__esModule`.
    pub is_required: bool,
    /// It can be reached from itself, so it may be used before it has finished.
    pub is_in_cycle: bool,
    /// The requests of `export *` whose names are known only when it runs.
    pub open_stars: Vec<usize>,
}

pub struct Usage {
    pub modules: Vec<ModuleUsage>,
    /// Some export of an included module is not used.
    pub leaves_dead_code: bool,
}

impl Usage {
    pub fn included(&self) -> impl Iterator<Item = usize> {
        (0..self.modules.len()).filter(|&index| self.modules[index].is_included)
    }

    fn include(&mut self, graph: &Graph, index: usize) {
        if std::mem::replace(&mut self.modules[index].is_included, true) {
            return;
        }
        let module = &graph.modules[index];
        for (number, request) in module.scan.requests.iter().enumerate() {
            let Some(target) = module.target(number) else {
                continue;
            };
            self.modules[target].is_required |= request.manner == Manner::Require;
            if request.manner != Manner::Static || self.modules[index].open_stars.contains(&number)
            {
                self.use_all(graph, target);
            } else if !graph.modules[target].is_pure {
                self.include(graph, target);
            }
        }
        for import in module.scan.imports.iter().filter(|import| !import.uses.is_empty()) {
            match module.target(import.request) {
                Some(target)
                    if import.name.is_none() && import.members.len() == import.uses.len() =>
                {
                    import.members.iter().for_each(|name| self.use_export(graph, target, name));
                }
                _ => self.use_import(graph, module, import),
            }
        }
    }

    fn use_import(&mut self, graph: &Graph, module: &Module, import: &Import) {
        match (module.target(import.request), &import.name) {
            (Some(target), Some(name)) => self.use_export(graph, target, name),
            (Some(target), None) => self.use_all(graph, target),
            (None, _) => {}
        }
    }

    fn use_all(&mut self, graph: &Graph, index: usize) {
        self.include(graph, index);
        for name in graph.modules[index].scan.exports.keys() {
            self.use_export(graph, index, name);
        }
    }

    fn use_export(&mut self, graph: &Graph, index: usize, name: &str) {
        self.include(graph, index);
        let module = &graph.modules[index];
        if let Some(export) = module.scan.exports.get(name)
            && self.modules[index].exports.insert(name.into())
            && let Export::Import(import) = export
        {
            self.use_import(graph, module, &module.scan.imports[*import]);
        }
    }
}

/// Also turns each `export *` of an ES module into exports by name, and checks every imported name.
pub fn find(graph: &mut Graph, sources: &Sources) -> Result<Usage, Problem> {
    let count = graph.modules.len();
    let mut usage = Usage { modules: vec![ModuleUsage::default(); count], leaves_dead_code: false };
    for index in 0..count {
        usage.modules[index].open_stars = expand_stars(graph, index);
    }
    for module in &graph.modules {
        for import in &module.scan.imports {
            if let (Some(target), Some(name)) = (module.target(import.request), &import.name)
                && graph.modules[target].format == Format::Module
                && !graph.modules[target].scan.exports.contains_key(name)
                && (name == "default" || usage.modules[target].open_stars.is_empty())
            {
                let message = format!("{} does not export '{name}'", sources[target].name);
                return Err(module.problem(import.offset, message, sources));
            }
        }
    }

    usage.include(graph, 0);
    for index in usage.included().collect::<Vec<_>>() {
        let used = &mut usage.modules[index];
        used.is_in_cycle = reaches_itself(graph, index);
        usage.leaves_dead_code |= used.exports.len() < graph.modules[index].scan.exports.len();
    }
    Ok(usage)
}

/// Gives the requests that could not be expanded in full.
fn expand_stars(graph: &mut Graph, index: usize) -> Vec<usize> {
    let mut open = Vec::new();
    for request in graph.modules[index].scan.stars.clone() {
        let mut names = BTreeSet::new();
        let mut seen = BTreeSet::from([index]);
        if !star_names(graph, graph.modules[index].target(request), &mut seen, &mut names) {
            open.push(request);
        }
        let scan = &mut graph.modules[index].scan;
        let offset = scan.requests[request].span.start;
        for name in names {
            if name != "default" && !scan.exports.contains_key(&name) {
                scan.exports.insert(name.clone(), Export::Import(scan.imports.len()));
                scan.imports.push(Import::new(request, Some(name), offset));
            }
        }
    }
    open
}

/// Collects the names that a module exports, and says whether those are all.
fn star_names(
    graph: &Graph,
    target: Option<usize>,
    seen: &mut BTreeSet<usize>,
    names: &mut BTreeSet<String>,
) -> bool {
    let Some(index) = target.filter(|&index| graph.modules[index].format == Format::Module) else {
        return false;
    };
    let module = &graph.modules[index];
    let mut is_complete = true;
    if seen.insert(index) {
        names.extend(module.scan.exports.keys().cloned());
        for &star in &module.scan.stars {
            is_complete &= star_names(graph, module.target(star), seen, names);
        }
    }
    is_complete
}

fn reaches_itself(graph: &Graph, start: usize) -> bool {
    let mut seen = vec![false; graph.modules.len()];
    let mut waiting = vec![start];
    while let Some(index) = waiting.pop() {
        let module = &graph.modules[index];
        let targets = (0..module.targets.len()).filter_map(|request| module.target(request));
        waiting.extend(targets.filter(|&target| !std::mem::replace(&mut seen[target], true)));
    }
    seen[start]
}
