//! Writes what joins the services' drivers to a port.

use serde::Deserialize;

use crate::{Catalog, Result};

/// A crate that runs the core on some platform.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Port {
    /// `port-zephyr`, which compiles each `src/zephyr.rs`.
    Zephyr,
    /// `port-sim`, which compiles each `src/sim.rs`.
    Sim,
}

impl Catalog {
    /// A module for each service that has a part in this port, the port's `Host` with their drivers,
    /// and `AllHooks`, a list of nested pairs.
    pub fn drivers(&self, port: Port) -> Result<String> {
        let (stem, host) = match port {
            Port::Zephyr => ("zephyr", "Zephyr"),
            Port::Sim => ("sim", "Sim"),
        };
        let (mut modules, mut types) = (String::new(), String::new());
        let mut hooks = String::from("()");
        for service in self.enabled() {
            let name = &service.name;
            let file = service.file(&format!("src/{stem}.rs"));
            let file = file.or_else(|| service.file(&format!("src/{stem}/mod.rs")));
            if let Some(path) = &file {
                modules += &format!("#[path = {path:?}]\npub mod {name};\n");
            }
            if service.manifest.hooks.contains(&port) {
                file.as_ref()
                    .ok_or_else(|| service.fault(&format!("its hooks need src/{stem}.rs")))?;
                hooks = format!("({hooks}, {name}::Driver)");
            }
            if let Some(driver) = &service.manifest.driver {
                file.ok_or_else(|| service.fault(&format!("its driver needs src/{stem}.rs")))?;
                types += &format!("type {driver} = {name}::Driver;\n");
            }
        }
        let host = format!("impl gust_services::Host for crate::host::{host} {{\n{types}}}\n");
        Ok(format!("{modules}{host}pub type AllHooks = {hooks};\n"))
    }
}
