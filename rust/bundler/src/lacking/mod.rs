//! Warns of what a script uses that the simulator has and firmware lacks.
//!
//! A use is passed over if its file tests for the feature, or if any file supplies it. Where the
//! source does not show what an object is, only a call counts, and only by a name that the script
//! gives to nothing of its own.

mod forms;
mod kinds;
mod table;

use std::collections::HashSet;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::*;
use oxc_semantic::{AstNode, Semantic, SemanticBuilder};
use oxc_span::{GetSpan, SourceType};

use self::kinds::Kind;
use crate::code::{Code, Origin};
use crate::source::Sources;
use crate::{Problem, syntax};

/// More would only bury the first.
const MAX_WARNINGS: usize = 100;

/// Syntax that was lowered: where, and its key in the table.
pub type Lowering = (Option<Origin>, &'static str);

/// For a script that runs as it is written, which firmware's parser would then be given.
pub fn syntax(lowerings: &[Lowering], sources: &Sources) -> Vec<Problem> {
    let known = lowerings.iter().filter_map(|&(origin, key)| Some((origin, table::lowered(key)?)));
    let problem = |(origin, what)| {
        let advice = "gust_script() and gust push build it for you, but runJS and --script do not";
        sources.problem(origin, format!("firmware takes {what} only after gust build; {advice}"))
    };
    known.take(MAX_WARNINGS).map(problem).collect()
}

/// For a whole program, once it is linked.
pub fn features(code: &Code, sources: &Sources) -> Result<Vec<Problem>, Problem> {
    let allocator = Allocator::default();
    let program = syntax::parse(&allocator, code, SourceType::cjs(), sources)?;
    let semantic = SemanticBuilder::new().with_build_nodes(true).build(&program).semantic;
    let mut survey = Survey {
        semantic: &semantic,
        code,
        uses: Vec::new(),
        tested: HashSet::new(),
        supplied: HashSet::new(),
        own_names: HashSet::new(),
    };
    semantic.nodes().iter().for_each(|node| survey.look_at(node));
    let forms = semantic.nodes().iter().filter_map(|node| {
        let message = format!("firmware lacks {}", forms::missing(node.kind(), &semantic)?);
        Some(sources.problem(code.origin(node.span().start as usize), message))
    });
    Ok(forms.take(MAX_WARNINGS).chain(survey.warnings(sources)).collect())
}

/// What the code around an expression does with it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Called,
    Read,
    /// It may be undefined.
    Tested,
    /// It may even be undeclared.
    Probed,
    Assigned,
}

struct Use<'a> {
    origin: Origin,
    name: &'a str,
    /// Each that it may be, such as `Uint8Array.prototype.toHex`.
    paths: Vec<String>,
    /// Nothing but the name says that it is a built-in's.
    is_guess: bool,
}

struct Survey<'s, 'a> {
    semantic: &'s Semantic<'a>,
    code: &'s Code,
    uses: Vec<Use<'a>>,
    /// Names, with the source that tests for each.
    tested: HashSet<(usize, &'a str)>,
    /// Paths.
    supplied: HashSet<String>,
    /// Of properties that the script defines on anything.
    own_names: HashSet<&'a str>,
}

impl<'a> Survey<'_, 'a> {
    fn look_at(&mut self, node: &AstNode<'a>) {
        match node.kind() {
            AstKind::IdentifierReference(it) if kinds::is_global(it, self.semantic) => {
                // Even a test of it throws, unless that is by `typeof`.
                let role = Some(self.role(node)).filter(|role| *role != Role::Tested);
                self.note(
                    &Kind::GlobalObject,
                    it.name.as_str(),
                    it.span,
                    role.unwrap_or(Role::Read),
                );
            }
            AstKind::StaticMemberExpression(it) => {
                let (name, span) = (it.property.name.as_str(), it.property.span);
                self.note(&self.kind(&it.object), name, span, self.role(node));
            }
            AstKind::ComputedMemberExpression(it) => {
                if let Some(name) = text_of(&it.expression) {
                    self.note(&self.kind(&it.object), name, it.expression.span(), self.role(node));
                }
            }
            AstKind::BinaryExpression(it) if it.operator.is_in() => {
                if let Some(name) = text_of(&it.left) {
                    self.note(&Kind::Unknown, name, it.span, Role::Tested);
                }
            }
            AstKind::VariableDeclarator(it) => self.look_at_pattern(it),
            AstKind::CallExpression(it) => self.look_at_call(it),
            AstKind::ObjectProperty(ObjectProperty { key, .. })
            | AstKind::MethodDefinition(MethodDefinition { key, .. })
            | AstKind::PropertyDefinition(PropertyDefinition { key, .. }) => {
                self.own_names.extend(name_of(key));
            }
            _ => {}
        }
    }

    /// `const { fromAsync } = Array`
    fn look_at_pattern(&mut self, it: &VariableDeclarator<'a>) {
        let (BindingPattern::ObjectPattern(pattern), Some(value)) = (&it.id, &it.init) else {
            return;
        };
        let kind = self.kind(value);
        for property in &pattern.properties {
            let role =
                if property.value.is_assignment_pattern() { Role::Tested } else { Role::Read };
            if let Some(name) = name_of(&property.key) {
                self.note(&kind, name, property.span, role);
            }
        }
    }

    /// Whatever it is called, a function that is given an object and then names is taken to define
    /// them, as `Object.defineProperty`, `Object.assign` and a polyfill's own helpers do.
    fn look_at_call(&mut self, it: &CallExpression<'a>) {
        let mut arguments = it.arguments.iter().filter_map(Argument::as_expression);
        let (Some(target), Some(what)) = (arguments.next(), arguments.next()) else {
            return;
        };
        let names = match what {
            Expression::ObjectExpression(object) => {
                object.properties.iter().filter_map(|it| name_of(&it.as_property()?.key)).collect()
            }
            _ if it.arguments.len() > 2 => Vec::from_iter(text_of(what)),
            _ => Vec::new(),
        };
        for name in names {
            self.note(&self.kind(target), name, it.span, Role::Assigned);
        }
    }

    fn kind(&self, expression: &Expression) -> Kind {
        kinds::of(expression, self.semantic)
    }

    fn role(&self, node: &AstNode<'a>) -> Role {
        let parent = self.semantic.nodes().parent_node(node.id());
        let is = |child: Span| child == node.span();
        let tested_if = |is_test| if is_test { Role::Tested } else { Role::Read };
        match parent.kind() {
            AstKind::ParenthesizedExpression(_) | AstKind::ChainExpression(_) => self.role(parent),
            AstKind::UnaryExpression(it) if it.operator.is_typeof() => Role::Probed,
            AstKind::UnaryExpression(it) => {
                tested_if(it.operator.is_not() || it.operator.is_delete())
            }
            AstKind::AssignmentExpression(it) if is(it.left.span()) => Role::Assigned,
            AstKind::CallExpression(it) if is(it.callee.span()) && it.optional => Role::Tested,
            AstKind::CallExpression(it) if is(it.callee.span()) => Role::Called,
            AstKind::StaticMemberExpression(it) => tested_if(it.optional),
            AstKind::IfStatement(_) => Role::Tested,
            AstKind::ConditionalExpression(it) => tested_if(is(it.test.span())),
            AstKind::LogicalExpression(it) => {
                tested_if(is(it.left.span()) || self.role(parent) == Role::Tested)
            }
            AstKind::BinaryExpression(it) => {
                let has_nothing = it.left.is_null_or_undefined() || it.right.is_null_or_undefined();
                tested_if(it.operator.is_equality() && (has_nothing || it.right.is_void()))
            }
            _ => Role::Read,
        }
    }

    fn note(&mut self, object: &Kind, name: &'a str, span: Span, role: Role) {
        let path = |owner: &str| format!("{owner}.{name}");
        let paths: Vec<_> = match object {
            Kind::GlobalObject => Vec::from_iter(table::has_global(name).then(|| name.to_owned())),
            Kind::Builtin(_) => {
                let owners = object.owners();
                owners.iter().filter(|it| table::has_member(it, name)).map(|it| path(it)).collect()
            }
            Kind::Unknown if role == Role::Called => {
                table::prototypes_with(name).into_iter().map(path).collect()
            }
            Kind::Unknown => Vec::new(),
        };
        // The bundler's own code has no origin.
        let Some(origin) = self.code.origin(span.start as usize) else {
            return;
        };
        match role {
            Role::Assigned => {
                self.own_names.insert(name);
                self.supplied.extend(paths);
            }
            Role::Tested | Role::Probed => {
                self.tested.insert((origin.source, name));
            }
            _ if paths.is_empty() => {}
            _ => self.uses.push(Use { origin, name, paths, is_guess: *object == Kind::Unknown }),
        }
    }

    fn is_covered(&self, it: &Use) -> bool {
        // A polyfill may reach its target in ways that cannot be followed, but it tests first.
        let is_polyfilled = || self.tested.iter().any(|(_, name)| *name == it.name);
        self.tested.contains(&(it.origin.source, it.name))
            || it.paths.iter().any(|path| self.supplied.contains(path))
            || (self.own_names.contains(it.name) && (it.is_guess || is_polyfilled()))
    }

    fn warnings(&self, sources: &Sources) -> Vec<Problem> {
        let mut uses: Vec<_> = self.uses.iter().filter(|it| !self.is_covered(it)).collect();
        uses.sort_by_key(|it| (it.origin.source, it.origin.offset));
        let problem = |it: &&Use| {
            let what = it.paths.join(" and ");
            let message = format!("firmware lacks {what}; do without it, test for it or supply it");
            sources.problem(Some(it.origin), message)
        };
        uses.iter().take(MAX_WARNINGS).map(problem).collect()
    }
}

fn text_of<'a>(expression: &Expression<'a>) -> Option<&'a str> {
    match expression {
        Expression::StringLiteral(text) => Some(text.value.as_str()),
        // As the minifier writes strings.
        Expression::TemplateLiteral(text) => text.single_quasi().map(|text| text.as_str()),
        _ => None,
    }
}

fn name_of<'a>(key: &PropertyKey<'a>) -> Option<&'a str> {
    match key {
        PropertyKey::StaticIdentifier(name) => Some(name.name.as_str()),
        _ => text_of(key.as_expression()?),
    }
}
