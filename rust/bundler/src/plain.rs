//! Tells plain scripts, which the runtime loads by itself, from programs that need bundling.

use std::collections::HashSet;

use oxc_allocator::Allocator;
use oxc_span::SourceType;

use crate::code::Code;
use crate::resolve::{Found, Resolver};
use crate::scan::{self, Manner};
use crate::source::Sources;
use crate::{Options, lower, syntax};

pub fn is_plain(sources: &mut Sources, options: &Options) -> bool {
    if lower::kind_by_name(sources.entry()).is_some() {
        return false;
    }
    let resolver = Resolver::new(sources, options);
    let mut waiting = vec![sources.entry().to_owned()];
    let mut seen = HashSet::new();
    while let Some(path) = waiting.pop() {
        if !seen.insert(path.clone()) {
            continue;
        }
        let Ok(index) = sources.read(&path) else {
            continue;
        };
        let text = &sources[index].text;
        if !["import", "export", "require", "await"].iter().any(|word| text.contains(word)) {
            continue;
        }
        let (allocator, code) = (Allocator::default(), Code::verbatim(index, text));
        let Ok(program) = syntax::parse(&allocator, &code, SourceType::unambiguous(), sources)
        else {
            if looks_like_a_module(text) {
                return false;
            }
            continue;
        };
        let scan = scan::scan(&program, "", false);
        if program.source_type.is_module() || scan.has_computed_import {
            return false;
        }
        for request in &scan.requests {
            match resolver.find(request, &path) {
                _ if request.manner != Manner::Require => return false,
                Found::Script(path) => waiting.push(path),
                Found::External(name) if name == request.name => {}
                Found::Nothing(_) => {}
                _ => return false,
            }
        }
    }
    true
}

/// The engines would blame the first `import` of a module that has a mistake further on.
fn looks_like_a_module(text: &str) -> bool {
    let mut rests = text
        .lines()
        .filter_map(|line| line.strip_prefix("import").or_else(|| line.strip_prefix("export")));
    rests.any(|rest| rest.starts_with([' ', '{', '*', '"', '\'']))
}
