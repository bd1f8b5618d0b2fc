//! Modules and prototypes, each made once, when a script first needs it.

use core::cell::RefCell;

use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::errors::{self, ErrorKind};
use crate::modules::require;

/// Names a cached value.
#[derive(Clone, Copy)]
pub enum Cached {
    Board,
    Buffer,
    BufferClass,
    BufferPrototype,
    Console,
    ErrorClasses,
    Events,
    Inspect,
    Jobs,
    Loader,
    MainModule,
    MathStubs,
    Performance,
    Process,
    #[cfg(feature = "node-extras")]
    TimerPrototype,
    Timers,
    #[cfg(feature = "diagnostics")]
    Diagnostics,
    #[cfg(feature = "gpio")]
    Gpio,
    #[cfg(feature = "gpio")]
    GpioEvent,
    #[cfg(feature = "gpio")]
    GpioHandlerKey,
    #[cfg(feature = "gpio")]
    GpioPin,
    #[cfg(feature = "gpio")]
    GpioPort,
    #[cfg(feature = "gpio")]
    GpioValueKey,
    #[cfg(feature = "aio")]
    Aio,
    #[cfg(feature = "pwm")]
    Pwm,
    #[cfg(feature = "pwm")]
    PwmPin,
    #[cfg(feature = "i2c")]
    I2c,
    #[cfg(feature = "i2c")]
    I2cBus,
    #[cfg(feature = "spi")]
    Spi,
    #[cfg(feature = "spi")]
    SpiBus,
    #[cfg(feature = "uart")]
    Uart,
    #[cfg(feature = "uart")]
    UartPort,
    #[cfg(feature = "sensors")]
    Sensors,
    #[cfg(feature = "pin-modules")]
    PinModules,
    #[cfg(feature = "emulated")]
    Sim,
    #[cfg(feature = "gfx")]
    Gfx,
    #[cfg(feature = "gfx")]
    GfxContext,
    #[cfg(feature = "grove-lcd")]
    GroveLcd,
    #[cfg(feature = "pme")]
    Pme,
    #[cfg(feature = "webusb")]
    WebUsb,
    #[cfg(feature = "ble")]
    Ble,
    #[cfg(feature = "ble")]
    BlePeripheral,
    #[cfg(feature = "ble")]
    BleShared,
    #[cfg(feature = "fs")]
    Fs,
    #[cfg(any(feature = "dgram", feature = "net", feature = "netconfig"))]
    Sockets,
    #[cfg(feature = "net")]
    Links,
    #[cfg(feature = "dgram")]
    Dgram,
    #[cfg(feature = "net")]
    Net,
    #[cfg(feature = "netconfig")]
    Netconfig,
    #[cfg(feature = "ws")]
    Ws,
    #[cfg(feature = "ocf")]
    Ocf,
    #[cfg(feature = "upload")]
    Upload,
    #[cfg(feature = "url")]
    Url,
    #[cfg(feature = "url")]
    SearchParams,
    #[cfg(feature = "url")]
    SearchIterator,
    #[cfg(feature = "web")]
    AbortSignal,
    #[cfg(feature = "web")]
    DomException,
    /// Stays last, as it gives the count.
    Require,
}

pub struct Cache<V>(RefCell<[Option<V>; Cached::Require as usize + 1]>);

impl<V> Default for Cache<V> {
    fn default() -> Self {
        Self(RefCell::new([const { None }; Cached::Require as usize + 1]))
    }
}

impl<V> Cache<V> {
    pub fn clear(&self) {
        self.0.borrow_mut().fill_with(|| None);
    }
}

/// The value, if it has been made.
pub fn peek<H: Host>(which: Cached) -> Option<H::Value> {
    H::runtime().cache.0.borrow()[which as usize].clone()
}

/// Has the value made anew the next time.
#[cfg(feature = "gpio")]
pub fn forget<H: Host>(which: Cached) {
    H::runtime().cache.0.borrow_mut()[which as usize] = None;
}

/// The value, from `make` the first time.
#[inline(never)]
pub fn once<H: Host>(which: Cached, make: fn() -> Result<H::Value>) -> Result<H::Value> {
    if let Some(value) = peek::<H>(which) {
        return Ok(value);
    }
    let value = make()?;
    H::runtime().cache.0.borrow_mut()[which as usize] = Some(value.clone());
    Ok(value)
}

/// Runs a file of `js/runtime/`, which sees `native` as `$native`, and gives its exports.
pub fn run_own<H: Host>(file: &str, native: H::Value) -> Result<H::Value> {
    let Some(body) = H::load_own(file) else {
        return Err(errors::throw::<H>(ErrorKind::Error, &[file, " is not in this build"]));
    };
    let body = body?;
    let (module, exports) = (H::Value::object(), H::Value::object());
    module.put("exports", exports.clone());
    let args = [module, exports, require::function::<H>()?, native];
    body.call(&args[1], &args)?;
    args[0].get("exports")
}
