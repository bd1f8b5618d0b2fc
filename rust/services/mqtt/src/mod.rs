//! `require('mqtt')`: the `gust-mqtt` crate on the links of `net`, in the shape of MQTT.js.

mod api;
mod client;
mod connection;
mod input;
mod options;
mod packets;
mod requests;
mod subscriptions;
#[cfg(CONFIG_GUST_WS)]
mod websocket;

pub use api::module;
