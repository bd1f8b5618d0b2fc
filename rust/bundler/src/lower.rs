//! Makes JavaScript of one file: takes out TypeScript's types, and lowers the syntax that oxc can.
//!
//! The result is printed anew, with every semicolon, so later steps can edit it as text.

use std::path::Path;

use oxc_allocator::Allocator;
use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::SemanticBuilder;
use oxc_span::SourceType;
use oxc_transformer::{HelperLoaderMode, JsxOptions, TransformOptions, Transformer};

use crate::code::{Code, Origin, quote};
use crate::lacking::Lowering;
use crate::source::Sources;
use crate::{Problem, paths, syntax};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// A global script, or a CommonJS module.
    Script,
    /// An ES module.
    Module,
    /// TypeScript's `export =`: strict like an ES module, but with `module.exports`.
    Assigned,
}

pub struct Lowered {
    pub code: Code,
    pub format: Format,
    /// The syntax that it had and JerryScript lacks.
    pub lowerings: Vec<Lowering>,
}

/// For the extensions that say what a file is. Any other is judged by what it holds.
pub fn kind_by_name(path: &Path) -> Option<SourceType> {
    match paths::extension(path) {
        "mjs" => Some(SourceType::mjs()),
        "mts" => Some(SourceType::ts().with_module(true)),
        "ts" | "cts" => Some(SourceType::ts().with_unambiguous(true)),
        _ => None,
    }
}

pub fn lower(source: usize, sources: &Sources) -> Result<Lowered, Problem> {
    let path = Path::new(&sources[source].name);
    if paths::extension(path) == "json" {
        return json(source, sources);
    }
    let written = Code::verbatim(source, &sources[source].text);
    let allocator = Allocator::default();
    let kind = kind_by_name(path).unwrap_or(SourceType::unambiguous());
    let mut program = syntax::parse(&allocator, &written, kind, sources)?;
    let analysed =
        SemanticBuilder::new().with_check_syntax_error(true).with_enum_eval(true).build(&program);
    syntax::check(&analysed.diagnostics, &written, sources)?;
    let scoping = analysed.semantic.into_scoping();

    let mut found = Features::default();
    found.visit_program(&program);
    if let Some((offset, what)) = found.unsupported {
        return Err(sources.problem(written.origin(offset as usize), what));
    }
    let format = match program.source_type.is_module() {
        _ if found.assigns_exports => Format::Assigned,
        true => Format::Module,
        false => Format::Script,
    };

    let mut options = TransformOptions { jsx: JsxOptions::disable(), ..Default::default() };
    options.helper_loader.mode = HelperLoaderMode::External;
    options.env.es2020.optional_chaining = found.has(DELETE_OPTIONAL);
    options.env.es2022.class_static_block = found.has(STATIC_BLOCK);
    options.env.es2026.explicit_resource_management = found.has(USING);
    let transformed =
        Transformer::new(&allocator, path, &options).build_with_scoping(scoping, &mut program);
    syntax::check(&transformed.diagnostics, &written, sources)?;

    Ok(Lowered {
        code: syntax::print(syntax::printer(false), &program, &written),
        format,
        lowerings: found
            .lacking
            .iter()
            .map(|&(at, key)| (written.origin(at as usize), key))
            .collect(),
    })
}

fn json(source: usize, sources: &Sources) -> Result<Lowered, Problem> {
    let text = &sources[source].text;
    if let Err(error) = serde_json::from_str::<serde_json::Value>(text) {
        let reason = error.to_string();
        return Err(Problem {
            place: format!("{}:{}:{}", sources[source].name, error.line(), error.column().max(1)),
            message: format!(
                "this is not JSON: {}",
                reason.split(" at line ").next().unwrap_or("")
            ),
        });
    }
    // These would mean something else, or nothing, in a literal.
    let value = match ["__proto__", "\\u", "\u{2028}", "\u{2029}"].iter().any(|s| text.contains(s))
    {
        true => format!("JSON.parse({})", quote(text)),
        false => text.lines().map(str::trim).collect(),
    };
    let mut code = Code::default();
    code.push_from(Some(Origin { source, offset: 0 }), &format!("module.exports = {value};\n"));
    Ok(Lowered { code, format: Format::Script, lowerings: Vec::new() })
}

/// JerryScript takes `delete a?.b`, but deletes nothing.
const DELETE_OPTIONAL: &str = "deleteOptional";
/// It parses one only if a space follows the brace, which minifying would take out.
const STATIC_BLOCK: &str = "staticBlock";
const USING: &str = "using";

#[derive(Default)]
struct Features {
    assigns_exports: bool,
    /// Where each piece of syntax to lower is, and its key in the table of what firmware lacks.
    lacking: Vec<(u32, &'static str)>,
    unsupported: Option<(u32, &'static str)>,
}

impl Features {
    fn has(&self, key: &str) -> bool {
        self.lacking.iter().any(|found| found.1 == key)
    }
}

impl<'a> Visit<'a> for Features {
    fn visit_ts_export_assignment(&mut self, it: &TSExportAssignment<'a>) {
        self.assigns_exports = true;
        walk::walk_ts_export_assignment(self, it);
    }

    fn visit_unary_expression(&mut self, it: &UnaryExpression<'a>) {
        if it.operator.is_delete()
            && matches!(it.argument.get_inner_expression(), Expression::ChainExpression(_))
        {
            self.lacking.push((it.span.start, DELETE_OPTIONAL));
        }
        walk::walk_unary_expression(self, it);
    }

    fn visit_static_block(&mut self, it: &StaticBlock<'a>) {
        self.lacking.push((it.span.start, STATIC_BLOCK));
        walk::walk_static_block(self, it);
    }

    fn visit_variable_declaration(&mut self, it: &VariableDeclaration<'a>) {
        self.lacking.extend(it.kind.is_using().then_some((it.span.start, USING)));
        walk::walk_variable_declaration(self, it);
    }

    fn visit_for_statement(&mut self, it: &ForStatement<'a>) {
        if let Some(ForStatementInit::VariableDeclaration(first)) = &it.init
            && first.kind.is_using()
        {
            let message = "`using` is not supported here; declare it in a block around the loop";
            self.unsupported.get_or_insert((first.span.start, message));
        }
        walk::walk_for_statement(self, it);
    }

    fn visit_decorator(&mut self, it: &Decorator<'a>) {
        self.unsupported.get_or_insert((it.span.start, "decorators are not supported"));
    }

    fn visit_accessor_property(&mut self, it: &AccessorProperty<'a>) {
        let message = "accessor fields are not supported; write a getter and a setter";
        self.unsupported.get_or_insert((it.span.start, message));
    }
}
