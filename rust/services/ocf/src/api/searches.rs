//! Keeps the stack's one search, and the check for lost devices, in line with who waits for them.

use core::cell::RefMut;
use core::slice;

use gust_engine::{Result, Value, ValueExt};
use gust_ocf::{Code, Failure, Ticket};

use super::peers::{self, peers};
use super::{finding, listings, outcomes, reports};
use crate::Host;
use crate::ocf::model::watches::{Audience, Stage, Topic, Watch, Watches};
use crate::ocf::script::{self, elements, includes, later, nothing};
use crate::ocf::words::{Held, Word};
use crate::ocf::{attempt, failures, sockets, state, values};
use crate::sockets::driver::Net;

pub const LISTING: &str = "/oic/res";
pub const SEARCH_TIME: i32 = 5000;
const PRESENCE_PERIOD: i32 = 3000;

#[derive(Clone, Copy)]
pub enum Trouble {
    Devices,
    Resources,
    BadReply,
    TooLarge,
    MemoryFull,
}

#[derive(Default)]
pub struct Search {
    pub ticket: Option<Ticket>,
    /// Whether it asks for every link.
    is_complete: bool,
    /// A bit for each [`Trouble`] that it has reported.
    troubles: u8,
    is_adjust_due: bool,
    /// From then on, the listeners of the classic client ask for nothing by themselves.
    pub has_classic_searched: bool,
}

#[inline(never)]
pub fn search<H: Host>() -> RefMut<'static, Search> {
    state::<H>().search.borrow_mut()
}

#[inline(never)]
pub fn watches<H: Host>() -> RefMut<'static, Watches<H::Value>> {
    state::<H>().watches.borrow_mut()
}

/// The records of the watches that pass `test`.
#[inline(never)]
fn records<H: Host>(test: fn(&Watch<H::Value>) -> bool) -> script::Elements<H::Value> {
    let records = H::Value::array();
    watches::<H>().list().iter().filter(|it| test(it)).for_each(|it| records.push(&it.record));
    elements(records)
}

pub fn event_of<H: Host>(topic: Topic) -> H::Value {
    match topic {
        Topic::Resources => Word::ResourceFound,
        Topic::Devices => Word::DeviceFound,
        Topic::Platforms => Word::PlatformFound,
        Topic::Losses | Topic::Nothing => Word::DeviceLost,
    }
    .value::<H>()
}

#[inline(never)]
pub fn is_handle<H: Host>(emitter: &H::Value) -> Result<bool> {
    Word::IsHandle.is_set::<H>(&Word::State.of::<H>(emitter)?)
}

/// Whether a client has listeners that ask for passive discovery. One that was passed to a `find…`
/// call asks only for what that call did.
#[inline(never)]
pub fn is_listening<H: Host>(client: &H::Value, event: &H::Value) -> Result<bool> {
    let has_searched = search::<H>().has_classic_searched;
    if has_searched && !event.is(&Word::DeviceLost.value::<H>()) && !is_handle::<H>(client)? {
        return Ok(false);
    }
    for listener in elements(Word::Listeners.call::<H>(client, slice::from_ref(event))?).flatten() {
        if !records::<H>(|_| true).flatten().any(|watch| {
            Word::Listener.read::<H>(&watch).is(&listener)
                && Word::Event.read::<H>(&watch).is(event)
        }) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Each trouble is reported once for each search, whatever peers send.
#[inline(never)]
pub fn complain<H: Host>(trouble: Trouble, message: &[&str]) -> Result {
    let before = search::<H>().troubles;
    search::<H>().troubles |= 1 << trouble as u8;
    if before >> trouble as u8 & 1 == 0 {
        let error = failures::create::<H>("OcfDiscoveryError", message, &H::Value::undefined(), 0)?;
        Word::Emit.call::<H>(&Held::Session.get::<H>(), &[H::Value::string("error"), error])?;
    }
    Ok(())
}

/// Takes a reply to the search.
pub fn take_reply<H: Host>(
    outcome: core::result::Result<Code, Failure>,
    answer: &H::Value,
) -> Result {
    let is_complete = search::<H>().is_complete;
    match outcome {
        Ok(Code::CONTENT) if !listings::absorb::<H>(answer, Audience::Everyone, is_complete)? => {
            let origin = Word::Origin.read::<H>(answer).to_name();
            complain::<H>(Trouble::BadReply, &["a bad discovery reply from ", &origin])
        }
        // A transfer that fails is made again when the search repeats, unless it can never fit.
        Err(failure @ (Failure::TooLarge | Failure::MemoryFull)) => {
            let trouble =
                if failure == Failure::TooLarge { Trouble::TooLarge } else { Trouble::MemoryFull };
            complain::<H>(trouble, &["discovery: ", outcomes::reason(failure)])
        }
        _ => Ok(()),
    }
}

/// A device that does not answer may have a new address.
pub fn refresh_addresses<H: Host>() -> Result {
    let watch = Word::Timeout.holding::<H>(&H::Value::int(SEARCH_TIME));
    finding::add::<H>(&watch, Topic::Nothing, Stage::Waiting, &H::Value::undefined())?;
    adjust_later::<H>()
}

pub fn adjust_later<H: Host>() -> Result {
    if peers::is_asking::<H>() && !core::mem::replace(&mut search::<H>().is_adjust_due, true) {
        let adjust = H::Value::function(|_| adjust::<H>().map(nothing));
        later::<H>(adjust, &H::Value::undefined())?;
    }
    Ok(())
}

/// Brings the watches of listeners into line with those, and the search with the watches.
pub fn adjust<H: Host>() -> Result {
    search::<H>().is_adjust_due = false;
    for watch in records::<H>(|it| matches!(it.stage, Stage::Asking | Stage::Lasting)).flatten() {
        let event = Word::Event.read::<H>(&watch);
        let listeners = Word::Listeners.call::<H>(&Word::Client.read::<H>(&watch), &[event])?;
        if !includes(&listeners, &Word::Listener.read::<H>(&watch))? {
            watches::<H>().remove(&watch);
        }
    }
    let mut is_new = false;
    for topic in Topic::OF_LISTENERS {
        let event = event_of::<H>(topic);
        let mut is_wanted = topic == Topic::Losses
            && peers::device_where::<H>(&peers::awaits_deletion::<H>)?.is_some();
        for client in reports::clients::<H>().flatten() {
            is_wanted = is_wanted || is_listening::<H>(&client, &event)?;
        }
        let standing = watches::<H>().standing(topic);
        match (standing, is_wanted) {
            (None, true) => {
                finding::add::<H>(
                    &Word::Event.holding::<H>(&event),
                    topic,
                    Stage::Standing,
                    &H::Value::undefined(),
                )?;
                is_new = true;
            }
            (Some(watch), false) => drop(watches::<H>().remove(&watch)),
            _ => {}
        }
        if topic == Topic::Losses {
            follow_presence::<H>(is_wanted)?;
        }
    }
    if sockets::are_open::<H>() && H::Net::is_up() { send::<H>(is_new) } else { Ok(()) }
}

#[inline(never)]
fn follow_presence<H: Host>(is_wanted: bool) -> Result {
    let timer = Held::PresenceTimer.get::<H>();
    if !is_wanted {
        script::clear_timer::<H>(&timer)?;
        Held::PresenceTimer.set::<H>(&H::Value::undefined());
    } else if timer.is_undefined() {
        let check = H::Value::function(|_| peers::check_presence::<H>().map(nothing));
        let timer = script::timer::<H>("setInterval", &[check, H::Value::int(PRESENCE_PERIOD)])?;
        Held::PresenceTimer.set::<H>(&timer);
        let now = peers::now::<H>();
        peers::<H>().devices.iter_mut().for_each(|device| device.heard = now);
    }
    Ok(())
}

/// Starts the search afresh if anyone new waits for it, or if it is to ask for something else.
fn send<H: Host>(has_new_listener: bool) -> Result {
    let scope = watches::<H>().scope().map(|kind| kind.map(values::text::<H::Value>));
    let is_complete = matches!(scope, Some(None));
    let uri = match scope {
        None => H::Value::undefined(),
        Some(None) => H::Value::string(LISTING),
        Some(Some(kind)) => {
            let global = H::Value::global();
            let kind = global.get("encodeURIComponent")?.call(&global, &[kind])?.to_utf8()?;
            H::Value::string_from_parts(&[LISTING, "?rt=", &kind])?
        }
    };
    let has_new_call = watches::<H>().list().iter().any(|watch| watch.stage == Stage::Waiting);
    if !has_new_call && !has_new_listener && uri.is(&Held::SearchUri.get::<H>()) {
        return Ok(());
    }
    let text = uri.to_utf8()?;
    let outcome = attempt::<H>(&mut |stack| {
        if text.is_empty() {
            stack.stop_searching();
            return Ok(0);
        }
        stack.search(&text).map(|ticket| ticket.0)
    })?;
    Held::SearchUri.set::<H>(&uri);
    let mut search = search::<H>();
    (search.ticket, search.is_complete, search.troubles) =
        (outcome.ok().map(Ticket), is_complete, 0);
    drop(search);
    let mut waiting = records::<H>(|watch| watch.stage == Stage::Waiting).flatten();
    waiting.try_for_each(|watch| finding::start::<H>(&watch, outcome.err()))
}

/// Ends the timers, and forgets all that the client knows.
pub fn stop<H: Host>() -> Result {
    let mut calls = records::<H>(|_| true).flatten();
    let state = state::<H>();
    state.peers.take();
    state.watches.take();
    state.search.take();
    follow_presence::<H>(false)?;
    calls.try_for_each(|watch| script::clear_timer::<H>(&Word::Timer.read::<H>(&watch)))
}
