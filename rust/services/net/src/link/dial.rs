//! Connecting a link: the search for its host, and the attempt itself.

use core::net::{IpAddr, SocketAddr};

use gust_core::handles;
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::Code;
use gust_stream::dial::{self, Step};

use super::{Connection, Event, Handler, Link, SECURITY, TARGET};
use crate::Host;
use crate::ids::sockets::resource;
use crate::net::secure;
use crate::sockets::driver::{Family, Net, Protocol, Readiness, Switch};
use crate::sockets::owned::{self, checked_at};
use crate::sockets::record::{Field, Record, task};
use crate::sockets::{address, script};

const HOST: Field = 1;
const PORT: Field = 2;
/// As a link has it, or `false`.
const TLS: Field = 3;
const HAS_FAMILY: Field = 4;
/// The family that was asked for, or else that of the latest search.
const IS_V6: Field = 5;
const LOCAL_ADDRESS: Field = 6;
const LOCAL_PORT: Field = 7;
/// The number of the search that is going on. There is none while the resolver has no room.
const SEARCH: Field = 8;
/// What the host stands for, once the attempt has begun.
const ADDRESS: Field = 9;

/// Where a link is to go.
pub struct Target<H: Host>(Record<H>);

impl<H: Host> Target<H> {
    /// A port of a host, which is a string. With TLS, its certificate must be for that name.
    #[inline(never)]
    pub fn new(host: &H::Value, port: u16, is_secure: bool) -> Self {
        let target = Record::private();
        target.set(HOST, host);
        target.set_number(PORT, port.into());
        target.set_flag(TLS, is_secure);
        Self(target)
    }

    /// Has it use TLS, with what [`client_options`](crate::net::secure::client_options) gave.
    pub fn set_security(&self, security: &H::Value) {
        self.0.set(TLS, security);
    }

    /// Takes only an address of this family for a name.
    pub fn set_family(&self, family: Family) {
        self.0.set_flag(HAS_FAMILY, true);
        self.0.set_flag(IS_V6, family == Family::V6);
    }

    /// Binds first, unless the port is 0 and the value is no address.
    pub fn set_local(&self, address: &H::Value, port: u16) {
        self.0.set(LOCAL_ADDRESS, address);
        self.0.set_number(LOCAL_PORT, port.into());
    }
}

#[inline(never)]
fn at<H: Host>(address: IpAddr, target: &Record<H>, port: Field) -> SocketAddr {
    SocketAddr::new(address, target.number(port).unwrap_or(0) as u16)
}

impl<H: Host> Link<H> {
    /// Starts to connect. Only a missing address family or TLS throws; other failures close the link.
    #[inline(never)]
    pub fn connect(&self, Target(target): Target<H>, handler: Handler<H>) -> Result {
        if target.has(TLS) && !H::Net::HAS_TLS {
            return secure::client_options::<H>(&target.get(TLS)).map(drop);
        } else if target.has(TLS) {
            self.set(SECURITY, &target.get(TLS));
        }
        self.start(handler)?;
        self.set(TARGET, &target.0);
        self.watch(Readiness::WRITE);
        let (host, mut length) = (target.get(HOST), 0);
        host.each_unit(&mut |_| length += 1);
        let step = dial::start(&host.to_name(), length, target.has(IS_V6));
        let Err(error) = self.follow(step, &target).map_err(H::Value::take_exception) else {
            return Ok(());
        };
        // In a later turn, like any other failure, so that what is written meanwhile is treated alike.
        let outcome = match script::has_text(&error, "name", "NotSupportedError") {
            Ok(false) => self.later(task::<H>(|link, error| Self::of(link).close(error)), &error),
            Ok(true) => Err(error.throw()),
            Err(thrown) => Err(thrown),
        };
        outcome.inspect_err(|_| {
            self.0.close();
            self.forget();
        })
    }

    #[inline(never)]
    fn follow(&self, step: Step, target: &Record<H>) -> Result {
        match step {
            Step::Connect(address) => self.dial(address, target),
            Step::Search { is_v6 } => {
                let name = target.get(HOST).to_utf8()?;
                let mut start = || H::Net::start_lookup(&name, Family::new(is_v6));
                let owner = Some((&self.0.0, owned::behaviour::<H>()));
                let mut started = handles::acquire::<H>(owner, resource::LOOKUP, &mut start)?;
                if matches!(started, Err(Code::TooManyOpen)) {
                    // It waits for the resolver, which may have got room before it could say so.
                    handles::open::<H>(
                        &self.0.0,
                        resource::RESOLVER.of(0),
                        owned::behaviour::<H>(),
                    )?;
                    started = handles::acquire::<H>(owner, resource::LOOKUP, &mut start)?;
                }
                target.set_flag(IS_V6, is_v6);
                match started {
                    Ok((_, search)) => target.set_number(SEARCH, search.into()),
                    Err(Code::TooManyOpen) => target.clear(SEARCH),
                    Err(code) => return Err(owned::throw::<H>(code, "look up", &name)),
                }
                Ok(())
            }
            Step::Fail(code) => {
                // A name that was too long to search for is too long to show.
                let has_searched = target.number(SEARCH).is_some();
                let name = if has_searched { target.get(HOST) } else { H::Value::undefined() };
                Err(owned::throw::<H>(code, "look up", &name.to_name()))
            }
        }
    }

    fn dial(&self, address: IpAddr, target: &Record<H>) -> Result {
        let (host, family) = (target.get(HOST), Family::of(address));
        // An address is reported as it was written.
        let is_literal = address::parse(&host).is_some();
        target.set(ADDRESS, &if is_literal { host.clone() } else { address::string(address) });
        self.open(Protocol::Tcp, family)?;
        let local = address::parse(&target.get(LOCAL_ADDRESS));
        if local.is_some() || target.has(LOCAL_PORT) {
            self.switch(Switch::ReuseAddress, true);
            self.bind(at(local.unwrap_or(family.any()), target, LOCAL_PORT))?;
        }
        let (socket, peer) = (self.socket(), at(address, target, PORT));
        checked_at::<H>(socket.and_then(|it| H::Net::connect(it, peer)), "connect to", peer)?;
        self.watch(Readiness::WRITE);
        Ok(())
    }

    /// Takes the news of a search or of the attempt, if the link is still connecting.
    pub(super) fn continue_connecting(&self) -> Result {
        if !self.has(TARGET) {
            return Ok(());
        }
        let target = self.child(TARGET);
        let text = target.get(ADDRESS);
        let Some(address) = address::parse(&text) else {
            let is_v6 = target.has(IS_V6);
            let step = match target.number(SEARCH).map(|search| H::Net::lookup_result(search as u8))
            {
                None => Step::Search { is_v6 },
                Some(Err(Code::WouldBlock)) => return Ok(()),
                Some(found) => dial::after_search(found, is_v6, !target.has(HAS_FAMILY)),
            };
            handles::disown::<H>(&self.0.0);
            return self.follow(step, &target);
        };
        let outcome = self.socket().and_then(H::Net::finish_connect);
        if outcome == Err(Code::WouldBlock) {
            return Ok(());
        }
        let peer = at(address, &target, PORT);
        checked_at::<H>(outcome, "connect to", peer)?;
        self.clear(TARGET);
        #[cfg(CONFIG_GUST_TLS)]
        if self.is_secure() {
            return self.greet(&target.get(HOST), &text, peer.port());
        }
        self.change(Connection::open);
        self.tell(Event::Connected(&text, peer.port()))
    }
}
