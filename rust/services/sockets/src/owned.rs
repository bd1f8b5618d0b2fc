//! The natives for any socket. Each takes the socket's owner first.

use core::net::SocketAddr;

use gust_core::errors::Decimal;
use gust_core::{args, handles, tags};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::{self, Code};

use super::address;
use super::driver::{Family, Net, Protocol, Readiness, Socket, Switch};
use super::shared::{behaviour, family, throw};
use crate::ids::sockets::{class, resource};
use crate::{Call, Host};

pub fn install<H: Host>(native: &H::Value) {
    native.method("open", |call| {
        let protocol = [Protocol::Tcp, Protocol::Udp, Protocol::Tls].get(small(call.arg(1)));
        let protocol = *protocol.unwrap_or(&Protocol::Tcp);
        let opened = own::<H>(call.arg(0), &mut || H::Net::open(protocol, family(call.arg(2))))?;
        done::<H>(opened, "open a socket")
    });
    native.method("close", |call| {
        handles::disown::<H>(call.arg(0));
        tags::close(call.arg(0));
        Ok(H::Value::undefined())
    });
    native.method("watch", |call| {
        H::Net::watch(socket::<H>(call)?, Readiness(small(call.arg(1)) as u8));
        Ok(H::Value::undefined())
    });
    native.method("set", |call| {
        let all = [Switch::ReuseAddress, Switch::NoDelay, Switch::KeepAlive, Switch::Broadcast];
        let switch = *all.get(small(call.arg(1))).unwrap_or(&Switch::ReuseAddress);
        let result = H::Net::set(socket::<H>(call)?, switch, call.arg(2).is_truthy());
        Ok(H::Value::boolean(result.is_ok()))
    });
    native.method("bind", |call| at_endpoint::<H>(call, "bind", &H::Net::bind));
    native.method("local", |call| {
        let local = H::Net::local_address(socket::<H>(call)?);
        local.map(endpoint).map_err(|code| throw::<H>(code, "address", ""))
    });
}

/// A number that the module's own JavaScript has checked.
pub fn small<V: Value>(value: &V) -> usize {
    args::wrapped(value).unwrap_or(0) as usize
}

/// Gives the socket that `acquire` opens to `owner`.
#[inline(never)]
pub fn own<H: Host>(
    owner: &H::Value,
    acquire: &mut dyn FnMut() -> posix::Result<Socket>,
) -> Result<posix::Result> {
    let owned = Some((owner, behaviour::<H>()));
    let acquired =
        handles::acquire::<H>(owned, resource::SOCKET, &mut || acquire().map(|socket| socket.0))?;
    Ok(acquired.map(|(_, number)| tags::mark(owner, class::SOCKET, number.into())))
}

#[inline(never)]
pub fn socket<H: Host>(call: &Call<H>) -> Result<Socket> {
    let number = tags::state(call.arg(0), class::SOCKET);
    number
        .map(|number| Socket(number as u8))
        .ok_or_else(|| throw::<H>(Code::BrokenPipe, "socket", ""))
}

#[inline(never)]
pub fn done<H: Host>(result: posix::Result, operation: &str) -> Result<H::Value> {
    result.map(|()| H::Value::undefined()).map_err(|code| throw::<H>(code, operation, ""))
}

/// Calls the stack with the address and the port that follow the owner.
#[inline(never)]
pub fn at_endpoint<H: Host>(
    call: &Call<H>,
    operation: &str,
    action: &dyn Fn(Socket, SocketAddr) -> posix::Result,
) -> Result<H::Value> {
    let at = SocketAddr::new(address::argument::<H>(call.arg(1))?, small(call.arg(2)) as u16);
    action(socket::<H>(call)?, at).map(|()| H::Value::undefined()).map_err(|code| {
        let mut subject = gust_engine::Name::new();
        for part in [&address::text(at.ip()), " port ", Decimal::new(at.port().into()).as_str()] {
            let _ = subject.push_str(part);
        }
        throw::<H>(code, operation, &subject)
    })
}

/// `{port, family, address}`.
#[inline(never)]
pub fn endpoint<V: Value>(at: SocketAddr) -> V {
    let object = V::object();
    object.put("port", V::int(at.port().into()));
    object
        .put("family", V::string(if Family::of(at.ip()) == Family::V4 { "IPv4" } else { "IPv6" }));
    object.put("address", address::string(at.ip()));
    object
}
