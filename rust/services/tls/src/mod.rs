//! `require('tls')`, and the TLS that `net`'s links and servers have for any service.
//!
//! A session lies on top of a connected socket. Other services use `net::secure`.

pub(crate) mod api;
pub mod driver;
pub mod model;
pub(crate) mod security;

pub use api::module;
