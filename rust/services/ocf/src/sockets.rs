//! Two sockets for each version of IP: the device's own, and a server's on the discovery port.

use core::cell::Cell;
use core::net::SocketAddr;

use gust_core::handles::{self, Behaviour};
use gust_core::{errors, report};
use gust_engine::{Result, Value};
use gust_hal::posix::{self, Code};
use gust_hal::{Event, Resource};
use gust_ocf::{Endpoint, GROUPS, PORT, Transport};

use super::words::Held;
use super::{events, state, with_stack};
use crate::Host;
use crate::ids::sockets::resource;
use crate::sockets::driver::{Family, Net, Protocol, Readiness, Socket, Switch};

const FAMILIES: [Family; 2] = [Family::V4, Family::V6];

/// The device's own for each family, and then those on the discovery port.
pub type Sockets = [Cell<Option<Socket>>; 4];

fn place<H: Host>(family: Family, is_group: bool) -> &'static Cell<Option<Socket>> {
    &state::<H>().sockets[usize::from(family == Family::V6) + 2 * usize::from(is_group)]
}

fn behaviour<H: Host>() -> &'static Behaviour<H> {
    &const { Behaviour { deliver: deliver::<H>, is_heard: |_| Ok(true), name_key: "name" } }
}

pub fn are_open<H: Host>() -> bool {
    state::<H>().sockets.iter().any(|socket| socket.get().is_some())
}

/// Opens what is not open yet. A family that this build or this interface lacks is left out.
/// A client is still of use beside a program that will not share the discovery port.
pub fn open<H: Host>(is_server: bool, is_client: bool) -> Result {
    let owner = Held::Session.get::<H>();
    if !are_open::<H>() {
        handles::open::<H>(&owner, resource::INTERFACE.of(0), behaviour::<H>())?;
    }
    let (mut outcome, mut is_hidden) = (Err(Code::FamilyUnsupported), false);
    for family in FAMILIES {
        let mut opened = open_one::<H>(&owner, family, false)?;
        if opened.is_ok() && is_server {
            opened = open_one::<H>(&owner, family, true)?;
            if is_client && opened == Err(Code::AddressInUse) {
                opened = Ok(());
                is_hidden = true;
            }
        }
        if opened != Err(Code::FamilyUnsupported) {
            outcome = opened;
            if opened.is_err() {
                break;
            }
        }
    }
    if let Err(code) = outcome {
        close::<H>();
        return Err(errors::posix::<H>(code, "opening the OCF sockets", "")?.throw());
    }
    if is_hidden {
        report::warn::<H>(&["UDP port 5683 is taken, so OCF clients may not find this device"]);
    }
    follow_interface::<H>();
    Ok(())
}

fn open_one<H: Host>(owner: &H::Value, family: Family, is_group: bool) -> Result<posix::Result> {
    if place::<H>(family, is_group).get().is_some() {
        return Ok(Ok(()));
    }
    let acquired =
        handles::acquire::<H>(Some((owner, behaviour::<H>())), resource::SOCKET, &mut || {
            H::Net::open(Protocol::Udp, family).map(|socket| socket.0)
        })?;
    Ok(acquired.and_then(|(_, number)| {
        let socket = Socket(number);
        if is_group {
            // For other devices on a PC. If that is needed and this fails, binding says so.
            let _ = H::Net::set(socket, Switch::ReuseAddress, true);
        }
        // One that fails stays listed, and is closed with the others.
        place::<H>(family, is_group).set(Some(socket));
        H::Net::bind(socket, SocketAddr::new(family.any(), if is_group { PORT } else { 0 }))?;
        H::Net::watch(socket, Readiness::READ);
        Ok(())
    }))
}

pub fn close<H: Host>() {
    handles::disown::<H>(&Held::Session.get::<H>());
    state::<H>().sockets.iter().for_each(|socket| socket.set(None));
}

/// This device as its peers see it, in each family that has an address.
pub fn endpoints<H: Host>() -> [Option<Endpoint>; 2] {
    let mut endpoints = [None; 2];
    for (endpoint, family) in endpoints.iter_mut().zip(FAMILIES) {
        if let Some(Ok(bound)) = place::<H>(family, false).get().map(H::Net::local_address)
            && let Some(address) = H::Net::address(family)
        {
            *endpoint = Some(Endpoint { port: bound.port(), address, transport: Transport::Plain });
        }
    }
    endpoints
}

fn follow_interface<H: Host>() {
    for &group in &GROUPS {
        if let Some(socket) = place::<H>(Family::of(group), true).get() {
            // This fails while the interface is down, and again once the group has been joined.
            let _ = H::Net::set_membership(socket, group, true);
        }
    }
    let endpoints = endpoints::<H>();
    with_stack::<H>(&mut |stack| stack.advertise(endpoints));
}

pub fn send<H: Host>(peer: Endpoint, datagram: &mut [u8]) -> bool {
    // DTLS would go here.
    let socket = place::<H>(Family::of(peer.address), peer.transport == Transport::Group).get();
    let Some(socket) = socket.filter(|_| peer.transport != Transport::Secure) else {
        return false;
    };
    let bytes = Cell::from_mut(datagram).as_slice_of_cells();
    let sent = H::Net::send_to(socket, bytes, SocketAddr::new(peer.address, peer.port));
    // A shortage of buffers passes, and CoAP treats it as any other loss.
    matches!(sent, Ok(()) | Err(Code::WouldBlock | Code::NoBuffers))
}

/// Takes one datagram for each event, so that a flood cannot starve the script's timers.
fn deliver<H: Host>(_: &H::Value, resource: Resource, _: Event) -> Result {
    if resource.kind == resource::SOCKET {
        let socket = Socket(resource.unit);
        let state = state::<H>();
        let mut inbox = state.inbox.borrow_mut();
        let into = Cell::from_mut(&mut inbox[..]).as_slice_of_cells();
        if let Ok((length, sender)) = H::Net::receive_from(socket, into) {
            let is_group = state.sockets[2..].iter().any(|group| group.get() == Some(socket));
            let peer =
                Endpoint::new(sender, if is_group { Transport::Group } else { Transport::Plain });
            with_stack::<H>(&mut |stack| {
                stack.receive(peer, inbox.get(..length).unwrap_or(&inbox))
            });
        }
    } else {
        follow_interface::<H>();
        events::push::<H>(events::Pending::NetworkChange);
    }
    events::deliver::<H>()
}
