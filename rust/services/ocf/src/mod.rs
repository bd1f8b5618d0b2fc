//! `require('ocf')`. The protocol is the `gust-ocf` crate, `model` is what the API knows and decides,
//! and `api` is what scripts see of it.
//!
//! This gives the stack its sockets and its timer. No script code runs while the stack is borrowed:
//! what it reports is queued, and each event gets a turn afterwards.

mod api;
mod calls;
pub mod driver;
mod events;
mod failures;
mod model;
mod script;
mod sockets;
mod storage;
mod values;
mod words;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_core::{Service, cache, timers};
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_ocf::{Endpoint, Error, Event, Millis, Outside, Stack, Turn, limits};

use self::model::peers::Peers;
use self::model::registry::Registry;
use self::model::watches::Watches;
use self::words::Held;
use crate::Host;
use crate::ids::ocf::cached;
use crate::sockets::driver::Net;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::OCF, || {
        let module = cache::run_own::<H>("ocf.js", calls::natives::<H>()?)?;
        Held::Module.set::<H>(&module);
        Ok(module)
    })
}

/// What the module keeps for one run.
pub struct State<H: Host> {
    stack: RefCell<Stack<Vec<u8>>>,
    /// Room for one datagram.
    inbox: RefCell<Vec<u8>>,
    /// Room for a short answer, so that most need no allocation.
    spare: Cell<Vec<u8>>,
    sockets: sockets::Sockets,
    /// Whether the stack has its memory.
    is_prepared: Cell<bool>,
    pending: RefCell<Vec<events::Pending<H::Value>>>,
    /// The value of each [`words::Word`], and of each [`Held`].
    words: RefCell<Vec<H::Value>>,
    held: RefCell<Vec<H::Value>>,
    identity: api::identity::Flags,
    registry: RefCell<Registry<H::Value>>,
    peers: RefCell<Peers<H::Value>>,
    watches: RefCell<Watches<H::Value>>,
    search: RefCell<api::searches::Search>,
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
            spare: Cell::default(),
            sockets: Default::default(),
            is_prepared: Cell::default(),
            pending: RefCell::default(),
            words: RefCell::default(),
            held: RefCell::default(),
            identity: Default::default(),
            registry: RefCell::default(),
            peers: RefCell::default(),
            watches: RefCell::default(),
            search: RefCell::default(),
            now: Cell::default(),
            timer: Cell::default(),
        }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.pending.take();
        self.words.take();
        self.held.take();
        self.registry.take();
        self.peers.take();
        self.watches.take();
    }
}

fn state<H: Host>() -> &'static State<H> {
    &H::runtime().services.ocf
}

fn zeroed<H: Host>(length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    H::Value::if_room(bytes.grow_exactly(length))?;
    bytes.resize(length, 0);
    Ok(bytes)
}

/// Gives the stack its memory. It is then ready for all but the network.
fn prepare<H: Host>(session: &H::Value) -> Result {
    let state = state::<H>();
    let (memory, inbox) = (zeroed::<H>(limits::MEMORY)?, zeroed::<H>(limits::DATAGRAM + 1)?);
    // One tick can end every observer and every request, and none of that may go unreported.
    let most = limits::OBSERVERS + limits::REQUESTS + limits::EXCHANGES;
    H::Value::if_room(state.pending.borrow_mut().grow(most))?;
    state.stack.borrow_mut().reset(memory);
    state.inbox.replace(inbox);
    state.is_prepared.set(true);
    Held::Session.set::<H>(session);
    Ok(())
}

/// Ends the session: closes the sockets and gives the memory back.
fn release<H: Host>() -> Result {
    let state = state::<H>();
    if api::peers::is_asking::<H>() {
        api::searches::stop::<H>()?;
    }
    let was_serving = api::resources::is_serving::<H>();
    let outcome = if was_serving { api::resources::stop::<H>() } else { Ok(()) };
    sockets::close::<H>();
    cancel_timer::<H>();
    words::forget_session::<H>();
    state.is_prepared.set(false);
    state.pending.take();
    state.inbox.take();
    state.spare.take();
    state.stack.borrow_mut().reset(Vec::new());
    if was_serving {
        state.registry.take();
        return outcome.and_then(|()| api::identity::publish::<H>());
    }
    Ok(())
}

/// The network has come up, or has another address.
fn network_changed<H: Host>() -> Result {
    if api::resources::is_serving::<H>() {
        api::resources::show_addresses::<H>()?;
    }
    api::searches::adjust_later::<H>()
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
    if state.is_prepared.get() {
        let mut outside = Surroundings::<H>(core::marker::PhantomData);
        action(&mut state.stack.borrow_mut().at(state.now.get(), &mut outside));
    }
}

/// The number that a call of the stack gave, or its refusal.
type Attempt = Result<core::result::Result<u32, Error>>;

/// Calls the stack, and makes sure of any tick that it then needs.
#[inline(never)]
fn attempt<H: Host>(
    action: &mut dyn FnMut(&mut Turn) -> core::result::Result<u32, Error>,
) -> Attempt {
    let mut outcome = Err(Error::Gone);
    with_stack::<H>(&mut |stack| outcome = action(stack));
    schedule::<H>().map(|()| outcome)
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
