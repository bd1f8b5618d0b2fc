//! Finds what a module's name means: first as the runtime would, and then as Node would.

use std::path::{Path, PathBuf};

use oxc_resolver::{Resolution, ResolveError, ResolveOptions, SideEffects, TsconfigDiscovery};

use crate::scan::{Manner, Request};
use crate::source::Sources;
use crate::{Options, needs, paths};

pub const EXTENSIONS: [&str; 7] = ["js", "ts", "mjs", "mts", "cjs", "cts", "json"];

pub enum Found {
    /// In the firmware, under this name.
    External(String),
    Provided(&'static str, &'static str),
    /// Where the runtime's own `require` looks.
    Script(PathBuf),
    /// Where only Node's rules lead. A pure file's package says that loading it has no effects.
    File {
        path: PathBuf,
        is_pure: bool,
    },
    /// With the reason, as a sentence.
    Nothing(String),
}

pub struct Resolver<'o> {
    options: &'o Options,
    entry: PathBuf,
    /// Where the runtime looks for a bare name.
    folders: [PathBuf; 3],
    for_import: oxc_resolver::Resolver,
    for_require: oxc_resolver::Resolver,
    /// Tried last, so that a faulty tsconfig.json spoils only the names that need its `paths`.
    with_tsconfig: oxc_resolver::Resolver,
}

fn node_rules(condition: &str, main_fields: [&str; 2]) -> ResolveOptions {
    let strings = |list: &[&str]| list.iter().map(|&item| item.into()).collect();
    // TypeScript names a file by what it will be compiled to.
    let aliases = [[".js", ".ts"], [".mjs", ".mts"], [".cjs", ".cts"]];
    ResolveOptions {
        condition_names: strings(&["gust", condition]),
        main_fields: strings(&main_fields),
        extensions: EXTENSIONS.iter().map(|extension| format!(".{extension}")).collect(),
        extension_alias: aliases.iter().map(|pair| (pair[0].into(), strings(pair))).collect(),
        node_path: false,
        ..Default::default()
    }
}

pub fn is_relative(name: &str) -> bool {
    name.starts_with("./") || name.starts_with("../")
}

impl<'o> Resolver<'o> {
    pub fn new(sources: &Sources, options: &'o Options) -> Self {
        let beside = paths::folder_of(sources.entry());
        let import_rules = node_rules("import", ["module", "main"]);
        let for_import = oxc_resolver::Resolver::new(import_rules.clone());
        let tsconfig = Some(TsconfigDiscovery::Auto);
        Self {
            options,
            entry: sources.entry().into(),
            folders: [beside.into(), beside.join("modules"), sources.root().join("modules")],
            for_require: for_import.clone_with_options(node_rules("require", ["main", "module"])),
            with_tsconfig: oxc_resolver::Resolver::new(ResolveOptions { tsconfig, ..import_rules }),
            for_import,
        }
    }

    /// `from` is the file that makes the request.
    pub fn find(&self, request: &Request, from: &Path) -> Found {
        let name = request.name.as_str();
        let unprefixed = name.strip_prefix("node:").unwrap_or(name);
        let is_builtin = needs::is_builtin(unprefixed);
        if needs::is_reserved(unprefixed) || self.options.externals.iter().any(|it| it == name) {
            return Found::External(unprefixed.into());
        }
        // With the prefix, the runtime does not look for a file of that name either.
        if is_builtin && name != unprefixed {
            return Found::External(name.into());
        }
        let mut builtin = name.to_owned();
        if let Some(&(name, text)) = self.options.provided.iter().find(|it| it.0 == name) {
            return Found::Provided(name, text);
        }
        if !paths::is_in_package(from, &self.entry) {
            let file = format!("{}.js", name.strip_suffix(".js").unwrap_or(name));
            let beside = [paths::folder_of(from).to_owned()];
            let folders = if is_relative(name) { &beside[..] } else { &self.folders };
            let candidates = folders.iter().map(|folder| paths::absolute(&folder.join(&file)));
            for path in candidates.filter(|path| path.is_file()) {
                // A file that imports its own name means the package or the module of that name.
                if is_builtin && (path == from || path == self.entry) {
                    builtin = format!("node:{name}");
                } else if request.manner == Manner::Require || path != from {
                    return Found::Script(path);
                }
            }
            if needs::is_shipped(&file) {
                return Found::External(name.into());
            }
        }
        let resolver = match request.manner {
            Manner::Require => &self.for_require,
            _ => &self.for_import,
        };
        let resolved = resolver
            .resolve(paths::folder_of(from), name)
            .or_else(|error| self.with_tsconfig.resolve_file(from, name).map_err(|_| error));
        match resolved {
            Ok(file) if EXTENSIONS.contains(&paths::extension(file.path())) => {
                Found::File { is_pure: is_pure(&file), path: file.into_path_buf() }
            }
            Ok(_) => Found::Nothing(format!("'{name}' is not JavaScript, TypeScript or JSON")),
            Err(_) if is_builtin => Found::External(builtin),
            Err(error) => Found::Nothing(explain(name, &error)),
        }
    }
}

fn is_pure(file: &Resolution) -> bool {
    let effects = file.package_json().and_then(|package| package.side_effects());
    matches!(effects, Some(SideEffects::Bool(false)))
}

fn explain(name: &str, error: &ResolveError) -> String {
    let advice = match error {
        _ if name == "gust:test" => "; only gust test has it".into(),
        _ if name.starts_with("node:") => "; Gust lacks that part of Node".into(),
        ResolveError::NotFound(_) | ResolveError::ExtensionAlias(..) => {
            match name.starts_with(['.', '/']) {
                true => String::new(),
                false => {
                    "; install it with npm, or declare it external if C code registers it".into()
                }
            }
        }
        ResolveError::Json(json) => format!("; {}: {}", json.path.display(), json.message),
        other => format!("; {other}"),
    };
    format!("cannot find the module '{name}'{advice}")
}
