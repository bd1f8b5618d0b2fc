//! Notifications and indications that wait for their peers.
//!
//! A message is one [`Record`], however many peers it is for: a header, a slot for each target, and
//! the data. The messages form one list, and a peer's queue is the slots that name it.
//!
//! A queue that is full refuses the new value, and the loss is counted.

use core::cell::Cell;
use core::ops::Range;

use gust_engine::Bytes;

use super::access::Properties;
use super::subscriptions::Target;
use super::{Record, store};

/// The ways in which it has been delivered, a spare byte, and the count of slots.
const HEADER: usize = 4;
/// The peer, the mode, and the attribute. The mode is 0 once the slot is done with.
const SLOT: usize = 4;
/// In a slot's mode: its subscription has ended.
const CANCELLED: u8 = 1;
/// For each place in a queue, so that a stalled peer cannot fill the heap with large values.
const BYTES_PER_VALUE: usize = 64;

type Slot = [Cell<u8>; SLOT];

/// A message's header, its slots and its data.
#[inline(never)]
fn split(message: &Bytes) -> Option<(&Cell<u8>, &[Slot], &Bytes)> {
    let ([delivered, _, low, high], rest) = message.split_first_chunk::<HEADER>()?;
    let count = u16::from_le_bytes([low.get(), high.get()]);
    let (slots, data) = rest.split_at_checked(usize::from(count) * SLOT)?;
    Some((delivered, slots.as_chunks().0, data))
}

fn target_of([peer, mode, low, high]: &Slot) -> Target {
    let attribute = u16::from_le_bytes([low.get(), high.get()]);
    Target { peer: peer.get(), attribute, mode: Properties(mode.get() & !CANCELLED) }
}

/// The size of the record for a message.
pub fn message_size(targets: u16, data: usize) -> usize {
    HEADER + usize::from(targets) * SLOT + data
}

/// Fills a zeroed record of that size with as much of `data` as it has room for.
pub fn compose(message: &Bytes, targets: u16, data: &Bytes) {
    let [low, high] = targets.to_le_bytes();
    store(message, &[0, 0, low, high]);
    let room = message.get(message_size(targets, 0)..).unwrap_or_default();
    room.iter().zip(data).for_each(|(to, from)| to.set(from.get()));
}

#[derive(Clone, Copy, Default)]
struct Queue {
    values: u16,
    bytes: u32,
    is_sending: bool,
}

/// A message that has left its last queue, and that some peer got.
pub struct Sent<R> {
    /// The message.
    pub message: R,
    /// The ways in which peers got it.
    pub modes: Properties,
}

/// The queues of `PEERS` peers, each of `LIMIT` values.
pub struct Outbox<R, const PEERS: usize, const LIMIT: usize> {
    first: Option<R>,
    last: Option<R>,
    queues: [Queue; PEERS],
    /// Values that a full queue or the radio has refused, since the caller last took this.
    pub losses: u32,
}

impl<R, const PEERS: usize, const LIMIT: usize> Default for Outbox<R, PEERS, LIMIT> {
    fn default() -> Self {
        Self { first: None, last: None, queues: [Queue::default(); PEERS], losses: 0 }
    }
}

impl<R: Record, const PEERS: usize, const LIMIT: usize> Outbox<R, PEERS, LIMIT> {
    /// Queues the newest message for one of its targets, and says whether there was room.
    pub fn post(&mut self, message: &R, target: Target) -> bool {
        let is_queued = self.fill_slot(message.bytes(), target).is_some();
        if !is_queued {
            self.losses = self.losses.saturating_add(1);
        } else if !self.last.as_ref().is_some_and(|last| last.is(message)) {
            let last = self.last.replace(message.clone());
            self.link(last.as_ref(), Some(message.clone()));
        }
        is_queued
    }

    fn fill_slot(&mut self, message: &Bytes, target: Target) -> Option<()> {
        let (_, slots, data) = split(message)?;
        let slot = slots.iter().find(|[_, mode, ..]| mode.get() == 0)?;
        let queue = self.queues.get_mut(usize::from(target.peer))?;
        if usize::from(queue.values) >= LIMIT || queue.bytes as usize >= LIMIT * BYTES_PER_VALUE {
            return None;
        }
        queue.values += 1;
        queue.bytes += data.len() as u32;
        let [low, high] = target.attribute.to_le_bytes();
        store(slot, &[target.peer, target.mode.0, low, high]);
        Some(())
    }

    fn link(&mut self, before: Option<&R>, next: Option<R>) {
        match before {
            Some(before) => before.set_next(next.as_ref()),
            None => self.first = next,
        }
    }

    /// Offers the slots that are in use, from the oldest on, with their message and the one before
    /// it. Gives those two for the first slot that `visit` accepts.
    #[inline(never)]
    fn find(&self, visit: &mut dyn FnMut(&Slot, &Bytes) -> bool) -> Option<(Option<R>, R)> {
        let (mut before, mut message) = (None, self.first.clone()?);
        loop {
            let (_, slots, data) = split(message.bytes())?;
            if slots.iter().any(|slot| slot[1].get() != 0 && visit(slot, data)) {
                return Some((before, message));
            }
            let next = message.next()?;
            before = Some(core::mem::replace(&mut message, next));
        }
    }

    /// Keeps what is queued for these rows from being sent to one peer, or with `None` to any.
    pub fn cancel(&self, peer: Option<u8>, rows: &Range<u16>) {
        self.find(&mut |slot, _| {
            let target = target_of(slot);
            if peer.is_none_or(|peer| peer == target.peer) && rows.contains(&target.attribute) {
                slot[1].set(target.mode.0 | CANCELLED);
            }
            false
        });
    }

    /// Offers the radio a peer's next value, unless one is under way. Gives `false` if that value
    /// cannot be sent, and is to be [finished](Self::finish).
    pub fn send(&mut self, peer: u8, radio: &mut dyn FnMut(Target, &Bytes) -> bool) -> bool {
        if self.queues.get(usize::from(peer)).is_none_or(|it| it.is_sending || it.values == 0) {
            return true;
        }
        let mut is_taken = false;
        let found = self.find(&mut |slot, data| {
            let is_next = slot[0].get() == peer;
            is_taken = is_next && slot[1].get() & CANCELLED == 0 && radio(target_of(slot), data);
            is_next
        });
        self.set_sending(peer, is_taken);
        is_taken || found.is_none()
    }

    /// Whether the radio has one of this peer's values.
    pub fn is_sending(&self, peer: u8) -> bool {
        self.queues.get(usize::from(peer)).is_some_and(|queue| queue.is_sending)
    }

    /// Holds a peer's queue up, or lets it move on.
    pub fn set_sending(&mut self, peer: u8, is_sending: bool) {
        if let Some(queue) = self.queues.get_mut(usize::from(peer)) {
            queue.is_sending = is_sending;
        }
    }

    /// Takes the first value off a peer's queue.
    pub fn finish(&mut self, peer: u8, is_delivered: bool) -> Option<Sent<R>> {
        let mut mode = Properties::NONE;
        let (before, message) = self.find(&mut |slot, _| {
            let is_next = slot[0].get() == peer;
            if is_next {
                mode = target_of(slot).mode;
                slot[1].set(0);
            }
            is_next
        })?;
        let (delivered, slots, data) = split(message.bytes())?;
        let queue = self.queues.get_mut(usize::from(peer))?;
        queue.values -= 1;
        queue.bytes -= data.len() as u32;
        if is_delivered {
            delivered.set(delivered.get() | mode.0);
        }
        if slots.iter().any(|[_, mode, ..]| mode.get() != 0) {
            return None;
        }
        let (modes, next) = (Properties(delivered.get()), message.next());
        if next.is_none() {
            self.last = before.clone();
        }
        self.link(before.as_ref(), next);
        (modes != Properties::NONE).then_some(Sent { message, modes })
    }
}
