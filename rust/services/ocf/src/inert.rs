//! Answers a retrieve that no handler, listener or translator would see, without any JavaScript.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_core::report;
use gust_engine::{Grow, Kind, Result, Value, ValueExt};
use gust_ocf::{Code, Incoming, ResourceId, Ticket};

use super::values::{self, Floats};
use super::{state, with_stack, with_stack_again};
use crate::Host;

#[derive(Clone)]
struct Inert<V> {
    id: ResourceId,
    /// Its `Entry` in `ocf_server.js`, and the object that the script has.
    entry: V,
    resource: V,
}

pub struct Resources<V> {
    list: RefCell<Vec<Inert<V>>>,
    /// The string "properties", which would cost more to make each time than to look up.
    key: RefCell<Option<V>>,
    /// A request that waits for the stack to be free.
    held: Cell<Option<(Ticket, ResourceId)>>,
}

impl<V> Default for Resources<V> {
    fn default() -> Self {
        Self { list: RefCell::default(), key: RefCell::default(), held: Cell::default() }
    }
}

impl<V> Resources<V> {
    pub fn clear(&self) {
        self.list.take();
        self.key.take();
        self.held.take();
    }
}

/// `setInert(id, entry?)`. With no entry, the resource's requests go to JavaScript.
pub fn set<H: Host>(id: ResourceId, entry: &H::Value) -> Result {
    let resource = (!entry.is_undefined()).then(|| entry.get("resource")).transpose()?;
    let mut list = state::<H>().inert.list.borrow_mut();
    list.retain(|inert| inert.id != id);
    // With no room, it is only slower.
    let resource = resource.filter(|_| list.grow(1).is_ok());
    with_stack::<H>(&mut |stack| stack.set_inert(id, resource.is_some()));
    if let Some(resource) = resource {
        list.push(Inert { id, entry: entry.clone(), resource });
    }
    Ok(())
}

/// Keeps a request for [`answer_held`], if it is one for that and none is kept yet.
pub fn hold<H: Host>(request: &Incoming) -> bool {
    let held = &state::<H>().inert.held;
    let id = request.resource.filter(|_| request.is_inert && held.get().is_none());
    id.inspect(|&id| held.set(Some((request.ticket, id)))).is_some()
}

pub fn answer_held<H: Host>() {
    let Some((ticket, id)) = state::<H>().inert.held.take() else {
        return;
    };
    let (status, body) = match representation::<H>(id) {
        Ok(body) => (Code::CONTENT, body),
        Err(thrown) => {
            report::if_thrown::<H>(Err(thrown));
            (Code::SERVER_ERROR, Vec::new())
        }
    };
    // It fails only if a getter has stopped the stack.
    with_stack_again::<H>(&mut |stack| _ = stack.respond(ticket, status, &body));
}

fn representation<H: Host>(id: ResourceId) -> Result<Vec<u8>> {
    let resources = &state::<H>().inert;
    let Some(inert) = resources.list.borrow().iter().find(|inert| inert.id == id).cloned() else {
        return Ok(Vec::new());
    };
    let key =
        resources.key.borrow_mut().get_or_insert_with(|| H::Value::string("properties")).clone();
    let properties = inert.resource.get_by(&key)?;
    let properties =
        if properties.kind() == Kind::Object { properties } else { H::Value::object() };
    values::encode::<H>(&properties, &|| {
        let names = inert.resource.get("floatProperties")?;
        Ok(Floats { received: inert.entry.get("floats")?, names })
    })
}
