//! MQTT over WebSocket: the opening handshake, and the frames around the stream.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::errors::{self, Decimal};
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_mqtt::{Piece, Room};
use gust_websocket::frame::{self, Opcode};
use gust_websocket::handshake::{self, EMPTY_HEADER, Refusal};
use gust_websocket::url::is_token_unit;

use super::client::{Client, failure};
use super::input::Staging;
use super::options::{Place, check_line};
use crate::Host;
use crate::net::text::{all_units, fill, native_copy};
use crate::sockets::driver::Net;
use crate::sockets::owned::checked;
use crate::sockets::record::Field;
use crate::sockets::script::{self, property};

const MAX_HEAD: usize = 4096;
const MAX_HEADERS: usize = 40;

/// Until the handshake has ended.
const KEY: Field = 16;
/// What has come of the response, and later of a ping.
const UNFINISHED: Field = 17;

#[inline(never)]
fn random<H: Host>(bytes: &mut [u8]) -> Result {
    checked::<H, _>(H::Net::random(bytes), "get random bytes")
}

/// A request to open a WebSocket.
pub struct Upgrade<V> {
    key: V,
    request: V,
}

impl<V: Value> Upgrade<V> {
    /// The one for a place, if that needs one.
    #[inline(never)]
    pub fn new<H: Host<Value = V>>(place: &Place<V>, options: &V) -> Result<Option<Self>> {
        if !place.transport.is_websocket {
            return Ok(None);
        }
        let (path, mut nonce) = (options.get("path")?, [0; 16]);
        if !(path.is_nullish() || path.is_string())
            || !all_units(&path, |it| (0x21..0x7f).contains(&it))
        {
            return Err(errors::must_be::<H>("path", "a string that is percent-encoded"));
        }
        random::<H>(&mut nonce)?;
        let (key, path, host) = (handshake::key(nonce), path.to_utf8()?, place.host.to_utf8()?);
        let (key, port) =
            (str::from_utf8(&key).unwrap_or_default(), Decimal::new(place.port.into()));
        let (is_v6, has_port) =
            (host.bytes().any(|byte| byte == b':'), place.port != place.transport.port());
        let only_if = |condition, text| if condition { text } else { "" };
        let mut request = V::string_from_parts(&[
            "GET ",
            only_if(path.as_bytes().first() != Some(&b'/'), "/"),
            &path,
            " HTTP/1.1\r\nHost: ",
            only_if(is_v6, "["),
            &host,
            only_if(is_v6, "]"),
            only_if(has_port, ":"),
            only_if(has_port, port.as_str()),
            "\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n\
             Sec-WebSocket-Protocol: mqtt\r\nSec-WebSocket-Key: ",
            key,
            "\r\n",
        ])?;
        let headers = property(&options.get("wsOptions")?, "headers")?;
        if headers.is_object() {
            headers.each_entry(&mut |name, value| {
                if !name.is_truthy() || !all_units(name, is_token_unit) {
                    return Err(errors::must_be::<H>("the name of a header", "one word"));
                }
                check_line::<H>(value, &name.to_name())?;
                request = fill("%%: %\r\n", &[&request, name, value])?;
                Ok(())
            })?;
        }
        let request = Encoding::Utf8.to_byte_array(&fill("%\r\n", &[&request])?)?;
        Ok(Some(Self { key: V::string(key), request }))
    }

    /// Gives it to a client's link, which sends it once it has connected.
    pub fn start<H: Host<Value = V>>(self, client: &Client<H>) -> Result {
        client.set(KEY, &self.key);
        client.link().write(contents(&self.request), &V::undefined()).map(drop)
    }
}

impl<H: Host> Client<H> {
    /// Sends a frame, and says whether the link took it.
    #[inline(never)]
    pub fn wrap(&self, opcode: Opcode, payload: &Bytes) -> Result<bool> {
        let (whole, mut mask) = (buffer::allocate::<H>(frame::size(payload.len(), true))?, [0; 4]);
        random::<H>(&mut mask)?;
        frame::write(opcode, payload, Some(mask), contents(&whole));
        self.link().write(contents(&whole), &H::Value::undefined())
    }

    /// Takes a Buffer of input.
    #[inline(never)]
    pub fn unwrap(&self, chunk: &H::Value) -> Result {
        let (session, mut chunk, mut start) = (self.session(), chunk.clone(), 0);
        if self.has(KEY) {
            chunk = script::joined::<H>(&self.take(UNFINISHED), &chunk)?;
            let Some(length) = self.read_response(&chunk)? else {
                return Ok(());
            };
            start = length;
            self.clear(KEY);
            self.greet()?;
        }
        let mut input = contents(&chunk).get(start..).unwrap_or_default();
        while !self.link().is_closed() {
            let mut ping = Staging::<H>(self.take(UNFINISHED));
            match session.tunnel().feed(&mut input, &mut ping) {
                Ok(None) => {
                    self.set(UNFINISHED, &ping.0);
                    break;
                }
                Ok(Some(Piece::Data(bytes))) => self.receive(bytes),
                Ok(Some(Piece::Ping)) => self.wrap(Opcode::Pong, ping.bytes()).map(drop),
                Ok(Some(Piece::Close)) => {
                    self.wrap(Opcode::Close, &[]).and_then(|_| self.take_hang_up())
                }
                Err(_) => self.fail("EPROTO", "the broker broke the WebSocket protocol"),
            }?;
        }
        Ok(())
    }

    /// Gives the length of the head, once that is whole and opens the connection.
    #[inline(never)]
    fn read_response(&self, head: &H::Value) -> Result<Option<usize>> {
        let bytes = native_copy(head, MAX_HEAD)?;
        let (key, mut room) = (self.get(KEY).to_name(), [EMPTY_HEADER; MAX_HEADERS]);
        let status = match handshake::parse_response(&bytes, key.as_bytes(), &mut room) {
            Ok(Some(response)) if matches!(response.protocol, b"mqtt" | b"") => {
                return Ok(Some(response.length));
            }
            Ok(None) if bytes.len() < MAX_HEAD => {
                self.set(UNFINISHED, head);
                return Ok(None);
            }
            Err(Refusal::Status(status)) => Some(Decimal::new(status.into())),
            _ => None,
        };
        let answer = status.as_ref().map_or("wrongly", Decimal::as_str);
        let parts = ["the WebSocket handshake failed: the server answered ", answer];
        self.drop_link(&failure::<H>("EPROTO", &parts)?).map(|()| None)
    }

    /// The link has gone.
    pub fn forget_websocket(&self) {
        self.clear(KEY);
        self.clear(UNFINISHED);
    }
}
