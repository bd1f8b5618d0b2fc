//! A body that is being received. It holds about one piece, and holds the peer back meanwhile.

use core::ops::Deref;
use core::slice;

use gust_core::buffer::{self, contents};
use gust_core::promise;
use gust_engine::{Result, Value, ValueExt};
use gust_http::{Decoder, Framing, Refusal};

use super::{Verdict, bits, rest_of, set_bits};
use crate::Host;
use crate::net::api::socket::{ENCODING, UNDECODED};
use crate::net::api::socket_events::decode;
use crate::net::link::Link;
use crate::sockets::record::{Field, Record, task};
use crate::sockets::script::joined;

/// It reads on while it holds less than this, so that a short body frees its link without being read.
const READ_AHEAD: usize = 512;

/// The link that it comes over.
pub const LINK: Field = 0;
// The next field is for headers.
/// A task of its owner's, which [`Body::flow`] runs.
pub const ON_FLOW: Field = 2;
const HELD: Field = 3;
/// `true` once all has come, or a list that has why it never will.
const OUTCOME: Field = 4;
/// This field and the next.
const DECODER: Field = 5;
const USE: Field = 7;
/// The pledges of reads that wait.
pub const READS: Field = 8;
/// The reader that has it.
pub const READER: Field = 9;
/// How many bytes of data have come, modulo 2³².
pub const RECEIVED: Field = 10;
/// One that its owner may use, as it may all from [`FIRST_FREE`] on.
pub const SPARE: Field = 11;
/// The two before this are those with which `net` decodes text.
pub const FIRST_FREE: Field = UNDECODED + 1;
const _: () = assert!(ENCODING == SPARE + 1);

/// What the script does with a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// Nothing yet.
    None,
    /// It asks for each piece.
    Reads,
    /// It has the body's owner take the pieces as they come.
    Flows,
    /// It wants no more.
    Discards,
}

/// The state of a body.
pub struct Body<H: Host>(pub Record<H>);

impl<H: Host> Deref for Body<H> {
    type Target = Record<H>;

    fn deref(&self) -> &Record<H> {
        &self.0
    }
}

/// `{value, done}`.
#[inline(never)]
pub fn step<V: Value>(piece: V) -> V {
    let (step, is_done) = (V::object(), piece.is_undefined());
    step.put("value", piece);
    step.put("done", V::boolean(is_done));
    step
}

impl<H: Host> Body<H> {
    /// The body that a task was given.
    pub fn of(record: &Record<H>) -> Self {
        Self(Record(record.0.clone()))
    }

    /// The link that it comes over.
    pub fn link(&self) -> Link<H> {
        Link(self.child(LINK))
    }

    /// Starts to expect a body.
    #[inline(never)]
    pub fn expect(&self, framing: Framing) {
        set_bits(self, DECODER, Decoder::new(framing).to_bits());
    }

    /// A copy of its decoder.
    #[inline(never)]
    pub fn decoder(&self) -> Decoder {
        Decoder::from_bits(bits(self, DECODER))
    }

    /// Whether it is put to this use.
    #[inline(never)]
    pub fn is(&self, wanted: Use) -> bool {
        self.number(USE).unwrap_or(0) == wanted as u32
    }

    /// Puts it to a use, with effect in a later turn.
    #[inline(never)]
    pub fn put_to(&self, wanted: Use) -> Result {
        self.set_number(USE, wanted as u32);
        if wanted == Use::Discards {
            self.drop_held();
        }
        self.wake()
    }

    #[inline(never)]
    fn drop_held(&self) {
        self.clear(HELD);
        self.clear(UNDECODED);
    }

    /// Has it [flow](Self::flow) in a later turn.
    #[inline(never)]
    pub fn wake(&self) -> Result {
        self.later(task::<H>(|body, _| Self::of(body).flow()), &H::Value::undefined())
    }

    /// Whether no more will come.
    #[inline(never)]
    pub fn is_over(&self) -> bool {
        self.has(OUTCOME)
    }

    /// All has come.
    #[inline(never)]
    pub fn complete(&self) {
        self.set_flag(OUTCOME, true);
    }

    /// It has failed, and what it holds is of no use.
    #[inline(never)]
    pub fn fail(&self, error: &H::Value) {
        self.drop_held();
        self.set(OUTCOME, &H::Value::array_of(slice::from_ref(error)));
    }

    /// Whether it has.
    pub fn has_failed(&self) -> bool {
        self.length(OUTCOME) > 0
    }

    /// Throws why it failed, if it has.
    #[inline(never)]
    pub fn check(&self) -> Result {
        if self.has_failed() { Err(self.element(OUTCOME, 0).throw()) } else { Ok(()) }
    }

    /// Holds one more piece.
    #[inline(never)]
    pub fn hold(&self, piece: &H::Value) -> Result {
        joined::<H>(&self.get(HELD), piece).map(|held| self.set(HELD, &held))
    }

    /// Takes what is its own of a Buffer or `undefined`, and gives the rest. A body that has come or
    /// will come to more than `limit` bytes is refused, unless that is 0.
    #[inline(never)]
    pub fn feed(&self, input: H::Value, limit: u32) -> Verdict<H::Value> {
        let (mut decoder, bytes) = (self.decoder(), contents(&input));
        let decoded = match decoder.decode(bytes) {
            Ok(decoded) => decoded,
            Err(refusal) => return Ok(Err(refusal)),
        };
        set_bits(self, DECODER, decoder.to_bits());
        let received = self.number(RECEIVED).unwrap_or(0).wrapping_add(decoded.data as u32);
        self.set_number(RECEIVED, received);
        if limit > 0 && received.saturating_add(decoder.remaining().unwrap_or(0)) > limit {
            return Ok(Err(Refusal::BodyTooLarge));
        }
        if decoded.data > 0 && !self.is(Use::Discards) {
            let is_all = decoded.data == bytes.len();
            self.hold(&if is_all {
                input.clone()
            } else {
                buffer::resized::<H>(bytes, decoded.data)?
            })?;
        }
        if decoder.is_done() {
            self.complete();
        }
        rest_of::<H>(&input, decoded.used).map(Ok)
    }

    /// The next piece, which is never empty, or `undefined` if none is here.
    #[inline(never)]
    pub fn take_piece(&self) -> Result<H::Value> {
        while self.has_piece() {
            let held = self.take(HELD);
            let piece = if self.has(ENCODING) { decode(self, &held)? } else { held };
            if piece.is_truthy() {
                return Ok(piece);
            }
        }
        Ok(H::Value::undefined())
    }

    /// Whether it holds anything that the script could be given.
    #[inline(never)]
    pub fn has_piece(&self) -> bool {
        self.has(HELD) || self.is_over() && self.has(UNDECODED)
    }

    /// Passes on what it holds, and reads on if there is room. It is for the event loop only.
    #[inline(never)]
    pub fn flow(&self) -> Result {
        while self.has(READS) {
            let piece = self.check().and_then(|()| self.take_piece());
            let is_over = self.is_over() || self.is(Use::Discards);
            if !is_over && piece.as_ref().is_ok_and(ValueExt::is_undefined) {
                break;
            }
            let pledge = self.element(READS, 0);
            self.remove(READS, 1, None);
            promise::settle(&pledge, piece.map(step))?;
        }
        if self.has(ON_FLOW) {
            self.get(ON_FLOW).call(&H::Value::undefined(), slice::from_ref(&self.0.0))?;
        }
        if !self.is_over() {
            let is_full = contents(&self.get(HELD)).len() >= READ_AHEAD;
            self.link().pause(is_full || self.is(Use::Reads) && !self.has(READS));
        }
        Ok(())
    }
}
