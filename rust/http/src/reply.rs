//! How a server frames its response, and whether the connection outlives it.

use crate::head::Head;
use crate::{Encoder, Framing, status};

/// What a request means for its response, as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Asked(pub u32);

const HEAD: u32 = 1;
const OLD: u32 = 2;
const KEEP_ALIVE: u32 = 4;

/// What a server knows of its body when it makes the head.
#[derive(Clone, Copy, Debug, Default)]
pub struct Known {
    /// The `Content-Length` that was set.
    pub declared: Option<u32>,
    /// The length of the whole body, if that is at hand.
    pub whole: Option<u32>,
    /// Whether a `Transfer-Encoding` was set.
    pub wants_chunks: bool,
}

/// The decisions for one response.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    /// What the head is to announce. [`Framing::UntilClose`] takes no header.
    pub announced: Framing,
    /// For the body.
    pub encoder: Encoder,
    /// Whether another request may follow.
    pub keeps_alive: bool,
}

impl Asked {
    /// That of a request.
    pub fn of(head: &Head) -> Self {
        let bit = |is_set: bool, bit| u32::from(is_set) * bit;
        Self(
            bit(head.method == "HEAD", HEAD)
                | bit(head.is_old, OLD)
                | bit(head.keeps_alive(), KEEP_ALIVE),
        )
    }

    /// The same, with no request to follow.
    pub fn closing(self) -> Self {
        Self(self.0 & !KEEP_ALIVE)
    }

    /// Plans the response.
    pub fn plan(self, status: u16, known: Known) -> Plan {
        let has_body = self.0 & HEAD == 0 && status::allows_body(status);
        // The answer to HEAD is often ended with nothing, whatever the length of the real one.
        let whole = known.whole.filter(|&length| has_body || length > 0 && status != 304);
        let announced = match known.declared.or(whole) {
            _ if matches!(status, ..200 | 204) => Framing::UntilClose,
            Some(length) if !known.wants_chunks => Framing::Length(length),
            _ if has_body && self.0 & OLD == 0 => Framing::Chunked,
            _ => Framing::UntilClose,
        };
        Plan {
            announced,
            encoder: if has_body { Encoder::new(announced) } else { Encoder::DROPPING },
            keeps_alive: self.0 & KEEP_ALIVE != 0
                && !(has_body && announced == Framing::UntilClose),
        }
    }
}
