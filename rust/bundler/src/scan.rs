//! Lists what a file imports, exports and uses.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::{ScopeFlags, Scoping, SemanticBuilder, SymbolId};
use oxc_span::{GetSpan, Span};

use crate::code::{Edit, quote};

/// What a default export is called when its author gave it no name.
const UNNAMED: &str = "$gust_unnamed";

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// `import … from` or `export … from`.
    Static,
    /// `import()`.
    Dynamic,
    Require,
}

/// A module's name, written as a literal.
pub struct Request {
    pub name: String,
    pub manner: Manner,
    /// The whole call, or for a static request the name.
    pub span: Span,
    /// Inside a `try`, as a probe would be.
    pub is_guarded: bool,
}

/// Something taken from another module, to be used or passed on.
pub struct Import {
    pub request: usize,
    /// `None` for all of it.
    pub name: Option<String>,
    pub offset: u32,
    pub uses: Vec<(Span, Role)>,
    /// The property of each use that only reads one, as in `all.name`.
    pub members: Vec<String>,
}

impl Import {
    pub fn new(request: usize, name: Option<String>, offset: u32) -> Self {
        Self { request, name, offset, uses: Vec::new(), members: Vec::new() }
    }
}

#[derive(Clone, Copy)]
pub enum Role {
    Value,
    Callee,
    /// `{ name }`.
    Shorthand,
}

#[derive(Clone)]
pub enum Export {
    Local { name: String, is_reassigned: bool },
    Import(usize),
}

#[derive(Default)]
pub struct Scan {
    pub requests: Vec<Request>,
    pub imports: Vec<Import>,
    pub exports: BTreeMap<String, Export>,
    /// The requests of `export *`.
    pub stars: Vec<usize>,
    /// What takes out the module syntax, apart from the uses of requests and imports.
    pub edits: Vec<Edit>,
    pub globals: BTreeSet<String>,
    pub called_methods: BTreeSet<String>,
    pub is_strict: bool,
    pub has_computed_import: bool,
    pub top_level_await: Option<u32>,
    pub assignment_to_import: Option<u32>,
}

/// `name` is the file's, for `import.meta`.
pub fn scan(program: &Program, name: &str, is_in_package: bool) -> Scan {
    let scoping = SemanticBuilder::new().build(program).semantic.into_scoping();
    let mut scanner = Scanner {
        found: Scan::default(),
        scoping: &scoping,
        name,
        is_in_package,
        imported: HashMap::new(),
        functions: 0,
        tries: 0,
    };
    scanner.found.is_strict = program.source_type.is_module() || program.has_use_strict_directive();
    // Imports are hoisted, so all must be known before any use is.
    for statement in &program.body {
        scanner.take_imports(statement);
    }
    for statement in &program.body {
        scanner.take_exports(statement);
    }
    scanner.found
}

struct Scanner<'s> {
    found: Scan,
    scoping: &'s Scoping,
    name: &'s str,
    is_in_package: bool,
    /// Indexes into `found.imports`.
    imported: HashMap<SymbolId, usize>,
    /// How many of each enclose the node being visited.
    functions: u32,
    tries: u32,
}

impl Scanner<'_> {
    fn request(&mut self, name: &str, manner: Manner, span: Span) -> usize {
        let is_guarded = self.tries > 0;
        self.found.requests.push(Request { name: name.into(), manner, span, is_guarded });
        self.found.requests.len() - 1
    }

    fn static_request(&mut self, source: &StringLiteral) -> usize {
        self.request(&source.value, Manner::Static, source.span)
    }

    fn import(&mut self, request: usize, name: Option<&str>, span: Span) -> usize {
        self.found.imports.push(Import::new(request, name.map(String::from), span.start));
        self.found.imports.len() - 1
    }

    fn export(&mut self, name: &str, export: Export) {
        self.found.exports.insert(name.into(), export);
    }

    fn export_symbol(&mut self, name: &str, symbol: SymbolId) {
        let export = self.imported.get(&symbol).map_or_else(
            || Export::Local {
                name: self.scoping.symbol_name(symbol).into(),
                is_reassigned: self.scoping.symbol_is_mutated(symbol),
            },
            |&import| Export::Import(import),
        );
        self.export(name, export);
    }

    fn replace(&mut self, start: u32, end: u32, text: impl Into<String>) {
        self.found.edits.push(Edit::replace(Span::new(start, end), text));
    }

    fn take_imports(&mut self, statement: &Statement) {
        match statement {
            Statement::ImportDeclaration(it) => {
                let request = self.static_request(&it.source);
                for specifier in it.specifiers.iter().flatten() {
                    let name = match specifier {
                        ImportDeclarationSpecifier::ImportSpecifier(named) => {
                            Some(named.imported.name().as_str())
                        }
                        ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => Some("default"),
                        ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => None,
                    };
                    let import = self.import(request, name, specifier.span());
                    self.imported.insert(specifier.local().symbol_id(), import);
                }
            }
            Statement::ExportFromDeclaration(it) => {
                let request = self.static_request(&it.source);
                for specifier in &it.specifiers {
                    let import =
                        self.import(request, Some(&specifier.local.name()), specifier.span);
                    self.export(&specifier.exported.name(), Export::Import(import));
                }
            }
            Statement::ExportAllDeclaration(it) => {
                let request = self.static_request(&it.source);
                if let Some(name) = &it.exported {
                    let import = self.import(request, None, it.span);
                    self.export(&name.name(), Export::Import(import));
                } else {
                    self.found.stars.push(request);
                }
            }
            _ => return,
        }
        self.replace(statement.span().start, statement.span().end, "");
    }

    fn take_exports(&mut self, statement: &Statement) {
        let span = statement.span();
        match statement {
            Statement::ExportNamedDeclaration(it) => {
                for specifier in &it.specifiers {
                    if let ModuleExportName::IdentifierReference(local) = &specifier.local
                        && let Some(symbol) = self.symbol_of(local)
                    {
                        self.export_symbol(&specifier.exported.name(), symbol);
                    }
                }
                return self.replace(span.start, span.end, "");
            }
            Statement::ExportDeclaration(it) => {
                let names = match &it.declaration {
                    Declaration::VariableDeclaration(variables) => (variables.declarations.iter())
                        .flat_map(|variable| variable.id.get_binding_identifiers())
                        .collect(),
                    other => Vec::from_iter(other.id()),
                };
                for name in names {
                    self.export_symbol(&name.name, name.symbol_id());
                }
                self.replace(span.start, it.declaration.span().start, "");
            }
            Statement::ExportDefaultDeclaration(it) => self.take_default(it),
            _ if statement.is_module_declaration() => return,
            _ => {}
        }
        self.visit_statement(statement);
    }

    fn take_default(&mut self, it: &ExportDefaultDeclaration) {
        use ExportDefaultDeclarationKind::{ClassDeclaration, FunctionDeclaration};
        let (start, value) = (it.span.start, it.declaration.span());
        let name = match &it.declaration {
            FunctionDeclaration(function) => function.id.as_ref(),
            ClassDeclaration(class) => class.id.as_ref(),
            _ => None,
        };
        if let Some(name) = name {
            self.replace(start, value.start, "");
            return self.export_symbol("default", name.symbol_id());
        }
        if let FunctionDeclaration(function) = &it.declaration {
            // It stays a declaration, to be hoisted.
            self.replace(start, value.start, "");
            self.found.edits.push(Edit::insert(function.params.span.start, format!(" {UNNAMED}")));
        } else {
            self.replace(start, value.start, format!("const {UNNAMED} = "));
            self.replace(value.end, it.span.end, ";");
        }
        self.export("default", Export::Local { name: UNNAMED.into(), is_reassigned: false });
    }

    fn symbol_of(&self, it: &IdentifierReference) -> Option<SymbolId> {
        self.scoping.get_reference(it.reference_id()).symbol_id()
    }

    fn is_global(&self, expression: &Expression, name: &str) -> bool {
        matches!(expression, Expression::Identifier(it) if it.name == name && self.symbol_of(it).is_none())
    }

    fn note_use(&mut self, it: &IdentifierReference, role: Role) {
        let Some(symbol) = self.symbol_of(it) else {
            self.found.globals.insert(it.name.to_string());
            return;
        };
        if let Some(&import) = self.imported.get(&symbol) {
            self.found.imports[import].uses.push((it.span, role));
            if self.scoping.get_reference(it.reference_id()).is_write() {
                self.found.assignment_to_import.get_or_insert(it.span.start);
            }
        }
    }

    fn visit_callee(&mut self, callee: &Expression) {
        match callee {
            Expression::Identifier(name) => self.note_use(name, Role::Callee),
            _ => self.visit_expression(callee),
        }
    }

    fn note_await(&mut self, span: Span) {
        if self.functions == 0 {
            self.found.top_level_await.get_or_insert(span.start);
        }
    }

    fn in_function(&mut self, visit: impl FnOnce(&mut Self)) {
        self.functions += 1;
        visit(self);
        self.functions -= 1;
    }
}

fn literal<'a>(expression: &Expression<'a>) -> Option<&'a str> {
    match expression {
        Expression::StringLiteral(it) => Some(it.value.as_str()),
        Expression::TemplateLiteral(it) => it.single_quasi().map(|text| text.as_str()),
        _ => None,
    }
}

impl<'a> Visit<'a> for Scanner<'_> {
    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.note_use(it, Role::Value);
    }

    fn visit_object_property(&mut self, it: &ObjectProperty<'a>) {
        match &it.value {
            Expression::Identifier(name) if it.shorthand => self.note_use(name, Role::Shorthand),
            _ => walk::walk_object_property(self, it),
        }
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        if self.is_global(&it.callee, "require")
            && let [argument] = it.arguments.as_slice()
            && let Some(name) = argument.as_expression().and_then(literal)
        {
            self.request(name, Manner::Require, it.span);
            return;
        }
        if let Expression::StaticMemberExpression(member) = &it.callee {
            self.found.called_methods.insert(member.property.name.to_string());
        }
        self.visit_callee(&it.callee);
        self.visit_arguments(&it.arguments);
    }

    fn visit_tagged_template_expression(&mut self, it: &TaggedTemplateExpression<'a>) {
        self.visit_callee(&it.tag);
        self.visit_template_literal(&it.quasi);
    }

    fn visit_import_expression(&mut self, it: &ImportExpression<'a>) {
        if let Some(name) = literal(&it.source) {
            self.request(name, Manner::Dynamic, it.span);
            return;
        }
        self.found.has_computed_import = true;
        self.replace(it.span.start, it.source.span().start, "$gust_import(require, ");
        walk::walk_import_expression(self, it);
    }

    fn visit_import_meta(&mut self, it: &ImportMeta) {
        let url = quote(&format!("file:///{}", self.name.trim_start_matches('/')));
        self.replace(it.span.start, it.span.end, format!("({{ url: {url} }})"));
    }

    fn visit_static_member_expression(&mut self, it: &StaticMemberExpression<'a>) {
        // Packages read this to leave out their checks, and Gust has no environment.
        if self.is_in_package
            && it.property.name == "NODE_ENV"
            && let Expression::StaticMemberExpression(env) = &it.object
            && env.property.name == "env"
            && self.is_global(&env.object, "process")
        {
            return self.replace(it.span.start, env.span.end, "({ NODE_ENV: \"production\" })");
        }
        if it.property.name == "usingCtx" && self.is_global(&it.object, "babelHelpers") {
            return self.replace(it.span.start, it.span.end, "$gust_using");
        }
        if let Expression::Identifier(object) = &it.object
            && let Some(&import) = self.symbol_of(object).and_then(|it| self.imported.get(&it))
        {
            self.found.imports[import].members.push(it.property.name.to_string());
        }
        walk::walk_static_member_expression(self, it);
    }

    fn visit_try_statement(&mut self, it: &TryStatement<'a>) {
        self.tries += 1;
        walk::walk_try_statement(self, it);
        self.tries -= 1;
    }

    fn visit_function(&mut self, it: &Function<'a>, flags: ScopeFlags) {
        self.in_function(|scanner| walk::walk_function(scanner, it, flags));
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.in_function(|scanner| walk::walk_arrow_function_expression(scanner, it));
    }

    fn visit_await_expression(&mut self, it: &AwaitExpression<'a>) {
        self.note_await(it.span);
        walk::walk_await_expression(self, it);
    }

    fn visit_for_of_statement(&mut self, it: &ForOfStatement<'a>) {
        if it.r#await {
            self.note_await(it.span);
        }
        walk::walk_for_of_statement(self, it);
    }
}
