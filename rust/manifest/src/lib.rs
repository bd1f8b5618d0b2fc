//! The one list of services, for build scripts.
//!
//! A service is a folder with a `service.yml`. [`Catalog`] finds them, says which are on, and writes
//! the Rust that joins those to the core and to a port. `docs/services.md` describes the manifest.

mod catalog;
mod manifest;
mod ports;
mod registry;

use std::path::PathBuf;
use std::{env, fs};

pub use catalog::{Catalog, Service};
pub use manifest::{Bindings, Manifest};
pub use ports::Port;

/// A failure is a sentence that names the manifest or folder at fault.
pub type Result<T = ()> = std::result::Result<T, String>;

/// Writes a file for the crate that is being built to include.
pub fn write_output(name: &str, text: &str) -> Result {
    let path = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?).join(name);
    fs::write(&path, text).map_err(|error| format!("{}: {error}", path.display()))
}

/// The `main` of a build script. It shows a failure as the sentence that it is.
pub fn build(script: impl FnOnce(&Catalog) -> Result) {
    if let Err(error) = Catalog::for_build_script().and_then(|catalog| script(&catalog)) {
        println!("cargo::error={}", error.replace('\n', " "));
    }
}
