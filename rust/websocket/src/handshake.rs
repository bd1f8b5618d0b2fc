//! The opening handshake (RFC 6455, section 4).
//!
//! Each parser takes all that has come so far, and gives `None` while that could still become a
//! whole head. The caller bounds how much it keeps, and for how long.

use core::cell::Cell;

use gust_conversions::base64;
use httparse::Status;
pub use httparse::{EMPTY_HEADER, Header};

const KEY_SUFFIX: &[u8] = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

/// Why a head was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It is not HTTP/1.1, or has more headers than there is room for.
    NotHttp,
    /// The server answered with this status, instead of 101.
    Status(u16),
    /// It is HTTP, but does not open a WebSocket as the protocol says.
    NotWebSocket,
}

/// A client's valid request.
#[derive(Debug)]
pub struct Request<'a> {
    /// The path and the query.
    pub target: &'a str,
    /// Every header. No name or value holds a line break.
    pub headers: &'a [Header<'a>],
    /// The value for `Sec-WebSocket-Accept`.
    pub accept: [u8; 28],
    /// The length of the head. Frames follow it.
    pub length: usize,
}

impl<'a> Request<'a> {
    /// The target without its query.
    pub fn path(&self) -> &'a str {
        let end = self.target.bytes().position(|byte| byte == b'?');
        end.and_then(|end| self.target.get(..end)).unwrap_or(self.target)
    }

    /// Passes on a header's value, with commas between the values of one that is repeated.
    pub fn write_value(&self, name: &str, sink: &mut dyn FnMut(u8)) {
        for (index, value) in values(self.headers, name).enumerate() {
            let separator = if index > 0 { &b", "[..] } else { &[] };
            [separator, trim(value)].iter().for_each(|part| part.iter().for_each(|&it| sink(it)));
        }
    }

    /// The subprotocols that the client offers, in its order.
    pub fn protocols(&self) -> impl Iterator<Item = &'a [u8]> {
        let lists = values(self.headers, "sec-websocket-protocol");
        let items = lists.flat_map(|list| list.split(|&byte| byte == b','));
        items.map(trim).filter(|item| !item.is_empty())
    }
}

/// Without the white space of Latin-1 around it.
#[inline(never)]
fn trim(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | 0xa0, rest @ ..] | [rest @ .., b' ' | b'\t' | 0xa0] = text {
        text = rest;
    }
    text
}

/// A server's valid response.
#[derive(Debug)]
pub struct Response<'a> {
    /// The subprotocol that it chose, or nothing. The caller checks that it was offered.
    pub protocol: &'a [u8],
    /// The length of the head. Frames follow it.
    pub length: usize,
}

/// The value for `Sec-WebSocket-Key`, from bytes that must be new and unpredictable.
pub fn key(nonce: [u8; 16]) -> [u8; 24] {
    in_base64(&mut { nonce })
}

fn accept(key: &[u8]) -> [u8; 28] {
    let mut hash = sha1_smol::Sha1::new();
    hash.update(key);
    hash.update(KEY_SUFFIX);
    in_base64(&mut hash.digest().bytes())
}

/// Both callers give exactly the room that is needed.
fn in_base64<const N: usize>(bytes: &mut [u8]) -> [u8; N] {
    let mut text = [0; N];
    let mut room = text.iter_mut();
    base64::encode(Cell::from_mut(bytes).as_slice_of_cells(), false, true, &mut |digit| {
        room.next().into_iter().for_each(|slot| *slot = digit);
    });
    text
}

/// Whether a key is 16 bytes in base64.
fn is_key(key: &[u8]) -> bool {
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    matches!(key, [digits @ .., b'=', b'='] if digits.len() == 22 && digits.iter().all(is_digit))
}

fn values<'a>(headers: &'a [Header], name: &str) -> impl Iterator<Item = &'a [u8]> {
    headers.iter().filter(move |header| header.name.eq_ignore_ascii_case(name)).map(|one| one.value)
}

/// The value of a header that must not be repeated. Empty if it is absent.
#[inline(never)]
fn single<'a>(headers: &'a [Header], name: &'static str) -> Result<&'a [u8], Refusal> {
    let mut each = values(headers, name);
    let first = each.next().unwrap_or_default();
    each.next().map_or(Ok(first.trim_ascii()), |_| Err(Refusal::NotWebSocket))
}

#[inline(never)]
fn has_token(headers: &[Header], name: &'static str, token: &str) -> bool {
    values(headers, name).any(|list| {
        list.split(|&byte| byte == b',')
            .any(|item| item.trim_ascii().eq_ignore_ascii_case(token.as_bytes()))
    })
}

fn is_upgrade(headers: &[Header]) -> bool {
    has_token(headers, "upgrade", "websocket") && has_token(headers, "connection", "upgrade")
}

/// Parses a client's request, with `room` for its headers.
pub fn parse_request<'a>(
    bytes: &'a [u8],
    room: &'a mut [Header<'a>],
) -> Result<Option<Request<'a>>, Refusal> {
    let mut request = httparse::Request::new(room);
    let Status::Complete(length) = request.parse(bytes).map_err(|_| Refusal::NotHttp)? else {
        return Ok(None);
    };
    let headers = &*request.headers;
    let key = single(headers, "sec-websocket-key")?;
    let is_valid = request.method == Some("GET")
        && request.version == Some(1)
        && !single(headers, "host")?.is_empty()
        && is_upgrade(headers)
        && single(headers, "sec-websocket-version")? == b"13"
        && is_key(key);
    if !is_valid {
        return Err(Refusal::NotWebSocket);
    }
    let target = request.path.unwrap_or_default();
    Ok(Some(Request { target, headers, accept: accept(key), length }))
}

/// Parses a server's response to a request that had `key`, with `room` for its headers.
pub fn parse_response<'a>(
    bytes: &'a [u8],
    key: &[u8],
    room: &'a mut [Header<'a>],
) -> Result<Option<Response<'a>>, Refusal> {
    let mut response = httparse::Response::new(room);
    let status = response.parse(bytes).map_err(|_| Refusal::NotHttp)?;
    if let Some(code) = response.code.filter(|&code| code != 101) {
        return Err(Refusal::Status(code));
    }
    let Status::Complete(length) = status else {
        return Ok(None);
    };
    let headers = &*response.headers;
    let is_valid = is_upgrade(headers)
        && single(headers, "sec-websocket-accept")? == accept(key)
        && single(headers, "sec-websocket-extensions")?.is_empty();
    if !is_valid {
        return Err(Refusal::NotWebSocket);
    }
    Ok(Some(Response { protocol: single(headers, "sec-websocket-protocol")?, length }))
}
