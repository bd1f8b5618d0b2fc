//! Works around a fault of QuickJS: `continue` skips the step that gives the next turn of a
//! `for (let …; …; …)` its own variables, so closures from both turns share them.
//!
//! Leaving the body by `break` does take that step. So the body gets a label, and each `continue`
//! becomes a `break` of the same length.

use gust_port_sim::Patch;
use oxc_allocator::Allocator;
use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_parser::Parser;
use oxc_span::{GetSpan, SourceType};
use oxc_syntax::scope::ScopeFlags;

use crate::syntax;

const KEYWORD: &str = "continue";

/// Text that does not parse is left for the engine to report.
pub fn patches(text: &str) -> Vec<Patch> {
    if !text.contains(KEYWORD) || !text.contains("let") || syntax::too_deep_at(text).is_some() {
        return Vec::new();
    }
    crate::on_deep_stack(|| {
        let allocator = Allocator::default();
        let parsed = Parser::new(&allocator, text, SourceType::cjs()).parse();
        if parsed.diagnostics.errors().next().is_some() {
            return Vec::new();
        }
        let mut finder = Finder::default();
        finder.visit_program(&parsed.program);
        finder.patches()
    })
}

/// A loop that is being visited.
struct Loop<'a> {
    labels: Vec<&'a str>,
    /// Those that lead to it: where each starts, and where its label is.
    continues: Vec<(u32, Option<Span>)>,
    has_closure: bool,
}

/// A loop to mend.
struct Faulty {
    body: u32,
    depth: usize,
    continues: Vec<(u32, Option<Span>)>,
}

#[derive(Default)]
struct Finder<'a> {
    loops: Vec<Loop<'a>>,
    /// Of the statement that is visited next.
    pending_labels: Vec<&'a str>,
    all_labels: Vec<&'a str>,
    faulty: Vec<Faulty>,
}

impl Finder<'_> {
    fn patches(self) -> Vec<Patch> {
        // `break _a` is as long as `continue`.
        let letters = || ('a'..='z').chain('A'..='Z').chain(['$', '_']);
        let labels =
            letters().rev().flat_map(|one| letters().map(move |two| format!("{one}{two}")));
        let free = labels.filter(|label| !self.all_labels.contains(&label.as_str()));
        let mut patches = Vec::new();
        let mut add = |start: u32, size: usize, text| {
            patches.push(Patch { range: start as usize..start as usize + size, text });
        };
        for Faulty { body, depth, continues } in &self.faulty {
            let Some(label) = free.clone().nth(*depth) else {
                continue;
            };
            add(*body, 0, format!("{label}:"));
            for &(start, old_label) in continues {
                add(start, KEYWORD.len(), format!("break {label}"));
                if let Some(span) = old_label {
                    add(span.start, span.size() as usize, " ".repeat(span.size() as usize));
                }
            }
        }
        patches.sort_by_key(|patch| (patch.range.start, patch.range.end));
        patches
    }

    fn note_closure(&mut self) {
        self.loops.iter_mut().for_each(|outer| outer.has_closure = true);
    }
}

impl<'a> Visit<'a> for Finder<'a> {
    fn visit_statement(&mut self, it: &Statement<'a>) {
        if let Statement::LabeledStatement(labelled) = it {
            self.pending_labels.push(labelled.label.name.as_str());
            self.all_labels.push(labelled.label.name.as_str());
            return self.visit_statement(&labelled.body);
        }
        let labels = std::mem::take(&mut self.pending_labels);
        if !it.is_iteration_statement() {
            return walk::walk_statement(self, it);
        }
        self.loops.push(Loop { labels, continues: Vec::new(), has_closure: false });
        walk::walk_statement(self, it);
        if let Some(Loop { continues, has_closure: true, .. }) = self.loops.pop()
            && let Statement::ForStatement(it) = it
            && let Some(ForStatementInit::VariableDeclaration(variables)) = &it.init
            && variables.kind == VariableDeclarationKind::Let
            && !continues.is_empty()
        {
            let (body, depth) = (it.body.span().start, self.loops.len());
            self.faulty.push(Faulty { body, depth, continues });
        }
    }

    fn visit_continue_statement(&mut self, it: &ContinueStatement<'a>) {
        let is_target = |outer: &&mut Loop| {
            it.label.as_ref().is_none_or(|label| outer.labels.contains(&label.name.as_str()))
        };
        if let Some(target) = self.loops.iter_mut().rev().find(is_target) {
            target.continues.push((it.span.start, it.label.as_ref().map(|label| label.span)));
        }
    }

    fn visit_function(&mut self, it: &Function<'a>, flags: ScopeFlags) {
        self.note_closure();
        walk::walk_function(self, it, flags);
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.note_closure();
        walk::walk_arrow_function_expression(self, it);
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        self.note_closure();
        walk::walk_class(self, it);
    }
}
