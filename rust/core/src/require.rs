//! `require`. Built-in modules are found here; `loader.js` is loaded only for script files.

use gust_engine::{Form, Result, Value, ValueExt};

use super::{board, buffer, console, events, process, timers};
use crate::cache::{self, Cached};
use crate::errors::{self, ErrorKind};
use crate::tags::{self, Class};
use crate::{Call, Host};

/// An unresolved name this long is a `RangeError`, as it was in zephyr.js.
const LONG_NAME: usize = 32;

/// The files of `js/lib/`, which scripts may require, each with its Kconfig option.
const SHIPPED_FILES: [(&str, &str); 4] = [
    ("Assert.js", "ASSERT_JS"),
    ("BMP280.js", "BMP280_JS"),
    ("GroveLCD.js", "GROVELCD_JS"),
    ("ST7735.js", "ST7735_JS"),
];

/// A built-in module, or the Kconfig option that left it out.
enum Builtin<H: Host> {
    Present(fn() -> Result<H::Value>),
    #[allow(dead_code, reason = "a build may have every module")]
    Absent(&'static str),
}

macro_rules! optional {
    ($feature:literal, $option:literal, $module:expr) => {{
        #[cfg(feature = $feature)]
        let builtin = Builtin::Present($module);
        #[cfg(not(feature = $feature))]
        let builtin = Builtin::Absent($option);
        builtin
    }};
}

fn table<H: Host>() -> &'static [(&'static str, Builtin<H>)] {
    const {
        &[
            ("board", Builtin::Present(board::module::<H>)),
            ("buffer", Builtin::Present(buffer::module::<H>)),
            ("console", Builtin::Present(console::module::<H>)),
            ("events", Builtin::Present(events::module::<H>)),
            ("mathstubs", Builtin::Present(process::math_stubs::<H>)),
            ("performance", Builtin::Present(process::performance::<H>)),
            ("timers", Builtin::Present(timers::module::<H>)),
            ("aio", optional!("aio", "AIO", super::aio::module::<H>)),
            ("pwm", optional!("pwm", "PWM", super::pwm::module::<H>)),
            ("i2c", optional!("i2c", "I2C", super::i2c::module::<H>)),
            ("spi", optional!("spi", "SPI", super::spi::module::<H>)),
            ("uart", optional!("uart", "UART", super::uart::module::<H>)),
            ("iot-sensors", optional!("sensors", "SENSORS", super::sensors::module::<H>)),
            (
                "arduino101_pins",
                optional!("pin-modules", "PIN_MODULES", super::pin_modules::arduino_101::<H>),
            ),
            ("k64f_pins", optional!("pin-modules", "PIN_MODULES", super::pin_modules::k64f::<H>)),
            ("sim", optional!("emulated", "EMULATED_BOARD", crate::emulated::sim::module::<H>)),
            ("gfx", optional!("gfx", "GFX", super::gfx::module::<H>)),
            ("grove_lcd", optional!("grove-lcd", "GROVE_LCD", super::grove_lcd::module::<H>)),
            ("pme", optional!("pme", "PME", super::pme::module::<H>)),
            ("webusb", optional!("webusb", "WEBUSB", super::webusb::module::<H>)),
            ("ble", optional!("ble", "BLE", super::ble::module::<H>)),
            ("ble-peripheral", optional!("ble", "BLE", super::ble::peripheral::<H>)),
            ("bluetooth-peripheral", optional!("ble", "BLE", super::ble::peripheral::<H>)),
            ("dgram", optional!("dgram", "DGRAM", super::net::dgram::<H>)),
            ("fs", optional!("fs", "FS", super::fs::module::<H>)),
            ("net", optional!("net", "NET", super::net::module::<H>)),
            ("netconfig", optional!("netconfig", "NETCONFIG", super::net::netconfig::<H>)),
            ("net-config", optional!("netconfig", "NETCONFIG", super::net::netconfig::<H>)),
            ("net_config", optional!("netconfig", "NETCONFIG", super::net::netconfig::<H>)),
            ("ocf", optional!("ocf", "OCF", super::ocf::module::<H>)),
            ("upload", optional!("upload", "UPLOAD", super::upload::module::<H>)),
            ("ws", optional!("ws", "WS", super::net::ws::<H>)),
            ("gpio", optional!("gpio", "GPIO", super::gpio::module::<H>)),
            (
                "test_callbacks",
                optional!("diagnostics", "DIAGNOSTICS", super::diagnostics::callbacks::<H>),
            ),
            (
                "test_memory",
                optional!("diagnostics", "DIAGNOSTICS", super::diagnostics::memory::<H>),
            ),
            (
                "test_promise",
                optional!("diagnostics", "DIAGNOSTICS", super::diagnostics::promises::<H>),
            ),
        ]
    }
}

/// Whether `name` belongs to Gust, so that an application's module cannot have it.
pub fn is_builtin<H: Host>(name: &[u8]) -> bool {
    table::<H>().iter().any(|(known, _)| known.as_bytes() == name)
}

/// The main script's `require`.
pub(crate) fn function<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Require, || {
        Ok(H::Value::function(|call| {
            let module = builtin::<H>(call)?;
            if !module.is_undefined() {
                return Ok(module);
            }
            cache::once::<H>(Cached::Loader, loader::<H>)?.call(call.undefined, call.args)
        }))
    })
}

/// The main script's `module`.
pub(crate) fn main_module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::MainModule, || {
        let module = H::Value::object();
        module.put("exports", H::Value::object());
        Ok(module)
    })
}

/// The module of Gust or of the application's C code, or `undefined` if the name is neither's.
fn builtin<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("require: the name", "a string"));
    }
    let name = call.arg(0).to_name();
    match table::<H>().iter().find(|(known, _)| *known == name.as_str()) {
        Some((_, Builtin::Present(module))) => module(),
        Some((_, Builtin::Absent(option))) => absent::<H>(&name, option),
        None => H::native_module(&name).unwrap_or_else(|| Ok(H::Value::undefined())),
    }
}

fn absent<H: Host>(name: &str, option: &str) -> Result<H::Value> {
    let parts = ["the module '", name, "' is not in this build; enable CONFIG_GUST_", option];
    Err(errors::throw::<H>(ErrorKind::NotSupported, &parts))
}

fn loader<H: Host>() -> Result<H::Value> {
    let native = H::Value::object();
    native.put("global", H::Value::global());
    native.put("main", H::Value::string(H::settings().script));
    native.put("pause", timers::pause_function::<H>());
    native.method("builtin", builtin::<H>);
    native.method("compile", |call| {
        let body = H::load(&call.arg(0).to_utf8()?, Form::Module);
        body.unwrap_or_else(|| Ok(H::Value::undefined()))
    });
    #[cfg(feature = "fs")]
    native.method("compileStored", crate::stored::compile_module::<H>);
    native.method("compileShipped", |call| {
        let name = call.arg(0).to_name();
        match SHIPPED_FILES.iter().find(|(file, _)| *file == name.as_str()) {
            Some((file, option)) => H::load_own(file).unwrap_or_else(|| absent::<H>(file, option)),
            None => Ok(H::Value::undefined()),
        }
    });
    native.method("fail", |call| {
        let name = call.arg(0).to_name();
        let kind = if name.len() < LONG_NAME { ErrorKind::NotSupported } else { ErrorKind::Range };
        Err(errors::throw::<H>(kind, &["cannot find the module '", &name, "'"]))
    });
    cache::run_own::<H>("loader.js", native)
}

/// Marks a native function with a number below 2²⁶, to tell it from others with the same code.
pub fn number_function<V: Value>(function: &V, number: u32) {
    tags::mark(function, Class::NativeFunction, number);
}

/// The number that [`number_function`] gave.
pub fn function_number<V: Value>(function: &V) -> Option<u32> {
    tags::state(function, Class::NativeFunction)
}
