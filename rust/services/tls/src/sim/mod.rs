//! rustls on the simulator's sockets, held to the version and the algorithms that firmware has.

mod config;
mod facts;
mod verify;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Write};

use gust_hal::Bytes;
use gust_hal::posix::{self, Code};
use gust_services::sockets::driver::{Net, Readiness, Socket};
use gust_services::tls::driver::{Detail, Part, Progress, Settings, Tls};
use gust_services::tls::model::failure::{Failure, Reason};
use rustls::{Connection, ProtocolVersion};

use self::config::Parts;
use super::sockets::Driver as Sockets;
use crate::posix::{copy_in, copy_out};

/// The most that goes in one record.
const LONGEST_SEND: usize = 16384;
/// How often one call may read the socket, so that no peer can make it endless.
const READS_PER_CALL: usize = 64;

pub struct Driver;

struct Session {
    parts: Parts,
    /// From the first step of the handshake on.
    connection: Option<Connection>,
    /// Bytes of the stream that are in a record, but that the script has not been told are sent.
    uncounted: usize,
    /// There may be text, or its end, that can be read without the socket.
    has_input: bool,
}

thread_local! {
    static SESSIONS: RefCell<BTreeMap<u8, Session>> = const { RefCell::new(BTreeMap::new()) };
}

fn with<R>(socket: Socket, action: impl FnOnce(&mut Session) -> Option<R>) -> Option<R> {
    SESSIONS.with_borrow_mut(|sessions| sessions.get_mut(&socket.0).and_then(action))
}

/// A socket for rustls, which keeps the code of a failure.
struct Wire(Socket, Option<Code>);

impl Wire {
    fn note(&mut self, result: posix::Result<usize>) -> io::Result<usize> {
        self.1 = result.err();
        result.map_err(|_| ErrorKind::Other.into())
    }
}

impl Read for Wire {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.note(Sockets::receive(self.0, Cell::from_mut(into).as_slice_of_cells()))
    }
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.note(Sockets::send(self.0, &cells(bytes)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn cells(bytes: &[u8]) -> Vec<Cell<u8>> {
    bytes.iter().copied().map(Cell::new).collect()
}

fn flush(connection: &mut Connection, socket: Socket) -> posix::Result {
    let mut wire = Wire(socket, None);
    while connection.wants_write() {
        connection.write_tls(&mut wire).map_err(|_| wire.1.unwrap_or(Code::Tls))?;
    }
    Ok(())
}

/// Takes in what has come, and says whether the stream goes on.
fn take_in(connection: &mut Connection, socket: Socket) -> Result<bool, Failure> {
    let mut wire = Wire(socket, None);
    let count = connection.read_tls(&mut wire);
    let count = count.map_err(|_| wire.1.map_or(Failure::Tls(Reason::TooLong), Failure::Socket))?;
    if let Err(error) = connection.process_new_packets() {
        // This is the alert.
        _ = flush(connection, socket);
        return Err(verify::failure(&error));
    }
    Ok(count > 0)
}

impl Session {
    fn shake_hands(&mut self, socket: Socket) -> Result<Progress, Failure> {
        let connection = match &mut self.connection {
            Some(connection) => connection,
            vacant => vacant.insert(self.parts.connection()?),
        };
        for _ in 0..READS_PER_CALL {
            match flush(connection, socket) {
                Err(Code::WouldBlock) => return Ok(Progress::Waits(Readiness::WRITE)),
                // A peer that has hung up may have said why.
                Err(code) => {
                    let alert = take_in(connection, socket).err();
                    let alert = alert.filter(|failure| matches!(failure, Failure::Alert(_)));
                    return Err(alert.unwrap_or(Failure::Socket(code)));
                }
                Ok(()) => {}
            }
            if !connection.is_handshaking() {
                self.has_input = true;
                return Ok(Progress::Done);
            }
            match take_in(connection, socket) {
                Ok(true) => {}
                Ok(false) => return Err(Failure::Tls(Reason::HungUp)),
                Err(Failure::Socket(Code::WouldBlock)) => {
                    return Ok(Progress::Waits(Readiness::READ));
                }
                Err(failure) => return Err(failure),
            }
        }
        // A socket nearly always has room, so this gives the others a turn and goes on.
        Ok(Progress::Waits(Readiness::WRITE))
    }

    fn send(&mut self, socket: Socket, bytes: &Bytes) -> posix::Result<usize> {
        let connection = self.connection.as_mut().ok_or(Code::NotConnected)?;
        flush(connection, socket)?;
        if self.uncounted == 0 {
            let record = copy_out(bytes.get(..LONGEST_SEND).unwrap_or(bytes));
            self.uncounted = connection.writer().write(&record).map_err(|_| Code::Tls)?;
            flush(connection, socket)?;
        }
        let count = bytes.len().min(self.uncounted);
        self.uncounted -= count;
        Ok(count)
    }

    fn receive(&mut self, socket: Socket, into: &mut [u8]) -> posix::Result<usize> {
        let connection = self.connection.as_mut().ok_or(Code::NotConnected)?;
        for _ in 0..READS_PER_CALL {
            match connection.reader().read(into) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.has_input = false,
                // Many peers just close. The protocol on top can tell if that cut a message short.
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(0),
                result => return result.map_err(|_| Code::Tls),
            }
            take_in(connection, socket).map_err(|failure| match failure {
                Failure::Socket(code) => code,
                _ => Code::Tls,
            })?;
            self.has_input = true;
        }
        Err(Code::WouldBlock)
    }

    fn detail(&self, detail: Detail) -> Option<Vec<u8>> {
        let connection = self.connection.as_ref().filter(|it| !it.is_handshaking())?;
        Some(match (detail, connection) {
            (Detail::Protocol, _) => connection.alpn_protocol()?.into(),
            (Detail::ServerName, Connection::Server(server)) => server.server_name()?.into(),
            (Detail::ServerName, _) if self.parts.settings.host_is_address => return None,
            (Detail::ServerName, _) => self.parts.all(Part::Host).next()?,
            (Detail::Cipher, _) => connection.negotiated_cipher_suite()?.suite().as_str()?.into(),
            (Detail::Version, _) => match connection.protocol_version()? {
                ProtocolVersion::TLSv1_2 => "TLSv1.2".into(),
                _ => "TLSv1.3".into(),
            },
            (Detail::Peer, _) => connection.peer_certificates()?.first()?.to_vec(),
        })
    }
}

impl Tls for Driver {
    fn now() -> Option<i64> {
        crate::calendar::is_set().then(|| crate::calendar::now_ms() / 1000)
    }

    fn has_credentials(_: i32) -> Option<bool> {
        None
    }

    fn open(socket: Socket, settings: &Settings) -> Result<(), Failure> {
        let parts = Parts { settings: *settings, added: Vec::new() };
        let session = Session { parts, connection: None, uncounted: 0, has_input: false };
        SESSIONS.with_borrow_mut(|sessions| sessions.insert(socket.0, session));
        Ok(())
    }

    fn add(socket: Socket, part: Part, bytes: &Bytes) -> Result<(), Failure> {
        let add = |session: &mut Session| {
            session.parts.added.push((part, copy_out(bytes)));
            Some(())
        };
        with(socket, add).ok_or(Failure::Socket(Code::NotConnected))
    }

    fn shake_hands(socket: Socket) -> Result<Progress, Failure> {
        with(socket, |session| Some(session.shake_hands(socket)))
            .unwrap_or(Err(Failure::Socket(Code::NotConnected)))
    }

    fn send(socket: Socket, bytes: &Bytes) -> posix::Result<usize> {
        with(socket, |session| Some(session.send(socket, bytes))).ok_or(Code::NotConnected)?
    }

    fn receive(socket: Socket, into: &Bytes) -> posix::Result<usize> {
        copy_in(into, |staging| {
            with(socket, |session| Some(session.receive(socket, staging)))
                .ok_or(Code::NotConnected)?
        })
    }

    fn has_input(socket: Socket) -> bool {
        with(socket, |session| Some(session.has_input)).unwrap_or(false)
    }

    fn describe(socket: Socket, detail: Detail, into: &Bytes) -> usize {
        let bytes = with(socket, |session| session.detail(detail)).unwrap_or_default();
        into.iter().zip(&bytes).for_each(|(cell, &byte)| cell.set(byte));
        bytes.len()
    }

    fn close(socket: Socket) {
        let session = SESSIONS.with_borrow_mut(|sessions| sessions.remove(&socket.0));
        let connection = session.and_then(|session| session.connection);
        if let Some(mut connection) = connection.filter(|it| !it.is_handshaking()) {
            connection.send_close_notify();
            _ = flush(&mut connection, socket);
        }
    }
}
