//! Starts the host, lends it to one script after another, and gathers its events.
//!
//! The host calls back on cooperative threads, so locking the scheduler is enough to keep them out.
//! What it points to is in static memory, since it outlives both heaps.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr;

use gust_hal::{Bytes, Platform, Result};
use gust_services::ble::RESOURCE;
use gust_services::ble::driver::{ATTRIBUTES, Ble, Identity, PEERS};
use gust_services::ble::model::access::AttError;
use gust_services::ble::model::address::{self, Address};
use gust_services::ble::model::advertising::Advertisement;
use gust_services::ble::model::exchange::MAX_VALUE;
use gust_services::ble::model::links::{Event, Links};
use gust_services::ble::model::subscriptions::Target;
use gust_services::ble::model::table::Attribute;
use zephyr::raw;

use super::{advertising, peers, requests, table};
use crate::drivers::call;
use crate::host::Zephyr;
use crate::shared::{Shared, c_text};
use crate::supervisor::{self, unkillable};
use crate::sys;

const IDENTITIES: usize = zephyr::kconfig::CONFIG_BT_ID_MAX as usize;
const RANDOM: u8 = sys::BT_ADDR_LE_RANDOM as u8;
const _: () = assert!(PEERS == zephyr::kconfig::CONFIG_BT_MAX_CONN as usize);

/// Memory that is shared with the host, and so is reached only through pointers.
pub struct Static<T>(UnsafeCell<MaybeUninit<T>>);

// SAFETY: it gives out only pointers, and whoever follows one shows why that is sound.
unsafe impl<T> Sync for Static<T> {}

impl<T> Static<T> {
    pub const fn zeroed() -> Self {
        Self(UnsafeCell::new(MaybeUninit::zeroed()))
    }

    pub const fn get(&self) -> *mut T {
        self.0.get().cast()
    }
}

impl<T, const N: usize> Static<[T; N]> {
    /// An element, if there is one with this index.
    pub fn at(&self, index: impl Into<usize>) -> Option<*mut T> {
        let index = index.into();
        (index < N).then(|| self.get().cast::<T>().wrapping_add(index))
    }
}

type AllLinks = Links<PEERS, ATTRIBUTES>;

static LINKS: Static<AllLinks> = Static(UnsafeCell::new(MaybeUninit::new(Links::new())));

/// The host's number for the address that scripts use.
pub static IDENTITY: Shared<u8> = Shared::new(0);

/// Lends the links, and then wakes whoever has something to do. `action` neither sleeps nor nests.
#[inline(always)]
pub fn with_links<R>(action: impl FnOnce(&mut AllLinks) -> R) -> R {
    #[inline(never)]
    fn give_back(links: &mut AllLinks) {
        if links.should_signal() {
            Zephyr::with_mailbox(|mailbox| mailbox.notify(RESOURCE));
            supervisor::wake();
        }
        if links.exchange.is_settled() {
            // SAFETY: the semaphore is defined statically.
            unsafe { raw::k_sem_give(&raw mut sys::gust_ble_settled) };
        }
    }
    without_switching(|| {
        // SAFETY: no other thread runs, no interrupt leads here, and this is not nested.
        let links = unsafe { &mut *LINKS.get() };
        let result = action(links);
        give_back(links);
        result
    })
}

/// Keeps the host's threads out, unless `action` sleeps.
#[inline(always)]
pub fn without_switching<R>(action: impl FnOnce() -> R) -> R {
    // SAFETY: no caller is an interrupt.
    unsafe { raw::k_sched_lock() };
    let result = action();
    // SAFETY: locked just above.
    unsafe { raw::k_sched_unlock() };
    result
}

/// The host has the least significant byte first.
pub fn reversed(mut address: Address) -> Address {
    address.reverse();
    address
}

/// Finds or makes the identity with this address, or else gives the default one.
fn identity_with(wanted: Option<Address>) -> Result<Identity> {
    let (mut known, mut count) = ([sys::bt_addr_le_t::default(); IDENTITIES], IDENTITIES);
    // SAFETY: fills no more than `count` elements.
    unsafe { sys::bt_id_get(known.as_mut_ptr(), &mut count) };
    let (mut chosen, mut id) = (known[0], 0);
    if let Some(address) = wanted {
        let val = reversed(address::made_static(address));
        chosen = sys::bt_addr_le_t { type_: RANDOM, a: sys::bt_addr_t { val } };
        let place = known.iter().position(|each| each.type_ == RANDOM && each.a.val == val);
        call(|| {
            // SAFETY: they copy the address, and need no key.
            id = unsafe {
                match place {
                    Some(place) => place as i32,
                    None if count < IDENTITIES => sys::bt_id_create(&mut chosen, ptr::null_mut()),
                    // The default identity cannot be changed once the host runs.
                    None => sys::bt_id_reset(count as u8 - 1, &mut chosen, ptr::null_mut()),
                }
            };
            id
        })?;
    }
    IDENTITY.set(id as u8);
    Ok(Identity { address: reversed(chosen.a.val), is_random: chosen.type_ == RANDOM })
}

impl Ble for super::Driver {
    fn has_controller() -> bool {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_ble_has_controller() }
    }

    fn name() -> &'static str {
        // SAFETY: it is a constant string.
        unsafe { c_text((&raw const sys::gust_ble_name).cast()) }.unwrap_or_default()
    }

    fn start(address: Option<Address>) -> Result<Identity> {
        // SAFETY: this is a thread, which may sleep.
        call(|| unsafe { sys::gust_ble_enable() })?;
        let fixed = address::parse(zephyr::kconfig::CONFIG_GUST_BLE_ADDRESS.as_bytes());
        let identity = identity_with(fixed.or(address))?;
        without_switching(|| {
            with_links(Links::start);
            peers::adopt_all();
        });
        Ok(identity)
    }

    fn stop() {
        if with_links(|links| links.is_started()) {
            unkillable(|| {
                // First, so that a request which is waiting gets its error before the link goes.
                (0..ATTRIBUTES as u16).for_each(table::withdraw);
                let _ = advertising::stop();
                with_links(Links::stop);
                peers::release_all();
            });
        }
    }

    fn is_reachable() -> bool {
        with_links(|links| links.is_reachable())
    }

    fn next_event(data: &mut [u8; MAX_VALUE]) -> Option<Event> {
        unkillable(|| {
            let event = with_links(|links| {
                links.next_event(&table::wanted).inspect(|event| {
                    if let Event::Request(_, request) = event {
                        // SAFETY: it has just been taken, and the scheduler is still locked.
                        unsafe { requests::copy_written(request, data) };
                    }
                })
            });
            if let Some(Event::Disconnected(peer)) = event {
                peers::let_go(peer, false);
            }
            event
        })
    }

    fn advertise(advertisement: &Advertisement) -> Result<bool> {
        advertising::start(advertisement)
    }

    fn stop_advertising() -> Result {
        advertising::stop()
    }

    fn tx_power() -> Option<i8> {
        let mut dbm = 0;
        // SAFETY: only writes `dbm`.
        call(|| unsafe { sys::gust_ble_tx_power(&mut dbm) }).ok().map(|()| dbm)
    }

    fn define(index: u16, attribute: &Attribute) -> Result {
        table::define(index, attribute)
    }

    fn publish(rows: Range<u16>) -> Result {
        table::publish(rows)
    }

    fn withdraw(rows: Range<u16>) {
        unkillable(|| table::withdraw(rows.start));
    }

    fn answer(id: u32, answer: core::result::Result<&Bytes, AttError>) -> bool {
        requests::answer(id, answer)
    }

    fn send(target: Target, data: &Bytes) -> bool {
        unkillable(|| peers::send(target, data))
    }

    fn mtu(peer: u8) -> u16 {
        peers::mtu(peer)
    }

    fn rssi(peer: u8) -> Option<i8> {
        let (connection, mut dbm) = (peers::present(peer)?, 0);
        // SAFETY: the connection is held, and this only writes `dbm`.
        call(|| unsafe { sys::gust_ble_rssi(connection, &mut dbm) }).ok().map(|()| dbm)
    }

    fn disconnect(peer: u8) {
        unkillable(|| peers::present(peer).into_iter().for_each(peers::disconnect));
    }
}
