//! `dns.advertise`: a socket and a timer for [`Responder`], which makes the decisions.

use core::cell::{Cell, RefCell};
use core::net::{IpAddr, SocketAddr};

use gust_core::members::Which;
use gust_core::{Call, cache, errors, handles};
use gust_engine::{Result, Value, ValueExt};
use gust_mdns::{Addresses, GROUP_V4, GROUP_V6, PORT, Packet, Responder};

use crate::Host;
use crate::ids::dns::cached;
use crate::ids::sockets::resource;
use crate::sockets::driver::{Family, Net, Protocol, Readiness, Switch};
use crate::sockets::owned::{self, READY, checked};
use crate::sockets::record::{Field, Record, task};
use crate::sockets::script::{call_later, without_callback};

const IS_V6: Field = owned::FIRST_FREE;
const TIMER: Field = IS_V6 + 1;
const CALLBACK: Field = IS_V6 + 2;
/// The name that the callback last heard.
const CLAIMED: Field = IS_V6 + 3;

/// Of a longer datagram, the rest is not read.
const LONGEST_READ: usize = 512;

fn responder<H: Host>() -> &'static RefCell<Responder> {
    &H::runtime().services.dns.0
}

pub fn advertise<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let family = super::family::<H>(call.arg(1))?.unwrap_or(Family::V4);
    let port = Record::<H>(cache::once::<H>(cached::ADVERTISER, || Ok(H::Value::array()))?);
    if call.arg(0).kind() == gust_engine::Kind::Null {
        stop(&port);
        return Ok(H::Value::undefined());
    }
    let name = call.arg(0).to_name();
    let fresh = Responder::new(name.as_bytes().strip_suffix(b".local").unwrap_or(name.as_bytes()));
    let fresh = fresh.ok_or_else(|| {
        errors::must_be::<H>(
            "dns.advertise: the name",
            "up to 60 letters, digits and inner hyphens",
        )
    })?;
    stop(&port);
    responder::<H>().replace(fresh);
    port.set_flag(IS_V6, family == Family::V6);
    port.set(CALLBACK, callback);
    port.set(READY, &task::<H>(|port, _| take_turn(port)));
    open(&port, family).inspect_err(|_| stop(&port))?;
    Ok(H::Value::undefined())
}

fn open<H: Host>(port: &Record<H>, family: Family) -> Result {
    port.open(Protocol::Udp, family)?;
    port.switch(Switch::ReuseAddress, true);
    port.bind(SocketAddr::new(family.any(), PORT))?;
    let joined = port.socket().and_then(|it| H::Net::set_membership(it, group(port).ip(), true));
    checked::<H, _>(joined, "dns.advertise")?;
    handles::open::<H>(&port.0, resource::INTERFACE.of(0), owned::behaviour::<H>())?;
    port.watch(Readiness::READ);
    take_turn(port)
}

#[inline(never)]
fn stop<H: Host>(port: &Record<H>) {
    let mut packet = Packet::new();
    responder::<H>().take().say_goodbye(&mut packet);
    send(port, &mut packet, group(port));
    port.close();
    port.stop_timer(TIMER);
    port.clear(CALLBACK);
    port.clear(CLAIMED);
}

#[inline(never)]
fn group<H: Host>(port: &Record<H>) -> SocketAddr {
    if port.has(IS_V6) { (GROUP_V6, PORT).into() } else { (GROUP_V4, PORT).into() }
}

/// Empties the packet. One that cannot be sent is as good as lost, and whoever asked asks again.
#[inline(never)]
fn send<H: Host>(port: &Record<H>, packet: &mut Packet, to: SocketAddr) {
    if let (false, Ok(socket)) = (packet.is_empty(), port.socket()) {
        _ = H::Net::send_to(socket, Cell::from_mut(&mut packet[..]).as_slice_of_cells(), to);
    }
    packet.clear();
}

fn addresses<H: Host>() -> Addresses {
    let mut addresses = Addresses::default();
    for family in [Family::V4, Family::V6] {
        match H::Net::address(family).filter(|_| H::Net::is_up()) {
            Some(IpAddr::V4(address)) => addresses.v4 = Some(address.octets()),
            Some(IpAddr::V6(address)) => addresses.v6 = Some(address.octets()),
            None => {}
        }
    }
    addresses
}

/// For a datagram, a change of the interface or the timer alike.
#[inline(never)]
fn take_turn<H: Host>(port: &Record<H>) -> Result {
    let Ok(socket) = port.socket() else {
        return Ok(());
    };
    let (now, mut random, mut packet) = (H::now(), [0], Packet::new());
    // Without it, the delay is only the same each time.
    _ = H::Net::random(&mut random);
    let (mut responder, mut datagram) = (responder::<H>().borrow_mut(), [0; LONGEST_READ]);
    responder.move_to(addresses::<H>(), now, random[0]);
    let room = Cell::from_mut(&mut datagram[..]).as_slice_of_cells();
    if let Ok((length, peer)) = H::Net::receive_from(socket, room) {
        let datagram = datagram.get(..length).unwrap_or(&datagram);
        responder.receive(datagram, peer.port() != PORT, now, random[0], &mut packet);
        send(port, &mut packet, peer);
    }
    responder.poll(now, &mut packet);
    send(port, &mut packet, group(port));

    let label = responder.claimed().and_then(|label| str::from_utf8(label).ok());
    let news = label.filter(|&label| port.get(CLAIMED).to_name() != label).map(H::Value::string);
    let deadline = responder.deadline();
    drop(responder);
    if let Some(deadline) = deadline {
        let delay = (deadline.saturating_sub(now) as u32).div_ceil(1000);
        port.start_timer(TIMER, delay, port.get(READY))?;
    }
    let Some(label) = news else {
        return Ok(());
    };
    port.set(CLAIMED, &label);
    let name = H::Value::string_from_parts(&[&label.to_name(), ".local"])?;
    call_later::<H>(&port.get(CALLBACK), &H::Value::undefined(), &[name])
}
