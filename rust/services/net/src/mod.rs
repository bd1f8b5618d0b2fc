//! `require('net')`, and the TCP connections and servers that other services build on.

mod api;
pub mod link;
pub mod server;

pub use api::module;
pub use link::Links;
