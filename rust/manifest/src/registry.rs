//! Writes what joins the services to the core: the body of the `gust-services` crate.
//!
//! Only what is on is named, so a service that is off costs nothing but its line in an error.

use std::ops::Range;

use crate::{Catalog, Service};

/// The hooks of `Service`: each one's signature, and its body as a start, a step for each service, and
/// an end. In a step, `FIELD` is the service's state and `TYPE` its type.
const HOOKS: [(&str, &str, &str, &str); 6] = [
    ("start(&self) -> bool", "true", " && TYPE::start(FIELD)", ""),
    ("end_first_turn(&self)", "", "TYPE::end_first_turn(FIELD);", ""),
    (
        "before_wait(&self, deadline: Option<Micros>) -> Option<Micros>",
        "",
        "let deadline = TYPE::before_wait(FIELD, deadline);",
        "deadline",
    ),
    (
        "load_module(path: &H::Value) -> Option<Result<H::Value>>",
        "None",
        ".or_else(|| TYPE::load_module(path))",
        "",
    ),
    (
        "shown_accessors(object: &H::Value) -> Option<&'static str>",
        "None",
        ".or_else(|| TYPE::shown_accessors(object))",
        "",
    ),
    ("clear(&self)", "", "TYPE::clear(FIELD);", ""),
];

impl Service {
    /// The path of one of its items, from the root of `gust-services`.
    fn item(&self, path: &str) -> String {
        let module = if self.name == "core" { "gust_core" } else { &self.name };
        format!("{module}::{path}")
    }

    fn as_service(&self) -> Option<String> {
        Some(format!("<{} as Service<H>>", self.item(self.manifest.service.as_ref()?)))
    }
}

/// An option as `Builtin::Absent` has it, which saves flash.
fn shortened(option: &str) -> &str {
    option.strip_prefix("CONFIG_").unwrap_or(option)
}

/// Gives the next numbers to `names`, as a module of constants.
fn number(module: &str, kind: &str, names: &[String], taken: &mut Range<usize>) -> String {
    *taken = taken.end..taken.end + names.len();
    let constants = taken.clone().zip(names).map(|(number, name)| {
        format!("pub const {name}: {kind} = {kind}::of_service({number});\n")
    });
    format!("pub mod {module} {{\n{}}}\n", constants.collect::<String>())
}

impl Catalog {
    /// The modules, their `ids`, the `Host` trait and the `Services` type.
    pub fn registry(&self) -> String {
        let (mut modules, mut ids, mut releases) = (String::new(), String::new(), String::new());
        let (mut classes, mut cached, mut resources) = (0..0, 0..0, 0..0);
        for service in self.enabled() {
            let Service { name, manifest, .. } = service;
            let Some(path) = service.file("src/mod.rs") else {
                continue;
            };
            modules += &format!("#[path = {path:?}]\npub mod {name};\n");
            ids += &format!(
                "pub mod {name} {{\n{}{}{}}}\n",
                number("class", "gust_core::tags::Class", &manifest.classes, &mut classes),
                number("cached", "gust_core::cache::Cached", &manifest.cached, &mut cached),
                number("resource", "gust_hal::Kind", &manifest.resources, &mut resources),
            );
            if let Some(service) = service.as_service().filter(|_| !resources.is_empty()) {
                let (first, last) = (resources.start, resources.end - 1);
                releases += &format!("Some({first}..={last}) => {service}::release(resource),\n");
            }
        }
        let drivers = self.each(|service| {
            let name = service.manifest.driver.as_ref()?;
            let bound = service.item(&format!("driver::{name}"));
            Some(format!("/// The driver of [`{}`].\ntype {name}: {bound};\n", service.name))
        });
        let fields = self.each(|service| {
            Some(format!(
                "{}: {},\n",
                service.name,
                service.item(service.manifest.service.as_ref()?)
            ))
        });
        let defaults = self.each(|service| {
            service.as_service().map(|_| format!("{}: Default::default(),\n", service.name))
        });
        format!(
            include_str!("registry.rs.in"),
            modules = modules,
            ids = ids,
            drivers = drivers,
            fields = fields,
            defaults = defaults,
            cached = cached.end,
            releases = releases,
            hooks = self.hooks(),
            builtins = self.builtins(true) + &self.builtins(false),
            reserved = self.builtins(true).lines().count(),
            files = self.files(),
            globals = self.globals(),
        )
    }

    pub(crate) fn each(&self, write: impl FnMut(&Service) -> Option<String>) -> String {
        self.enabled().filter_map(write).collect()
    }

    fn hooks(&self) -> String {
        let hooks = HOOKS.map(|(signature, start, step, end)| {
            let steps = self.each(|service| {
                let field = format!("&self.{}", service.name);
                Some(step.replace("TYPE", &service.as_service()?).replace("FIELD", &field))
            });
            format!("#[inline(always)]\nfn {signature} {{ {start}{steps}{end} }}\n")
        });
        hooks.concat()
    }

    fn builtins(&self, reserved: bool) -> String {
        let mut rows = String::new();
        for service in self.services.iter().filter(|it| it.manifest.reserved == reserved) {
            for (name, function) in &service.manifest.modules {
                let builtin = match &service.manifest.option {
                    Some(option) if !self.is_on(service) => {
                        format!("Absent({:?})", shortened(option))
                    }
                    _ => format!("Present({}::<H>)", service.item(function)),
                };
                rows += &format!("({name:?}, Builtin::{builtin}),\n");
            }
        }
        rows
    }

    fn files(&self) -> String {
        let files = self.services.iter().flat_map(|service| &service.manifest.files);
        files.map(|(file, option)| format!("({file:?}, {:?}),\n", shortened(option))).collect()
    }

    fn globals(&self) -> String {
        let mut rows = String::new();
        for service in self.enabled() {
            for (name, function) in &service.manifest.globals {
                rows +=
                    &format!("accessors({name:?}, |_, _| {}::<H>()),\n", service.item(function));
            }
            for (function, names) in &service.manifest.global_members {
                let (names, function) = (names.join(" "), service.item(function));
                rows +=
                    &format!("accessors({names:?}, |_, it| {function}::<H>()?.get(it.name())),\n");
            }
        }
        rows
    }
}
