//! The global names.
//!
//! Each is an accessor that replaces itself with a plain property when it is first read or assigned,
//! so a script that only declares the name does not make its value. On firmware even the accessor is
//! made only when the script names it.

use gust_engine::{Result, Value, ValueExt};

use crate::errors::{self, ErrorKind};
use crate::members::{self, Rows, Table, accessors};
#[cfg(any(feature = "url", feature = "web"))]
use crate::modules::web;
use crate::modules::{board, buffer, console, process, require, timers};
use crate::{Call, Host};

pub fn install<H: Host>() {
    let global = H::Value::global();
    global.put_hidden("global", global.clone());
    if !H::settings().eval {
        global.method("eval", |_| {
            let message = "eval is off; CONFIG_GUST_EVAL turns it on, or --eval on a PC";
            Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]))
        });
    }
    members::promise::<H>(&global, table::<H>());
}

fn table<H: Host>() -> Table<H> {
    Table { rows: makers::<H>(), function: || H::Value::function(resolve::<H>) }
}

/// The code of each row makes the value.
fn makers<H: Host>() -> Rows<H> {
    const {
        &[
            accessors("require", |_, _| require::function::<H>()),
            accessors("module", |_, _| require::main_module::<H>()),
            accessors("exports", |_, _| require::main_module::<H>()?.get("exports")),
            accessors("console", |_, _| console::module::<H>()),
            accessors("print", |_, _| console::module::<H>()?.get("log")),
            accessors("Buffer", |_, _| buffer::class::<H>()),
            accessors("performance", |_, _| process::performance::<H>()),
            accessors("process", |_, _| process::module::<H>()),
            accessors("MathStubs", |_, _| process::math_stubs::<H>()),
            accessors("stopJS", |_, _| Ok(H::Value::function(process::stop::<H>))),
            accessors("Board", |_, _| board::constructor::<H>()),
            accessors(
                "setTimeout setInterval setImmediate queueMicrotask clearTimeout clearInterval \
                 clearImmediate",
                |_, which| timers::module::<H>()?.get(which.name()),
            ),
            accessors(
                "SecurityError NotSupportedError TimeoutError NetworkError SystemError",
                |_, which| errors::classes::<H>()?.get(which.name()),
            ),
            #[cfg(feature = "fs")]
            accessors("runJS", |_, _| Ok(H::Value::function(crate::stored::run_js::<H>))),
            #[cfg(feature = "sensors")]
            accessors(
                "Sensor Accelerometer Gyroscope GyroscopeSensor Magnetometer TemperatureSensor \
                 AmbientLightSensor Lightmeter ProximitySensor",
                |_, which| crate::modules::sensors::module::<H>()?.get(which.name()),
            ),
            #[cfg(feature = "ws")]
            accessors("WebSocket", |_, _| crate::modules::net::ws::<H>()),
            #[cfg(feature = "url")]
            accessors("URL", |_, _| web::url::class::<H>()),
            #[cfg(feature = "url")]
            accessors("URLSearchParams", |_, _| web::search_params::class::<H>()),
            #[cfg(feature = "web")]
            accessors("AbortController", |_, _| web::abort::controller_class::<H>()),
            #[cfg(feature = "web")]
            accessors("AbortSignal", |_, _| web::abort::signal_class::<H>()),
            #[cfg(feature = "web")]
            accessors("DOMException", |_, _| web::exception::class::<H>()),
            #[cfg(feature = "web")]
            accessors("TextDecoder", |_, _| web::decoder::class::<H>()),
            #[cfg(feature = "web")]
            accessors("TextEncoder", |_, _| web::encoder::class::<H>()),
            #[cfg(feature = "web")]
            accessors("atob", |_, _| Ok(H::Value::function(web::base64::atob::<H>))),
            #[cfg(feature = "web")]
            accessors("btoa", |_, _| Ok(H::Value::function(web::base64::btoa::<H>))),
            #[cfg(feature = "web")]
            accessors("structuredClone", |_, _| {
                Ok(H::Value::function(web::clone::structured_clone::<H>))
            }),
        ]
    }
}

fn resolve<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let Some((make, which)) = members::called::<H>(call, makers::<H>()) else {
        return Ok(H::Value::undefined());
    };
    let value = match call.args.first() {
        Some(assigned) => assigned.clone(),
        None => make(call, which)?,
    };
    H::Value::global().put_hidden(which.name(), value.clone());
    Ok(value)
}
