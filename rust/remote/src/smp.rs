//! The requests and answers of Gust's group of SMP commands.

use std::marker::PhantomData;

use mcumgr_toolkit::commands::McuMgrCommand;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteBuf, Bytes};

const GROUP: u16 = 0x4a53;
pub const STATUS: u8 = 0;
pub const UPLOAD: u8 = 1;
pub const OUTPUT: u8 = 2;
pub const EXIT: u8 = 3;
pub const SCOPE: u8 = 4;

#[derive(Deserialize)]
pub struct Status {
    pub version: u32,
    pub buf_size: usize,
    /// The latest version of seal whose signature it checks, if that is not 1.
    pub seal: Option<u32>,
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
pub struct ExitRequest {
    pub age: u32,
}

/// What a script has printed.
#[derive(Deserialize)]
pub struct Output {
    /// Where `data` starts, among all bytes since boot.
    pub off: u32,
    pub data: ByteBuf,
}

#[derive(Serialize)]
pub struct Nothing {}

#[derive(Serialize)]
pub struct Chunk<'a> {
    pub off: usize,
    pub len: usize,
    pub data: &'a Bytes,
}

#[derive(Deserialize)]
pub struct Receipt {
    pub off: usize,
    pub accepted: String,
    pub output: u32,
}

#[derive(Deserialize)]
pub struct ReportedScope {
    pub counter: u64,
    pub id: ByteBuf,
}

#[derive(Serialize)]
pub struct OutputRequest<'a> {
    pub off: u32,
    pub proof: &'a Bytes,
}

pub struct Request<Payload, Response> {
    pub command: u8,
    pub payload: Payload,
    pub response: PhantomData<Response>,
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
