//! Tells which built-in an expression is, or is an instance of, where the source makes that plain.

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_semantic::Semantic;

const GLOBAL_OBJECT: &str = "globalThis";

/// Variables may be set from one another in a ring.
const MAX_STEPS: u8 = 12;

#[derive(Clone, PartialEq)]
pub enum Kind {
    GlobalObject,
    /// A built-in that has members: `Array`, `Math`, or `Array.prototype` for any array.
    Builtin(String),
    Unknown,
}

impl Kind {
    fn instance(class: &str) -> Self {
        Self::Builtin(format!("{class}.prototype"))
    }

    /// The built-ins whose members it has, the nearest first.
    pub fn owners(&self) -> Vec<String> {
        let Self::Builtin(path) = self else {
            return Vec::new();
        };
        let (class, rest) = path.split_at(path.find('.').unwrap_or(path.len()));
        let is_typed_array = ["Int", "Uint", "Float", "BigInt", "BigUint"]
            .iter()
            .any(|start| class.starts_with(start) && class.ends_with("Array"));
        let bases: &[&str] = match class {
            "Buffer" => &["Uint8Array", "TypedArray"],
            _ if is_typed_array => &["TypedArray"],
            _ if class.ends_with("Error") && class != "Error" => &["Error"],
            _ => &[],
        };
        [class].iter().chain(bases).map(|class| format!("{class}{rest}")).collect()
    }
}

pub fn is_global(name: &IdentifierReference, semantic: &Semantic) -> bool {
    semantic.scoping().get_reference(name.reference_id()).symbol_id().is_none()
}

pub fn of(expression: &Expression, semantic: &Semantic) -> Kind {
    Judge { semantic }.kind(expression, MAX_STEPS)
}

struct Judge<'s, 'a> {
    semantic: &'s Semantic<'a>,
}

impl Judge<'_, '_> {
    fn kind(&self, expression: &Expression, steps: u8) -> Kind {
        let Some(steps) = steps.checked_sub(1) else {
            return Kind::Unknown;
        };
        match expression.get_inner_expression() {
            Expression::ArrayExpression(_) => Kind::instance("Array"),
            Expression::StringLiteral(_) | Expression::TemplateLiteral(_) => {
                Kind::instance("String")
            }
            Expression::RegExpLiteral(_) => Kind::instance("RegExp"),
            Expression::FunctionExpression(_) | Expression::ArrowFunctionExpression(_) => {
                Kind::instance("Function")
            }
            Expression::Identifier(name) => self.variable(name, steps),
            Expression::NewExpression(it) => match self.kind(&it.callee, steps) {
                Kind::Builtin(class) if class != "Proxy" && !class.contains('.') => {
                    Kind::instance(&class)
                }
                _ => Kind::Unknown,
            },
            Expression::StaticMemberExpression(it) => {
                match (self.kind(&it.object, steps), it.property.name.as_str()) {
                    (Kind::GlobalObject, name) => global(name),
                    (Kind::Builtin(class), "prototype") => Kind::instance(&class),
                    (Kind::Builtin(_), "buffer") => Kind::instance("ArrayBuffer"),
                    _ => Kind::Unknown,
                }
            }
            Expression::CallExpression(it) => self.result(it, steps),
            _ => Kind::Unknown,
        }
    }

    fn variable(&self, name: &IdentifierReference, steps: u8) -> Kind {
        let scoping = self.semantic.scoping();
        let Some(symbol) = scoping.get_reference(name.reference_id()).symbol_id() else {
            return global(&name.name);
        };
        match self.semantic.symbol_declaration(symbol).kind() {
            AstKind::VariableDeclarator(VariableDeclarator { id, init: Some(value), .. })
                if id.is_binding_identifier() && !scoping.symbol_is_mutated(symbol) =>
            {
                self.kind(value, steps)
            }
            _ => Kind::Unknown,
        }
    }

    fn result(&self, call: &CallExpression, steps: u8) -> Kind {
        let Expression::StaticMemberExpression(callee) = call.callee.get_inner_expression() else {
            return match self.kind(&call.callee, steps) {
                Kind::Builtin(class) if matches!(&*class, "String" | "Array" | "RegExp") => {
                    Kind::instance(&class)
                }
                _ => Kind::Unknown,
            };
        };
        let Kind::Builtin(owner) = self.kind(&callee.object, steps) else {
            return Kind::Unknown;
        };
        let is_collection = ["Array.prototype", "Map.prototype", "Set.prototype"]
            .iter()
            .any(|it| owner.ends_with(it));
        match (&*owner, callee.property.name.as_str()) {
            (class, "from" | "of" | "alloc") if !class.contains('.') => Kind::instance(class),
            ("Object", "keys" | "values" | "entries") | ("String.prototype", "split") => {
                Kind::instance("Array")
            }
            (_, "keys" | "values" | "entries") if is_collection => Kind::instance("Iterator"),
            (_, "toString" | "join") | ("JSON", "stringify") => Kind::instance("String"),
            (
                _,
                "map" | "filter" | "slice" | "concat" | "subarray" | "trim" | "replace" | "take"
                | "drop" | "toLowerCase" | "toUpperCase",
            ) if owner.ends_with(".prototype") => Kind::Builtin(owner),
            _ => Kind::Unknown,
        }
    }
}

fn global(name: &str) -> Kind {
    match name {
        GLOBAL_OBJECT | "global" => Kind::GlobalObject,
        _ if name.starts_with(|first: char| first.is_ascii_uppercase()) => {
            Kind::Builtin(name.into())
        }
        _ => Kind::Unknown,
    }
}
