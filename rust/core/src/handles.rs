//! Joins the platform's handles to the objects that own them.
//!
//! An owner stays referenced from here, so it is never collected while it can still be called back.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_engine::{Grow, Result, Value, ValueExt};
use gust_hal::{Event, Handle, Kind, Micros, Resource};

use crate::errors::{self, Decimal, ErrorKind};
use crate::tags::{self, Class};
use crate::{Call, Host, Service, events, report};

/// While events keep being lost, that is reported this often.
const LOSS_REPORT_PERIOD: Micros = 1_000_000;

/// How one kind of owner takes its events.
pub struct Behaviour<H: Host> {
    /// Passes an event on to the script.
    pub deliver: fn(&H::Value, Resource, Event) -> Result,
    /// Whether an event would reach script code, which keeps a host build running.
    pub is_heard: fn(&H::Value) -> Result<bool>,
    /// The property that names the owner in messages.
    pub name_key: &'static str,
}

struct Owner<H: Host> {
    handle: Handle,
    resource: Resource,
    object: H::Value,
    behaviour: &'static Behaviour<H>,
    unreported_loss: u32,
}

pub(crate) struct Owners<H: Host> {
    list: RefCell<Vec<Owner<H>>>,
    /// When the losses counted so far must be reported.
    loss_report_due: Cell<Option<Micros>>,
}

impl<H: Host> Default for Owners<H> {
    fn default() -> Self {
        Self { list: RefCell::default(), loss_report_due: Cell::new(None) }
    }
}

impl<H: Host> Owners<H> {
    pub fn clear(&self) {
        self.list.take();
    }
}

/// Lists a resource that raises no events, and so needs no owner.
pub fn claim<H: Host>(resource: Resource) -> Result<Handle> {
    H::with_mailbox(|mailbox| mailbox.open(resource)).ok_or_else(|| {
        let message = "too many open handles; close some, or raise CONFIG_GUST_MAX_HANDLES";
        errors::throw::<H>(ErrorKind::Range, &[message])
    })
}

/// Lists a resource as owned by `object`. Call this *before* acquiring the resource, so that it is
/// released even if the run dies in between.
pub fn open<H: Host>(
    object: &H::Value,
    resource: Resource,
    behaviour: &'static Behaviour<H>,
) -> Result<Handle> {
    let list = &H::runtime().owners.list;
    H::Value::if_room(list.borrow_mut().grow(1))?;
    let handle = claim::<H>(resource)?;
    list.borrow_mut().push(Owner {
        handle,
        resource,
        object: object.clone(),
        behaviour,
        unreported_loss: 0,
    });
    Ok(handle)
}

/// Lists a resource whose number is known only once it is acquired. Until then it is listed with a
/// number that nothing has, so that no step after `acquire` can fail and leave it unlisted.
pub fn acquire<H: Host>(
    owner: Option<(&H::Value, &'static Behaviour<H>)>,
    kind: Kind,
    acquire: &mut dyn FnMut() -> gust_hal::posix::Result<u8>,
) -> Result<gust_hal::posix::Result<(Handle, u8)>> {
    let handle = match owner {
        Some((object, behaviour)) => open::<H>(object, kind.of(u8::MAX), behaviour)?,
        None => claim::<H>(kind.of(u8::MAX))?,
    };
    let acquired = acquire();
    let mut list = H::runtime().owners.list.borrow_mut();
    match acquired {
        Ok(number) => {
            H::with_mailbox(|mailbox| mailbox.update(handle, kind.of(number)));
            if let Some(owner) = list.last_mut().filter(|owner| owner.handle == handle) {
                owner.resource = kind.of(number);
            }
        }
        Err(_) => {
            H::with_mailbox(|mailbox| mailbox.close(handle));
            list.retain(|owner| owner.handle != handle);
        }
    }
    Ok(acquired.map(|number| (handle, number)))
}

/// The object that owns `resource`, if any does.
pub fn owner_of<H: Host>(resource: Resource) -> Option<H::Value> {
    let list = H::runtime().owners.list.borrow();
    list.iter().find(|owner| owner.resource == resource).map(|owner| owner.object.clone())
}

/// Closes an object: releases its resources, and drops its listeners and all that is queued for it.
pub fn close<H: Host>(object: &H::Value) {
    report_losses::<H>();
    tags::close(object);
    disown::<H>(object);
    events::drop_listeners::<H>(object);
}

/// Releases an object's resources, but leaves it open.
pub fn disown<H: Host>(object: &H::Value) {
    H::runtime().owners.list.borrow_mut().retain(|owner| {
        let is_ours = owner.object.is(object);
        if is_ours {
            release::<H>(owner.handle);
        }
        !is_ours
    });
}

/// The `close` method of objects of `class`. It may be called again.
pub fn close_this<H: Host>(call: &Call<H>, class: Class) -> Result<H::Value> {
    if !tags::is_class(call.this, class) {
        tags::open_state::<H>(call.this, class, "close")?;
    }
    close::<H>(call.this);
    Ok(H::Value::undefined())
}

/// Releases all that the handle table lists. It touches neither the engine nor the native heap,
/// so it works whatever state a run ended in.
pub fn release_all<H: Host>() {
    while let Some((handle, _)) = H::with_mailbox(|mailbox| mailbox.resources().next()) {
        release::<H>(handle);
    }
}

/// Takes one resource off the list, and has its service give it back.
#[inline(never)]
pub fn release<H: Host>(handle: Handle) {
    match H::with_mailbox(|mailbox| mailbox.close(handle)) {
        Some(Resource { kind: Kind::NATIVE_MODULE, unit, .. }) => H::release_native_module(unit),
        Some(resource) => H::Services::release(resource),
        None => {}
    }
}

/// Delivers the events that are queued now, and no later ones.
pub(crate) fn deliver_events<H: Host>() {
    let owners = &H::runtime().owners;
    for _ in 0..H::with_mailbox(|mailbox| mailbox.pending()) {
        let Some(event) = H::with_mailbox(|mailbox| mailbox.take()) else {
            break;
        };
        let mut list = owners.list.borrow_mut();
        let Some(owner) = list.iter_mut().find(|owner| owner.handle == event.handle) else {
            continue;
        };
        owner.unreported_loss = owner.unreported_loss.saturating_add(event.dropped);
        if event.dropped > 0 && owners.loss_report_due.get().is_none() {
            owners.loss_report_due.set(Some(H::now() + LOSS_REPORT_PERIOD));
        }
        let (object, resource, deliver) =
            (owner.object.clone(), owner.resource, owner.behaviour.deliver);
        drop(list);
        report::if_thrown::<H>(deliver(&object, resource, event).map(|()| object));
    }
    if let Some(due) = owners.loss_report_due.get()
        && (H::with_mailbox(|mailbox| mailbox.pending()) == 0 || H::now() >= due)
    {
        report_losses::<H>();
    }
}

fn report_losses<H: Host>() {
    let owners = &H::runtime().owners;
    owners.loss_report_due.set(None);
    loop {
        let mut list = owners.list.borrow_mut();
        let Some(owner) = list.iter_mut().find(|owner| owner.unreported_loss > 0) else {
            return;
        };
        let count = Decimal::new(core::mem::take(&mut owner.unreported_loss));
        let (object, key) = (owner.object.clone(), owner.behaviour.name_key);
        drop(list);
        let name = object.get(key).and_then(|name| name.to_text());
        report::warn::<H>(&[
            count.as_str(),
            " events of ",
            &name.unwrap_or_else(H::Value::take_exception).to_name(),
            " were dropped; handle them faster, or raise CONFIG_GUST_EVENT_QUEUE_SIZE",
        ]);
    }
}

/// Whether any handle can still lead to script code.
pub(crate) fn can_call_back<H: Host>() -> bool {
    let owner_at = |index: usize| {
        let list = H::runtime().owners.list.borrow();
        list.get(index).map(|owner| (owner.object.clone(), owner.behaviour.is_heard))
    };
    H::with_mailbox(|mailbox| mailbox.pending()) > 0
        || (0..).map_while(owner_at).any(|(object, is_heard)| {
            is_heard(&object).map_err(H::Value::take_exception).unwrap_or(true)
        })
}
