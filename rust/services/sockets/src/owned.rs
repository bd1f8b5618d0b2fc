//! A record that owns a socket.
//!
//! Its [`READY`] task runs whenever the socket is ready for what is watched, and a host build keeps
//! running while anything is.

use core::net::{IpAddr, SocketAddr};

use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_core::{event_loop, tags};
use gust_engine::{Name, Result, Thrown, Value, ValueExt};
use gust_hal::posix::{self, Code};

use super::address;
use super::driver::{Family, Net, Protocol, Readiness, Socket, Switch};
use super::record::{Field, Record};
use crate::Host;
use crate::ids::sockets::resource;

/// The task, which is given the [`Readiness`] as a number.
pub const READY: Field = 1;
const SOCKET: Field = 2;
const WATCHED: Field = 3;
/// The first field that is the owner's to use.
pub const FIRST_FREE: Field = 4;

/// How a record takes the events of what it owns.
pub fn behaviour<H: Host>() -> &'static Behaviour<H> {
    const {
        &Behaviour {
            // As a task, it cannot overtake the events that earlier calls have put off.
            deliver: |owner, _, event| {
                let args = [owner.clone(), H::Value::uint(event.value)];
                event_loop::defer::<H>(&Record::<H>(owner.clone()).get(READY), owner, &args)
            },
            is_heard: |owner| Ok(Record::<H>(owner.clone()).has(WATCHED)),
            name_key: "name",
        }
    }
}

impl<H: Host> Record<H> {
    /// Takes the socket that `acquire` opens. It throws if there is no handle for one.
    #[inline(never)]
    pub fn own(&self, acquire: &mut dyn FnMut() -> posix::Result<Socket>) -> Result<posix::Result> {
        let (owner, mut number) = (Some((&self.0, behaviour::<H>())), || Ok(acquire()?.0));
        let acquired = handles::acquire::<H>(owner, resource::SOCKET, &mut number)?;
        Ok(acquired.map(|(_, number)| self.set_number(SOCKET, number.into())))
    }

    /// Opens a socket.
    #[inline(never)]
    pub fn open(&self, protocol: Protocol, family: Family) -> Result {
        self.own(&mut || H::Net::open(protocol, family))?.map_err(|code| {
            let limit =
                if code == Code::TooManyOpen { "(see CONFIG_NET_MAX_CONTEXTS)" } else { "" };
            throw::<H>(code, "open a socket", limit)
        })
    }

    /// Releases what it owns, and unless it is private drops the tasks that have it as their `this`.
    #[inline(never)]
    pub fn close(&self) {
        handles::disown::<H>(&self.0);
        if self.0.array_length().is_none() {
            tags::close(&self.0);
        }
        self.clear(SOCKET);
    }

    /// The socket, while there is one.
    #[inline(never)]
    pub fn socket(&self) -> posix::Result<Socket> {
        self.number(SOCKET).map(|number| Socket(number as u8)).ok_or(Code::BrokenPipe)
    }

    /// Sets what to wait for.
    #[inline(never)]
    pub fn watch(&self, wanted: Readiness) {
        self.set_number(WATCHED, wanted.0.into());
        self.socket().into_iter().for_each(|socket| H::Net::watch(socket, wanted));
    }

    /// Sets an option, if the stack has it.
    #[inline(never)]
    pub fn switch(&self, switch: Switch, is_on: bool) {
        _ = self.socket().and_then(|socket| H::Net::set(socket, switch, is_on));
    }

    /// Binds the socket.
    #[inline(never)]
    pub fn bind(&self, at: SocketAddr) -> Result {
        checked_at::<H>(self.socket().and_then(|socket| H::Net::bind(socket, at)), "bind", at)
    }

    /// What the socket is bound to.
    #[inline(never)]
    pub fn local_address(&self) -> Result<SocketAddr> {
        checked::<H, _>(self.socket().and_then(H::Net::local_address), "address")
    }
}

/// Throws for a call of the stack that failed. `subject` is an address or a name, if there is one.
#[cold]
#[inline(never)]
pub fn throw<H: Host>(code: Code, operation: &str, subject: &str) -> Thrown {
    if code == Code::FamilyUnsupported {
        let problem =
            ": this build lacks that address family; see CONFIG_NET_IPV4 and CONFIG_NET_IPV6";
        return errors::throw::<H>(ErrorKind::NotSupported, &[operation, problem]);
    }
    errors::posix::<H>(code, operation, subject).map_or_else(|thrown| thrown, Value::throw)
}

/// The result of a call of the stack, with a failure thrown.
pub fn checked<H: Host, T>(result: posix::Result<T>, operation: &str) -> Result<T> {
    result.map_err(|code| throw::<H>(code, operation, ""))
}

/// Likewise for a call that is about an address.
#[inline(never)]
pub fn checked_at<H: Host>(result: posix::Result, operation: &str, at: SocketAddr) -> Result {
    result.map_err(|code| {
        let mut subject = Name::new();
        for part in [&address::text(at.ip()), " port ", Decimal::new(at.port().into()).as_str()] {
            _ = subject.push_str(part);
        }
        throw::<H>(code, operation, &subject)
    })
}

/// A family as scripts see it.
pub fn family_name(address: IpAddr) -> &'static str {
    if address.is_ipv4() { "IPv4" } else { "IPv6" }
}

/// `{port, family, address}`.
#[inline(never)]
pub fn endpoint<V: Value>(at: SocketAddr) -> V {
    let object = V::object();
    object.put("port", V::int(at.port().into()));
    object.put("family", V::string(family_name(at.ip())));
    object.put("address", address::string(at.ip()));
    object
}
