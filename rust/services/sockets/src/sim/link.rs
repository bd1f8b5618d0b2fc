//! Outages. The PC's network stays as it is, so they are played out between it and the script.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::mem::MaybeUninit;
use std::net::SocketAddr;

use gust_hal::posix::{Code, Result};
use gust_hal::{Micros, Platform};
use gust_services::ids::sockets::resource;
use gust_services::sockets::driver::{Link, Net, Protocol, Socket};

use super::{Driver, SOCKETS};
use crate::host::Sim;

/// The least time for which Zephyr repeats a segment that gets no answer.
const RETRANSMISSION: Micros = 14_000_000;

/// What outages have done to a connection.
#[derive(Default)]
struct Fate {
    failure: Option<Code>,
    /// When it times out, since it has had something to send.
    gives_up_at: Option<Micros>,
    /// Whom it is to connect to once the link is back.
    postponed: Option<SocketAddr>,
}

thread_local! {
    static STATE: Cell<Link> = const { Cell::new(Link::Up) };
    static CONNECTIONS: RefCell<BTreeMap<u8, Fate>> = const { RefCell::new(BTreeMap::new()) };
}

pub fn state() -> Link {
    STATE.get()
}

pub fn reset() {
    STATE.set(Link::Up);
}

pub fn set(state: Link) {
    let before = STATE.replace(state);
    let mut postponed = Vec::new();
    CONNECTIONS.with_borrow_mut(|connections| {
        for (&number, fate) in connections.iter_mut().filter(|(_, fate)| fate.failure.is_none()) {
            match state {
                Link::Down if before != Link::Down => fate.failure = Some(Code::NetworkDown),
                Link::Up => postponed.extend(std::mem::take(fate).postponed.map(|to| (number, to))),
                _ => {}
            }
        }
    });
    for (number, peer) in postponed {
        let failure = Driver::connect(Socket(number), peer).err();
        CONNECTIONS.with_borrow_mut(|all| all.insert(number, Fate { failure, ..Fate::default() }));
    }
    if state == Link::Up && before != Link::Up {
        lose_datagrams();
    }
    if (state == Link::Down) != (before == Link::Down) {
        Sim::with_mailbox(|mailbox| mailbox.notify(resource::INTERFACE.of(0)));
    }
}

/// The PC has kept what came meanwhile.
fn lose_datagrams() {
    SOCKETS.with_borrow(|sockets| {
        for (_, entry) in sockets.iter().filter(|(_, entry)| entry.protocol == Protocol::Udp) {
            while entry.socket.recv(&mut [MaybeUninit::uninit()]).is_ok() {}
        }
    });
}

/// Lists a connection, and says whether the attempt to reach `peer` has to wait.
pub fn admit(socket: Socket, peer: Option<SocketAddr>) -> bool {
    let postponed = peer.filter(|_| state() != Link::Up);
    let gives_up_at = postponed.map(|_| Sim::now() + RETRANSMISSION);
    let fate = Fate { failure: None, gives_up_at, postponed };
    CONNECTIONS.with_borrow_mut(|connections| connections.insert(socket.0, fate));
    postponed.is_some()
}

pub fn forget(socket: Socket) {
    CONNECTIONS.with_borrow_mut(|connections| connections.remove(&socket.0));
}

/// Whether a socket can take input now.
pub fn passes(socket: Socket) -> Result {
    match CONNECTIONS.with_borrow(|connections| connections.get(&socket.0)?.failure) {
        Some(failure) => Err(failure),
        None if state() == Link::Up => Ok(()),
        None => Err(Code::WouldBlock),
    }
}

/// Whether a connection can send now. One that cannot times out, unless the link is back by then.
pub fn passes_output(socket: Socket) -> Result {
    passes(socket).inspect_err(|_| {
        let limit = Sim::now() + RETRANSMISSION;
        CONNECTIONS.with_borrow_mut(|connections| {
            connections
                .entry(socket.0)
                .and_modify(|fate| _ = fate.gives_up_at.get_or_insert(limit));
        });
    })
}

/// Times connections out. Gives those that have failed, and when the next one would.
pub fn review(now: Micros) -> (Vec<u8>, Option<Micros>) {
    CONNECTIONS.with_borrow_mut(|connections| {
        for fate in connections.values_mut() {
            if fate.gives_up_at.take_if(|limit| *limit <= now).is_some() {
                fate.failure.get_or_insert(Code::TimedOut);
            }
        }
        let failed = connections.iter().filter(|(_, fate)| fate.failure.is_some());
        let next = connections.values().filter_map(|fate| fate.gives_up_at).min();
        (failed.map(|(&number, _)| number).collect(), next)
    })
}
