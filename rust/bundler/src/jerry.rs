//! Rewrites what JerryScript 3.0 cannot parse and oxc does not lower well: most ways of changing a
//! private field, and newer regular expressions.
//!
//! oxc would turn private fields into WeakMaps, which cost far more heap.

use oxc_allocator::Allocator;
use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, SourceType, Span};

use crate::code::{Code, Edit, quote};
use crate::lacking::Lowering;
use crate::regexp;
use crate::source::Sources;
use crate::{Problem, helpers, syntax};

/// Holds a field's value while `++` or `--` changes it.
const SCRATCH: &str = "$gust_scratch";

/// Gives `None` if there is nothing to change.
pub fn adapt(
    code: &Code,
    sources: &Sources,
    warnings: &mut Vec<Problem>,
    lowerings: &mut Vec<Lowering>,
) -> Result<Option<Code>, Problem> {
    let allocator = Allocator::default();
    let program = syntax::parse(&allocator, code, SourceType::script(), sources)?;
    let mut adapter = Adapter { text: &code.text, ..Adapter::default() };
    adapter.visit_program(&program);
    lowerings.extend(adapter.updates.iter().map(|&at| (code.origin(at as usize), "privateUpdate")));
    for (literal, feature) in adapter.lacking {
        // Firmware cannot tell a property that it lacks from one that does not exist.
        syntax::check_regexp(literal, code, sources)?;
        let message = format!("JerryScript lacks {feature}, so this will throw on firmware");
        warnings.push(sources.problem(code.origin(literal.start as usize), message));
    }
    if adapter.edits.is_empty() {
        return Ok(None);
    }
    let mut adapted = Code::default();
    adapted.push_edited(code, adapter.edits);
    if adapter.uses_scratch {
        adapted.push(&format!("\nvar {SCRATCH};\n"));
    }
    helpers::append_used(&mut adapted);
    Ok(Some(adapted))
}

#[derive(Default)]
struct Adapter<'t> {
    text: &'t str,
    edits: Vec<Edit>,
    lacking: Vec<(Span, &'static str)>,
    /// Where a private field is changed in a way that had to be rewritten.
    updates: Vec<u32>,
    uses_scratch: bool,
}

impl<'t> Adapter<'t> {
    /// The text of a private field that can be written twice with no effect.
    fn repeatable(&self, target: Option<&SimpleAssignmentTarget>) -> Option<&'t str> {
        let Some(SimpleAssignmentTarget::PrivateFieldExpression(field)) = target else {
            return None;
        };
        matches!(field.object, Expression::ThisExpression(_) | Expression::Identifier(_))
            .then(|| field.span.source_text(self.text))
    }

    fn update(&mut self, it: &UpdateExpression, is_result_used: bool) -> bool {
        let Some(field) = self.repeatable(Some(&it.argument)) else {
            return false;
        };
        let operator = it.operator.as_str();
        let text = match it.prefix || !is_result_used {
            true => format!("({field} = ({SCRATCH} = {field}, {operator}{SCRATCH}))"),
            false => {
                format!("([({SCRATCH} = {field}, {SCRATCH}{operator}), {field} = {SCRATCH}][0])")
            }
        };
        self.edits.push(Edit::replace(it.span, text));
        self.updates.push(it.span.start);
        self.uses_scratch = true;
        true
    }
}

impl<'a> Visit<'a> for Adapter<'_> {
    fn visit_expression_statement(&mut self, it: &ExpressionStatement<'a>) {
        if !matches!(&it.expression, Expression::UpdateExpression(it) if self.update(it, false)) {
            walk::walk_expression_statement(self, it);
        }
    }

    fn visit_update_expression(&mut self, it: &UpdateExpression<'a>) {
        if !self.update(it, true) {
            walk::walk_update_expression(self, it);
        }
    }

    fn visit_assignment_expression(&mut self, it: &AssignmentExpression<'a>) {
        if let (AssignmentTarget::PrivateFieldExpression(field), true) =
            (&it.left, it.operator.is_assign())
        {
            self.visit_expression(&field.object);
            return self.visit_expression(&it.right);
        }
        let Some(field) = self.repeatable(it.left.as_simple_assignment_target()) else {
            return walk::walk_assignment_expression(self, it);
        };
        self.updates.push(it.span.start);
        let operator = it.operator.as_str().trim_end_matches('=');
        let text = match it.operator.is_logical() {
            true => format!("{field} {operator} ({field} = "),
            false => format!("{field} = {field} {operator} ("),
        };
        self.edits.push(Edit::replace(Span::new(it.span.start, it.right.span().start), text));
        self.visit_expression(&it.right);
        self.edits.push(Edit::insert(it.span.end, ")"));
    }

    /// Any other use as a target goes through an ordinary property that stands for the field.
    fn visit_simple_assignment_target(&mut self, it: &SimpleAssignmentTarget<'a>) {
        let SimpleAssignmentTarget::PrivateFieldExpression(field) = it else {
            return walk::walk_simple_assignment_target(self, it);
        };
        self.updates.push(field.span.start);
        let name = &field.field.name;
        let stand_in = format!("get v() {{ return o.#{name}; }}, set v(v) {{ o.#{name} = v; }}");
        self.edits.push(Edit::insert(field.span.start, format!("((o) => ({{ {stand_in} }}))(")));
        self.visit_expression(&field.object);
        self.edits.push(Edit::replace(Span::new(field.object.span().end, field.span.end), ").v"));
    }

    fn visit_reg_exp_literal(&mut self, it: &RegExpLiteral<'a>) {
        let (pattern, flags) = (it.regex.pattern.text.as_str(), it.regex.flags.to_string());
        if let Some(feature) = regexp::lacking(pattern, &flags) {
            self.lacking.push((it.span, feature));
            // As a literal it would fail the whole script, even if it were never reached.
            let text = format!("(new RegExp({}, {}))", quote(pattern), quote(&flags));
            self.edits.push(Edit::replace(it.span, text));
        }
    }
}
