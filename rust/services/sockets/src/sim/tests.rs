//! A socket as an `embedded-io` stream, with no engine running.

use std::io::{Read as _, Write as _};
use std::net::TcpListener;

use gust_services::net::link::Stream;
use gust_stream::Failure;
use gust_stream::embedded_io::{Read, Write};

use super::*;

fn wait_until(socket: Socket, wanted: Readiness) {
    Driver::watch(socket, wanted);
    while poll_sockets(None).unwrap_or_default().is_empty() {}
}

#[test]
fn a_socket_is_a_stream_that_never_waits() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let socket = Driver::open(Protocol::Tcp, Family::V4).unwrap();
    Driver::connect(socket, listener.local_addr().unwrap()).unwrap();
    let (mut peer, _) = listener.accept().unwrap();
    wait_until(socket, Readiness::WRITE);
    Driver::finish_connect(socket).unwrap();

    let (mut stream, mut received) = (Stream::<Driver>::new(Ok(socket)), [0; 1000]);
    let sent: [u8; 1000] = std::array::from_fn(|index| (index % 251) as u8);
    assert_eq!(stream.read(&mut received), Err(Failure(Code::WouldBlock)));
    stream.write_all(&sent).unwrap();
    peer.read_exact(&mut received).unwrap();
    assert_eq!(received, sent);

    peer.write_all(b"!").unwrap();
    drop(peer);
    for count in [1, 0] {
        wait_until(socket, Readiness::READ);
        assert_eq!((stream.read(&mut received), received[0]), (Ok(count), b'!'));
    }
    Driver::close(socket);
}
