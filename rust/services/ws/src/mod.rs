//! `require('ws')`, and the natives of its three files: the `gust-websocket` crate on Buffers.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_core::buffer::{self, contents};
use gust_core::{Service, cache};
use gust_engine::{Bytes, Grow, Result, Value, ValueExt};
use gust_hal::limits::setting;
use gust_websocket::frame::{self, Opcode};
use gust_websocket::handshake::{self, EMPTY_HEADER, Refusal};
use gust_websocket::{Assembler, Decoder, Event, Role};

use crate::ids::ws::cached;
use crate::sockets::driver::Net;
use crate::sockets::owned::{done, small};
use crate::{Call, Host};

const MAX_PAYLOAD: usize = setting(option_env!("CONFIG_GUST_WS_MAX_PAYLOAD"), 4096);
const MAX_HEADERS: usize = 40;
/// What unfinished messages must leave free of the script heap, for each socket that could still
/// open, since a full heap ends the script. A message no longer than this is never refused for it.
const HEADROOM: usize = 512;

/// What the module keeps for one run.
pub struct State<H: Host> {
    receivers: RefCell<Vec<Receiver<H>>>,
}

impl<H: Host> Default for State<H> {
    fn default() -> Self {
        Self { receivers: RefCell::default() }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.receivers.take();
    }
}

/// The receiving half of the connection on a link.
struct Receiver<H: Host> {
    link: H::Value,
    decoder: Decoder,
    message: Message<H>,
}

/// The message that is coming. There is no Buffer between messages.
struct Message<H: Host> {
    buffer: H::Value,
    limit: usize,
    /// Other connections hold parts of messages too.
    is_contended: bool,
}

impl<H: Host> Assembler for Message<H> {
    fn reserve(&mut self, length: usize, is_last: bool) -> bool {
        let room = self.room();
        if length <= room.len() {
            return true;
        }
        // Doubling keeps the work linear, however small the fragments are.
        let size = if is_last { length } else { length.saturating_mul(2).min(self.limit) };
        let with_headroom = size.saturating_add(H::Net::CAPACITY * HEADROOM);
        if self.is_contended && size > HEADROOM && H::Value::byte_array(with_headroom).is_none() {
            return false;
        }
        let grown = buffer::resized::<H>(room, size).map_err(H::Value::take_exception);
        grown.map(|grown| self.buffer = grown).is_ok()
    }

    fn room(&self) -> &Bytes {
        contents(&self.buffer)
    }
}

impl<H: Host> Message<H> {
    fn take(&mut self, length: usize) -> Result<H::Value> {
        let buffer = core::mem::replace(&mut self.buffer, H::Value::undefined());
        if length > 0 && contents(&buffer).len() == length {
            return Ok(buffer);
        }
        buffer::resized::<H>(contents(&buffer), length)
    }
}

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::WS, || {
        let native = H::Value::instance_of(&crate::net::links::<H>()?);
        native.put("MAX_PAYLOAD", H::Value::int(MAX_PAYLOAD as i32));
        native.put("CAPACITY", H::Value::int(H::Net::CAPACITY as i32));
        native.put("HAS_TLS", H::Value::boolean(H::Net::HAS_TLS));
        native
            .method("load", |call| cache::run_own::<H>(&call.arg(0).to_name(), call.this.clone()));
        native.method("newKey", |_| latin1::<H>(&handshake::key(random::<H, 16>()?)));
        native.method("parseRequest", parse_request::<H>);
        native.method("parseResponse", parse_response::<H>);
        native.method("startDecoding", start_decoding::<H>);
        native.method("stopDecoding", |call| {
            let mut receivers = H::runtime().services.ws.receivers.borrow_mut();
            receivers.retain(|receiver| !receiver.link.is(call.arg(0)));
            if receivers.is_empty() {
                *receivers = Vec::new();
            }
            Ok(H::Value::undefined())
        });
        native.method("decode", decode::<H>);
        native.method("encode", encode::<H>);
        native.method("isText", |call| {
            Ok(H::Value::boolean(gust_websocket::is_utf8(contents(call.arg(0)))))
        });
        native.method("isCloseCode", |call| {
            Ok(H::Value::boolean(small(call.arg(0)).try_into().is_ok_and(frame::is_close_code)))
        });
        cache::run_own::<H>("ws.js", native)
    })
}

fn random<H: Host, const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    done::<H>(H::Net::random(&mut bytes), "get random bytes")?;
    Ok(bytes)
}

/// Header text, with one character for each byte, as in Node.js.
#[inline(never)]
fn latin1<H: Host>(bytes: &[u8]) -> Result<H::Value> {
    H::Value::string_from_chars(&|sink| bytes.iter().for_each(|&byte| sink(byte.into())))
}

/// The parser needs a slice, which a script's memory is not.
fn copy<H: Host>(head: &H::Value) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.grow_exactly(contents(head).len()).map_err(|_| H::Value::native_heap_exhausted())?;
    contents(head).iter().map(Cell::get).for_each(|byte| bytes.push(byte));
    Ok(bytes)
}

/// Gives `[length, accept, url, name, value, ...]`, `undefined` if more must come, or `null`.
fn parse_request<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (bytes, mut room) = (copy::<H>(call.arg(0))?, [EMPTY_HEADER; MAX_HEADERS]);
    let request = match handshake::parse_request(&bytes, &mut room) {
        Ok(Some(request)) => request,
        Ok(None) => return Ok(H::Value::undefined()),
        Err(_) => return Ok(H::Value::null()),
    };
    let parts = H::Value::array_of(&[
        H::Value::uint(request.length as u32),
        latin1::<H>(&request.accept)?,
        H::Value::try_string(request.target)?,
    ]);
    for header in request.headers {
        parts.push(&H::Value::try_string(header.name)?);
        parts.push(&latin1::<H>(header.value)?);
    }
    Ok(parts)
}

/// `parseResponse(head, key)` gives `[length, protocol]`, `undefined` if more must come, or for a
/// refusal its HTTP status or 0.
fn parse_response<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (bytes, mut room) = (copy::<H>(call.arg(0))?, [EMPTY_HEADER; MAX_HEADERS]);
    Ok(match handshake::parse_response(&bytes, call.arg(1).to_name().as_bytes(), &mut room) {
        Ok(Some(response)) => H::Value::array_of(&[
            H::Value::uint(response.length as u32),
            latin1::<H>(response.protocol)?,
        ]),
        Ok(None) => H::Value::undefined(),
        Err(Refusal::Status(status)) => H::Value::int(status.into()),
        Err(_) => H::Value::int(0),
    })
}

/// `startDecoding(link, isClient, maxPayload)`.
fn start_decoding<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let role = if call.arg(1).is_truthy() { Role::Client } else { Role::Server };
    let limit = small(call.arg(2));
    let mut receivers = H::runtime().services.ws.receivers.borrow_mut();
    receivers.grow_exactly(1).map_err(|_| H::Value::native_heap_exhausted())?;
    receivers.push(Receiver {
        link: call.arg(0).clone(),
        decoder: Decoder::new(role, limit),
        message: Message { buffer: H::Value::undefined(), limit, is_contended: false },
    });
    Ok(H::Value::undefined())
}

/// `decode(link, chunk, offset)` gives `[offset, opcode, payload]`, with the code to close with in
/// place of the opcode for a violation. Once the chunk is used up, it gives `null` if that left a
/// message unfinished, and otherwise `undefined`.
fn decode<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let mut receivers = H::runtime().services.ws.receivers.borrow_mut();
    let is_contended =
        receivers.iter().any(|one| !one.link.is(call.arg(0)) && !one.message.room().is_empty());
    let Some(receiver) = receivers.iter_mut().find(|receiver| receiver.link.is(call.arg(0))) else {
        return Ok(H::Value::undefined());
    };
    receiver.message.is_contended = is_contended;
    let chunk = contents(call.arg(1));
    let mut input = chunk.get(small(call.arg(2))..).unwrap_or_default();
    let (kind, payload) = match receiver.decoder.feed(&mut input, &mut receiver.message) {
        Ok(None) => {
            return Ok(if receiver.decoder.is_midway() {
                H::Value::null()
            } else {
                H::Value::undefined()
            });
        }
        Ok(Some(Event::Message(opcode, length))) => (opcode as u16, receiver.message.take(length)?),
        Ok(Some(Event::Control(opcode, bytes))) => {
            (opcode as u16, buffer::resized::<H>(bytes, bytes.len())?)
        }
        Err(violation) => (violation.code(), H::Value::undefined()),
    };
    let offset = H::Value::uint((chunk.len() - input.len()) as u32);
    Ok(H::Value::array_of(&[offset, H::Value::int(kind.into()), payload]))
}

/// `encode(opcode, payload, isClient)` gives the frame.
fn encode<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let opcode = Opcode::from_number(small(call.arg(0)) as u8).unwrap_or(Opcode::Binary);
    let payload = contents(call.arg(1));
    let mask = call.arg(2).is_truthy().then(random::<H, 4>).transpose()?;
    let whole = buffer::allocate::<H>(frame::size(payload.len(), mask.is_some()))?;
    frame::write(opcode, payload, mask, contents(&whole));
    Ok(whole)
}
