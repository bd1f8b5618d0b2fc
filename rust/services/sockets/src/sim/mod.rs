//! The hal's sockets on the PC's, kept to loopback and the default interface.

mod interface;
mod link;
mod lookup;
#[cfg(all(test, CONFIG_GUST_NET))]
mod tests;
mod wait;

use std::cell::RefCell;
use std::io::{self, Read};
use std::net::{IpAddr, SocketAddr, UdpSocket};

use gust_hal::posix::{Code, Result};
use gust_hal::{Bytes, Micros};
use gust_services::sockets::driver::{
    Family, Lease, Link, Net, Protocol, Readiness, Socket, Switch,
};
use socket2::{Domain, InterfaceIndexOrAddress, SockAddr, Type};

use crate::clock::Clock;
use crate::hooks::Hooks;
use crate::host;
use crate::posix::{code, copy_in, copy_out};
use crate::slots::Slots;

pub use interface::use_interface;
pub use wait::poll_sockets;

const LONGEST_DATAGRAM: usize = 65535;
/// The most that one call hands to the PC, which bounds the copy that it makes.
const LONGEST_SEND: usize = 65536;

struct Entry {
    socket: socket2::Socket,
    protocol: Protocol,
    family: Family,
    wanted: Readiness,
    /// What the script bound to, which may stand for another address.
    bound_as: Option<IpAddr>,
}

thread_local! {
    static SOCKETS: RefCell<Slots<Entry>> = const { RefCell::new(Slots::new()) };
    static DATAGRAM: RefCell<Vec<u8>> = RefCell::new(vec![0; LONGEST_DATAGRAM]);
}

/// The network stack of this thread.
pub struct Driver;

impl Hooks for Driver {
    fn begin_run() -> io::Result<()> {
        link::reset();
        use_interface(host::options().interface.as_deref())
    }

    fn wait(clock: &Clock, deadline: Option<Micros>) -> bool {
        wait::wait(clock, deadline)
    }
}

fn with<R>(socket: Socket, action: impl FnOnce(&mut Entry) -> Result<R>) -> Result<R> {
    SOCKETS.with_borrow_mut(|sockets| action(sockets.get(socket.0)?))
}

fn call<R>(socket: Socket, action: impl FnOnce(&socket2::Socket) -> io::Result<R>) -> Result<R> {
    with(socket, |entry| action(&entry.socket).map_err(code))
}

fn adopt(socket: socket2::Socket, protocol: Protocol, family: Family) -> Result<Socket> {
    socket.set_nonblocking(true).map_err(code)?;
    let entry = Entry { socket, protocol, family, wanted: Readiness::NONE, bound_as: None };
    SOCKETS.with_borrow_mut(|sockets| sockets.insert(entry)).map(Socket)
}

fn plain(address: SockAddr) -> Result<SocketAddr> {
    address.as_socket().map(|both| SocketAddr::new(both.ip(), both.port())).ok_or(Code::Invalid)
}

/// Has what a datagram socket sends to groups leave by the default interface.
fn aim_multicast(socket: &socket2::Socket, family: Family) -> io::Result<()> {
    interface::with(|interface| match (interface.address(family), interface.index) {
        (Some(IpAddr::V4(address)), _) => socket.set_multicast_if_v4(&address),
        (Some(IpAddr::V6(_)), Some(index)) => socket.set_multicast_if_v6(index.get()),
        _ => Err(io::Error::from_raw_os_error(rustix::io::Errno::AFNOSUPPORT.raw_os_error())),
    })
}

/// Only a socket on the wildcard address hears groups and broadcasts. It is tied to the interface.
fn bind_wildcard(entry: &Entry, address: SocketAddr) -> Result {
    let index = interface::with(|interface| interface.index).ok_or(Code::AddressNotAvailable)?;
    match entry.family {
        Family::V4 => entry.socket.bind_device_by_index_v4(Some(index)),
        Family::V6 => entry.socket.bind_device_by_index_v6(Some(index)),
    }
    .and_then(|()| entry.socket.bind(&address.into()))
    .map_err(code)
}

/// Receives the next datagram into this thread's buffer, or only looks at it.
fn next_datagram(socket: Socket, into: Option<&Bytes>) -> Result<(usize, SocketAddr)> {
    use std::os::fd::{AsRawFd, FromRawFd};
    link::passes(socket)?;
    DATAGRAM.with_borrow_mut(|buffer| {
        let (length, peer) = call(socket, |socket| {
            // SAFETY: the descriptor is open for this call, and is not closed by this view of it.
            let view =
                std::mem::ManuallyDrop::new(unsafe { UdpSocket::from_raw_fd(socket.as_raw_fd()) });
            if into.is_some() { view.recv_from(buffer) } else { view.peek_from(buffer) }
        })?;
        let into = into.unwrap_or_default();
        into.iter().zip(&buffer[..length]).for_each(|(cell, &byte)| cell.set(byte));
        Ok((length, SocketAddr::new(peer.ip(), peer.port())))
    })
}

#[cfg(target_os = "linux")]
fn peer_has_ended(socket: &socket2::Socket) -> io::Result<bool> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let mut asked = [PollFd::new(socket, PollFlags::RDHUP)];
    poll(&mut asked, Some(&Timespec::default()))?;
    Ok(asked[0].revents().contains(PollFlags::RDHUP))
}

/// Elsewhere the end shows only once all before it has been read.
#[cfg(not(target_os = "linux"))]
fn peer_has_ended(socket: &socket2::Socket) -> io::Result<bool> {
    socket.peek(&mut [std::mem::MaybeUninit::uninit()]).map(|count| count == 0)
}

impl Net for Driver {
    const PEER_HAS_ENDED: Option<fn(Socket) -> bool> =
        Some(|socket| call(socket, peer_has_ended).unwrap_or(false));
    const CAPACITY: usize = gust_hal::limits::HANDLES;

    fn open(protocol: Protocol, family: Family) -> Result<Socket> {
        let domain = if family == Family::V4 { Domain::IPV4 } else { Domain::IPV6 };
        let kind = if protocol == Protocol::Udp { Type::DGRAM } else { Type::STREAM };
        let socket = socket2::Socket::new(domain, kind, None).map_err(code)?;
        if family == Family::V6 {
            socket.set_only_v6(true).map_err(code)?;
        }
        if protocol == Protocol::Udp {
            aim_multicast(&socket, family).map_err(code)?;
            // Otherwise Linux delivers a group's datagrams once any process has joined it.
            #[cfg(target_os = "linux")]
            match family {
                Family::V4 => socket.set_multicast_all_v4(false),
                Family::V6 => socket.set_multicast_all_v6(false),
            }
            .map_err(code)?;
        }
        adopt(socket, protocol, family)
    }

    fn close(socket: Socket) {
        link::forget(socket);
        let Some(entry) = SOCKETS.with_borrow_mut(|sockets| sockets.remove(socket.0)) else {
            return;
        };
        // With input unread the PC would reset the connection, and drop what is still to be sent.
        if entry.protocol != Protocol::Udp {
            let _ = io::copy(&mut (&entry.socket).take(1 << 24), &mut io::sink());
        }
    }

    fn watch(socket: Socket, wanted: Readiness) {
        SOCKETS.with_borrow_mut(|sockets| {
            if let Ok(entry) = sockets.get(socket.0) {
                entry.wanted = wanted;
            }
        });
    }

    fn set(socket: Socket, switch: Switch, on: bool) -> Result {
        call(socket, |socket| match switch {
            Switch::ReuseAddress => socket.set_reuse_address(on),
            Switch::NoDelay => socket.set_tcp_nodelay(on),
            Switch::KeepAlive => socket.set_keepalive(on),
            Switch::Broadcast => socket.set_broadcast(on),
        })
    }

    fn bind(socket: Socket, address: SocketAddr) -> Result {
        with(socket, |entry| {
            if entry.protocol == Protocol::Udp && address.ip().is_unspecified() {
                bind_wildcard(entry, address)?;
            } else {
                let real = interface::with(|interface| interface.local(address))?;
                entry.socket.bind(&real.into()).map_err(code)?;
            }
            entry.bound_as = Some(address.ip());
            Ok(())
        })
    }

    fn local_address(socket: Socket) -> Result<SocketAddr> {
        with(socket, |entry| {
            let real = plain(entry.socket.local_addr().map_err(code)?)?;
            let claimed = entry.bound_as.filter(|address| !address.is_unspecified());
            Ok(SocketAddr::new(claimed.unwrap_or(real.ip()), real.port()))
        })
    }

    fn listen(socket: Socket, backlog: u16) -> Result {
        call(socket, |socket| socket.listen(if backlog == 0 { 128 } else { backlog.into() }))
    }

    fn accept(socket: Socket) -> Result<(Socket, SocketAddr)> {
        link::passes(socket)?;
        let (accepted, peer) = call(socket, socket2::Socket::accept)?;
        let peer = plain(peer)?;
        let accepted = adopt(accepted, Protocol::Tcp, Family::of(peer.ip()))?;
        link::admit(accepted, None);
        Ok((accepted, peer))
    }

    fn connect(socket: Socket, peer: SocketAddr) -> Result {
        let peer = interface::with(|interface| interface.remote(peer))?;
        if link::admit(socket, Some(peer)) {
            return Ok(());
        }
        match call(socket, |socket| socket.connect(&peer.into())) {
            Err(Code::WouldBlock) => Ok(()),
            result => result,
        }
    }

    fn finish_connect(socket: Socket) -> Result {
        link::passes_output(socket)?;
        with(socket, |entry| {
            if let Some(error) = entry.socket.take_error().map_err(code)? {
                return Err(code(error));
            }
            entry.socket.peer_addr().map(drop).map_err(|_| Code::WouldBlock)
        })
    }

    fn send(socket: Socket, bytes: &Bytes) -> Result<usize> {
        link::passes_output(socket)?;
        let bytes = copy_out(bytes.get(..LONGEST_SEND).unwrap_or(bytes));
        call(socket, |socket| socket.send(&bytes))
    }

    fn receive(socket: Socket, into: &Bytes) -> Result<usize> {
        link::passes(socket)?;
        copy_in(into, |staging| call(socket, |mut socket| socket.read(staging)))
    }

    fn send_to(socket: Socket, bytes: &Bytes, peer: SocketAddr) -> Result {
        let peer = interface::with(|interface| interface.remote(peer))?;
        // Left to itself, the PC would bind it to all of its interfaces.
        if with(socket, |entry| Ok(entry.bound_as.is_none()))? {
            Self::bind(socket, SocketAddr::new(Family::of(peer.ip()).any(), 0))?;
        }
        match link::state() {
            Link::Up => {}
            Link::Down => return Err(Code::NetworkDown),
            Link::Silent => return Ok(()),
        }
        // SAFETY: a cell has the layout of its byte, only this thread can write to these, and it runs
        // nothing that would until the datagram has been sent.
        let bytes = unsafe { std::slice::from_raw_parts(bytes.as_ptr().cast::<u8>(), bytes.len()) };
        call(socket, |socket| socket.send_to(bytes, &peer.into())).map(drop)
    }

    fn datagram_length(socket: Socket) -> Result<usize> {
        next_datagram(socket, None).map(|(length, _)| length)
    }

    fn receive_from(socket: Socket, into: &Bytes) -> Result<(usize, SocketAddr)> {
        next_datagram(socket, Some(into))
    }

    fn set_membership(socket: Socket, group: IpAddr, is_member: bool) -> Result {
        let index = interface::with(|interface| interface.index).ok_or(Code::NetworkDown)?.get();
        let interface = InterfaceIndexOrAddress::Index(index);
        call(socket, |socket| match (group, is_member) {
            (IpAddr::V4(group), true) => socket.join_multicast_v4_n(&group, &interface),
            (IpAddr::V4(group), false) => socket.leave_multicast_v4_n(&group, &interface),
            (IpAddr::V6(group), true) => socket.join_multicast_v6(&group, index),
            (IpAddr::V6(group), false) => socket.leave_multicast_v6(&group, index),
        })
    }

    fn is_up() -> bool {
        link::state() != Link::Down && interface::with(|interface| interface.index.is_some())
    }

    fn address(family: Family) -> Option<IpAddr> {
        interface::with(|interface| interface.address(family))
    }

    fn set_address(address: IpAddr) -> Result {
        interface::with(|interface| interface.set_alias(address))
    }

    fn start_dhcp() -> Result {
        Ok(())
    }

    fn lease() -> Option<Lease> {
        interface::with(|interface| interface.lease())
    }

    fn set_link(state: Link) {
        link::set(state);
    }

    fn sockets_in_use() -> usize {
        SOCKETS.with_borrow(|sockets| sockets.iter().count())
    }

    fn start_lookup(name: &str, family: Family) -> Result<u8> {
        if link::state() != Link::Up {
            return Err(Code::HostNotFound);
        }
        lookup::start(name, family)
    }

    fn lookup_result(search: u8) -> Result<IpAddr> {
        lookup::result(search)
    }

    fn end_lookup(search: u8) {
        lookup::end(search);
    }

    fn random(bytes: &mut [u8]) -> Result {
        getrandom::getrandom(bytes).map_err(|_| Code::Io)
    }
}
