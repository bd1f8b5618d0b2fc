//! The head of a request or a response (RFC 9112, sections 2 to 6).

use httparse::Status;
pub use httparse::{EMPTY_HEADER, Header};

use crate::text::{decimal, has_item, is};
use crate::{Framing, Refusal};

/// The room for headers that [`Refusal::text`] speaks of.
pub const MAX_HEADERS: usize = 64;

/// A valid head. None of its text holds a line break.
#[derive(Debug)]
pub struct Head<'a> {
    /// Of a request. Empty for a response.
    pub method: &'a str,
    /// A request's target, or a response's reason phrase.
    pub text: &'a str,
    /// Of a response. 0 for a request.
    pub status: u16,
    /// Whether it is HTTP/1.0.
    pub is_old: bool,
    /// Every header.
    pub headers: &'a [Header<'a>],
    /// The length of the head. The body follows it.
    pub length: usize,
    /// That of the body. For a response, its status or its request's method may rule one out.
    pub framing: Framing,
}

/// Parses all that has come so far, and gives `None` while that could still become a head of at most
/// `limit` bytes.
pub fn parse<'a>(
    bytes: &'a [u8],
    is_request: bool,
    limit: usize,
    room: &'a mut [Header<'a>],
) -> Result<Option<Head<'a>>, Refusal> {
    let bytes = bytes.get(..limit).unwrap_or(bytes);
    let (outcome, method, text, status, version, headers) = if is_request {
        let mut it = httparse::Request::new(room);
        (it.parse(bytes), it.method, it.path, None, it.version, it.headers)
    } else {
        let mut it = httparse::Response::new(room);
        (it.parse(bytes), None, it.reason, it.code, it.version, it.headers)
    };
    let length = match outcome {
        Ok(Status::Complete(length)) => length,
        Ok(Status::Partial) if bytes.len() < limit => return Ok(None),
        Ok(_) | Err(httparse::Error::TooManyHeaders) => return Err(Refusal::HeadTooLarge),
        Err(_) => return Err(Refusal::Malformed),
    };
    let mut head = Head {
        method: method.unwrap_or_default(),
        text: text.unwrap_or_default(),
        status: status.unwrap_or(0),
        is_old: version == Some(0),
        headers,
        length,
        framing: if is_request { Framing::Length(0) } else { Framing::UntilClose },
    };
    match (head.single("content-length")?, head.single("transfer-encoding")?) {
        (None, None) => {}
        (Some(digits), None) => match decimal(digits).ok_or(Refusal::Malformed)? {
            u32::MAX => return Err(Refusal::BodyTooLarge),
            length => head.framing = Framing::Length(length),
        },
        (None, Some(coding)) if is(coding, "chunked") && !head.is_old => {
            head.framing = Framing::Chunked;
        }
        _ => return Err(Refusal::Malformed),
    }
    let is_valid =
        if is_request { head.single("host")?.is_some() || head.is_old } else { head.status >= 100 };
    if is_valid { Ok(Some(head)) } else { Err(Refusal::Malformed) }
}

impl<'a> Head<'a> {
    /// The value of a header that must not be repeated.
    #[inline(never)]
    pub fn single(&self, name: &str) -> Result<Option<&'a [u8]>, Refusal> {
        let mut found = None;
        for header in self.headers {
            if is(header.name.as_bytes(), name) && found.replace(header.value).is_some() {
                return Err(Refusal::Malformed);
            }
        }
        Ok(found)
    }

    #[inline(never)]
    fn lists(&self, name: &str, item: &str) -> bool {
        self.headers.iter().any(|it| is(it.name.as_bytes(), name) && has_item(it.value, item))
    }

    /// Whether the peer would go on with this connection afterwards.
    pub fn keeps_alive(&self) -> bool {
        !self.lists("connection", "close")
            && (!self.is_old || self.lists("connection", "keep-alive"))
    }

    /// Whether a client waits for `100 Continue` before it sends the body.
    pub fn expects_continue(&self) -> bool {
        !self.is_old && self.lists("expect", "100-continue")
    }

    /// Whether a client asks for another protocol. An offer of HTTP/2 is only an offer.
    pub fn is_upgrade(&self) -> bool {
        self.lists("connection", "upgrade")
            && self.single("upgrade").is_ok_and(|it| it.is_some_and(|it| !is(it, "h2c")))
    }
}
