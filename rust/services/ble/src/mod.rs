//! `require('ble')` and `require('bluetooth-peripheral')`.
//!
//! Both are [`api`] over one [`model`]. That talks to a *radio*: the platform's [`driver`], or on an
//! emulated board without a controller, one in memory.

mod api;
pub mod driver;
pub mod model;

use core::cell::Cell;

use gust_core::{Service, report};
use gust_hal::Resource;

pub(crate) use self::api::bleno::module;
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub(crate) use self::api::centrals::module as centrals;
#[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
pub(crate) use self::api::peripheral::module as peripheral;
use self::driver::Ble;
use self::model::address::{self, Address};
use crate::Host;

/// The host's entry in the handle table.
pub const RESOURCE: Resource = crate::ids::ble::resource::BLUETOOTH.of(0);

/// What the modules keep for one run.
pub struct State<H: Host> {
    stack: api::Stack<H>,
    is_past_first_turn: Cell<bool>,
}

impl<H: Host> Default for State<H> {
    #[inline(always)]
    fn default() -> Self {
        Self { stack: Default::default(), is_past_first_turn: Cell::new(false) }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.stack.clear();
    }

    fn end_first_turn(&self) {
        self.is_past_first_turn.set(true);
    }

    fn release(_: Resource) {
        H::Ble::stop();
    }
}

#[cfg(not(CONFIG_GUST_BLE_PERIPHERAL_API))]
pub(crate) fn peripheral<H: Host>() -> gust_engine::Result<H::Value> {
    use gust_core::errors::{self, ErrorKind};
    let message =
        "bluetooth-peripheral is not in this build; enable CONFIG_GUST_BLE_PERIPHERAL_API";
    Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]))
}

/// `netconfig.setBleAddress`, with the most significant byte first.
#[allow(dead_code, reason = "a build may have no netconfig")]
pub fn set_address<H: Host>(address: Address) {
    let state = &H::runtime().services.ble;
    if state.is_past_first_turn.get() {
        return report::warn::<H>(&["setBleAddress works only in the script's first turn"]);
    }
    state.stack.wanted_address.set(Some(address::made_static(address)));
}
