//! Gust's group of SMP commands, over a serial port or UDP.

use std::error::Error;
use std::marker::PhantomData;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::thread;
use std::time::Duration;

use gust_upload::seal::{DeviceId, Scope};
use mcumgr_toolkit::connection::{Connection, ExecuteError};
use mcumgr_toolkit::smp_errors::{DeviceError, MCUmgrErr};
use mcumgr_toolkit::transport::serial::SerialTransport;
use mcumgr_toolkit::transport::udp::UdpTransport;
use mcumgr_toolkit::transport::{ReceiveError, SendError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_bytes::Bytes;

use crate::seal::Sealed;
use crate::smp::{
    Chunk, EXIT, ExitRequest, Nothing, OUTPUT, Output, OutputRequest, Receipt, Recorded,
    ReportedScope, Request, SCOPE, STATUS, Status, UPLOAD,
};
use crate::{Result, port};

const PROTOCOL_VERSION: u32 = 1;

const UDP_PORT: u16 = 1337;
/// A request fits in one Ethernet frame.
const LARGEST_REQUEST: usize = 1024;
/// The header, the CBOR around a chunk, and a serial line's length and checksum.
const CHUNK_OVERHEAD: usize = 40;

const TIMEOUT: Duration = Duration::from_secs(1);
const RETRIES_AT_FIRST: u8 = 2;
/// A device that is known to be there may be erasing flash, or rebooting.
const RETRIES: u8 = 9;
/// How often a device may answer a chunk without having moved on.
const STALLS: u32 = 8;
/// The pauses, in milliseconds, before a device that is out of buffers is asked again.
const PAUSES: [u64; 12] = [10, 20, 50, 100, 200, 500, 1000, 1000, 1000, 1000, 1000, 1000];

/// Where a device is.
#[derive(clap::Args)]
pub struct Address {
    /// The serial port of the device's shell
    #[arg(long, value_name = "PATH", env = "GUST_PORT")]
    port: Option<String>,

    /// Its speed
    #[arg(long, default_value_t = 115200, value_parser = clap::value_parser!(u32).range(300..))]
    baud: u32,

    /// The device's network address, instead of a serial port
    #[arg(long, value_name = "HOST[:PORT]")]
    udp: Option<String>,
}

/// A device that has answered.
pub struct Device {
    connection: Connection,
    /// How messages name it.
    place: String,
    chunk_size: usize,
    has_counter: bool,
}

impl Device {
    pub fn connect(address: &Address) -> Result<Self> {
        let (connection, place, option) = match (&address.udp, &address.port) {
            (Some(host), _) => {
                let peer = resolve(host)?;
                let transport = UdpTransport::new(peer, TIMEOUT)
                    .map_err(|error| format!("cannot reach {peer}: {error}"))?;
                (Connection::new(transport), peer.to_string(), "CONFIG_GUST_UPLOAD_NETWORK")
            }
            (None, Some(path)) => {
                let port = port::SharedPort::new(port::open(path, address.baud)?);
                let connection = Connection::new(SerialTransport::new(port));
                // Base64 and framing make about 14 bits of each byte.
                let on_the_line = (14 * LARGEST_REQUEST) as f64 / f64::from(address.baud);
                let timeout = TIMEOUT + Duration::from_secs_f64(on_the_line);
                connection.set_timeout(timeout).map_err(|error| error.to_string())?;
                (connection, path.clone(), "CONFIG_GUST_SHELL and CONFIG_GUST_UPLOAD")
            }
            (None, None) => {
                return Err(format!("name the device with --port or --udp{}", port::usb_ports()));
            }
        };

        connection.set_retries(RETRIES_AT_FIRST);
        let mut device = Self { connection, place, chunk_size: 0, has_counter: false };
        let place = &device.place;
        let status: Status = device.request(STATUS, Nothing {}).map_err(|error| match error {
            _ if error.command_not_supported() => {
                format!("the device at {place} takes no scripts; build it with CONFIG_GUST_UPLOAD")
            }
            _ if is_out_of_buffers(&error) => device.explain(&error),
            _ if is_timeout(&error) => {
                format!("no device answers at {place}; is it on, and built with {option}?")
            }
            _ => format!("no device answers at {place}: {}", root_cause(&error)),
        })?;
        if status.version != PROTOCOL_VERSION {
            return Err(format!("the device at {place} needs a newer gust command"));
        }
        device.chunk_size = status.buf_size.clamp(128, LARGEST_REQUEST) - CHUNK_OVERHEAD;
        device.has_counter = status.seal >= Some(2);
        device.connection.set_retries(RETRIES);
        Ok(device)
    }

    pub fn status(&self) -> Result<Status> {
        self.request(STATUS, Nothing {}).map_err(|error| self.explain(&error))
    }

    /// The ending that came `age` before the latest.
    pub fn ending(&self, age: u32) -> Result<Recorded> {
        const CORRUPT: i32 = 9;
        match self.request(EXIT, ExitRequest { age }) {
            Ok(ending) => Ok(Recorded::Ending(ending)),
            Err(ExecuteError::ErrorResponse(DeviceError::V1 { rc: CORRUPT, .. })) => {
                Ok(Recorded::Damaged)
            }
            Err(ExecuteError::ErrorResponse(_)) => Ok(Recorded::Nothing),
            Err(error) => Err(self.explain(&error)),
        }
    }

    /// The highest counter that it has accepted, and its id, if it keeps a counter.
    pub fn scope(&self) -> Result<Option<Scope>> {
        if !self.has_counter {
            return Ok(None);
        }
        let ReportedScope { counter, id } =
            self.request(SCOPE, Nothing {}).map_err(|error| self.explain(&error))?;
        let device = DeviceId::from_slice(&id)
            .map_err(|_| format!("the device at {} needs a newer gust command", self.place))?;
        Ok(Some(Scope { counter, device }))
    }

    /// Uploads a script, which starts its trial, and gives the position of its first output.
    pub fn upload(&self, script: &Sealed, mut progress: impl FnMut(usize)) -> Result<u32> {
        let bytes = script.text.as_bytes();
        let (mut off, mut stalls) = (0, 0);
        while stalls < STALLS {
            // The last chunk is never the first too, or repeating it would be a replay.
            let end = (bytes.len() - usize::from(off == 0)).min(off + self.chunk_size);
            let chunk = Chunk { off, len: bytes.len(), data: Bytes::new(&bytes[off..end]) };
            let receipt: Receipt = match self.request(UPLOAD, chunk) {
                // It has made room on its volume.
                Err(error) if has_code(&error, MCUmgrErr::MGMT_ERR_EBUSY) => {
                    (off, stalls) = (0, stalls + 1);
                    continue;
                }
                answer => answer.map_err(|error| self.explain(&error))?,
            };
            if receipt.off == bytes.len() && receipt.accepted == script.name {
                return Ok(receipt.output);
            }
            stalls += u32::from(receipt.off != end || end == bytes.len());
            off = if receipt.off < bytes.len() { receipt.off } else { 0 };
            progress(off);
        }
        Err(format!("the upload to {} makes no progress; is another under way?", self.place))
    }

    /// The output from `position` on, or `None` if the device shows it only to another sender.
    pub fn output(&self, position: u32, signature: &[u8]) -> Result<Option<Output>> {
        match self.request(OUTPUT, OutputRequest { off: position, proof: Bytes::new(signature) }) {
            Ok(output) => Ok(Some(output)),
            Err(error @ ExecuteError::ErrorResponse(_)) if !is_out_of_buffers(&error) => Ok(None),
            Err(error) => Err(self.explain(&error)),
        }
    }

    fn request<R: DeserializeOwned>(
        &self,
        command: u8,
        payload: impl Serialize,
    ) -> std::result::Result<R, ExecuteError> {
        let request = Request { command, payload, response: PhantomData };
        let mut pauses = PAUSES.into_iter();
        loop {
            let answer = self.connection.execute_command(&request);
            match pauses.next().filter(|_| answer.as_ref().is_err_and(is_out_of_buffers)) {
                Some(pause) => thread::sleep(Duration::from_millis(pause)),
                None => return answer,
            }
        }
    }

    fn explain(&self, error: &ExecuteError) -> String {
        match error {
            ExecuteError::ErrorResponse(DeviceError::V1 { rsn: Some(reason), .. }) => {
                format!("the device refused the upload: {reason}")
            }
            _ if is_out_of_buffers(error) => format!(
                "the device at {} stays out of buffers; raise CONFIG_MCUMGR_TRANSPORT_NETBUF_COUNT",
                self.place
            ),
            ExecuteError::ErrorResponse(error) => format!("the device refused: {error}"),
            _ if is_timeout(error) => format!("the device at {} stopped answering", self.place),
            _ => format!("lost the device at {}: {}", self.place, root_cause(error)),
        }
    }
}

fn has_code(error: &ExecuteError, code: MCUmgrErr) -> bool {
    matches!(error, ExecuteError::ErrorResponse(DeviceError::V1 { rc, .. }) if *rc == code as i32)
}

/// MCUmgr had nowhere to put an answer, and so has not looked at the request. A full volume has the
/// same code, but a sentence with it.
fn is_out_of_buffers(error: &ExecuteError) -> bool {
    has_code(error, MCUmgrErr::MGMT_ERR_ENOMEM)
        && matches!(error, ExecuteError::ErrorResponse(DeviceError::V1 { rsn: None, .. }))
}

fn is_timeout(error: &ExecuteError) -> bool {
    matches!(
        error,
        ExecuteError::ReceiveFailed(ReceiveError::Timeout)
            | ExecuteError::SendFailed(SendError::Timeout)
    )
}

fn root_cause(error: &(dyn Error + 'static)) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}

fn resolve(host: &str) -> Result<SocketAddr> {
    let found = match host.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => return Ok((address, UDP_PORT).into()),
        Err(_) if host.contains(':') => host.to_socket_addrs(),
        Err(_) => (host, UDP_PORT).to_socket_addrs(),
    };
    let first = found.map_err(|error| format!("cannot find the host {host}: {error}"))?.next();
    first.ok_or_else(|| format!("the host {host} has no address"))
}
