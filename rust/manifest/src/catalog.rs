//! Finds the services, checks them against each other, and decides which are on.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::{Manifest, Result};

const MANIFEST: &str = "service.yml";

/// A folder with a manifest.
#[derive(Debug)]
pub struct Service {
    /// The name of the folder, and of its Rust module.
    pub name: String,
    /// Where it is.
    pub folder: PathBuf,
    /// What its `service.yml` says.
    pub manifest: Manifest,
}

impl Service {
    fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let at_fault = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
        let text = fs::read_to_string(&path).map_err(|error| at_fault(&error))?;
        let manifest = serde_norway::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| at_fault(&error))?;
        let folder = fs::canonicalize(folder).map_err(|error| at_fault(&error))?;
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let is_allowed = |byte: u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_');
        if !name.starts_with(char::is_alphabetic) || !name.bytes().all(is_allowed) {
            return Err(at_fault(&"the folder names a Rust module, so use only a-z, 0-9 and _"));
        }
        Ok(Self { name, folder, manifest })
    }

    pub(crate) fn fault(&self, reason: &str) -> String {
        format!("{}: {reason}", self.folder.join(MANIFEST).display())
    }

    /// A file of its folder, if that exists.
    pub fn file(&self, name: &str) -> Option<PathBuf> {
        Some(self.folder.join(name)).filter(|path| path.is_file())
    }
}

/// Every service, and the options that are on.
#[derive(Debug)]
pub struct Catalog {
    /// The core comes first, and the application's services last.
    pub services: Vec<Service>,
    options: BTreeSet<String>,
}

/// The entries of a folder in the order of their names, or none if there is no such folder.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let found = fs::read_dir(folder).into_iter().flatten().flatten();
    found.map(|entry| entry.path()).collect::<BTreeSet<_>>().into_iter().collect()
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn watched_variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

impl Catalog {
    /// Gust's own services and those in `others`, with no option on.
    pub fn read(others: &[PathBuf]) -> Result<Self> {
        let mut folders = vec![root().join("rust/core"), root().join("js/lib")];
        let own = entries(&root().join("rust/services"));
        folders.extend(own.into_iter().filter(|folder| folder.join(MANIFEST).is_file()));
        let services = folders.iter().chain(others).map(|folder| Service::read(folder));
        let catalog = Self { services: services.collect::<Result<_>>()?, options: BTreeSet::new() };
        catalog.check()?;
        Ok(catalog)
    }

    /// The catalog of the build that is running, whose options become `cfg`s of the crate.
    ///
    /// Zephyr's build gives its configuration in `DOTCONFIG`. Elsewhere every service is on, or those
    /// that `GUST_SERVICES` names. `GUST_EXTRA_SERVICES` has an application's folders, as `PATH` would.
    pub(crate) fn for_build_script() -> Result<Self> {
        let others = watched_variable("GUST_EXTRA_SERVICES").unwrap_or_default();
        let others = env::split_paths(&others).filter(|path| !path.as_os_str().is_empty());
        let others: Vec<_> = others.collect();
        if let Some(path) = others.iter().find(|path| path.is_relative()) {
            return Err(format!("GUST_EXTRA_SERVICES: {} is not a full path", path.display()));
        }
        let mut catalog = Self::read(&others)?;
        if let Some(path) = watched_variable("DOTCONFIG") {
            watch(path.as_ref());
            catalog.configure(
                &fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?,
            )?;
            // A new service changes the configuration, so the folders themselves need no watching.
            catalog.services.iter().for_each(|service| watch(&service.folder.join(MANIFEST)));
        } else {
            let names = watched_variable("GUST_SERVICES");
            let all = catalog.services.iter().map(|service| service.name.clone()).collect();
            let split = |names: String| names.split_whitespace().map(String::from).collect();
            catalog.simulate(names.map_or(all, split))?;
            watch(&root().join("rust/services"));
            catalog.services.iter().for_each(|service| watch(&service.folder));
        }
        for option in catalog.services.iter().flat_map(|service| service.manifest.options()) {
            println!("cargo::rustc-check-cfg=cfg({option})");
            if catalog.options.contains(option) {
                println!("cargo::rustc-cfg={option}");
            }
        }
        Ok(catalog)
    }

    /// Takes the options from the text of Zephyr's `.config`.
    pub fn configure(&mut self, config: &str) -> Result {
        self.options =
            config.lines().filter_map(|line| line.strip_suffix("=y")).map(String::from).collect();
        for service in self.enabled() {
            for name in &service.manifest.needs {
                let needed = self.named(name).filter(|needed| !self.is_on(needed));
                if let Some(option) = needed.and_then(|needed| needed.manifest.option.as_ref()) {
                    return Err(service.fault(&format!("this needs {name}; enable {option}")));
                }
            }
        }
        Ok(())
    }

    /// Turns on these services and all that they need, as the simulator has them.
    pub fn simulate(&mut self, mut names: Vec<String>) -> Result {
        let (mut options, mut seen) = (BTreeSet::new(), BTreeSet::new());
        while let Some(name) = names.pop() {
            let service = self.named(&name).ok_or(format!("there is no service called {name}"))?;
            if seen.insert(name) {
                let manifest = &service.manifest;
                // An option that is another service's own follows that service.
                let is_on = |option: &&String| {
                    let mut all = self.services.iter();
                    let owner = all.find(|it| it.manifest.option.as_ref() == Some(*option));
                    manifest.switches.get(*option) != Some(&false)
                        && owner.is_none_or(|owner| owner.name == service.name)
                };
                options.extend(manifest.options().filter(is_on).cloned());
                names.extend(manifest.needs.iter().cloned());
            }
        }
        self.options = options;
        Ok(())
    }

    /// Whether the build has this service.
    pub fn is_on(&self, service: &Service) -> bool {
        service.manifest.option.as_ref().is_none_or(|option| self.options.contains(option))
    }

    /// The services that the build has.
    pub fn enabled(&self) -> impl Iterator<Item = &Service> {
        self.services.iter().filter(|service| self.is_on(service))
    }

    /// The JavaScript that the build has: the `js/` folders, and the files that scripts may require.
    pub fn scripts(&self) -> Vec<PathBuf> {
        let mut scripts = Vec::new();
        for Service { folder, manifest, .. } in self.enabled() {
            let is_wanted = |path: &PathBuf| {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let option = manifest.optional_scripts.get(&*name).or(manifest.files.get(&*name));
                name.ends_with(".js") && option.is_none_or(|option| self.options.contains(option))
            };
            let files = manifest.files.keys().map(|file| folder.join(file));
            scripts.extend(entries(&folder.join("js")).into_iter().chain(files).filter(is_wanted));
        }
        scripts
    }

    fn named(&self, name: &str) -> Option<&Service> {
        self.services.iter().find(|service| service.name == name)
    }

    /// Refuses a name that two services claim, even if one of them is off.
    fn check(&self) -> Result {
        let mut owners = BTreeMap::new();
        for service in &self.services {
            let manifest = &service.manifest;
            let scripts = entries(&service.folder.join("js"));
            let scripts = scripts.iter().filter_map(|path| path.file_name()?.to_str());
            let scripts = scripts.chain(manifest.files.keys().map(String::as_str));
            let claims = [("folder", service.name.as_str())]
                .into_iter()
                .chain(manifest.modules.keys().map(|name| ("module", name.as_str())))
                .chain(manifest.global_names().map(|name| ("global", name.as_str())))
                .chain(manifest.driver.iter().map(|name| ("driver", name.as_str())))
                .chain(scripts.filter(|name| name.ends_with(".js")).map(|name| ("script", name)));
            for (kind, name) in claims {
                if let Some(owner) = owners.insert((kind, name.to_owned()), &service.folder) {
                    let owner = owner.display();
                    return Err(service.fault(&format!("{owner} also has the {kind} {name}")));
                }
            }
            if let Some(name) = manifest.needs.iter().find(|name| self.named(name).is_none()) {
                return Err(service.fault(&format!("there is no service called {name}")));
            }
            if !manifest.resources.is_empty() && manifest.service.is_none() {
                return Err(service.fault("resources need a `service` that releases them"));
            }
        }
        Ok(())
    }
}
