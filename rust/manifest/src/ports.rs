//! Writes what joins the services' drivers to a port.

use crate::{Catalog, Result};

/// A crate that runs the core on some platform.
#[derive(Clone, Copy)]
pub enum Port {
    /// `port-zephyr`, which compiles each `src/zephyr.rs`.
    Zephyr,
    /// `port-sim`, which compiles each `src/sim.rs`.
    Sim,
}

impl Catalog {
    /// A module for each service that has a part in this port, and the port's `Host` with their drivers.
    pub fn drivers(&self, port: Port) -> Result<String> {
        let (stem, host) = match port {
            Port::Zephyr => ("zephyr", "Zephyr"),
            Port::Sim => ("sim", "Sim"),
        };
        let (mut modules, mut types) = (String::new(), String::new());
        for service in self.enabled() {
            let name = &service.name;
            let file = service.file(&format!("src/{stem}.rs"));
            let file = file.or_else(|| service.file(&format!("src/{stem}/mod.rs")));
            if let Some(path) = &file {
                modules += &format!("#[path = {path:?}]\npub mod {name};\n");
            }
            if let Some(driver) = &service.manifest.driver {
                file.ok_or_else(|| service.fault(&format!("its driver needs src/{stem}.rs")))?;
                types += &format!("type {driver} = {name}::Driver;\n");
            }
        }
        Ok(format!("{modules}impl gust_services::Host for crate::host::{host} {{\n{types}}}\n"))
    }
}
