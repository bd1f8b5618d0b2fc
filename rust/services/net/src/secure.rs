//! TLS for a service that builds on links, whether or not the build has it.
//!
//! Check a script's options once, with [`client_options`] or [`server_options`], and keep the value.
//! It serves any number of connections, through `Target::set_security` or `Server::set_security`.

#![allow(dead_code, unused_imports, reason = "a build may have none of those services")]

#[cfg(not(CONFIG_GUST_TLS))]
pub use absent::{has_client_options, refuse as client_options, refuse as server_options};

#[cfg(CONFIG_GUST_TLS)]
pub use crate::tls::api::options::{client_options, has_client_options, server_options};

#[cfg(not(CONFIG_GUST_TLS))]
mod absent {
    use gust_core::errors::{self, ErrorKind};
    use gust_engine::Result;

    use crate::Host;

    /// Throws, as the build has no TLS.
    pub fn refuse<H: Host>(_: &H::Value) -> Result<H::Value> {
        Err(errors::throw::<H>(ErrorKind::NotSupported, &["TLS needs CONFIG_GUST_TLS"]))
    }

    /// No option is for TLS, as the build has none.
    pub fn has_client_options<H: Host>(_: &H::Value) -> Result<bool> {
        Ok(false)
    }
}
