//! Adds the functions of `helpers.js` to the code that calls them.

use oxc_allocator::Allocator;
use oxc_ast::ast::Statement;
use oxc_parser::Parser;
use oxc_span::SourceType;

use crate::code::Code;
use crate::syntax;

/// They go at the end, since declarations are hoisted and a directive must stay first. A helper
/// may call only those that follow it in the file.
pub fn append_used(code: &mut Code) {
    let allocator = Allocator::default();
    let parser = Parser::new(&allocator, include_str!("helpers.js"), SourceType::script());
    for helper in &parser.parse().program.body {
        if let Statement::FunctionDeclaration(function) = helper
            && let Some(name) = function.name()
            && code.text.contains(name.as_str())
            && !code.text.contains(&format!("function {name}("))
        {
            let alone = Parser::new(
                &allocator,
                function.span.source_text(include_str!("helpers.js")),
                SourceType::script(),
            );
            code.push(&syntax::printer(true).build(&alone.parse().program).code);
            code.push("\n");
        }
    }
}
