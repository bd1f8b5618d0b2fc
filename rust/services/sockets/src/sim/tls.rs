//! A TLS client on a socket that never blocks. It trusts the PC's certificates, or else those that
//! `SSL_CERT_FILE` or `SSL_CERT_DIR` names.

use std::io::{self, Read, Write};
use std::sync::{Arc, LazyLock};

use gust_hal::posix::{Code, Result};
use rustls::{ClientConfig, ClientConnection, RootCertStore};
use socket2::Socket;

use crate::posix::code;

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but neither has firmware")]
static CONFIG: LazyLock<Arc<ClientConfig>> = LazyLock::new(|| {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    let builder =
        ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()
            .expect("ring has ciphers for the default versions");
    Arc::new(builder.with_root_certificates(roots).with_no_client_auth())
});

pub struct Session {
    connection: Box<ClientConnection>,
    /// There is text, or its end, that can be read without the socket.
    pub has_news: bool,
}

impl Session {
    pub fn new(host: &str) -> Result<Self> {
        let name = host.to_owned().try_into().map_err(|_| Code::Invalid)?;
        let connection = ClientConnection::new(CONFIG.clone(), name).map_err(|_| Code::Tls)?;
        Ok(Self { connection: Box::new(connection), has_news: false })
    }

    pub fn is_handshaking(&self) -> bool {
        self.connection.is_handshaking()
    }

    pub fn has_unsent(&self) -> bool {
        self.connection.wants_write()
    }

    pub fn flush(&mut self, mut socket: &Socket) -> Result {
        while self.has_unsent() {
            self.connection.write_tls(&mut socket).map_err(code)?;
        }
        Ok(())
    }

    /// Takes in what has come, and says whether the stream goes on.
    fn take_in(&mut self, mut socket: &Socket) -> Result<bool> {
        let count = self.connection.read_tls(&mut socket).map_err(code)?;
        self.connection.process_new_packets().map_err(|_| Code::Tls)?;
        self.has_news = true;
        Ok(count > 0)
    }

    pub fn shake_hands(&mut self, socket: &Socket) -> Result {
        while self.is_handshaking() {
            self.flush(socket)?;
            if !self.take_in(socket)? {
                return Err(Code::Tls);
            }
        }
        Ok(())
    }

    pub fn send(&mut self, socket: &Socket, bytes: &[u8]) -> Result<usize> {
        self.flush(socket)?;
        let count = self.connection.writer().write(bytes).map_err(code)?;
        // The rest goes in the next wait, and a failure comes back from the next call.
        let _ = self.flush(socket);
        Ok(count)
    }

    pub fn receive(&mut self, socket: &Socket, into: &mut [u8]) -> Result<usize> {
        loop {
            match self.connection.reader().read(into) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => self.has_news = false,
                // Many servers just close. The protocol on top can tell if that cut a message short.
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(0),
                result => return result.map_err(code),
            }
            self.take_in(socket)?;
        }
    }

    pub fn say_goodbye(&mut self, socket: &Socket) {
        self.connection.send_close_notify();
        let _ = self.flush(socket);
    }
}
