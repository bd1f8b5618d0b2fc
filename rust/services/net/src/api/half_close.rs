//! The simulator's warning about a write that only it could deliver.

use gust_core::errors::{self, ErrorKind};
use gust_core::{cache, report};
use gust_engine::{Result, Value, ValueExt};

use super::socket::HAS_PEER_ENDED;
use crate::Host;
use crate::ids::net::cached;
use crate::net::link::Link;
use crate::sockets::driver::Net;
use crate::sockets::record::Record;

/// Warns, once for each place in the script, if the peer has closed its side.
pub fn warn_of_write<H: Host>(socket: &Record<H>, link: &Link<H>) -> Result {
    let Some(ask) = H::Net::PEER_HAS_ENDED else {
        return Ok(());
    };
    let is_open = link.state().is_open();
    if !(if is_open { link.socket().is_ok_and(ask) } else { socket.has(HAS_PEER_ENDED) }) {
        return Ok(());
    }
    let stack = errors::create::<H>(ErrorKind::Error, &[])?.get("stack")?.to_utf8()?;
    let place = script_place(&stack).unwrap_or(H::settings().script);
    let warned = cache::once::<H>(cached::WARNED_PLACES, || Ok(H::Value::object()))?;
    if !warned.get(place)?.is_truthy() {
        warned.put(place, H::Value::boolean(true));
        let problem = "the peer has closed its side of this connection, so firmware would not \
            send this; have the peer wait for the answer before it closes";
        report::warn::<H>(&["warning: ", place, ": ", problem]);
    }
    Ok(())
}

/// The innermost `FILE:LINE:COLUMN` of a stack that is not in Gust's own code.
fn script_place(stack: &str) -> Option<&str> {
    let frames = stack.lines().filter_map(|line| line.trim_start().strip_prefix("at "));
    let mut places =
        frames.map(|at| at.split_once(" (").map_or(at, |it| it.1.trim_end_matches(')')));
    places.find(|place| place.contains(':') && !place.starts_with("gust:"))
}
