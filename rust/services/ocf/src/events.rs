//! What the stack reports, kept until the stack is free and then given a turn each.

use gust_core::{event_loop, report};
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_ocf::coap::Values;
use gust_ocf::{Event, Generation, Ticket, limits};

use super::api::dispatch::{self, Arrival};
use super::api::outcomes::{self, Outcome, Response};
use super::script::nothing;
use super::{schedule, state, values};
use crate::Host;

pub enum Pending<V> {
    Request(Arrival<V>),
    ObserverLost(Ticket),
    Outcome(Ticket, Outcome<V>),
    NetworkChange,
}

pub fn push<H: Host>(event: Pending<H::Value>) {
    let mut pending = state::<H>().pending.borrow_mut();
    // Room for the most that one call can report was reserved at the start.
    if pending.grow(1).is_ok() {
        pending.push(event);
    }
}

pub fn queue<H: Host>(event: Event) {
    let none = H::Value::undefined;
    push::<H>(match event {
        Event::Request(request) if limits::HAS_SERVER => Pending::Request(Arrival {
            ticket: request.ticket,
            method: request.method,
            resource: request.resource,
            observation: request.observation,
            path: if request.resource.is_some() { none() } else { values::text(request.path) },
            query: query(request.query),
            body: request.body.map_or_else(none, |body| values::byte_array(body.bytes())),
        }),
        Event::ObserverLost(observer) => Pending::ObserverLost(observer),
        Event::Answer(ticket, answer) if limits::HAS_CLIENT => {
            let gust_ocf::Answer { peer, status, body, generation, is_observing } = answer;
            let body = if body.is_empty() { none() } else { values::byte_array(body) };
            let is_ocf = generation == Generation::Ocf;
            Pending::Outcome(ticket, Ok(Response { peer, status, is_ocf, is_observing, body }))
        }
        Event::Failed(ticket, failure) => Pending::Outcome(ticket, Err(failure)),
        _ => return,
    });
}

/// An object of the terms, or `undefined` if there are none.
fn query<V: Value>(terms: Values) -> V {
    let mut query = V::undefined();
    for term in terms {
        if query.is_undefined() {
            query = V::object();
        }
        let mut parts = term.splitn(2, |&byte| byte == b'=');
        let name = str::from_utf8(parts.next().unwrap_or_default()).unwrap_or_default();
        query.put(name, values::text(parts.next().unwrap_or_default()));
    }
    query
}

fn take<H: Host>(event: Pending<H::Value>) -> Result {
    match event {
        Pending::Request(arrival) if limits::HAS_SERVER => dispatch::receive::<H>(arrival),
        Pending::ObserverLost(ticket) if limits::HAS_SERVER => dispatch::lose_observer::<H>(ticket),
        Pending::Outcome(ticket, outcome) if limits::HAS_CLIENT => {
            outcomes::receive::<H>(ticket, outcome)
        }
        Pending::NetworkChange => super::network_changed::<H>(),
        _ => Ok(()),
    }
}

/// Gives each waiting event a turn. Any of them may stop the stack, which drops the rest.
pub fn deliver<H: Host>() -> Result {
    loop {
        let mut pending = state::<H>().pending.borrow_mut();
        if pending.is_empty() {
            break;
        }
        let event = pending.remove(0);
        drop(pending);
        if !event_loop::is_stopping::<H>() {
            report::if_thrown::<H>(take::<H>(event).map(nothing));
            event_loop::finish_turn::<H>();
        }
    }
    schedule::<H>()
}
