//! The wait of the event loop, while sockets or searches are part of it.

use std::cell::Cell;
use std::time::{Duration, Instant};

use gust_hal::{Micros, Platform};
use gust_services::ids::sockets::resource;
use gust_services::sockets::driver::{Link, Readiness, Socket};
use rustix::event::{PollFd, PollFlags, poll};

use super::{Entry, SOCKETS, link, lookup};
use crate::clock::Clock;
use crate::host::Sim;
use crate::slots::Slots;
use crate::waker::Waker;

/// Peers live in real time. So virtual time skips a wait only once they have been silent this long.
const PATIENCE: Duration = Duration::from_millis(100);

/// It has room for every number that a socket can have, and for the waker, so no push fails.
type List<T> = heapless::Vec<T, { u8::MAX as usize + 1 }>;

thread_local! {
    /// Which of the ready sockets goes first, so that each has its turn when the queue is short.
    static ROUND: Cell<usize> = const { Cell::new(0) };
}

impl Entry {
    fn poll_flags(&self) -> PollFlags {
        let (read, write) = (self.wanted.has(Readiness::READ), self.wanted.has(Readiness::WRITE));
        let flag = |is_on, flag| if is_on { flag } else { PollFlags::empty() };
        flag(read, PollFlags::IN) | flag(write, PollFlags::OUT)
    }

    fn readiness(&self, happened: PollFlags) -> Readiness {
        let is_over = happened.intersects(PollFlags::ERR | PollFlags::HUP);
        let bit = |flag, bit: Readiness| if is_over || happened.contains(flag) { bit.0 } else { 0 };
        let ready = bit(PollFlags::IN, Readiness::READ) | bit(PollFlags::OUT, Readiness::WRITE);
        Readiness(ready & self.wanted.0)
    }
}

/// Waits for the watched sockets, for this thread's waker, or for `limit`. Gives those that are
/// ready, or `None` if the time ran out.
pub fn poll_sockets(limit: Option<Duration>) -> Option<Vec<(Socket, Readiness)>> {
    let mut ready = List::new();
    poll_into(&mut ready, limit).then(|| ready.to_vec())
}

/// Likewise with no allocation. It says whether the wait ended before the time ran out.
fn poll_into(ready: &mut List<(Socket, Readiness)>, limit: Option<Duration>) -> bool {
    SOCKETS.with_borrow_mut(|sockets| {
        let mut happened = List::new();
        if !poll_watched(sockets, &mut happened, limit) {
            return false;
        }
        for &(number, flags) in happened.iter().filter(|(_, flags)| !flags.is_empty()) {
            let readiness = sockets.get(number).map_or(Readiness::NONE, |it| it.readiness(flags));
            if readiness != Readiness::NONE {
                let _ = ready.push((Socket(number), readiness));
            }
        }
        true
    })
}

/// The wait itself. It lists each watched socket with what has happened to it.
fn poll_watched(
    sockets: &Slots<Entry>,
    happened: &mut List<(u8, PollFlags)>,
    limit: Option<Duration>,
) -> bool {
    let waker = Waker::current();
    let mut list = List::new();
    let _ = list.push(PollFd::new(waker.bell(), PollFlags::IN));
    for (number, entry) in sockets.iter().filter(|(_, entry)| entry.wanted != Readiness::NONE) {
        if link::passes(Socket(number)).is_err() {
            continue;
        }
        let _ = list.push(PollFd::new(&entry.socket, entry.poll_flags()));
        let _ = happened.push((number, PollFlags::empty()));
    }
    let timeout = limit.and_then(|limit| limit.try_into().ok());
    if poll(&mut list, timeout.as_ref()) == Ok(0) {
        return false;
    }
    if !list[0].revents().is_empty() {
        waker.silence();
    }
    for ((_, flags), polled) in happened.iter_mut().zip(&list[1..]) {
        *flags = polled.revents();
    }
    true
}

/// Waits as `Platform::wait` does, and says so, unless there is no socket or search to wait for.
pub(crate) fn wait(clock: &Clock, deadline: Option<Micros>) -> bool {
    let searches = lookup::all();
    let is_watching = SOCKETS
        .with_borrow(|sockets| sockets.iter().any(|(_, entry)| entry.wanted != Readiness::NONE));
    if !is_watching && searches.is_empty() {
        return false;
    }
    let (failed, next_failure) = link::review(clock.peek());
    let deadline = deadline.into_iter().chain(next_failure).min();
    let mut remaining =
        deadline.map(|deadline| Duration::from_micros(deadline.saturating_sub(clock.peek())));
    for (search, _) in searches.iter().filter(|(_, is_over)| *is_over) {
        Sim::with_mailbox(|mailbox| mailbox.offer(resource::LOOKUP.of(*search), 0));
        remaining = Some(Duration::ZERO);
    }
    for number in failed {
        let wanted = SOCKETS.with_borrow_mut(|sockets| sockets.get(number).map(|it| it.wanted));
        if let Ok(Readiness(wanted @ 1..)) = wanted {
            Sim::with_mailbox(|mailbox| mailbox.offer(resource::SOCKET.of(number), wanted.into()));
            remaining = Some(Duration::ZERO);
        }
    }

    let started = matches!(clock, Clock::Virtual(_)).then(Instant::now);
    let may_skip = started.is_some() && searches.is_empty();
    let patience = if link::state() == Link::Up { PATIENCE } else { Duration::ZERO };
    let limit = remaining.map(|all| if may_skip { all.min(patience) } else { all });
    let mut ready = List::new();
    let is_early = poll_into(&mut ready, limit);
    if let Some(started) = started {
        let taken = if is_early { started.elapsed() } else { Duration::MAX };
        clock.spend(taken.min(remaining.unwrap_or(taken)).as_micros() as Micros);
    }

    let first = ROUND.replace(ROUND.get().wrapping_add(1)).checked_rem(ready.len());
    ready.rotate_left(first.unwrap_or(0));
    for (socket, readiness) in &ready {
        Sim::with_mailbox(|mailbox| {
            mailbox.offer(resource::SOCKET.of(socket.0), readiness.0.into())
        });
    }
    true
}
