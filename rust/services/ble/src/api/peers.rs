//! The radio's events, and the subscriptions and notifications of each peer.

use gust_core::errors::Decimal;
use gust_core::{buffer, event_loop, report};
use gust_engine::{Result, Value, ValueExt};

use super::stack::{self, News};
use super::values::{self, Stored};
use super::{Dialect, Owner, Peer, Peers, describe, requests, state};
use crate::Host;
use crate::ble::driver::Ble;
use crate::ble::model::Record;
use crate::ble::model::access::Properties;
use crate::ble::model::exchange::{MAX_VALUE, Operation};
use crate::ble::model::links::{Event, NOTIFICATION_HEADER};
use crate::ble::model::outbox;
use crate::ble::model::service::Kind;
use crate::ble::model::subscriptions::Subscription;

const LOSS_REPORT_PERIOD: u32 = 1000;
const SMALLEST_MTU: u16 = 23;

/// A copy of the list, which script code cannot change.
#[inline(never)]
pub fn all<H: Host>() -> Peers {
    state::<H>().peers.borrow().clone()
}

/// Gives the next event of the platform's host its turn.
pub fn deliver<H: Host>() -> Result {
    if let Some((event, data)) = next_event::<H>()?
        && !event_loop::is_stopping::<H>()
    {
        report::if_thrown::<H>(handle::<H>(event, &data).map(|()| data));
        event_loop::finish_turn::<H>();
    }
    Ok(())
}

/// Not inlined, so that the data has left the stack by the time script code runs.
#[inline(never)]
fn next_event<H: Host>() -> Result<Option<(Event, H::Value)>> {
    let mut data = [0; MAX_VALUE];
    Ok(match H::Ble::next_event(&mut data) {
        Some(event @ Event::Request(_, request)) if request.operation != Operation::Read => {
            let data = data.get(..request.size.into()).unwrap_or_default();
            Some((event, buffer::from_slice::<H>(data)?))
        }
        event => event.map(|event| (event, H::Value::null())),
    })
}

/// `data` is that of a write, or else `null`.
pub fn handle<H: Host>(event: Event, data: &H::Value) -> Result {
    let state = state::<H>();
    let find = |number| state.peers.borrow().iter().find(|peer| peer.number == number).copied();
    match event {
        Event::Connected(number, address) => {
            // There is room, since the radio has no more numbers than that.
            let _ = state.peers.borrow_mut().push(Peer { number, address });
            stack::resume_advertising::<H>(false)?;
            stack::tell::<H>(News::Connected(&address))?;
        }
        Event::Vacancy => stack::resume_advertising::<H>(true)?,
        Event::Expired => values::warn::<H>("a request got no answer in 5 s, and was refused", ""),
        Event::Disconnected(number) => {
            let Some(peer) = find(number) else { return Ok(()) };
            state.peers.borrow_mut().retain(|other| other.number != number);
            state.outbox.borrow().cancel(Some(number), &(0..u16::MAX));
            send_next::<H>(number);
            end_subscriptions::<H>(&peer, &|_| true);
            stack::tell::<H>(News::Disconnected(&peer.address))?;
        }
        Event::Sent(number, is_delivered) if state.outbox.borrow().is_sending(number) => {
            state.outbox.borrow_mut().losses += u32::from(!is_delivered);
            report::if_thrown::<H>(report_loss_soon::<H>());
            // It counts as sending until the script has heard, so what that sends waits its turn.
            finish::<H>(number, is_delivered);
            send_next::<H>(number);
        }
        Event::Sent(..) => {}
        Event::Subscription(target) => {
            if let Some(peer) = find(target.peer)
                && let Some((owner, _)) = owner_at::<H>(target.attribute)
            {
                let rows = target.attribute..target.attribute + 1;
                state.outbox.borrow().cancel(Some(target.peer), &rows);
                let is_news = state.subscriptions.borrow_mut().set(target, owner.clone());
                if H::Value::if_room(is_news)? {
                    announce::<H>(&owner, target.mode != Properties::NONE, &peer);
                }
            }
        }
        Event::Request(id, request) => {
            if let Some(peer) = find(request.peer)
                && let Some((owner, kind)) = owner_at::<H>(request.attribute)
            {
                requests::serve::<H>(id, &request, &peer, &owner, kind, data)?;
            }
        }
    }
    Ok(())
}

#[inline(never)]
fn owner_at<H: Host>(attribute: u16) -> Option<(Owner<H::Value>, Kind)> {
    let table = state::<H>().table.borrow();
    let (service, place, part) = table.value_at(attribute)?;
    Some((describe::owner(service, place), part.kind))
}

/// Ends the subscriptions whose values have been withdrawn.
pub fn end_lapsed<H: Host>() {
    all::<H>().iter().for_each(|peer| end_subscriptions::<H>(peer, &|each| each.has_lapsed));
}

type Listed<H> = Subscription<Owner<<H as gust_core::Host>::Value>>;

#[inline(never)]
fn end_subscriptions<H: Host>(peer: &Peer, chosen: &dyn Fn(&Listed<H>) -> bool) {
    let take = || state::<H>().subscriptions.borrow_mut().take(peer.number, chosen);
    while let Some(ended) = take() {
        announce::<H>(&ended.owner, false, peer);
    }
}

/// Passes on the subscriptions to a characteristic of the peers that are there.
#[inline(never)]
fn each_subscription<H: Host>(object: &H::Value, visit: &mut dyn FnMut(&Listed<H>)) {
    let peers = state::<H>().peers.borrow();
    for each in state::<H>().subscriptions.borrow().all() {
        if each.owner.object.is(object) && peers.iter().any(|it| it.number == each.target.peer) {
            visit(each);
        }
    }
}

/// Tells a characteristic that a subscription has begun or ended.
#[inline(never)]
fn announce<H: Host>(owner: &Owner<H::Value>, is_on: bool, peer: &Peer) {
    let object = &owner.object;
    let mut count = 0;
    each_subscription::<H>(object, &mut |_| count += 1);
    report::if_thrown::<H>(match (owner.dialect, count) {
        #[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
        (Dialect::Peripheral, _) => super::peripheral::subscribed::<H>(object, is_on, peer),
        (_, 0) => call_handler::<H>(object, "onUnsubscribe", &[]),
        (_, 1) if is_on => {
            let update =
                H::Value::function(|call| notify::<H>(&call.callee.internal(), call.arg(0)));
            let size = H::Value::int(max_value_size::<H>(peer.number).into());
            call_handler::<H>(object, "onSubscribe", &[size, values::closure(update, 0, object)])
        }
        _ => return,
    });
}

/// Calls a characteristic's handler, if it has one.
#[inline(never)]
fn call_handler<H: Host>(object: &H::Value, name: &str, args: &[H::Value]) -> Result<H::Value> {
    let handler = values::member(object, name)?;
    if handler.is_function() { handler.call(object, args) } else { Ok(handler) }
}

#[inline(never)]
fn max_value_size<H: Host>(peer: u8) -> u16 {
    radio!(mtu(peer)).max(SMALLEST_MTU) - NOTIFICATION_HEADER
}

/// Queues data for each subscriber, and says whether they all had room.
pub fn notify<H: Host>(object: &H::Value, data: &H::Value) -> Result<H::Value> {
    let data = values::data::<H>(data)?;
    let data = buffer::contents(&data);
    let (mut targets, mut room, mut listener) = (0_u16, 0, H::Value::undefined());
    each_subscription::<H>(object, &mut |each| {
        targets = targets.saturating_add(1);
        room = room.max(max_value_size::<H>(each.target.peer));
        if each.owner.dialect == Dialect::Bleno {
            listener = object.clone();
        }
    });
    let mut is_queued = true;
    if targets > 0 {
        let size = outbox::message_size(targets, data.len().min(room.into()));
        let message = Stored::new(size, listener)?;
        outbox::compose(message.bytes(), targets, data);
        each_subscription::<H>(object, &mut |each| {
            is_queued &=
                each.has_lapsed || state::<H>().outbox.borrow_mut().post(&message, each.target);
        });
        report::if_thrown::<H>(report_loss_soon::<H>());
    }
    for peer in &all::<H>() {
        if !state::<H>().outbox.borrow().is_sending(peer.number) {
            send_next::<H>(peer.number);
        }
    }
    Ok(H::Value::boolean(is_queued))
}

/// The radio has nothing of this peer's any more.
#[inline(never)]
fn send_next<H: Host>(peer: u8) {
    let outbox = &state::<H>().outbox;
    outbox.borrow_mut().set_sending(peer, false);
    while !outbox.borrow_mut().send(peer, &mut |target, data| radio!(send(target, data))) {
        finish::<H>(peer, false);
    }
}

#[inline(never)]
fn finish<H: Host>(peer: u8, is_delivered: bool) {
    let Some(sent) = state::<H>().outbox.borrow_mut().finish(peer, is_delivered) else { return };
    let listener = sent.message.extra(0);
    let mut outcome = Ok(H::Value::undefined());
    for (mode, name) in [(Properties::NOTIFY, "onNotify"), (Properties::INDICATE, "onIndicate")] {
        if outcome.is_ok() && sent.modes.has_any(mode) {
            outcome = call_handler::<H>(&listener, name, &[]);
        }
    }
    report::if_thrown::<H>(outcome);
}

#[inline(never)]
fn report_loss_soon<H: Host>() -> Result<H::Value> {
    let state = state::<H>();
    if state.outbox.borrow().losses == 0 || state.is_reporting_loss.get() {
        return Ok(H::Value::undefined());
    }
    values::later::<H>(loss_reporter::<H>(), &[]).inspect(|_| state.is_reporting_loss.set(true))
}

/// Reports the losses, and then once a period for as long as there are more.
fn loss_reporter<H: Host>() -> H::Value {
    H::Value::function(|call| {
        let state = state::<H>();
        let losses = core::mem::take(&mut state.outbox.borrow_mut().losses);
        state.is_reporting_loss.set(false);
        if losses > 0 {
            let advice = " notifications were dropped; send fewer, or raise CONFIG_GUST_BLE_NOTIFY_QUEUE_SIZE";
            values::warn::<H>(Decimal::new(losses).as_str(), advice);
            values::after::<H>(LOSS_REPORT_PERIOD, call.callee.clone())?;
            state.is_reporting_loss.set(true);
        }
        Ok(H::Value::undefined())
    })
}
