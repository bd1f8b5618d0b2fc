//! CoAP's message layer: retransmission, and knowing a duplicate (RFC 7252, section 4).

use core::ops::Range;

use crate::cbor::Writer;
use crate::coap::{Builder, Code, Header, Kind, Token};
use crate::limits::{BLOCK, EXCHANGES, HEAD, OBSERVERS, RECENT, REQUESTS};
use crate::pool::{Pool, slot};
use crate::{Endpoint, Error, Millis, Outside, Ticket};

const ACK_TIMEOUT: u32 = 2000;
const MAX_RETRANSMIT: u8 = 4;
const EXCHANGE_LIFETIME: Millis = 247_000;
const NON_LIFETIME: Millis = 145_000;

/// A peer with this many messages remembered makes room for its next one from among its own.
const FAIR_SHARE: usize = RECENT.div_ceil(4);

/// A *line* carries one confirmable message at a time. Separate responses share the first lines,
/// and each observer and each request of the client has one of its own.
pub const OBSERVER_LINES: usize = EXCHANGES;
pub const REQUEST_LINES: usize = OBSERVER_LINES + OBSERVERS;
pub const LINES: usize = REQUEST_LINES + REQUESTS;

pub const NEVER: Millis = Millis::MAX;

/// Writes a body, which may come from the pool. It must write the same each time.
pub type Body<'a> = &'a dyn Fn(&Pool, &mut Writer);

/// What became of a confirmable message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delivery {
    Acknowledged,
    Rejected,
    TimedOut,
}

struct Unconfirmed {
    peer: Endpoint,
    id: u16,
    retransmissions: u8,
    wait: u32,
    due: Millis,
}

struct Recent {
    peer: Endpoint,
    id: u16,
    /// Whether handling it again would change nothing.
    is_safe: bool,
    serial: u32,
    expires: Millis,
}

pub struct Messaging {
    lines: [Option<Unconfirmed>; LINES],
    recent: [Option<Recent>; RECENT],
    /// Their ids, side by side, where a new one is ruled out quickly.
    recent_ids: [u16; RECENT],
    /// How many have been remembered, and the place of the last.
    recent_count: u32,
    newest: usize,
    /// Whether the slot for the reply to the last still holds that to an older message. The next is
    /// likely to be as long, and can then take its place without moving the others.
    has_stale_reply: bool,
    next_id: Option<u16>,
    serial: u32,
    /// Nothing is due before this.
    pub deadline: Millis,
}

impl Messaging {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            lines: [const { None }; LINES],
            recent: [const { None }; RECENT],
            recent_ids: [0; RECENT],
            recent_count: 0,
            newest: 0,
            has_stale_reply: false,
            next_id: None,
            serial: 0,
            deadline: NEVER,
        }
    }

    pub fn reset(&mut self) {
        self.lines.fill_with(|| None);
        self.recent.fill_with(|| None);
        self.deadline = NEVER;
    }
}

/// All that the client and the server need in order to send and to store.
pub struct Wire<'a> {
    pub now: Millis,
    pub pool: Pool<'a>,
    pub outside: &'a mut dyn Outside,
    /// The message being built. Its payload starts at [`HEAD`], and the rest ends there.
    pub out: &'a mut [u8],
    pub messaging: &'a mut Messaging,
}

impl Wire<'_> {
    pub fn ticket(&mut self) -> Ticket {
        self.messaging.serial = self.messaging.serial % i32::MAX as u32 + 1;
        Ticket(self.messaging.serial)
    }

    pub fn message_id(&mut self) -> u16 {
        let id = self.messaging.next_id.unwrap_or_else(|| self.outside.random() as u16);
        self.messaging.next_id = Some(id.wrapping_add(1));
        id
    }

    /// The time `delay` from now, at which there will be a tick.
    #[inline(never)]
    pub fn after(&mut self, delay: u32) -> Millis {
        let due = self.now + Millis::from(delay);
        self.messaging.deadline = self.messaging.deadline.min(due);
        due
    }

    /// During a tick: whether `due` has come. If not, there will be a tick then.
    #[inline(never)]
    pub fn has_come(&mut self, due: Millis) -> bool {
        if due > self.now {
            self.messaging.deadline = self.messaging.deadline.min(due);
        }
        due <= self.now
    }

    /// Makes up to `size` bytes of a body the payload, and gives the length of the whole.
    pub fn load(&mut self, body: Body, offset: usize, size: usize) -> usize {
        let mut writer = Writer::new(&mut self.out[HEAD..HEAD + size], offset);
        body(&self.pool, &mut writer);
        writer.length()
    }

    /// Puts a header and options before a loaded payload, and gives the place of the message.
    pub fn compose(
        &mut self,
        header: &Header,
        payload_length: usize,
        options: &dyn Fn(&Pool, &mut Builder),
    ) -> Range<usize> {
        let mut builder = Builder::new(&mut self.out[..HEAD], header);
        options(&self.pool, &mut builder);
        let length = builder.finish(payload_length > 0);
        self.out.copy_within(..length, HEAD - length);
        HEAD - length..HEAD + payload_length
    }

    /// Sends a composed message. A confirmable one is repeated on `line`, in place of any other.
    /// An acknowledgement is kept for duplicates, if its request is remembered.
    pub fn transmit(
        &mut self,
        peer: Endpoint,
        header: &Header,
        message: Range<usize>,
        line: usize,
    ) -> bool {
        let keep_in = match header.kind {
            Kind::Confirmable => {
                let wait = ACK_TIMEOUT + self.outside.random() % (ACK_TIMEOUT / 2);
                let due = self.after(wait);
                self.messaging.lines[line] =
                    Some(Unconfirmed { peer, id: header.id, retransmissions: 0, wait, due });
                Some(slot::LINE + line)
            }
            Kind::Acknowledgement if header.code != Code::EMPTY => {
                self.recall(peer, header.id).map(|index| slot::REPLY + index)
            }
            _ => None,
        };
        if let Some(slot) = keep_in {
            if slot == slot::REPLY + self.messaging.newest {
                self.messaging.has_stale_reply = false;
            }
            if self.pool.resize(slot, message.len()).is_ok() {
                self.pool.get_mut(slot).copy_from_slice(&self.out[message.clone()]);
            } else {
                // If no room can be made, it goes out once, and is at the mercy of the network.
                self.pool.clear(slot);
                let _ = self.append_from_out(slot, message.clone());
            }
        }
        self.outside.send(peer, &mut self.out[message])
    }

    /// Sends a message that is only a header: an acknowledgement, a reset or a ping.
    pub fn signal(&mut self, peer: Endpoint, kind: Kind, id: u16, line: usize) {
        let header = Header { kind, code: Code::EMPTY, id, token: Token::default() };
        let message = self.compose(&header, 0, &|_, _| {});
        self.transmit(peer, &header, message, line);
    }

    /// A line for a separate response. If all are busy, the peer that has been silent longest loses.
    pub fn response_line(&self) -> usize {
        let lines = self.messaging.lines.iter().take(OBSERVER_LINES).enumerate();
        let patience =
            |line: &Option<Unconfirmed>| line.as_ref().map_or(u32::MAX, |line| line.wait);
        lines.max_by_key(|(_, line)| patience(line)).map_or(0, |(index, _)| index)
    }

    pub fn is_busy(&self, line: usize) -> bool {
        self.messaging.lines[line].is_some()
    }

    pub fn hang_up(&mut self, line: usize) {
        self.messaging.lines[line] = None;
        self.pool.clear(slot::LINE + line);
    }

    /// The line whose message an acknowledgement or a reset is for. It is free afterwards.
    pub fn settle(&mut self, peer: Endpoint, id: u16) -> Option<usize> {
        let is_it = |line: &Option<Unconfirmed>| {
            line.as_ref().is_some_and(|line| line.id == id && line.peer == peer)
        };
        let line = self.messaging.lines.iter().position(is_it)?;
        self.hang_up(line);
        Some(line)
    }

    /// Repeats the message of a line if that is due, and says whether it has been given up.
    pub fn retransmit(&mut self, line: usize) -> bool {
        let Some(mut message) = self.messaging.lines[line].take() else {
            return false;
        };
        if self.has_come(message.due) {
            if message.retransmissions == MAX_RETRANSMIT {
                self.hang_up(line);
                return true;
            }
            message.retransmissions += 1;
            message.wait *= 2;
            message.due = self.after(message.wait);
            self.send_stored(message.peer, slot::LINE + line);
        }
        self.messaging.lines[line] = Some(message);
        false
    }

    /// Sends the message in a slot, and says whether there was one.
    pub fn send_stored(&mut self, peer: Endpoint, slot: usize) -> bool {
        self.drop_stale_reply();
        let datagram = self.pool.get_mut(slot);
        if !datagram.is_empty() {
            self.outside.send(peer, datagram);
        }
        !datagram.is_empty()
    }

    /// The row of a message that has been seen before.
    pub fn recall(&self, peer: Endpoint, id: u16) -> Option<usize> {
        let Messaging { recent, recent_ids, newest, .. } = &*self.messaging;
        if recent_ids.get(*newest) != Some(&id) && !recent_ids.contains(&id) {
            return None;
        }
        // An answer is nearly always for the newest.
        (*newest..=*newest).chain(0..RECENT).find(|&index| {
            matches!(recent.get(index), Some(Some(it)) if it.id == id && it.peer == peer && it.expires > self.now)
        })
    }

    /// Where to remember a peer's message. One busy peer cannot push out the others'.
    fn place_for(&self, peer: Endpoint, serial: u32) -> usize {
        // While one peer asks, its places go round and need no search.
        let next = (self.messaging.newest + 1) % RECENT;
        if self.messaging.recent[next]
            .as_ref()
            .is_none_or(|it| it.peer == peer && serial.wrapping_sub(it.serial) >= RECENT as u32)
        {
            return next;
        }
        let (mut oldest, mut oldest_own, mut own) = ((0, 0), (0, 0), 0);
        for (index, recent) in self.messaging.recent.iter().enumerate() {
            let Some(recent) = recent.as_ref().filter(|recent| recent.expires > self.now) else {
                (oldest.1, own) = (index, 0);
                break;
            };
            let age = serial.wrapping_sub(recent.serial);
            if age > oldest.0 {
                oldest = (age, index);
            }
            if recent.peer.port == peer.port {
                own += 1;
                if age > oldest_own.0 && recent.peer == peer {
                    oldest_own = (age, index);
                }
            }
        }
        if own >= FAIR_SHARE && oldest_own.0 > 0 { oldest_own.1 } else { oldest.1 }
    }

    /// Notes a message, so that its duplicates are known.
    pub fn remember(&mut self, peer: Endpoint, header: &Header) {
        self.drop_stale_reply();
        let serial = self.messaging.recent_count.wrapping_add(1);
        let index = self.place_for(peer, serial);
        (self.messaging.recent_count, self.messaging.newest) = (serial, index);
        let lifetime =
            if header.kind == Kind::Confirmable { EXCHANGE_LIFETIME } else { NON_LIFETIME };
        let (is_safe, expires) = (header.code == Code::GET, self.now + lifetime);
        self.messaging.recent[index] =
            Some(Recent { peer, id: header.id, is_safe, serial, expires });
        self.messaging.recent_ids[index] = header.id;
        self.messaging.has_stale_reply = true;
    }

    fn drop_stale_reply(&mut self) {
        if core::mem::take(&mut self.messaging.has_stale_reply) {
            self.pool.clear(slot::REPLY + self.messaging.newest);
        }
    }

    /// Adds `count` bytes to a slot, and gives its old length. Stored replies give way: a safe request is
    /// forgotten, and any other keeps its status, so that it still does not run twice.
    fn grow(&mut self, slot: usize, count: usize) -> Result<usize, Error> {
        self.drop_stale_reply();
        for (index, recent) in self.messaging.recent.iter_mut().enumerate() {
            if self.pool.room() >= count {
                break;
            }
            if let Some(&first) = self.pool.get(slot::REPLY + index).first() {
                recent.take_if(|recent| recent.is_safe);
                let kept = if recent.is_some() { 4 + usize::from(first & 15) } else { 0 };
                self.pool.resize(slot::REPLY + index, kept)?;
            }
        }
        let length = self.pool.get(slot).len();
        self.pool.resize(slot, length + count).map(|()| length)
    }

    pub fn append(&mut self, slot: usize, bytes: &[u8]) -> Result<(), Error> {
        let start = self.grow(slot, bytes.len())?;
        self.pool.get_mut(slot)[start..].copy_from_slice(bytes);
        Ok(())
    }

    fn append_from_out(&mut self, slot: usize, range: Range<usize>) -> Result<(), Error> {
        let out = core::mem::take(&mut self.out);
        let result = self.append(slot, &out[range]);
        self.out = out;
        result
    }

    /// Like [`Self::append`], for what peers cause. It leaves room for a message to be repeated.
    pub fn append_spare(&mut self, slot: usize, bytes: &[u8]) -> Result<(), Error> {
        let start = self.grow(slot, bytes.len() + BLOCK + 128)?;
        self.pool.resize(slot, start)?;
        self.append(slot, bytes)
    }

    /// Replaces what a slot holds.
    pub fn set(&mut self, slot: usize, bytes: &[u8]) -> Result<(), Error> {
        self.pool.clear(slot);
        self.append(slot, bytes)
    }

    /// Replaces what a slot holds with a body. With no room, it is left empty.
    pub fn store(&mut self, slot: usize, body: Body) -> Result<(), Error> {
        self.pool.clear(slot);
        loop {
            let offset = self.pool.get(slot).len();
            let rest = self.load(body, offset, BLOCK) - offset;
            let appended = self.append_from_out(slot, HEAD..HEAD + rest.min(BLOCK));
            if appended.is_err() {
                self.pool.clear(slot);
            }
            if appended.is_err() || rest <= BLOCK {
                return appended;
            }
        }
    }
}
