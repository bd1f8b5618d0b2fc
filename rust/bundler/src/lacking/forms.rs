//! What firmware lacks that has no name to look for.

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_semantic::Semantic;

use super::kinds::{self, Kind};
use super::{table, text_of};
use crate::regexp;

pub fn missing(node: AstKind, semantic: &Semantic) -> Option<&'static str> {
    let is = |expression, builtin: &str| {
        kinds::of(expression, semantic) == Kind::Builtin(builtin.into())
    };
    let (callee, arguments) = match node {
        AstKind::TemplateLiteral(it) if it.quasis.iter().any(|it| it.value.cooked.is_none()) => {
            return table::missing("rawEscape");
        }
        AstKind::CallExpression(it) => (&it.callee, &it.arguments),
        AstKind::NewExpression(it) => (&it.callee, &it.arguments),
        _ => return None,
    };
    let argument = |index: usize| arguments.get(index)?.as_expression();
    match callee {
        Expression::StaticMemberExpression(it)
            if it.property.name == "parse" && is(&it.object, "JSON") =>
        {
            let parameters = match argument(1)?.get_inner_expression() {
                Expression::ArrowFunctionExpression(reviver) => &reviver.params,
                Expression::FunctionExpression(reviver) => &reviver.params,
                _ => return None,
            };
            table::missing("reviverContext").filter(|_| parameters.items.len() > 2)
        }
        // `jerry` judges literals, since it must rewrite those.
        _ if is(callee, "RegExp") => {
            regexp::lacking(text_of(argument(0)?)?, argument(1).map_or(Some(""), text_of)?)
        }
        _ => None,
    }
}
