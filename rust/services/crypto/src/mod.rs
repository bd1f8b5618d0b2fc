//! `crypto`, which is both the global and the module: random values, SHA-256 and HMAC.

mod api;
pub mod driver;
pub mod model;

pub use api::module;
