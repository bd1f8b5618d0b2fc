//! Drops dead code, or minifies.

use oxc_allocator::Allocator;
use oxc_minifier::{CompressOptions, MangleOptions, Minifier, MinifierOptions};
use oxc_span::SourceType;
use oxc_transformer::EngineTargets;

use crate::code::Code;
use crate::source::Sources;
use crate::{Problem, syntax};

/// Globals keep their names, since a REPL or another script may use them.
pub fn shrink(code: &Code, minify: bool, sources: &Sources) -> Result<Code, Problem> {
    let allocator = Allocator::default();
    let mut program = syntax::parse(&allocator, code, SourceType::script(), sources)?;
    let minifier = Minifier::new(MinifierOptions {
        mangle: minify.then(|| MangleOptions { top_level: Some(false), ..Default::default() }),
        mangle_properties: None,
        compress: Some(CompressOptions {
            // It writes no syntax newer than this. From 2020 it could write `delete a?.b`.
            target: EngineTargets::from_target("es2019").unwrap_or_default(),
            // JerryScript places an error at the start of its statement.
            sequences: false,
            join_vars: false,
            ..CompressOptions::smallest()
        }),
    });
    let shrunk = match minify {
        true => minifier.minify(&allocator, &mut program),
        false => minifier.dce(&allocator, &mut program),
    };
    let printer = syntax::printer(minify)
        .with_scoping(shrunk.scoping)
        .with_private_member_mappings(shrunk.class_private_mappings);
    Ok(syntax::print(printer, &program, code))
}
