//! `require('net')`, and the TCP connections and servers that other services build on.

pub(crate) mod api;
pub mod link;
pub mod secure;
pub mod server;
pub mod text;

pub use api::module;
pub use link::Links;
