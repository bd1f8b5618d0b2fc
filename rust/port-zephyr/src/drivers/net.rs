//! Sockets.

use core::net::{IpAddr, SocketAddr};

use gust_hal::Bytes;
use gust_hal::net::*;
use gust_hal::posix::{Code, Result};

/// The network stack.
pub struct Stack;

impl Net for Stack {
    const HAS_TLS: bool = false;
    const CAPACITY: usize = 0;
    fn set_address(_: IpAddr) -> Result {
        Err(Code::Unsupported)
    }
    fn start_dhcp() -> Result {
        Err(Code::Unsupported)
    }
    fn lease() -> Option<Lease> {
        None
    }
    fn start_lookup(_: &str, _: Family) -> Result<u8> {
        Err(Code::Unsupported)
    }
    fn lookup_result(_: u8) -> Result<IpAddr> {
        Err(Code::Unsupported)
    }
    fn end_lookup(_: u8) {}
    fn open(_protocol: Protocol, _family: Family) -> Result<Socket> {
        Err(Code::Unsupported)
    }
    fn close(_socket: Socket) {}
    fn watch(_socket: Socket, _wanted: Readiness) {}
    fn set(_socket: Socket, _switch: Switch, _on: bool) -> Result {
        Err(Code::Unsupported)
    }
    fn bind(_socket: Socket, _address: SocketAddr) -> Result {
        Err(Code::Unsupported)
    }
    fn local_address(_socket: Socket) -> Result<SocketAddr> {
        Err(Code::Unsupported)
    }
    fn listen(_socket: Socket, _backlog: u16) -> Result {
        Err(Code::Unsupported)
    }
    fn accept(_socket: Socket) -> Result<(Socket, SocketAddr)> {
        Err(Code::Unsupported)
    }
    fn expect_host(_socket: Socket, _name: &str) -> Result {
        Err(Code::Unsupported)
    }
    fn connect(_socket: Socket, _peer: SocketAddr) -> Result {
        Err(Code::Unsupported)
    }
    fn finish_connect(_socket: Socket) -> Result {
        Err(Code::Unsupported)
    }
    fn send(_socket: Socket, _bytes: &Bytes) -> Result<usize> {
        Err(Code::Unsupported)
    }
    fn receive(_socket: Socket, _into: &Bytes) -> Result<usize> {
        Err(Code::Unsupported)
    }
    fn send_to(_socket: Socket, _bytes: &Bytes, _peer: SocketAddr) -> Result {
        Err(Code::Unsupported)
    }
    fn datagram_length(_socket: Socket) -> Result<usize> {
        Err(Code::Unsupported)
    }
    fn receive_from(_socket: Socket, _into: &Bytes) -> Result<(usize, SocketAddr)> {
        Err(Code::Unsupported)
    }
    fn set_membership(_socket: Socket, _group: IpAddr, _is_member: bool) -> Result {
        Err(Code::Unsupported)
    }
    fn is_up() -> bool {
        false
    }
    fn address(_family: Family) -> Option<IpAddr> {
        None
    }
    fn random(_bytes: &mut [u8]) -> Result {
        Err(Code::Unsupported)
    }
}

/// Waits as `Platform::wait` does, unless no socket is watched.
pub fn wait(_deadline: Option<gust_hal::Micros>) -> bool {
    false
}
