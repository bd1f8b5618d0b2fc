//! A link's writes: their blocks, their callbacks, and the watch on a peer that takes none.

use core::ops::Deref;
use core::slice;

use gust_core::buffer::{self, contents};
use gust_core::classes::elements;
use gust_core::errors;
use gust_engine::{Bytes, Result, Thrown, Value, ValueExt};
use gust_hal::limits::setting;
use gust_hal::posix::Code;
use gust_stream::{Blocks, Growth, Written};

use super::{BLOCKS, CALLBACKS, Connection, Event, Link, STALL_MILLISECONDS, STALL_TIMER, entries};
use crate::Host;
use crate::sockets::record::{USER, task};
use crate::sockets::script::call_later;

/// For the queues of all links together.
const SEND_LIMIT: usize = setting(option_env!("CONFIG_GUST_NET_SEND_LIMIT"), 1 << 20);

/// The Buffers that a link's queue lies in.
struct Buffers<'a, H: Host>(&'a Link<H>);

struct Block<V>(V);

impl<V: Value> Deref for Block<V> {
    type Target = Bytes;

    fn deref(&self) -> &Bytes {
        contents(&self.0)
    }
}

impl<H: Host> Blocks for Buffers<'_, H> {
    type Block = Block<H::Value>;
    type Error = Thrown;

    fn count(&self) -> usize {
        self.0.length(BLOCKS) as usize
    }

    fn get(&self, position: usize) -> Self::Block {
        Block(self.0.element(BLOCKS, position as u32))
    }

    fn add(&mut self, size: usize) -> Result<Self::Block> {
        buffer::allocate::<H>(size).inspect(|block| self.0.push(BLOCKS, block)).map(Block)
    }

    fn release(&mut self, count: usize) {
        self.0.remove(BLOCKS, count as u32, None);
    }
}

impl<H: Host> Link<H> {
    /// Sends `bytes`, or queues a copy, and says whether they were taken.
    /// `callback`, if it is a function, hears later that they went, or why not.
    #[inline(never)]
    pub fn write(&self, bytes: &Bytes, callback: &H::Value) -> Result<bool> {
        self.restrain()?;
        let mut state = self.state();
        let (had_backlog, sent_before) = (state.has_backlog(), state.sent());
        let written = state.write(&mut self.stream(), &mut Buffers(self), bytes);
        self.store(&state);
        match written {
            Ok(Written::Sent) => call_later::<H>(callback, &self.get(USER), &[])?,
            Ok(Written::Refused) => return self.refuse(callback, "write").map(|()| false),
            Ok(Written::Queued) => {
                if !had_backlog {
                    self.watch_for_stall()?;
                }
                if callback.is_function() {
                    self.push(CALLBACKS, &H::Value::number(state.accepted() as f64));
                    self.push(CALLBACKS, callback);
                }
            }
            Err(thrown) => {
                let error = H::Value::take_exception(thrown);
                // With part of it sent, or in a TLS record, the stream cannot go on.
                if state.sent() != sent_before || self.is_secure() && state.is_open() {
                    self.close(&error)?;
                }
                return Err(error.throw());
            }
        }
        Ok(true)
    }

    /// Tells a callback, if it is a function, that the link sends no more.
    #[inline(never)]
    pub fn refuse(&self, callback: &H::Value, operation: &str) -> Result {
        if !callback.is_function() {
            return Ok(());
        }
        let error = errors::posix::<H>(Code::BrokenPipe, operation, "")?;
        call_later::<H>(callback, &self.get(USER), &[error])
    }

    fn restrain(&self) -> Result {
        let mut state = self.state();
        if !state.is_full() {
            return Ok(());
        }
        let queued = |entry: &super::Entry<H>| entry.connection.queued();
        let in_all: usize = entries::<H>().borrow().iter().flatten().map(queued).sum();
        let growth = state.restrain(in_all > SEND_LIMIT);
        self.store(&state);
        match growth {
            Growth::Allowed => Ok(()),
            Growth::UntilTurnEnds => {
                let end_turn = task::<H>(|link, _| {
                    Self::of(link).change(Connection::end_turn);
                    Ok(())
                });
                self.later(end_turn, &H::Value::undefined())
            }
            Growth::Refused => self.fail(Code::NoBuffers, "the peer does not read, and write"),
        }
    }

    /// Closes the link if its peer takes nothing for a whole period.
    #[inline(never)]
    fn watch_for_stall(&self) -> Result {
        if STALL_MILLISECONDS == 0 {
            return Ok(());
        }
        let check = task::<H>(|link, _| {
            let link = Self::of(link);
            let mut state = link.state();
            if !state.check_progress() {
                return link.fail(Code::TimedOut, "write");
            }
            link.store(&state);
            link.watch_for_stall()
        });
        self.start_timer(STALL_TIMER, STALL_MILLISECONDS, check)
    }

    pub(super) fn flush(&self) -> Result {
        let mut state = self.state();
        if !(state.is_open() && state.has_backlog()) {
            return Ok(());
        }
        let goes_on = state.flush(&mut self.stream(), &mut Buffers(self));
        self.store(&state);
        let (sent, mut done) = (state.sent() as f64, 0);
        while self.element(CALLBACKS, done).as_number().is_some_and(|due| due <= sent) {
            call_later::<H>(&self.element(CALLBACKS, done + 1), &self.get(USER), &[])?;
            done += 2;
        }
        self.remove(CALLBACKS, done, None);
        if !state.has_backlog() {
            self.drop_backlog(&H::Value::undefined())?;
        }
        if goes_on { self.tell(Event::Sent) } else { Ok(()) }
    }

    /// Lets go of the queue. Callbacks that are left in it get `error`, or else `EPIPE`.
    #[inline(never)]
    pub(super) fn drop_backlog(&self, error: &H::Value) -> Result {
        self.stop_timer(STALL_TIMER);
        self.clear(BLOCKS);
        // Both calls pass over the counts between the callbacks.
        elements(&self.take(CALLBACKS)).try_for_each(|callback| match error.is_truthy() {
            true => call_later::<H>(&callback, &self.get(USER), slice::from_ref(error)),
            false => self.refuse(&callback, "write"),
        })
    }
}
