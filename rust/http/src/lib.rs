//! HTTP/1.1 (RFC 9110 and RFC 9112), for clients and servers.
//!
//! - [`head`] parses a head, and finds how its body is framed. A [`Decoder`] then reads that body.
//! - An [`Encoder`] frames a body that is sent, and [`reply`] chooses one for a server.
//! - [`url`] and [`redirect`] say where a client goes.
//! - [`files`] goes from a request's target to a file.
//!
//! Nothing here does I/O, reads a clock or allocates. Whatever two peers could read in two ways, such
//! as a message with two lengths, is refused.

#![no_std]
#![forbid(unsafe_code)]

mod decoder;
mod encoder;
pub mod files;
pub mod head;
pub mod redirect;
pub mod reply;
pub mod status;
pub mod text;
pub mod url;

pub use decoder::{Decoded, Decoder};
pub use encoder::{Encoder, Frame};

/// Why a peer's message was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It breaks the syntax, or its length is in doubt.
    Malformed,
    /// Its head has too many bytes or headers.
    HeadTooLarge,
    /// Its body is beyond the limit.
    BodyTooLarge,
    /// It did not come in time.
    TooSlow,
    /// Its head is large, and so are those that the server already holds.
    Crowded,
}

impl Refusal {
    /// What a server answers.
    pub fn status(self) -> u16 {
        [400, 431, 413, 408, 503][self as usize]
    }

    /// The `code` of the error.
    pub fn code(self) -> &'static str {
        match self {
            Self::Malformed => "HPE_INVALID",
            Self::HeadTooLarge | Self::Crowded => "HPE_HEADER_OVERFLOW",
            Self::BodyTooLarge => "ERR_HTTP_BODY_TOO_LARGE",
            Self::TooSlow => "ERR_HTTP_REQUEST_TIMEOUT",
        }
    }

    /// A few words for people.
    pub fn text(self) -> &'static str {
        match self {
            Self::Malformed => "the peer sent malformed HTTP, or conflicting lengths",
            Self::HeadTooLarge => "the head is beyond maxHeaderSize, or has over 64 headers",
            Self::BodyTooLarge => "the body is beyond maxBodySize",
            Self::TooSlow => "the request is too slow for headersTimeout or requestTimeout",
            Self::Crowded => "too many large heads came at once",
        }
    }
}

/// Where a body ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// After this many bytes.
    Length(u32),
    /// At an empty chunk.
    Chunked,
    /// With the connection.
    UntilClose,
}
