//! The server's side of observing (RFC 7641).
//!
//! Every notification is confirmable, and each observer has one in flight at most. The others wait in
//! its queue, each as two bytes of length and a body. So they arrive in order, and the last arrives.

use super::reply::Route;
use super::resources::write_view;
use super::{Observation, ResourceId, Server};
use crate::coap::{Code, Kind};
use crate::limits::{BODY, BUFFER_KIB, OBSERVERS};
use crate::messaging::{Body, Delivery, NEVER, OBSERVER_LINES, Wire};
use crate::pool::{Pool, slot};
use crate::{Error, Event, Millis, Ticket};

/// An observer that has been sent nothing for this long is asked whether it is still there.
const PING_AFTER: u32 = 90_000;

/// How long the next notification waits for the later blocks of this one to be fetched.
const FETCH_TIME: u32 = 5000;

/// The bytes that can wait behind one notification, so that a dead observer cannot take them all.
const BACKLOG: usize = BUFFER_KIB * 1024 / 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The application has not answered its request.
    Starting,
    Idle,
    /// A notification has not been acknowledged.
    Sending,
}

pub struct Observer {
    ticket: Ticket,
    route: Route,
    /// `None` once the resource has been removed.
    resource: Option<ResourceId>,
    is_baseline: bool,
    state: State,
    is_being_fetched: bool,
    due: Millis,
}

/// The first notification of a queue.
fn first_queued<'a>(pool: &'a Pool, index: usize) -> Option<&'a [u8]> {
    let (length, rest) = pool.get(slot::QUEUE + index).split_first_chunk()?;
    rest.get(..u16::from_le_bytes(*length).into())
}

fn drop_first_queued(pool: &mut Pool, index: usize) -> bool {
    let length = first_queued(pool, index).map(<[u8]>::len);
    length.inspect(|length| pool.drain(slot::QUEUE + index, 2 + length)).is_some()
}

impl Server {
    fn observer_where(&self, test: &dyn Fn(&Observer) -> bool) -> Option<usize> {
        self.observers.iter().position(|row| row.as_ref().is_some_and(test))
    }

    pub(super) fn observer_with(&self, ticket: Ticket) -> Option<usize> {
        self.observer_where(&|observer| observer.ticket == ticket)
    }

    /// Observers are told apart by peer, resource and query.
    fn observer_at(&self, route: &Route) -> Option<usize> {
        self.observer_where(&|it| {
            it.route.target == route.target && it.route.peer == route.peer && it.resource.is_some()
        })
    }

    pub(super) fn drop_observer(&mut self, wire: &mut Wire, index: usize) -> Option<Observer> {
        wire.hang_up(OBSERVER_LINES + index);
        wire.pool.clear(slot::QUEUE + index);
        wire.pool.clear(slot::LATEST + index);
        self.observers[index].take()
    }

    pub(super) fn lose_observer(&mut self, wire: &mut Wire, index: usize) {
        if let Some(Observer { ticket, resource: Some(_), .. }) = self.drop_observer(wire, index) {
            wire.outside.event(Event::ObserverLost(ticket));
        }
    }

    fn next_sequence(&mut self) -> u32 {
        self.sequence = (self.sequence + 1) & 0xff_ffff;
        self.sequence
    }

    /// Answers an observer that registers again with what it was last sent, and says if it was one.
    pub(super) fn refresh(&mut self, wire: &mut Wire, route: &Route) -> bool {
        let Some(index) = self.observer_at(route) else {
            return false;
        };
        let observed = Some((self.next_sequence(), OBSERVER_LINES + index));
        // One that is still starting hears nothing, and asks again.
        if let Some(observer) =
            self.observers[index].as_mut().filter(|it| it.state != State::Starting)
        {
            if observer.route.token != route.token {
                // What is in flight has the old token, and would be rejected.
                wire.hang_up(OBSERVER_LINES + index);
                observer.state = State::Idle;
            }
            observer.route = *route;
            observer.due = wire.after(PING_AFTER);
            let is_kept = !wire.pool.get(slot::LATEST + index).is_empty();
            let status = if is_kept { Code::CONTENT } else { Code::VALID };
            let body: Body = &|pool, writer| writer.raw(pool.get(slot::LATEST + index));
            if route.reply(wire, status, body, observed) {
                self.transfers.keep(wire, route, status, body);
            }
            self.advance(wire, index);
        }
        true
    }

    /// Records an observer. With no room, its request is served as a plain one (RFC 7641, 4.1).
    pub(super) fn start_observing(
        &mut self,
        wire: &mut Wire,
        route: &Route,
        resource: ResourceId,
        is_baseline: bool,
    ) -> Option<Observation> {
        let has_token =
            |it: &Observer| it.route.token == route.token && it.route.peer == route.peer;
        if let Some(replaced) = self.observer_where(&has_token) {
            self.lose_observer(wire, replaced);
        }
        let ticket = wire.ticket();
        *self.observers.iter_mut().find(|row| row.is_none())? = Some(Observer {
            ticket,
            route: *route,
            resource: Some(resource),
            is_baseline,
            state: State::Starting,
            is_being_fetched: false,
            due: NEVER,
        });
        Some(Observation::Starts(ticket))
    }

    pub(super) fn stop_observing(&mut self, wire: &mut Wire, route: &Route) -> Option<Observation> {
        let index = self.observer_at(route)?;
        // A late cancellation must not end the observation that took its place.
        self.observers[index].as_ref().filter(|it| it.route.token == route.token)?;
        self.drop_observer(wire, index).map(|observer| Observation::Ends(observer.ticket))
    }

    /// Sends an observer its first response or a notification.
    pub(super) fn send_observed(
        &mut self,
        wire: &mut Wire,
        index: usize,
        route: &Route,
        body: Body,
    ) {
        let observed = Some((self.next_sequence(), OBSERVER_LINES + index));
        let has_more = route.reply(wire, Code::CONTENT, body, observed);
        if has_more {
            self.transfers.keep(wire, route, Code::CONTENT, body);
        }
        // With no room for this, a refresh is told only that nothing has changed.
        let _ = wire.store(slot::LATEST + index, body);
        if let Some(observer) = &mut self.observers[index] {
            observer.state =
                if route.kind == Kind::Confirmable { State::Sending } else { State::Idle };
            observer.is_being_fetched = has_more;
            observer.due = wire.after(if has_more { FETCH_TIME } else { PING_AFTER });
        }
    }

    /// Sends an observer what is next, if it is ready for that.
    pub(super) fn advance(&mut self, wire: &mut Wire, index: usize) {
        let Some(observer @ Observer { state: State::Idle, is_being_fetched: false, .. }) =
            &self.observers[index]
        else {
            return;
        };
        let route = Route { kind: Kind::Confirmable, ..observer.route };
        let baseline = observer.resource.filter(|_| observer.is_baseline);
        if first_queued(&wire.pool, index).is_some() {
            self.send_observed(wire, index, &route, &|pool, writer| {
                write_view(pool, writer, baseline, first_queued(pool, index).unwrap_or_default());
            });
            drop_first_queued(&mut wire.pool, index);
        } else if observer.resource.is_none() {
            self.drop_observer(wire, index);
            route.conclude(wire, Code::NOT_FOUND);
        }
    }

    pub fn notify(&mut self, wire: &mut Wire, ticket: Ticket, body: &[u8]) -> Result<bool, Error> {
        let index = self.observer_with(ticket).ok_or(Error::Gone)?;
        if body.len() > BODY {
            return Err(Error::TooLong);
        }
        let (slot, mut has_dropped) = (slot::QUEUE + index, false);
        loop {
            let length = wire.pool.get(slot).len();
            if length <= BACKLOG
                && wire.append(slot, &(body.len() as u16).to_le_bytes()).is_ok()
                && wire.append(slot, body).is_ok()
            {
                self.advance(wire, index);
                return Ok(has_dropped);
            }
            wire.pool.resize(slot, length)?;
            if !drop_first_queued(&mut wire.pool, index) {
                return Err(Error::MemoryFull);
            }
            has_dropped = true;
        }
    }

    /// The last block of a response has gone out. If it was a notification's, the next may follow.
    pub(super) fn note_fetched(&mut self, wire: &mut Wire, route: &Route) {
        let is_it = |it: &Observer| it.route.target == route.target && it.route.peer == route.peer;
        if let Some(index) = self.observer_where(&is_it) {
            self.stop_waiting(wire, index);
        }
    }

    fn stop_waiting(&mut self, wire: &mut Wire, index: usize) {
        if let Some(observer) = &mut self.observers[index] {
            observer.is_being_fetched = false;
            observer.due = wire.after(PING_AFTER);
        }
        self.advance(wire, index);
    }

    pub fn conclude(&mut self, wire: &mut Wire, index: usize, delivery: Delivery) {
        let Some(observer) = &mut self.observers[index] else {
            return;
        };
        // A reset is the usual answer to a ping.
        let was_ping = observer.state == State::Idle;
        if delivery == Delivery::TimedOut || delivery == Delivery::Rejected && !was_ping {
            return self.lose_observer(wire, index);
        }
        observer.state = State::Idle;
        self.advance(wire, index);
    }

    pub(super) fn orphan_observers(&mut self, wire: &mut Wire, resource: ResourceId) {
        while let Some(index) = self.observer_where(&|it| it.resource == Some(resource)) {
            if let Some(observer) = &mut self.observers[index] {
                observer.resource = None;
            }
            self.advance(wire, index);
        }
    }

    pub(super) fn tick_observers(&mut self, wire: &mut Wire) {
        for index in 0..OBSERVERS {
            if let Some(observer) =
                self.observers[index].as_ref().filter(|it| wire.has_come(it.due))
            {
                if observer.state == State::Idle
                    && !observer.is_being_fetched
                    && !wire.is_busy(OBSERVER_LINES + index)
                {
                    let id = wire.message_id();
                    wire.signal(observer.route.peer, Kind::Confirmable, id, OBSERVER_LINES + index);
                }
                self.stop_waiting(wire, index);
            }
        }
    }
}
