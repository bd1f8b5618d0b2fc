//! `require('ocf')`. The protocol is the `gust-ocf` crate, and the API is `ocf.js` with its parts.
//!
//! This joins the two, and gives the stack its sockets and its timer. No script code runs while the
//! stack is borrowed: what it reports is queued, and each event gets a turn afterwards.

mod calls;
pub mod driver;
mod events;
mod inert;
mod sockets;
#[cfg(CONFIG_GUST_FS)]
mod storage;
mod values;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_core::{Service, cache, timers};
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_ocf::{Endpoint, Event, Millis, Outside, Stack, Turn, limits};

use self::driver::OcfPolicy;
use crate::Host;
use crate::ids::ocf::cached;
use crate::sockets::driver::Net;

/// Devices and resources of peers that a script can know at once.
const DEVICES: usize = gust_hal::limits::setting(option_env!("CONFIG_GUST_OCF_MAX_DEVICES"), 128);
const REMOTE_RESOURCES: usize =
    gust_hal::limits::setting(option_env!("CONFIG_GUST_OCF_MAX_REMOTE_RESOURCES"), 2048);

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::OCF, || {
        let native = H::Value::object();
        native.put("global", H::Value::global());
        native.put("errorClasses", gust_core::errors::classes::<H>()?);
        native.put("allowsInsecure", H::Value::boolean(H::OcfPolicy::allows_insecure()));
        native.put("maxDevices", H::Value::int(DEVICES as i32));
        native.put("maxResources", H::Value::int(REMOTE_RESOURCES as i32));
        calls::install::<H>(&native);
        #[cfg(CONFIG_GUST_FS)]
        storage::install::<H>(&native);
        cache::run_own::<H>("ocf.js", native)
    })
}

/// What the module keeps for one run.
pub struct State<H: Host> {
    stack: RefCell<Stack<Vec<u8>>>,
    /// Room for one datagram.
    inbox: RefCell<Vec<u8>>,
    sockets: sockets::Sockets,
    /// The array of functions that take events. It is there while the stack has its memory, and
    /// owns the sockets.
    handlers: RefCell<Option<H::Value>>,
    pending: RefCell<Vec<events::Pending<H::Value>>>,
    inert: inert::Resources<H::Value>,
    now: Cell<Millis>,
    /// The id of the timer for the next tick, and its time.
    timer: Cell<Option<(usize, Millis)>>,
}

impl<H: Host> Default for State<H> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            stack: RefCell::new(Stack::new(Vec::new())),
            inbox: RefCell::default(),
            sockets: Default::default(),
            handlers: RefCell::default(),
            pending: RefCell::default(),
            inert: Default::default(),
            now: Cell::default(),
            timer: Cell::default(),
        }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.handlers.take();
        self.pending.take();
        self.inert.clear();
    }
}

fn state<H: Host>() -> &'static State<H> {
    &H::runtime().services.ocf
}

fn zeroed<H: Host>(length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.grow_exactly(length).map_err(|_| H::Value::native_heap_exhausted())?;
    bytes.resize(length, 0);
    Ok(bytes)
}

/// Gives the stack its memory. It is then ready for all but the network.
fn prepare<H: Host>(handlers: &H::Value) -> Result {
    let state = state::<H>();
    let (memory, inbox) = (zeroed::<H>(limits::MEMORY)?, zeroed::<H>(limits::DATAGRAM + 1)?);
    // One tick can end every observer and every request, and none of that may go unreported.
    let most = limits::OBSERVERS + limits::REQUESTS + limits::EXCHANGES;
    state.pending.borrow_mut().grow(most).map_err(|_| H::Value::native_heap_exhausted())?;
    state.stack.borrow_mut().reset(memory);
    state.inbox.replace(inbox);
    state.handlers.replace(Some(handlers.clone()));
    Ok(())
}

/// Closes the sockets and gives the memory back.
fn release<H: Host>() {
    let state = state::<H>();
    sockets::close::<H>();
    cancel_timer::<H>();
    state.handlers.take();
    state.pending.take();
    state.inert.clear();
    state.inbox.take();
    state.stack.borrow_mut().reset(Vec::new());
}

struct Surroundings<H>(core::marker::PhantomData<H>);

impl<H: Host> Outside for Surroundings<H> {
    fn send(&mut self, peer: Endpoint, datagram: &mut [u8]) -> bool {
        sockets::send::<H>(peer, datagram)
    }

    fn event(&mut self, event: Event<'_>) {
        events::queue::<H>(event);
    }

    fn random(&mut self) -> u32 {
        // Starting made UUIDs from the same source, so it works.
        let mut bytes = [0; 4];
        let _ = H::Net::random(&mut bytes);
        u32::from_le_bytes(bytes)
    }
}

/// Lends the stack, unless it has been stopped.
#[inline(never)]
fn with_stack<H: Host>(action: &mut dyn FnMut(&mut Turn)) {
    state::<H>().now.set(H::now() / 1000);
    with_stack_again::<H>(action);
}

/// Likewise, as of the last time. That spares reading the clock twice for one datagram.
#[inline(never)]
fn with_stack_again<H: Host>(action: &mut dyn FnMut(&mut Turn)) {
    let state = state::<H>();
    if state.handlers.borrow().is_some() {
        let mut outside = Surroundings::<H>(core::marker::PhantomData);
        action(&mut state.stack.borrow_mut().at(state.now.get(), &mut outside));
    }
}

fn cancel_timer<H: Host>() {
    if let Some((id, _)) = state::<H>().timer.take() {
        timers::cancel_call::<H>(id);
    }
}

/// Makes sure of a tick by the stack's deadline, or at once if events are waiting.
#[inline(never)]
fn schedule<H: Host>() -> Result {
    let state = state::<H>();
    let due =
        if state.pending.borrow().is_empty() { state.stack.borrow().deadline() } else { Some(0) };
    if let Some(due) = due.filter(|&due| state.timer.get().is_none_or(|(_, set)| due < set)) {
        cancel_timer::<H>();
        let tick = H::Value::function(|_| {
            self::state::<H>().timer.set(None);
            with_stack::<H>(&mut |stack| stack.tick());
            events::deliver::<H>().map(|()| H::Value::undefined())
        });
        state.timer.set(Some((timers::call_at::<H>(&tick, due * 1000)?, due)));
    }
    Ok(())
}
