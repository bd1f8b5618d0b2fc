//! `sim.net`: outages, and the count of sockets.

use gust_core::{args, errors};
use gust_engine::{Value, ValueExt};

use super::driver::{Link, Net};
use crate::Host;

/// The object.
pub fn controls<H: Host>() -> H::Value {
    let net = H::Value::object();
    net.method("setLink", |call| {
        let state = args::position(&call.arg(0).to_name(), "up | down | silent");
        let state = state.and_then(|at| [Link::Up, Link::Down, Link::Silent].get(at).copied());
        let expected = "'up', 'down' or 'silent'";
        H::Net::set_link(
            state.ok_or_else(|| errors::must_be::<H>("sim.net.setLink: the state", expected))?,
        );
        Ok(H::Value::undefined())
    });
    net.method("sockets", |_| Ok(H::Value::uint(H::Net::sockets_in_use() as u32)));
    net
}
