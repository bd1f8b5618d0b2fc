//! `require('dgram')`, and the natives of `dgram.js`.

use gust_core::buffer::{self, contents};
use gust_core::cache;
use gust_engine::{Result, Value, ValueExt};

use crate::ids::dgram::cached;
use crate::sockets::driver::Net;
use crate::sockets::owned::{at_endpoint, done, endpoint, socket};
use crate::sockets::{address, shared};
use crate::{Call, Host};

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::DGRAM, || cache::run_own::<H>("dgram.js", natives::<H>()?))
}

fn natives<H: Host>() -> Result<H::Value> {
    let native = H::Value::instance_of(&shared::shared::<H>()?);
    native.method("sendTo", |call| {
        let bytes = contents(call.arg(3));
        at_endpoint::<H>(call, "send to", &|socket, peer| H::Net::send_to(socket, bytes, peer))
    });
    native.method("receiveFrom", receive::<H>);
    native.method("setMembership", |call| {
        let (group, joins) = (address::argument::<H>(call.arg(1))?, call.arg(2).is_truthy());
        let operation = if joins { "addMembership" } else { "dropMembership" };
        done::<H>(H::Net::set_membership(socket::<H>(call)?, group, joins), operation)
    });
    Ok(native)
}

/// Gives `[Buffer, sender]`, or `undefined` if no datagram has come.
fn receive<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let socket = socket::<H>(call)?;
    let Ok(length) = H::Net::datagram_length(socket) else {
        return Ok(H::Value::undefined());
    };
    // It is taken even if there is no room for it, or it would block those behind it.
    let data = buffer::allocate::<H>(length);
    let received = H::Net::receive_from(socket, data.as_ref().map_or(&[], contents));
    let data = data?;
    Ok(received.map_or_else(
        |_| H::Value::undefined(),
        |(_, peer)| H::Value::array_of(&[data, endpoint(peer)]),
    ))
}
