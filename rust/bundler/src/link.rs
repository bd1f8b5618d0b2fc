//! Joins the modules into one script.
//!
//! Each module becomes a function in a table, which `$gust(index)` runs once. An entry that is not
//! an ES module stays a global script, after the table.

use oxc_syntax::identifier::is_identifier_name;

use crate::code::{Code, Edit, quote};
use crate::graph::{Graph, Module, Target};
use crate::helpers;
use crate::lower::Format;
use crate::scan::{Export, Import, Manner, Role};
use crate::usage::Usage;

const STRICT: &str = "\"use strict\";\n";

pub fn join(graph: &Graph, usage: &Usage) -> Code {
    let entry = &graph.modules[0];
    let is_entry_listed = entry.format != Format::Script;
    let listed: Vec<_> = usage.included().filter(|&index| index > 0 || is_entry_listed).collect();
    let linker =
        |index| Linker { graph, usage, listed: &listed, index, module: &graph.modules[index] };

    let mut code = Code::default();
    // The directive works only at the very start, where it would apply to every module.
    let is_all_strict = usage.included().all(|index| graph.modules[index].scan.is_strict);
    if is_all_strict {
        code.push(STRICT);
    }
    if !listed.is_empty() {
        code.push("const $gust = $gust_loader([\n");
        for &index in &listed {
            linker(index).write_function(&mut code, is_all_strict);
        }
        code.push("]);\n");
    }
    if is_entry_listed {
        code.push("$gust(0);\n");
    } else if entry.scan.is_strict && !is_all_strict {
        code.push("(() => {\n");
        linker(0).write_body(&mut code);
        code.push("})();\n");
    } else {
        linker(0).write_body(&mut code);
    }
    helpers::append_used(&mut code);
    code
}

fn member(object: &str, name: &str) -> String {
    match name.is_ascii() && is_identifier_name(name) {
        true => format!("{object}.{name}"),
        false => format!("{object}[{}]", quote(name)),
    }
}

/// Writes one module.
struct Linker<'g> {
    graph: &'g Graph,
    usage: &'g Usage,
    /// The modules of the table, ascending.
    listed: &'g [usize],
    index: usize,
    module: &'g Module,
}

impl Linker<'_> {
    fn write_function(&self, code: &mut Code, is_already_strict: bool) {
        code.push(match self.module.format {
            Format::Module => "function ($gust_exports) {\n",
            _ => "function (exports, module) {\n",
        });
        if self.module.format != Format::Script && !is_already_strict {
            code.push(STRICT);
        }
        if self.module.scan.top_level_await.is_some() {
            // `gust:test` waits for it.
            code.push("globalThis.$gust_main = (async () => {\n");
            self.write_body(code);
            code.push("})().catch($gust_fail);\n");
        } else {
            self.write_body(code);
        }
        code.push("},\n");
    }

    fn write_body(&self, code: &mut Code) {
        let (scan, used) = (&self.module.scan, &self.usage.modules[self.index]);
        if self.module.format == Format::Module && used.is_required {
            code.push("Object.defineProperty($gust_exports, \"__esModule\", { value: true });\n");
        }
        // A getter costs heap, and time at each use, so a value that cannot change is copied.
        let mut copies = String::new();
        for exported in &used.exports {
            let value = match &scan.exports[exported] {
                Export::Local { name, is_reassigned: false } if !used.is_in_cycle => {
                    copies += &format!("{} = {name};\n", member("$gust_exports", exported));
                    continue;
                }
                Export::Local { name, .. } => name.clone(),
                Export::Import(import) => self.imported(&scan.imports[*import]),
            };
            code.push(&format!(
                "$gust_export($gust_exports, {}, () => {value});\n",
                quote(exported)
            ));
        }

        let mut edits = scan.edits.clone();
        for (number, request) in scan.requests.iter().enumerate() {
            match request.manner {
                Manner::Static => self.write_static_request(code, number),
                Manner::Dynamic => edits.push(Edit::replace(request.span, self.promised(number))),
                Manner::Require => edits.push(Edit::replace(request.span, self.required(number))),
            }
        }
        for import in &scan.imports {
            edits.extend(import.uses.iter().map(|&(span, role)| {
                let value = self.imported(import);
                let text = match role {
                    Role::Shorthand => {
                        format!("{}: {value}", span.source_text(&self.module.code.text))
                    }
                    // Gust's modules are objects whose methods may need their `this`.
                    Role::Callee if self.is_es_module(import.request) => format!("(0, {value})"),
                    _ => value,
                };
                Edit::replace(span, text)
            }));
        }
        code.push_edited(&self.module.code, edits);
        code.push(&copies);
    }

    fn write_static_request(&self, code: &mut Code, request: usize) {
        if self.module.target(request).is_some_and(|index| !self.usage.modules[index].is_included) {
            return;
        }
        let variable = format!("$gust_{request}");
        let mut text = format!("var {variable} = {};\n", self.loaded(request));
        if self.is_commonjs(request) {
            let is_taken = |name: Option<&str>| {
                (self.module.scan.imports.iter())
                    .any(|import| import.request == request && import.name.as_deref() == name)
            };
            if is_taken(Some("default")) {
                text += &format!("var {variable}_default = $gust_default({variable});\n");
            }
            if is_taken(None) {
                text += &format!("var {variable}_all = $gust_namespace({variable});\n");
            }
        }
        if self.usage.modules[self.index].open_stars.contains(&request) {
            let own: Vec<_> = self.module.scan.exports.keys().map(|name| quote(name)).collect();
            text += &format!("$gust_star($gust_exports, {variable}, [{}]);\n", own.join(", "));
        }
        let offset = self.module.scan.requests[request].span.start;
        code.push_from(self.module.code.origin(offset as usize), &text);
    }

    fn is_es_module(&self, request: usize) -> bool {
        (self.module.target(request))
            .is_some_and(|index| self.graph.modules[index].format == Format::Module)
    }

    fn is_commonjs(&self, request: usize) -> bool {
        self.module.target(request).is_some() && !self.is_es_module(request)
    }

    /// An expression that runs a request's module if need be, and gives its exports.
    fn loaded(&self, request: usize) -> String {
        match &self.module.targets[request] {
            Target::Module { index, .. } => {
                format!("$gust({})", self.listed.partition_point(|listed| listed < index))
            }
            Target::External(name) => format!("require({})", quote(name)),
            Target::Unresolved(_) => {
                format!("require({})", quote(&self.module.scan.requests[request].name))
            }
        }
    }

    fn required(&self, request: usize) -> String {
        let name = &self.module.scan.requests[request].name;
        match self.module.targets[request] {
            Target::Module { by_runtime_rules: true, .. } if !name.contains('/') => {
                let stem = quote(name.strip_suffix(".js").unwrap_or(name));
                format!("$gust_named({stem}, () => {})", self.loaded(request))
            }
            _ => self.loaded(request),
        }
    }

    fn promised(&self, request: usize) -> String {
        match self.is_commonjs(request) {
            true => format!("$gust_import(() => $gust_namespace({}))", self.loaded(request)),
            false => format!("$gust_import(() => {})", self.loaded(request)),
        }
    }

    /// An expression for the present value of an import.
    fn imported(&self, import: &Import) -> String {
        let request = import.request;
        let variable = format!("$gust_{request}");
        let is_es_module = self.is_es_module(request);
        // In a cycle, a hoisted function can be called before its module's variables are set.
        let object = match is_es_module && self.usage.modules[self.index].is_in_cycle {
            true => format!("({})", self.loaded(request)),
            false => variable.clone(),
        };
        match import.name.as_deref() {
            Some("default") if self.is_commonjs(request) => format!("{variable}_default"),
            None if self.is_commonjs(request) => format!("{variable}_all"),
            Some(name) if is_es_module || name != "default" => member(&object, name),
            _ => object,
        }
    }
}
