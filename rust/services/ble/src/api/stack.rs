//! What both modules share: power, the table and the advertiser.
//!
//! Changes are made in later turns, in the order asked. So the first turn can still set the address,
//! and a handler's answer goes out before the table changes under it. Each then calls its `done`
//! with an error or `undefined`.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_engine::{Result, Thrown, Value, ValueExt};
use gust_hal::Errno;

use super::values::{self, Stored, caught, later};
use super::{Dialect, bleno, peers, state};
use crate::Host;
use crate::ble::RESOURCE;
use crate::ble::driver::{ATTRIBUTES, Ble, NO_STORAGE};
use crate::ble::model::address::Address;
use crate::ble::model::advertising::Advertisement;
use crate::ble::model::table::{Attribute, Radio};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Power {
    #[default]
    Unknown,
    On,
    #[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
    Off,
    Unsupported,
}

impl Power {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::On => "poweredOn",
            #[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
            Self::Off => "poweredOff",
            Self::Unsupported => "unsupported",
        }
    }
}

/// What both modules hear of.
#[derive(Clone, Copy)]
pub enum News<'a> {
    Power,
    Connected(&'a Address),
    Disconnected(&'a Address),
}

/// From now on this module is told the news.
pub fn join<H: Host>(dialect: Dialect) {
    let modules = &state::<H>().modules;
    modules.set(match modules.get() {
        [Some(first), _] if first != dialect => [Some(first), Some(dialect)],
        _ => [Some(dialect), None],
    });
}

#[inline(never)]
pub fn tell<H: Host>(news: News) -> Result {
    state::<H>().modules.get().iter().try_for_each(|module| match module {
        Some(Dialect::Bleno) => bleno::hear::<H>(news),
        #[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
        Some(Dialect::Peripheral) => super::peripheral::hear::<H>(news),
        _ => Ok(()),
    })
}

#[inline(never)]
fn failed<H: Host>(errno: Errno) -> Thrown {
    if errno == NO_STORAGE {
        let message = "the volume for Bluetooth bonds did not mount; erase it, or turn CONFIG_GUST_BLE_BONDS off";
        return errors::throw::<H>(ErrorKind::System, &[message]);
    }
    errors::driver_failed::<H>("Bluetooth", "the controller", errno)
}

#[inline(never)]
fn require_power<H: Host>() -> Result {
    match state::<H>().power.get() {
        Power::On => Ok(()),
        power => Err(errors::throw::<H>(ErrorKind::Error, &["Bluetooth is ", power.name()])),
    }
}

fn start<H: Host>() -> Result {
    let state = state::<H>();
    if state.identity.get().is_some() {
        return Ok(());
    }
    let is_emulated = cfg!(CONFIG_GUST_EMULATED_BOARD) && !H::Ble::has_controller();
    if !is_emulated && handles::owner_of::<H>(RESOURCE).is_none() {
        let behaviour = const {
            &Behaviour {
                deliver: |_, _, _| peers::deliver::<H>(),
                is_heard: |_| Ok(H::Ble::is_reachable()),
                name_key: "name",
            }
        };
        handles::open::<H>(&H::Value::object(), RESOURCE, behaviour)?;
    }
    state.identity.set(Some(radio!(start(state.wanted_address.get())).map_err(failed::<H>)?));
    Ok(())
}

pub fn enable<H: Host>(done: &H::Value) -> Result<H::Value> {
    let step = H::Value::function(|call| {
        let started = start::<H>();
        state::<H>().power.set(if started.is_ok() { Power::On } else { Power::Unsupported });
        let error = if started.is_ok() { publish::<H>() } else { caught(started) };
        tell::<H>(News::Power)?;
        call.arg(0).call(call.undefined, &[error])
    });
    later::<H>(step, core::slice::from_ref(done))
}

/// These become the table at the next [`commit`].
pub fn set_services<H: Host>(services: Vec<Stored<H::Value>>) -> Result {
    let outcome = state::<H>().table.borrow_mut().set(services, ATTRIBUTES as u16);
    outcome.map_err(|size| {
        let size = Decimal::new(size as u32);
        let advice = " attributes; raise CONFIG_GUST_BLE_MAX_ATTRIBUTES";
        errors::throw::<H>(ErrorKind::Range, &["ble: the services need ", size.as_str(), advice])
    })
}

pub fn commit<H: Host>(done: &H::Value) -> Result<H::Value> {
    let step = H::Value::function(|call| {
        let is_started = state::<H>().identity.get().is_some();
        let error = if is_started { publish::<H>() } else { caught(require_power::<H>()) };
        call.arg(0).call(call.undefined, &[error])
    });
    later::<H>(step, core::slice::from_ref(done))
}

/// Brings the radio's table up to date, and gives the error if there is one.
#[inline(never)]
fn publish<H: Host>() -> H::Value {
    // Taken out, since the emulated radio calls its centrals back.
    let mut table = state::<H>().table.take();
    let error = caught(table.commit(&mut Publisher::<H>(PhantomData), ATTRIBUTES as u16));
    state::<H>().table.replace(table);
    peers::end_lapsed::<H>();
    error
}

struct Publisher<H>(PhantomData<H>);

impl<H: Host> Radio for Publisher<H> {
    type Error = Thrown;

    fn out_of_memory(&mut self) -> Thrown {
        H::Value::native_heap_exhausted()
    }

    fn define(&mut self, index: u16, attribute: &Attribute) -> Result {
        radio!(define(index, attribute)).map_err(|errno| match errno {
            Errno::UNSUPPORTED => {
                let message = "a secure characteristic needs CONFIG_GUST_BLE_PAIRING";
                errors::throw::<H>(ErrorKind::NotSupported, &[message])
            }
            _ => failed::<H>(errno),
        })
    }

    fn publish(&mut self, rows: Range<u16>) -> Result {
        radio!(publish(rows)).map_err(failed::<H>)
    }

    fn withdraw(&mut self, rows: Range<u16>) {
        state::<H>().subscriptions.borrow_mut().lapse(&rows);
        state::<H>().outbox.borrow().cancel(None, &rows);
        radio!(withdraw(rows));
    }
}

pub fn advertise<H: Host>(advertisement: &Advertisement, done: &H::Value) -> Result<H::Value> {
    fn take_up<H: Host>(ticket: &H::Value) -> Result {
        let Some(ticket) = ticket.as_small_int() else {
            let message = "ble: an advertisement must be whole structures, of 31 bytes at most";
            return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
        };
        let advertiser = &state::<H>().advertiser;
        if !advertiser.borrow().is_latest(ticket as u32) {
            return require_power::<H>();
        }
        require_power::<H>().inspect_err(|_| advertiser.borrow_mut().cancel())?;
        start_advertiser::<H>()
    }
    let step = H::Value::function(|call| {
        call.arg(0).call(call.undefined, &[caught(take_up::<H>(call.arg(1)))])
    });
    let ticket = state::<H>().advertiser.borrow_mut().request(advertisement);
    later::<H>(step, &[done.clone(), ticket.map_or_else(H::Value::undefined, H::Value::uint)])
}

#[inline(never)]
fn start_advertiser<H: Host>() -> Result {
    let outcome = state::<H>().advertiser.borrow_mut().start(|advertisement| {
        advertisement.set_power(|| radio!(tx_power()).unwrap_or(0));
        radio!(advertise(advertisement))
    });
    outcome.map_err(failed::<H>)
}

/// Advertises again, after a connection or else a vacancy.
#[inline(never)]
pub fn resume_advertising<H: Host>(is_vacancy: bool) -> Result {
    if !state::<H>().advertiser.borrow().should_resume(is_vacancy) {
        return Ok(());
    }
    values::warn_of::<H>("advertising has ended: ", &caught(start_advertiser::<H>()))
}

pub fn stop_advertising<H: Host>() -> Result {
    state::<H>().advertiser.borrow_mut().cancel();
    radio!(stop_advertising()).map_err(failed::<H>)
}
