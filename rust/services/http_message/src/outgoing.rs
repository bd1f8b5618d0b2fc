//! A message that is being sent. Three fields of a record have its unsent head and its encoder.

use core::cell::Cell;

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_http::text::decimal;
use gust_http::{Encoder, Framing};

use super::headers::{self, HEADERS};
use super::{bits, set_bits};
use crate::Host;
use crate::net::link::Link;
use crate::sockets::record::{Field, Record};
use crate::sockets::script;

/// How many fields it takes.
pub const FIELDS: Field = 3;
/// Parts that fit in this many bytes together go in one packet.
const STAGING: usize = 512;

/// A record, and the first of those fields.
pub struct Outgoing<'a, H: Host>(pub &'a Record<H>, pub Field);

/// A copy of a record's headers, for Gust to add its own to.
#[inline(never)]
pub fn draft<H: Host>(record: &Record<H>) -> Record<H> {
    let draft = Record::private();
    headers::copy(record, &draft);
    draft
}

/// Takes the `Content-Length` out of a draft.
#[inline(never)]
pub fn take_length<H: Host>(draft: &Record<H>) -> Result<Option<u32>> {
    let given = headers::take(draft, "content-length")?;
    match decimal(given.to_name().as_bytes()) {
        None if !given.is_undefined() => {
            Err(gust_core::errors::must_be::<H>("Content-Length", "one whole number"))
        }
        length => Ok(length),
    }
}

/// Data to send, as a byte array. It may also be any view of an `ArrayBuffer`, or one itself.
#[inline(never)]
pub fn to_bytes<H: Host>(data: &H::Value, encoding: &H::Value) -> Result<H::Value> {
    match data.span().filter(|_| data.bytes().is_none()) {
        Some(span) => H::Value::byte_view(&span),
        None => script::to_bytes::<H>(data, encoding),
    }
}

impl<H: Host> Outgoing<'_, H> {
    /// Makes the head, which goes with the first piece of the body.
    #[inline(never)]
    pub fn begin(
        &self,
        first_line: H::Value,
        draft: &Record<H>,
        announced: Framing,
        encoder: Encoder,
    ) -> Result {
        match announced {
            Framing::Length(length) => {
                headers::add_default(draft, "Content-Length", &H::Value::uint(length))?;
            }
            Framing::Chunked => {
                headers::add_default(draft, "Transfer-Encoding", &H::Value::string("chunked"))?;
            }
            Framing::UntilClose => {}
        }
        self.0.set(self.1, &headers::head(first_line, &draft.get(HEADERS))?);
        set_bits(self.0, self.1 + 1, encoder.to_bits());
        Ok(())
    }

    /// Whether there is a head that has yet to be sent.
    pub fn holds_head(&self) -> bool {
        self.0.has(self.1)
    }

    /// Whether the body so far has the length that the head gave, if it gave one.
    pub fn has_kept_promise(&self) -> bool {
        Encoder::from_bits(bits(self.0, self.1 + 1)).has_kept_promise()
    }

    /// Sends a piece of the body, as [`Link::write`] does.
    #[inline(never)]
    pub fn send(
        &self,
        link: &Link<H>,
        piece: &Bytes,
        is_last: bool,
        callback: &H::Value,
    ) -> Result<bool> {
        let head = Encoding::Latin1.to_byte_array(&self.0.get(self.1))?;
        self.0.clear(self.1);
        let mut encoder = Encoder::from_bits(bits(self.0, self.1 + 1));
        let mut frame = encoder.frame(piece.len() as u32, is_last);
        set_bits(self.0, self.1 + 1, encoder.to_bits());
        let (piece, (before, after)) = (piece.get(..frame.count).unwrap_or(piece), frame.around());

        let (staging, mut staged) = ([const { Cell::new(0) }; STAGING], 0);
        let start = |count| staging.get(..count).unwrap_or_default();
        let mut write = || {
            for part in [contents(&head), cells(before), piece, cells(after)] {
                match staging.get(staged..staged + part.len()) {
                    Some(room) => {
                        buffer::move_bytes(part, room);
                        staged += part.len();
                    }
                    None => {
                        link.write(start(core::mem::take(&mut staged)), &H::Value::undefined())?;
                        link.write(part, &H::Value::undefined())?;
                    }
                }
            }
            link.write(start(staged), callback)
        };
        // With a part missing, the peer would misread the rest.
        write().map_err(H::Value::take_exception).or_else(|error| {
            link.abort()?;
            Err(error.throw())
        })
    }
}

fn cells(bytes: &mut [u8]) -> &Bytes {
    Cell::from_mut(bytes).as_slice_of_cells()
}
