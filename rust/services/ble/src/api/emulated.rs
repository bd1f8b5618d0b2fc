//! A radio in memory, for a board without a controller. [`super::centrals`] is its far side.
//!
//! It has the same [`Links`] as Zephyr's host. Whatever would cross the air takes a turn to arrive.

use alloc::vec::Vec;
use core::cell::RefMut;
use core::marker::PhantomData;
use core::ops::Range;

use gust_core::{buffer, cache, report, timers};
use gust_engine::{Bytes, Grow, Result, Value, ValueExt};
use gust_hal::Errno;

use super::values::{call_method, later};
use super::{EMULATED_PEERS, peers, state};
use crate::Host;
use crate::ble::driver::{ATTRIBUTES, Ble, Identity};
use crate::ble::model::access::{AttError, Properties};
use crate::ble::model::address::Address;
use crate::ble::model::advertising::Advertisement;
use crate::ble::model::links::{Links, NOTIFICATION_HEADER};
use crate::ble::model::subscriptions::Target;
use crate::ble::model::table::Attribute;
use crate::ids::ble::cached::AIR;

const OWN_ADDRESS: Address = [0xc0, 0x47, 0x55, 0x53, 0x54, 0x01];
const OUT_OF_MEMORY: Errno = Errno(12);

#[derive(Clone, Copy)]
pub struct Row {
    pub attribute: Attribute,
    /// What centrals know it by while it is published. Each service's are above those before.
    pub handle: Option<u32>,
    /// What each peer has subscribed to.
    pub wanted: [Properties; EMULATED_PEERS],
}

pub struct State<V> {
    pub links: Links<EMULATED_PEERS, ATTRIBUTES>,
    pub rows: Vec<Row>,
    last_handle: u32,
    /// The `Link` object of each central, by its number.
    pub centrals: [Option<V>; EMULATED_PEERS],
    pub advertisement: Option<Advertisement>,
    /// The timer of the request that is waiting.
    pub deadline: Option<V>,
}

impl<V> Default for State<V> {
    fn default() -> Self {
        Self {
            links: Links::new(),
            rows: Vec::new(),
            last_handle: 0,
            centrals: Default::default(),
            advertisement: None,
            deadline: None,
        }
    }
}

pub fn host<H: Host>() -> RefMut<'static, State<H::Value>> {
    state::<H>().emulated.borrow_mut()
}

pub fn own_address<H: Host>() -> Address {
    state::<H>().wanted_address.get().unwrap_or(OWN_ADDRESS)
}

/// A member of a central's link.
pub fn link_member<H: Host>(peer: u8, key: &str) -> Option<H::Value> {
    let link = host::<H>().centrals.get(usize::from(peer))?.clone()?;
    link.get(key).map_err(H::Value::take_exception).ok()
}

pub fn is_open<H: Host>(peer: u8) -> bool {
    link_member::<H>(peer, "isOpen").is_some_and(|is_open| is_open.is_truthy())
}

/// The number that a step was given first.
pub fn peer_of<V: Value>(call: &gust_engine::Call<V>) -> u8 {
    call.arg(0).as_small_int().unwrap_or(0) as u8
}

/// Gives the script the events that there are. `data` is that of a write, or else `null`.
pub fn deliver<H: Host>(data: &H::Value) -> Result<H::Value> {
    let next = || {
        let State { links, rows, .. } = &mut *host::<H>();
        links.next_event(&|peer, index| {
            let row = rows.get(usize::from(index));
            row.and_then(|row| row.wanted.get(usize::from(peer)).copied()).unwrap_or_default()
        })
    };
    while let Some(event) = next() {
        reply_if_settled::<H>(&[]);
        report::if_thrown::<H>(peers::handle::<H>(event, data).map(|()| H::Value::undefined()));
    }
    Ok(H::Value::undefined())
}

fn reply_if_settled<H: Host>(data: &Bytes) {
    if host::<H>().links.exchange.is_settled() {
        report::if_thrown::<H>(reply::<H>(data));
    }
}

/// Ends the request that is waiting, and tells its central.
pub fn reply<H: Host>(data: &Bytes) -> Result<H::Value> {
    let outcome = host::<H>().links.conclude();
    let deadline = host::<H>().deadline.take();
    if let Some(timer) = deadline {
        call_method(&timers::module::<H>()?, "clearTimeout", &[timer])?;
    }
    respond::<H>(outcome.map(|_| data))
}

pub fn respond<H: Host>(outcome: core::result::Result<&Bytes, AttError>) -> Result<H::Value> {
    let data = outcome.unwrap_or_default();
    let code = H::Value::int(outcome.err().map_or(0, |error| error.0.into()));
    let args = [code, buffer::resized::<H>(data, data.len())?];
    call_method(&cache::peek::<H>(AIR).unwrap_or_else(H::Value::undefined), "onresponse", &args)
}

pub struct Emulated<H>(PhantomData<H>);

impl<H: Host> Ble for Emulated<H> {
    fn start(_: Option<Address>) -> gust_hal::Result<Identity> {
        host::<H>().links.start();
        Ok(Identity { address: own_address::<H>(), is_random: true })
    }

    fn advertise(advertisement: &Advertisement) -> gust_hal::Result<bool> {
        let is_full = host::<H>().centrals.iter().all(Option::is_some);
        let is_started = !(is_full && advertisement.is_connectable);
        host::<H>().advertisement = is_started.then_some(*advertisement);
        if is_started && let Some(air) = cache::peek::<H>(AIR) {
            report::if_thrown::<H>(air.get("onadvertising").and_then(|it| later::<H>(it, &[])));
        }
        Ok(is_started)
    }

    fn stop_advertising() -> gust_hal::Result {
        host::<H>().advertisement = None;
        Ok(())
    }

    fn define(index: u16, &attribute: &Attribute) -> gust_hal::Result {
        let (rows, index) = (&mut host::<H>().rows, usize::from(index));
        let row = Row { attribute, handle: None, wanted: Default::default() };
        rows.grow((index + 1).saturating_sub(rows.len())).map_err(|_| OUT_OF_MEMORY)?;
        rows.resize(rows.len().max(index + 1), row);
        rows.get_mut(index).map(|place| *place = row).ok_or(Errno::INVALID)
    }

    fn publish(range: Range<u16>) -> gust_hal::Result {
        let State { rows, last_handle, .. } = &mut *host::<H>();
        for row in rows.iter_mut().take(range.end.into()).skip(range.start.into()) {
            *last_handle = last_handle.wrapping_add(1);
            row.handle = Some(*last_handle);
        }
        Ok(())
    }

    fn withdraw(range: Range<u16>) {
        for row in host::<H>().rows.iter_mut().take(range.end.into()).skip(range.start.into()) {
            (row.handle, row.wanted) = Default::default();
        }
        host::<H>().links.withdraw(&range);
        reply_if_settled::<H>(&[]);
    }

    fn answer(id: u32, answer: core::result::Result<&Bytes, AttError>) -> bool {
        let length = host::<H>().links.exchange.answer(id, answer.map(<[_]>::len));
        let data = length.and_then(|length| answer.ok()?.get(..length));
        reply_if_settled::<H>(data.unwrap_or_default());
        length.is_some()
    }

    fn send(Target { peer, attribute, .. }: Target, data: &Bytes) -> bool {
        let handle = host::<H>().rows.get(usize::from(attribute)).and_then(|row| row.handle);
        let (Some(handle), Some(listener)) = (handle, link_member::<H>(peer, "onvalue")) else {
            return false;
        };
        if !is_open::<H>(peer) || !host::<H>().links.queue_send(peer, attribute) {
            return false;
        }
        host::<H>().links.begin_send(peer);
        let transmit = || {
            let size = data.len().min(Self::mtu(peer).saturating_sub(NOTIFICATION_HEADER).into());
            later::<H>(listener, &[H::Value::uint(handle), buffer::resized::<H>(data, size)?])?;
            let confirm = H::Value::function(|call| {
                host::<H>().links.finish_send(peer_of(call), true);
                deliver::<H>(&H::Value::null())
            });
            later::<H>(confirm, &[H::Value::int(peer.into())])
        };
        // A heap that is full counts as the host's refusal.
        let is_sent = transmit().map_err(H::Value::take_exception).is_ok();
        if !is_sent {
            host::<H>().links.reset(peer);
        }
        is_sent
    }

    fn mtu(peer: u8) -> u16 {
        link_member::<H>(peer, "mtu").and_then(|mtu| mtu.as_number()).unwrap_or(0.0) as u16
    }

    fn rssi(peer: u8) -> Option<i8> {
        Some(link_member::<H>(peer, "rssi")?.as_number()? as i8)
    }

    fn disconnect(peer: u8) {
        if !is_open::<H>(peer) {
            return;
        }
        let link = host::<H>().centrals.get(usize::from(peer)).cloned().flatten();
        link.inspect(|link| link.put("isOpen", H::Value::boolean(false)));
        host::<H>().links.exchange.abandon(peer);
        reply_if_settled::<H>(&[]);
        let step = H::Value::function(|call| close::<H>(peer_of(call)));
        report::if_thrown::<H>(later::<H>(step, &[H::Value::int(peer.into())]));
    }
}

fn close<H: Host>(peer: u8) -> Result<H::Value> {
    let onclose = link_member::<H>(peer, "onclose").unwrap_or_else(H::Value::undefined);
    let place = usize::from(peer);
    host::<H>().centrals.get_mut(place).map(Option::take);
    for row in &mut host::<H>().rows {
        row.wanted.get_mut(place).map(core::mem::take);
    }
    host::<H>().links.disconnected(peer);
    let vacate = H::Value::function(|_| {
        host::<H>().links.vacated();
        deliver::<H>(&H::Value::null())
    });
    report::if_thrown::<H>(later::<H>(vacate, &[]).and_then(|_| later::<H>(onclose, &[])));
    deliver::<H>(&H::Value::null())
}
