//! Parsing and printing with oxc, in terms of [`Code`].

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_codegen::{Codegen, CodegenOptions, CommentOptions, IndentChar};
use oxc_diagnostics::Diagnostics;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::{SourceType, Span};

use crate::Problem;
use crate::code::{Code, Lines};
use crate::source::Sources;

/// Far more than the engines take, and far less than would exhaust oxc's stack.
const MAX_NESTING: usize = 5000;
/// Each operator of a chain nests too.
const MAX_CHAIN: usize = 100_000;

/// What ends a line in oxc's source maps.
const LINE_BREAKS: [char; 3] = ['\n', '\u{2028}', '\u{2029}'];

pub fn parse<'a>(
    allocator: &'a Allocator,
    code: &'a Code,
    kind: SourceType,
    sources: &Sources,
) -> Result<Program<'a>, Problem> {
    if let Some(offset) = too_deep_at(&code.text) {
        return Err(sources.problem(code.origin(offset), "this is nested too deeply"));
    }
    // Until a file is known to be a whole script, it may be the body of a CommonJS module.
    let options =
        ParseOptions { allow_return_outside_function: !kind.is_script(), ..Default::default() };
    let parsed = Parser::new(allocator, &code.text, kind).with_options(options).parse();
    check(&parsed.diagnostics, code, sources)?;
    Ok(parsed.program)
}

/// What is in strings counts as well, but real text comes nowhere near the limits.
pub fn too_deep_at(text: &str) -> Option<usize> {
    let (mut depth, mut chain) = (0_usize, 0);
    text.bytes().position(|byte| {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b',' | b';' => chain = 0,
            b'!' | b'~' | b'+' | b'-' | b'*' | b'=' | b'?' | b'.' | b'&' | b'|' => chain += 1,
            _ => {}
        }
        depth > MAX_NESTING || chain > MAX_CHAIN
    })
}

/// Fails with the first error.
pub fn check(diagnostics: &Diagnostics, code: &Code, sources: &Sources) -> Result<(), Problem> {
    let Some(error) = diagnostics.errors().next() else {
        return Ok(());
    };
    // Where there are several, the others point back to what the last one clashes with.
    let label = error.labels.iter().max_by_key(|label| (label.primary(), label.offset()));
    let origin = code.origin(label.map_or(0, |label| label.offset() as usize));
    Err(sources.problem(origin, format!("SyntaxError: {}", error.message)))
}

/// Fails if the regular expression literal at `span` is not one that the standard allows.
pub fn check_regexp(span: Span, code: &Code, sources: &Sources) -> Result<(), Problem> {
    let allocator = Allocator::default();
    let options = ParseOptions { parse_regular_expression: true, ..Default::default() };
    let parser = Parser::new(&allocator, span.source_text(&code.text), SourceType::script());
    parser.with_options(options).parse().diagnostics.errors().next().map_or(Ok(()), |error| {
        let message = format!("SyntaxError: {}", error.message);
        Err(sources.problem(code.origin(span.start as usize), message))
    })
}

/// Keeps licence notices, and the hints that let dead code be dropped.
pub fn printer<'a>(minify: bool) -> Codegen<'a> {
    Codegen::new().with_options(CodegenOptions {
        minify,
        comments: CommentOptions {
            normal: false,
            jsdoc: false,
            annotation: !minify,
            ..Default::default()
        },
        source_map_path: Some("-".into()),
        // JerryScript counts a tab as up to eight columns.
        indent_char: IndentChar::Space,
        indent_width: 1,
        ..Default::default()
    })
}

/// Prints a program that was parsed from `from`.
pub fn print<'a>(printer: Codegen<'a>, program: &Program<'a>, from: &Code) -> Code {
    let printed = printer.build(program);
    let before = Lines::broken_at(&from.text, &LINE_BREAKS);
    let after = Lines::broken_at(&printed.code, &LINE_BREAKS);
    let tokens = printed.map.iter().flat_map(|map| map.get_tokens());
    let marks = tokens.filter_map(|token| {
        let was = before.offset(token.get_src_line(), token.get_src_col())?;
        Some((after.offset(token.get_dst_line(), token.get_dst_col())?, from.origin(was)))
    });
    let mut marks: Vec<_> = marks.collect();
    marks.sort_by_key(|mark| mark.0);
    Code { marks, text: printed.code }
}
