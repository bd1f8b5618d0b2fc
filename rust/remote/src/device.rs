//! Gust's group of SMP commands, over a serial port or UDP.

use std::error::Error;
use std::marker::PhantomData;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::time::Duration;

use mcumgr_toolkit::commands::McuMgrCommand;
use mcumgr_toolkit::connection::{Connection, ExecuteError};
use mcumgr_toolkit::smp_errors::DeviceError;
use mcumgr_toolkit::transport::serial::SerialTransport;
use mcumgr_toolkit::transport::udp::UdpTransport;
use mcumgr_toolkit::transport::{ReceiveError, SendError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteBuf, Bytes};

use crate::seal::Sealed;
use crate::{Result, port};

const GROUP: u16 = 0x4a53;
const STATUS: u8 = 0;
const UPLOAD: u8 = 1;
const OUTPUT: u8 = 2;
const EXIT: u8 = 3;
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

#[derive(Deserialize)]
pub struct Status {
    version: u32,
    buf_size: usize,
    /// The name of the current or latest script.
    pub script: ByteBuf,
    pub running: bool,
    /// The milliseconds that are left of its trial.
    pub trial: Option<u32>,
    /// For how many milliseconds it has not waited.
    pub busy: Option<u32>,
    /// The milliseconds until a script that has died is started again.
    pub restart: Option<u32>,
    /// The reason for the last rollback, which starts with the name of the script.
    pub rollback: Option<ByteBuf>,
}

/// How a script ended, once or several times in a row.
#[derive(Deserialize)]
pub struct Ending {
    pub reason: String,
    pub status: i32,
    pub count: u32,
    /// For how many milliseconds it had run.
    pub uptime: u64,
    pub script: ByteBuf,
    pub message: ByteBuf,
    pub stack: ByteBuf,
}

/// A place in a device's record of endings.
pub enum Recorded {
    Ending(Ending),
    /// The record does not go back so far, or the firmware has none.
    Nothing,
    /// Likewise, but it was found damaged.
    Damaged,
}

#[derive(Serialize)]
struct ExitRequest {
    age: u32,
}

/// What a script has printed.
#[derive(Deserialize)]
pub struct Output {
    /// Where `data` starts, among all bytes since boot.
    pub off: u32,
    pub data: ByteBuf,
}

#[derive(Serialize)]
struct Nothing {}

#[derive(Serialize)]
struct Chunk<'a> {
    off: usize,
    len: usize,
    data: &'a Bytes,
}

#[derive(Deserialize)]
struct Receipt {
    off: usize,
    accepted: String,
    output: u32,
}

#[derive(Serialize)]
struct OutputRequest<'a> {
    off: u32,
    proof: &'a Bytes,
}

struct Request<Payload, Response> {
    command: u8,
    payload: Payload,
    response: PhantomData<Response>,
}

impl<P: Serialize, R: DeserializeOwned> McuMgrCommand for Request<P, R> {
    type Payload = P;
    type Response = R;

    fn is_write_operation(&self) -> bool {
        self.command == UPLOAD
    }

    fn group_id(&self) -> u16 {
        GROUP
    }

    fn command_id(&self) -> u8 {
        self.command
    }

    fn data(&self) -> &P {
        &self.payload
    }
}

/// A device that has answered.
pub struct Device {
    connection: Connection,
    /// How messages name it.
    place: String,
    chunk_size: usize,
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
        let mut device = Self { connection, place, chunk_size: 0 };
        let place = &device.place;
        let status: Status = device.request(STATUS, Nothing {}).map_err(|error| match error {
            _ if error.command_not_supported() => {
                format!("the device at {place} takes no scripts; build it with CONFIG_GUST_UPLOAD")
            }
            _ if is_timeout(&error) => {
                format!("no device answers at {place}; is it on, and built with {option}?")
            }
            _ => format!("no device answers at {place}: {}", root_cause(&error)),
        })?;
        if status.version != PROTOCOL_VERSION {
            return Err(format!("the device at {place} needs a newer gust command"));
        }
        device.chunk_size = status.buf_size.clamp(128, LARGEST_REQUEST) - CHUNK_OVERHEAD;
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

    /// Uploads a script, which starts its trial, and gives the position of its first output.
    pub fn upload(&self, script: &Sealed, mut progress: impl FnMut(usize)) -> Result<u32> {
        let bytes = script.text.as_bytes();
        let (mut off, mut stalls) = (0, 0);
        while stalls < STALLS {
            let end = bytes.len().min(off + self.chunk_size);
            let chunk = Chunk { off, len: bytes.len(), data: Bytes::new(&bytes[off..end]) };
            let receipt: Receipt =
                self.request(UPLOAD, chunk).map_err(|error| self.explain(&error))?;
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
            Err(ExecuteError::ErrorResponse(_)) => Ok(None),
            Err(error) => Err(self.explain(&error)),
        }
    }

    fn request<R: DeserializeOwned>(
        &self,
        command: u8,
        payload: impl Serialize,
    ) -> std::result::Result<R, ExecuteError> {
        self.connection.execute_command(&Request { command, payload, response: PhantomData })
    }

    fn explain(&self, error: &ExecuteError) -> String {
        match error {
            ExecuteError::ErrorResponse(DeviceError::V1 { rsn: Some(reason), .. }) => {
                format!("the device refused the upload: {reason}")
            }
            ExecuteError::ErrorResponse(error) => format!("the device refused: {error}"),
            _ if is_timeout(error) => format!("the device at {} stopped answering", self.place),
            _ => format!("lost the device at {}: {}", self.place, root_cause(error)),
        }
    }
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
