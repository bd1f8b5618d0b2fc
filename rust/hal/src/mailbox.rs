//! The handle table and the event queue.
//!
//! They outlive any run of a script, so that what a dead script held can still be released, and an
//! interrupt that comes late finds nothing to post to.
//!
//! The queue has two overflow rules. [`Mailbox::post`] refuses the new event, and its caller knows.
//! [`Mailbox::post_latest`] is for levels, where the last value matters most: each handle keeps its
//! newest event aside, with a count of those it replaced, until the queue has room.

use heapless::Deque;

use crate::Resource;
use crate::limits::{EVENTS, HANDLES};

/// Names one use of a slot in the table. It goes stale when that use is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle {
    index: u8,
    generation: u16,
}

impl Handle {
    /// The slot, below [`HANDLES`].
    pub fn index(self) -> usize {
        self.index.into()
    }
}

/// A record that waits for the script thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// Whose it is.
    pub handle: Handle,
    /// Which of the owner's events it is.
    pub kind: u8,
    /// What happened; the owner knows the meaning.
    pub value: u32,
    /// How many of this handle's events were dropped just before this one.
    pub dropped: u32,
}

/// The event was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct QueueFull;

#[derive(Clone, Copy)]
struct Slot {
    resource: Option<Resource>,
    generation: u16,
    /// Events that found no room. Only the value of the newest is kept.
    overflowed: u32,
    newest: u32,
}

/// The handle table and the event queue.
pub struct Mailbox {
    slots: [Slot; HANDLES],
    /// No slot from here on is in use, which keeps the scan in an interrupt short.
    extent: usize,
    queue: Deque<Event, EVENTS>,
    /// The slot whose turn it is to move an overflowed event in, if any has one.
    next_overflow: Option<usize>,
    dropped: u32,
}

impl Default for Mailbox {
    fn default() -> Self {
        Self::new()
    }
}

impl Mailbox {
    /// An empty one.
    pub const fn new() -> Self {
        const { assert!(HANDLES <= 256) };
        let free = Slot { resource: None, generation: 0, overflowed: 0, newest: 0 };
        Self {
            slots: [free; HANDLES],
            extent: 0,
            queue: Deque::new(),
            next_overflow: None,
            dropped: 0,
        }
    }

    /// Lists a resource, unless the table is full.
    pub fn open(&mut self, resource: Resource) -> Option<Handle> {
        let index = self.slots.iter().position(|slot| slot.resource.is_none())?;
        self.slots[index].resource = Some(resource);
        self.extent = self.extent.max(index + 1);
        self.entry(index).map(|(handle, _)| handle)
    }

    /// Takes a resource off the list. Its queued events will not be delivered.
    pub fn close(&mut self, handle: Handle) -> Option<Resource> {
        let slot = self.live_slot(handle)?;
        slot.generation = slot.generation.wrapping_add(1);
        slot.overflowed = 0;
        let resource = slot.resource.take();
        // Left in the queue, they could match again once the generation has gone round.
        self.queue.retain(|event| event.handle != handle);
        self.admit_overflow();
        resource
    }

    /// Changes what is listed under a handle.
    pub fn update(&mut self, handle: Handle, resource: Resource) {
        if let Some(slot) = self.live_slot(handle) {
            slot.resource = Some(resource);
        }
    }

    /// All that is open.
    pub fn resources(&self) -> impl Iterator<Item = (Handle, Resource)> {
        (0..self.extent).filter_map(|index| self.entry(index))
    }

    /// Queues an event, unless the queue is full. One for a stale handle is discarded.
    pub fn post(&mut self, handle: Handle, kind: u8, value: u32) -> Result<(), QueueFull> {
        if self.live_slot(handle).is_none() {
            return Ok(());
        }
        let event = Event { handle, kind, value, dropped: 0 };
        self.queue.push_back(event).map_err(|_| {
            self.dropped = self.dropped.saturating_add(1);
            QueueFull
        })
    }

    /// Queues an event of kind 0. If the queue is full, it replaces this handle's overflow.
    pub fn post_latest(&mut self, handle: Handle, value: u32) {
        if !self.queue.is_full() {
            // Overflow is admitted as soon as there is room, so none can be overtaken here.
            let _ = self.post(handle, 0, value);
        } else if let Some(slot) = self.live_slot(handle) {
            let replaced = slot.overflowed > 0;
            slot.overflowed = slot.overflowed.saturating_add(1);
            slot.newest = value;
            self.dropped = self.dropped.saturating_add(replaced.into());
            self.next_overflow.get_or_insert(handle.index());
        }
    }

    /// Tells each owner of `resource` that there is something to fetch.
    pub fn notify(&mut self, resource: Resource) {
        for index in 0..self.extent {
            if let Some((handle, listed)) = self.entry(index)
                && listed == resource
            {
                self.post_latest(handle, 0);
            }
        }
    }

    /// Queues an event for the owner of `resource`, unless the queue is half full. This is for states
    /// that last until they are dealt with, so one that finds no room is offered again, and not lost.
    pub fn offer(&mut self, resource: Resource, value: u32) {
        let listed = self.resources().find(|(_, listed)| *listed == resource);
        if let Some((handle, _)) = listed
            && self.queue.len() < EVENTS / 2
        {
            self.post_latest(handle, value);
        }
    }

    /// Gives `value` to the owners of those resources of `changed`'s unit whose detail has a bit in
    /// common with its own, such as the watchers of some lines of a controller.
    pub fn post_masked(&mut self, changed: Resource, value: u32) {
        for index in 0..self.extent {
            if let Some((handle, listed)) = self.entry(index)
                && listed.shares_unit(changed)
                && listed.detail & changed.detail != 0
            {
                self.post_latest(handle, value);
            }
        }
    }

    /// The oldest event.
    pub fn take(&mut self) -> Option<Event> {
        let event = self.queue.pop_front()?;
        self.admit_overflow();
        Some(event)
    }

    /// How many events are queued.
    pub fn pending(&self) -> usize {
        self.queue.len()
    }

    /// How many events have been refused or replaced since boot.
    pub fn dropped(&self) -> u32 {
        self.dropped
    }

    /// Fills any room in the queue with overflowed events, taking the handles in turn.
    fn admit_overflow(&mut self) {
        let Some(first) = self.next_overflow else {
            return;
        };
        for index in (first..self.extent).chain(0..first) {
            let (Some((handle, _)), Some(slot)) = (self.entry(index), self.slots.get_mut(index))
            else {
                continue;
            };
            if slot.overflowed == 0 {
                continue;
            }
            let event = Event { handle, kind: 0, value: slot.newest, dropped: slot.overflowed - 1 };
            if self.queue.push_back(event).is_err() {
                self.next_overflow = Some(index);
                return;
            }
            slot.overflowed = 0;
        }
        self.next_overflow = None;
    }

    fn entry(&self, index: usize) -> Option<(Handle, Resource)> {
        let slot = self.slots.get(index)?;
        let handle = Handle { index: index as u8, generation: slot.generation };
        Some((handle, slot.resource?))
    }

    fn live_slot(&mut self, handle: Handle) -> Option<&mut Slot> {
        self.slots
            .get_mut(handle.index())
            .filter(|slot| slot.resource.is_some() && slot.generation == handle.generation)
    }
}
