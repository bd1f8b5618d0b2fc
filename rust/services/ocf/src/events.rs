//! What the stack reports, as calls of the functions in the array of handlers.

use gust_core::event_loop;
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_ocf::coap::Values;
use gust_ocf::{Event, Generation, Observation, Ticket, limits};

use super::{inert, schedule, state, values};
use crate::Host;

/// The place of each function in the array, and its arguments.
#[derive(Clone, Copy)]
enum Handler {
    /// `(ticket, method, resource id or else path, query?, body?, ±observer?)`
    Request,
    /// `(observer)`
    ObserverLost,
    /// `(ticket, status or -1 - failure, origin, isOcf, body?, isObserving)`
    Answer,
    /// `()`
    NetworkChange,
}

pub struct Pending<V> {
    handler: Handler,
    args: [V; 6],
}

fn push<H: Host>(handler: Handler, fill: &mut dyn FnMut(&mut [H::Value; 6])) {
    let mut args = core::array::from_fn(|_| H::Value::undefined());
    fill(&mut args);
    let mut pending = state::<H>().pending.borrow_mut();
    // Room for the most that one call can report was reserved at the start.
    if pending.grow(1).is_ok() {
        pending.push(Pending { handler, args });
    }
}

pub fn queue_network_change<H: Host>() {
    push::<H>(Handler::NetworkChange, &mut |_| {});
}

fn ticket_value<V: Value>(ticket: Ticket) -> V {
    V::int(ticket.0 as i32)
}

pub fn queue<H: Host>(event: Event) {
    let handler = match &event {
        Event::Request(request) if inert::hold::<H>(request) => return,
        Event::Request(_) => Handler::Request,
        Event::ObserverLost(_) => Handler::ObserverLost,
        Event::Answer(..) | Event::Failed(..) => Handler::Answer,
    };
    push::<H>(handler, &mut |args| match &event {
        Event::Request(_) if !limits::HAS_SERVER => {}
        Event::Answer(..) if !limits::HAS_CLIENT => {}
        Event::Request(request) => {
            args[0] = ticket_value(request.ticket);
            args[1] = H::Value::int(request.method.0.into());
            args[2] = match request.resource {
                Some(id) => H::Value::int(id.0.into()),
                None => H::Value::string(request.path),
            };
            args[3] = query(request.query.clone());
            if let Some(body) = request.body {
                args[4] = values::byte_array(body.bytes());
            }
            match request.observation {
                Some(Observation::Starts(observer)) => args[5] = ticket_value(observer),
                Some(Observation::Ends(observer)) => args[5] = H::Value::int(-(observer.0 as i32)),
                None => {}
            }
        }
        Event::ObserverLost(observer) => args[0] = ticket_value(*observer),
        Event::Answer(ticket, answer) => {
            args[0] = ticket_value(*ticket);
            args[1] = H::Value::int(answer.status.decimal() as i32);
            args[2] = values::text(&answer.peer.origin());
            args[3] = H::Value::boolean(answer.generation == Generation::Ocf);
            if !answer.body.is_empty() {
                args[4] = values::byte_array(answer.body);
            }
            args[5] = H::Value::boolean(answer.is_observing);
        }
        Event::Failed(ticket, failure) => {
            args[0] = ticket_value(*ticket);
            args[1] = H::Value::int(-1 - *failure as i32);
        }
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

/// Gives each waiting event a turn. Any of them may stop the stack, which drops the rest.
pub fn deliver<H: Host>() -> Result {
    let state = state::<H>();
    if limits::HAS_SERVER {
        inert::answer_held::<H>();
    }
    loop {
        let mut pending = state.pending.borrow_mut();
        let handlers = state.handlers.borrow();
        let Some(owner) = handlers.as_ref().filter(|_| !pending.is_empty()).cloned() else {
            break;
        };
        let event = pending.remove(0);
        drop((pending, handlers));
        event_loop::dispatch::<H>(&owner.get_index(event.handler as u32)?, &owner, &event.args);
    }
    schedule::<H>()
}
