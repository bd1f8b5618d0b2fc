//! `require('ble')` and `require('bluetooth-peripheral')`.
//!
//! Both are JavaScript, over one `ble_stack.js`. That talks to a *radio*: the platform's host through
//! [`radio`], or on an emulated board without a controller, `sim_ble_stack.js`.

pub mod driver;
mod radio;

use core::cell::Cell;
use core::marker::PhantomData;

use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_core::{Service, cache, event_loop, report};
use gust_engine::{Result, Value, ValueExt};

use self::driver::{ATTRIBUTES, Address, Ble, NOTIFY_QUEUE};
use crate::Host;
use crate::ids::ble::cached;

/// What the module keeps for one run.
pub struct State<H: Host> {
    address: Cell<Option<Address>>,
    is_past_first_turn: Cell<bool>,
    host: PhantomData<H>,
}

impl<H: Host> Default for State<H> {
    fn default() -> Self {
        Self { address: Cell::new(None), is_past_first_turn: Cell::new(false), host: PhantomData }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.address.take();
    }

    /// From now on the address stays as it is.
    fn end_first_turn(&self) {
        self.is_past_first_turn.set(true);
    }

    fn release(_: gust_hal::Resource) {
        H::Ble::stop();
    }
}

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::BLE, || cache::run_own::<H>("ble.js", shared::<H>()?))
}

pub(crate) fn peripheral<H: Host>() -> Result<H::Value> {
    const FILE: &str = "ble_peripheral.js";
    cache::once::<H>(cached::BLE_PERIPHERAL, || {
        if H::load_own(FILE).transpose()?.is_none() {
            let message =
                "bluetooth-peripheral is not in this build; enable CONFIG_GUST_BLE_PERIPHERAL_API";
            return Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]));
        }
        cache::run_own::<H>(FILE, shared::<H>()?)
    })
}

/// The `$native` of the Bluetooth files: helpers, the radio, and the exports of the lower files.
pub(crate) fn shared<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::BLE_SHARED, || {
        let shared = H::Value::object();
        shared.put("name", H::Value::string(H::Ble::name()));
        shared.put("maxAttributes", H::Value::uint(ATTRIBUTES as u32));
        shared.put("maxQueued", H::Value::uint(NOTIFY_QUEUE as u32));
        shared.method("warn", |call| {
            report::warn::<H>(&["ble: ", &call.arg(0).to_utf8()?]);
            Ok(H::Value::undefined())
        });
        shared.method("copy", |call| {
            let data = buffer::data::<H>(call.arg(0), "ble: the data")?;
            buffer::resized::<H>(contents(&data), contents(&data).len())
        });
        shared.method("invoke", |call| {
            event_loop::invoke::<H>(call.arg(0), call.undefined, &[]);
            Ok(H::Value::undefined())
        });
        shared.put("radio", choose_radio::<H>()?);
        for (key, file) in
            [("gatt", "ble_gatt.js"), ("ads", "ble_advertising.js"), ("stack", "ble_stack.js")]
        {
            shared.put(key, cache::run_own::<H>(file, shared.clone())?);
        }
        Ok(shared)
    })
}

fn choose_radio<H: Host>() -> Result<H::Value> {
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    if !H::Ble::has_controller() {
        let wanted_address =
            H::Value::function(|_| match H::runtime().services.ble.address.get() {
                Some(address) => buffer::from_slice::<H>(&address),
                None => Ok(H::Value::undefined()),
            });
        return cache::run_own::<H>("sim_ble_stack.js", wanted_address);
    }
    Ok(radio::object::<H>())
}

/// `netconfig.setBleAddress`, with the most significant byte first.
#[allow(dead_code, reason = "a build may have no netconfig")]
pub fn set_address<H: Host>(mut address: Address) {
    let state = &H::runtime().services.ble;
    if state.is_past_first_turn.get() {
        return report::warn::<H>(&["setBleAddress works only in the script's first turn"]);
    }
    // These bits mark an address as static.
    address[0] |= 0xc0;
    state.address.set(Some(address));
}
