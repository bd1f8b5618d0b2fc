//! Starts new lines where an engine's position would otherwise lead to the wrong statement.

use oxc_allocator::Allocator;
use oxc_ast::ast::Statement;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, SourceType};

use crate::code::{Code, Edit};
use crate::source::Sources;
use crate::{Problem, syntax};

/// Firmware maps only lines, so each statement gets its own. A minified script relies on columns,
/// and breaks only after what the engines miscount: `${` and characters beyond ASCII.
pub fn break_lines(code: &Code, is_minified: bool, sources: &Sources) -> Result<Code, Problem> {
    let allocator = Allocator::default();
    let mut starts = Starts(Vec::new());
    starts.visit_program(&syntax::parse(&allocator, code, SourceType::script(), sources)?);

    let (mut edits, mut previous) = (Vec::new(), 0);
    for start in starts.0 {
        let since = code.text[previous..start as usize].rsplit('\n').next().unwrap_or_default();
        let is_needed = match is_minified {
            true => since.contains("${") || !since.is_ascii(),
            false => !since.trim_start().is_empty(),
        };
        if is_needed && code.origin(start as usize).is_some() {
            edits.push(Edit::insert(start, "\n"));
        }
        previous = start as usize;
    }
    let mut broken = Code::default();
    broken.push_edited(code, edits);
    Ok(broken)
}

/// Ascending.
struct Starts(Vec<u32>);

impl<'a> Visit<'a> for Starts {
    fn visit_statement(&mut self, it: &Statement<'a>) {
        if !matches!(it, Statement::BlockStatement(_)) {
            self.0.push(it.span().start);
        }
        walk::walk_statement(self, it);
    }
}
