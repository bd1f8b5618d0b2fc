//! Rewrites the names that JerryScript cannot read: very long ones, and those with new letters.

use std::sync::LazyLock;

use oxc_allocator::Allocator;
use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, SourceType, Span};
use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

use crate::code::{Code, Edit, quote};
use crate::lacking::Lowering;
use crate::source::Sources;
use crate::{Problem, syntax};

/// In bytes of CESU-8.
const MAX_LENGTH: usize = 255;

/// The engine's tables are from Unicode 13. The two dots are older, but were not allowed in names then.
static KNOWN: LazyLock<Vec<ClassUnicodeRange>> = LazyLock::new(|| {
    match regex_syntax::parse(r"[\p{Age=13.0}--\u30fb\uff65]").map(|it| it.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class.ranges().to_vec(),
        _ => unreachable!("the pattern is a class"),
    }
});

fn is_readable(name: &str) -> bool {
    let size = |letter: char| if letter.len_utf16() == 2 { 6 } else { letter.len_utf8() };
    let is_known =
        |letter| KNOWN.iter().any(|range| (range.start()..=range.end()).contains(&letter));
    name.chars().map(size).sum::<usize>() <= MAX_LENGTH
        && name.chars().all(|letter| letter.is_ascii() || is_known(letter))
}

/// Variables, labels and private members get other names, and properties are quoted.
pub fn adapt(
    code: Code,
    sources: &Sources,
    lowerings: &mut Vec<Lowering>,
) -> Result<Code, Problem> {
    let mut renamer = Renamer::default();
    let allocator = Allocator::default();
    renamer.visit_program(&syntax::parse(&allocator, &code, SourceType::script(), sources)?);
    let Some(first) = renamer.edits.first() else {
        return Ok(code);
    };
    lowerings.push((code.origin(first.span.start as usize), "name"));
    let mut adapted = Code::default();
    adapted.push_edited(&code, renamer.edits);
    Ok(adapted)
}

#[derive(Default)]
struct Renamer {
    /// A name has one stand-in everywhere, so each use still finds the same declaration.
    replaced: Vec<String>,
    edits: Vec<Edit>,
}

impl Renamer {
    fn rename(&mut self, span: Span, sigil: &str, name: &str) {
        if is_readable(name) {
            return;
        }
        let index = self.replaced.iter().position(|known| known == name).unwrap_or_else(|| {
            self.replaced.push(name.into());
            self.replaced.len() - 1
        });
        self.edits.push(Edit::replace(span, format!("{sigil}$gust_name{index}")));
    }

    /// Turns `{ name }` into `{ "name": name }`.
    fn spell_out(&mut self, span: Span, name: &str) {
        if !is_readable(name) {
            self.edits.push(Edit::insert(span.start, format!("{}: ", quote(name))));
        }
    }

    fn key(&mut self, key: &PropertyKey, is_shorthand: bool) {
        match key {
            PropertyKey::StaticIdentifier(it) if is_shorthand => self.spell_out(it.span, &it.name),
            _ => self.visit_property_key(key),
        }
    }
}

impl<'a> Visit<'a> for Renamer {
    fn visit_binding_identifier(&mut self, it: &BindingIdentifier<'a>) {
        self.rename(it.span, "", &it.name);
    }

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.rename(it.span, "", &it.name);
    }

    fn visit_label_identifier(&mut self, it: &LabelIdentifier<'a>) {
        self.rename(it.span, "", &it.name);
    }

    fn visit_private_identifier(&mut self, it: &PrivateIdentifier<'a>) {
        self.rename(it.span, "#", &it.name);
    }

    /// Reached only for a key.
    fn visit_identifier_name(&mut self, it: &IdentifierName<'a>) {
        if !is_readable(&it.name) {
            self.edits.push(Edit::replace(it.span, quote(&it.name)));
        }
    }

    fn visit_static_member_expression(&mut self, it: &StaticMemberExpression<'a>) {
        self.visit_expression(&it.object);
        if !is_readable(&it.property.name) {
            let (start, key) = (it.object.span().end, quote(&it.property.name));
            let text = if it.optional { format!("?.[{key}]") } else { format!("[{key}]") };
            self.edits.push(Edit::replace(Span::new(start, it.span.end), text));
        }
    }

    fn visit_object_property(&mut self, it: &ObjectProperty<'a>) {
        self.key(&it.key, it.shorthand);
        self.visit_expression(&it.value);
    }

    fn visit_binding_property(&mut self, it: &BindingProperty<'a>) {
        self.key(&it.key, it.shorthand);
        self.visit_binding_pattern(&it.value);
    }

    fn visit_assignment_target_property_identifier(
        &mut self,
        it: &AssignmentTargetPropertyIdentifier<'a>,
    ) {
        self.spell_out(it.binding.span, &it.binding.name);
        walk::walk_assignment_target_property_identifier(self, it);
    }
}
