//! A connected socket as an `embedded-io` stream.

use core::cell::Cell;
use core::marker::PhantomData;

use gust_hal::{Bytes, posix};
use gust_stream::embedded_io::{ErrorType, Read, Write};
use gust_stream::{Failure, Transport};

use crate::sockets::driver::{Net, Socket};

/// The most that one [`Write::write`] takes. The driver wants cells, so a slice is copied.
const STAGING: usize = 256;

/// Moves bytes to or from a socket, as [`Net::send`] and [`Net::receive`] do.
type Transfer = fn(Socket, &Bytes) -> posix::Result<usize>;

/// It never waits, and does not own the socket.
pub struct Stream<N> {
    socket: posix::Result<Socket>,
    send: Transfer,
    receive: Transfer,
    stack: PhantomData<N>,
}

impl<N: Net> Stream<N> {
    /// The stream of a socket, or one whose every call fails with the reason why there is none.
    pub fn new(socket: posix::Result<Socket>) -> Self {
        Self::through(socket, N::send, N::receive)
    }

    /// Likewise through a layer, such as TLS.
    pub fn through(socket: posix::Result<Socket>, send: Transfer, receive: Transfer) -> Self {
        Self { socket, send, receive, stack: PhantomData }
    }
}

impl<N> ErrorType for Stream<N> {
    type Error = Failure;
}

impl<N: Net> Read for Stream<N> {
    fn read(&mut self, into: &mut [u8]) -> Result<usize, Failure> {
        let into = Cell::from_mut(into).as_slice_of_cells();
        self.socket.and_then(|socket| (self.receive)(socket, into)).map_err(Failure)
    }
}

impl<N: Net> Write for Stream<N> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Failure> {
        let staging = [const { Cell::new(0) }; STAGING];
        staging.iter().zip(bytes).for_each(|(cell, &byte)| cell.set(byte));
        self.write_cells(staging.get(..bytes.len()).unwrap_or(&staging))
    }

    /// The stack sends what it has taken without being asked.
    fn flush(&mut self) -> Result<(), Failure> {
        Ok(())
    }
}

impl<N: Net> Transport for Stream<N> {
    fn write_cells(&mut self, bytes: &Bytes) -> Result<usize, Failure> {
        self.socket.and_then(|socket| (self.send)(socket, bytes)).map_err(Failure)
    }
}
