//! The network stack, through `zephyr/src/net`.
//!
//! Each call there takes the number of a socket that `open` or `accept` gave, and uses the pointers
//! that it is passed only until it returns. That is what "as above" means below.

use core::ffi::c_int;
use core::net::{IpAddr, SocketAddr};
use core::ptr;

use gust_hal::posix::{Code, Result};
use gust_hal::{Bytes, Mailbox, Micros, Platform};
use gust_services::ids::sockets::resource;
use gust_services::sockets::driver::{
    Family, Lease, Link, Net, Protocol, Readiness, Socket, Switch,
};

use super::posix_call;
use crate::hooks::Hooks;
use crate::host::Zephyr;
use crate::supervisor;
use crate::sys::{self, gust_endpoint};

pub struct Driver;

#[inline(always)]
fn call(action: impl FnOnce() -> c_int) -> Result<usize> {
    posix_call(Code::NetworkDown, action)
}

#[inline(never)]
fn to_c(address: IpAddr, port: u16) -> gust_endpoint {
    let address_bytes = match address {
        IpAddr::V4(address) => (u128::from(address.to_bits()) << 96).to_be_bytes(),
        IpAddr::V6(address) => address.octets(),
    };
    gust_endpoint { address: address_bytes, port, is_v6: address.is_ipv6() }
}

#[inline(never)]
fn from_c(endpoint: &gust_endpoint) -> SocketAddr {
    let [a, b, c, d, ..] = endpoint.address;
    let address: IpAddr =
        if endpoint.is_v6 { endpoint.address.into() } else { [a, b, c, d].into() };
    SocketAddr::new(address, endpoint.port)
}

fn receive(socket: Socket, into: &Bytes, peer: *mut gust_endpoint, peeks: bool) -> Result<usize> {
    let start = into.as_ptr().cast_mut().cast();
    // SAFETY: as above; cells may be written through a shared reference.
    call(|| unsafe { sys::gust_socket_receive(socket.0, start, into.len(), peer, peeks) })
}

fn send(socket: Socket, bytes: &Bytes, peer: *const gust_endpoint) -> Result<usize> {
    // SAFETY: as above.
    call(|| unsafe { sys::gust_socket_send(socket.0, bytes.as_ptr().cast(), bytes.len(), peer) })
}

fn not_found(code: Code) -> Code {
    if code == Code::NoEntry { Code::HostNotFound } else { code }
}

impl Net for Driver {
    const HAS_RESOLVER: bool = cfg!(CONFIG_DNS_RESOLVER);
    const CAPACITY: usize = zephyr::kconfig::CONFIG_NET_MAX_CONTEXTS as usize;

    fn open(protocol: Protocol, family: Family) -> Result<Socket> {
        // SAFETY: takes any values.
        call(|| unsafe { sys::gust_socket_open(protocol as u8, family == Family::V6) })
            .map(|number| Socket(number as u8))
    }

    fn close(socket: Socket) {
        // SAFETY: as above, and it ignores a number beyond its table.
        supervisor::unkillable(|| unsafe { sys::gust_socket_close(socket.0) });
    }

    fn watch(socket: Socket, wanted: Readiness) {
        // SAFETY: as above.
        unsafe { sys::gust_socket_watch(socket.0, wanted.0) }
    }

    fn set(socket: Socket, switch: Switch, on: bool) -> Result {
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_set(socket.0, switch as u8, on) }).map(drop)
    }

    fn bind(socket: Socket, address: SocketAddr) -> Result {
        let local = to_c(address.ip(), address.port());
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_bind(socket.0, &local) }).map(drop)
    }

    fn local_address(socket: Socket) -> Result<SocketAddr> {
        let mut local = gust_endpoint::default();
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_local(socket.0, &mut local) })?;
        Ok(from_c(&local))
    }

    fn listen(socket: Socket, backlog: u16) -> Result {
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_listen(socket.0, backlog) }).map(drop)
    }

    fn accept(socket: Socket) -> Result<(Socket, SocketAddr)> {
        let mut peer = gust_endpoint::default();
        // SAFETY: as above.
        let number = call(|| unsafe { sys::gust_socket_accept(socket.0, &mut peer) })?;
        Ok((Socket(number as u8), from_c(&peer)))
    }

    fn connect(socket: Socket, peer: SocketAddr) -> Result {
        let peer = to_c(peer.ip(), peer.port());
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_connect(socket.0, &peer) }).map(drop)
    }

    fn finish_connect(socket: Socket) -> Result {
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_finish_connect(socket.0) }).map(drop)
    }

    fn send(socket: Socket, bytes: &Bytes) -> Result<usize> {
        send(socket, bytes, ptr::null())
    }

    fn receive(socket: Socket, into: &Bytes) -> Result<usize> {
        receive(socket, into, ptr::null_mut(), false)
    }

    fn send_to(socket: Socket, bytes: &Bytes, peer: SocketAddr) -> Result {
        send(socket, bytes, &to_c(peer.ip(), peer.port())).map(drop)
    }

    fn datagram_length(socket: Socket) -> Result<usize> {
        receive(socket, &[], &mut gust_endpoint::default(), true)
    }

    fn receive_from(socket: Socket, into: &Bytes) -> Result<(usize, SocketAddr)> {
        let mut peer = gust_endpoint::default();
        let length = receive(socket, into, &mut peer, false)?;
        Ok((length, from_c(&peer)))
    }

    fn set_membership(socket: Socket, group: IpAddr, is_member: bool) -> Result {
        // SAFETY: as above.
        call(|| unsafe { sys::gust_socket_set_membership(socket.0, &to_c(group, 0), is_member) })
            .map(drop)
    }

    fn is_up() -> bool {
        // SAFETY: takes nothing.
        supervisor::unkillable(|| unsafe { sys::gust_interface_is_up() })
    }

    fn address(family: Family) -> Option<IpAddr> {
        let mut address = to_c(family.any(), 0);
        // SAFETY: as above.
        supervisor::unkillable(|| unsafe { sys::gust_interface_address(&mut address) })
            .then(|| from_c(&address).ip())
    }

    fn set_address(address: IpAddr) -> Result {
        // SAFETY: as above.
        call(|| unsafe { sys::gust_interface_set_address(&to_c(address, 0)) }).map(drop)
    }

    fn start_dhcp() -> Result {
        // SAFETY: takes nothing.
        call(|| unsafe { sys::gust_interface_start_dhcp() }).map(drop)
    }

    fn lease() -> Option<Lease> {
        let mut parts = [[0; 4]; 3];
        // SAFETY: as above.
        let has_lease =
            supervisor::unkillable(|| unsafe { sys::gust_interface_lease(parts.as_mut_ptr()) });
        let [address, subnet, gateway] = parts.map(Into::into);
        has_lease.then_some(Lease { address, subnet, gateway })
    }

    fn set_link(state: Link) {
        if cfg!(CONFIG_GUST_EMULATED_BOARD) {
            // SAFETY: takes any value.
            supervisor::unkillable(|| unsafe { sys::gust_emulate_link(state as u8) });
        }
    }

    fn sockets_in_use() -> usize {
        // SAFETY: takes nothing.
        supervisor::unkillable(|| unsafe { sys::gust_net_sockets_in_use() })
    }

    fn start_lookup(name: &str, family: Family) -> Result<u8> {
        // SAFETY: as above.
        call(|| unsafe {
            sys::gust_lookup_start(name.as_ptr().cast(), name.len(), family == Family::V6)
        })
        .map(|search| search as u8)
        .map_err(not_found)
    }

    fn lookup_result(search: u8) -> Result<IpAddr> {
        let mut found = gust_endpoint::default();
        // SAFETY: as above, and it takes any number.
        call(|| unsafe { sys::gust_lookup_result(search, &mut found) }).map_err(not_found)?;
        Ok(from_c(&found).ip())
    }

    fn end_lookup(search: u8) {
        // SAFETY: takes any number.
        unsafe { sys::gust_lookup_end(search) };
        tell(|mailbox| mailbox.notify(resource::RESOLVER.of(0)));
    }

    fn random(bytes: &mut [u8]) -> Result {
        // SAFETY: as above.
        call(|| unsafe { sys::gust_net_random(bytes.as_mut_ptr(), bytes.len()) }).map(drop)
    }
}

impl Hooks for Driver {
    fn wait(deadline: Option<Micros>) -> bool {
        let has_events = Zephyr::with_mailbox(|mailbox| mailbox.pending()) > 0;
        let deadline = if has_events { 0 } else { deadline.unwrap_or(Micros::MAX) };
        // SAFETY: this is the script thread.
        supervisor::unkillable(|| unsafe { sys::gust_sockets_wait(deadline) })
    }
}

fn tell(action: impl FnOnce(&mut Mailbox)) {
    Zephyr::with_mailbox(action);
    supervisor::wake();
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_socket_ready(socket: u8, readiness: u8) {
    Zephyr::with_mailbox(|mailbox| mailbox.offer(resource::SOCKET.of(socket), readiness.into()));
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_interface_changed() {
    tell(|mailbox| mailbox.notify(resource::INTERFACE.of(0)));
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_lookup_ended(search: u8) {
    tell(|mailbox| mailbox.notify(resource::LOOKUP.of(search)));
    tell(|mailbox| mailbox.notify(resource::RESOLVER.of(0)));
}
