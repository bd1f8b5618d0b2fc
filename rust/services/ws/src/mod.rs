//! `require('ws')`: the `gust-websocket` crate on the links of `net`.

mod api;
mod browser;
mod client;
mod connection;
mod head;
mod receiver;
mod server;
mod sharing;

pub use api::module;
pub use receiver::Receivers;
