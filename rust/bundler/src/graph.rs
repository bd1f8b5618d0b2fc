//! Reads every module that the entry leads to.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use oxc_allocator::Allocator;
use oxc_span::SourceType;

use crate::code::Code;
use crate::lacking::Lowering;
use crate::lower::{self, Format, Lowered};
use crate::resolve::{self, Found, Resolver};
use crate::scan::{self, Manner, Scan};
use crate::source::Sources;
use crate::usage::Usage;
use crate::{Options, Problem, paths, syntax};

/// What a request leads to.
pub enum Target {
    /// `by_runtime_rules` is whether the runtime's `require` would have found the same file.
    Module { index: usize, by_runtime_rules: bool },
    /// In the firmware, under this name.
    External(String),
    /// Left for the runtime to find or to throw on, since programs probe for modules.
    Unresolved(String),
}

pub struct Module {
    pub code: Code,
    pub format: Format,
    pub scan: Scan,
    /// One for each request.
    pub targets: Vec<Target>,
    pub lowerings: Vec<Lowering>,
    pub is_in_package: bool,
    /// Loading it has no effects, so it can be left out if nothing in it is used.
    pub is_pure: bool,
}

impl Module {
    pub fn target(&self, request: usize) -> Option<usize> {
        match self.targets[request] {
            Target::Module { index, .. } => Some(index),
            _ => None,
        }
    }

    pub fn problem(&self, offset: u32, message: impl Into<String>, sources: &Sources) -> Problem {
        sources.problem(self.code.origin(offset as usize), message)
    }
}

/// The entry is first, and each module has the index of its source.
pub struct Graph {
    pub modules: Vec<Module>,
    is_entry_javascript: bool,
}

pub fn load(sources: &mut Sources, options: &Options) -> Result<Graph, Problem> {
    let entry = sources.entry().to_owned();
    let resolver = Resolver::new(sources, options);
    let mut loader = Loader { modules: Vec::new(), indexes: HashMap::new(), sources };
    loader.file(&entry, false)?;
    if loader.modules[0].format == Format::Script {
        // A global script has no exports, so one that is required as well runs again as a module.
        loader.indexes.clear();
    }
    let mut next = 0;
    while next < loader.modules.len() {
        for request in 0..loader.modules[next].scan.requests.len() {
            let target = loader.follow(next, request, &resolver)?;
            loader.modules[next].targets.push(target);
        }
        next += 1;
    }
    let is_entry_javascript = lower::kind_by_name(&entry).is_none();
    Ok(Graph { modules: loader.modules, is_entry_javascript })
}

impl Graph {
    /// Whether the entry would run as it is written.
    pub fn is_one_script(&self) -> bool {
        let [entry] = &self.modules[..] else {
            return false;
        };
        let stands = |(request, target): (&scan::Request, &Target)| {
            request.manner == Manner::Require
                && !matches!(target, Target::External(name) if *name != request.name)
        };
        self.is_entry_javascript
            && entry.format == Format::Script
            && entry.scan.edits.is_empty()
            && entry.scan.requests.iter().zip(&entry.targets).all(stands)
    }

    /// A warning for each name that leads nowhere, unless it looks like a probe.
    pub fn unresolved(&self, usage: &Usage, sources: &Sources) -> Vec<Problem> {
        let mut warnings = Vec::new();
        for module in usage.included().map(|index| &self.modules[index]) {
            for (request, target) in module.scan.requests.iter().zip(&module.targets) {
                if let (Target::Unresolved(reason), false) = (target, request.is_guarded) {
                    warnings.push(module.problem(request.span.start, reason, sources));
                }
            }
        }
        warnings
    }
}

struct Loader<'s> {
    modules: Vec<Module>,
    /// By real path, or by the name of a provided module.
    indexes: HashMap<PathBuf, usize>,
    sources: &'s mut Sources,
}

impl Loader<'_> {
    fn follow(
        &mut self,
        from: usize,
        request: usize,
        resolver: &Resolver,
    ) -> Result<Target, Problem> {
        let path = self.sources[from].path.as_deref().unwrap_or(self.sources.entry()).to_owned();
        let module = &self.modules[from];
        let request = &module.scan.requests[request];
        let (index, by_runtime_rules) = match resolver.find(request, &path) {
            Found::External(name) => return Ok(Target::External(name)),
            Found::Script(path) => (self.file(&path, false)?, true),
            Found::File { path, is_pure } => (self.file(&path, is_pure)?, false),
            Found::Provided(name, text) => {
                (self.once(name.into(), false, |sources| Ok(sources.provide(name, text)))?, false)
            }
            Found::Nothing(reason) => {
                if resolve::is_relative(&request.name) {
                    let wanted = paths::absolute(&paths::folder_of(&path).join(&request.name));
                    watch_for(&wanted, self.sources);
                }
                let is_probe = request.manner == Manner::Dynamic && request.is_guarded;
                if request.manner == Manner::Require || is_probe {
                    return Ok(Target::Unresolved(reason));
                }
                return Err(module.problem(request.span.start, reason, self.sources));
            }
        };
        Ok(Target::Module { index, by_runtime_rules })
    }

    fn file(&mut self, path: &Path, is_pure: bool) -> Result<usize, Problem> {
        let key = path.canonicalize().unwrap_or_else(|_| path.into());
        self.once(key, is_pure, |sources| sources.read(path))
    }

    fn once(
        &mut self,
        key: PathBuf,
        is_pure: bool,
        read: impl FnOnce(&mut Sources) -> Result<usize, Problem>,
    ) -> Result<usize, Problem> {
        if let Some(&index) = self.indexes.get(&key) {
            return Ok(index);
        }
        let index = read(self.sources)?;
        self.modules.push(analyse(index, is_pure, self.sources)?);
        self.indexes.insert(key, index);
        Ok(index)
    }
}

/// Makes inputs of the files that would satisfy a request, so that a watcher sees one appear.
fn watch_for(wanted: &Path, sources: &mut Sources) {
    if resolve::EXTENSIONS.contains(&paths::extension(wanted)) {
        sources.add_input(wanted);
    } else {
        sources.add_input(&wanted.with_added_extension("js"));
        sources.add_input(&wanted.with_added_extension("ts"));
    }
}

fn analyse(index: usize, is_pure: bool, sources: &Sources) -> Result<Module, Problem> {
    let source = &sources[index];
    let Lowered { code, format, lowerings } = lower::lower(index, sources)?;
    let is_in_package =
        source.path.as_ref().is_some_and(|path| paths::is_in_package(path, sources.entry()));
    let allocator = Allocator::default();
    let kind = if format == Format::Script { SourceType::cjs() } else { SourceType::mjs() };
    let program = syntax::parse(&allocator, &code, kind, sources)?;
    let scan = scan::scan(&program, &source.name, is_in_package);
    let module =
        Module { code, format, scan, targets: Vec::new(), lowerings, is_in_package, is_pure };

    if let Some(offset) = module.scan.assignment_to_import {
        return Err(module.problem(offset, "an import cannot be assigned to", sources));
    }
    if let Some(offset) = module.scan.top_level_await.filter(|_| index > 0) {
        let message = "only the main file can use await outside a function";
        return Err(module.problem(offset, message, sources));
    }
    Ok(module)
}
