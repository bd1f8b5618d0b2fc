//! The global names.
//!
//! Each starts as an accessor that replaces itself with a plain property when it is first read or
//! assigned, so a script pays in heap and start-up time only for those it uses.

use gust_engine::{Result, Value, ValueExt};

use crate::errors::{self, ErrorKind};
use crate::modules::{board, buffer, console, process, require, timers};
use crate::{Call, Host};

/// Makes the value of the global with the given name.
type Maker<H> = fn(&str) -> Result<<H as Host>::Value>;

/// Defines groups of globals. The firmware build reads the names from these lists, to keep them in
/// flash instead of on the script heap.
macro_rules! lazy_globals {
    ($global:ident, $($(#[$condition:meta])* [$($name:literal),+] => $maker:expr,)+) => {
        $($(#[$condition])* {
            fn maker<H: Host>(name: &str) -> Result<H::Value> {
                let maker: Maker<H> = $maker;
                maker(name)
            }
            $(define::<H>(&$global, $name, H::Value::function(|call| resolve::<H>(call, $name, maker::<H>)));)+
        })+
    };
}

pub fn install<H: Host>() {
    let global = H::Value::global();
    global.put_hidden("global", global.clone());
    if !H::settings().eval {
        global.method("eval", |_| {
            let message = "eval is off; CONFIG_GUST_EVAL turns it on, or --eval on a PC";
            Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]))
        });
    }

    lazy_globals! {
        global,
        ["require"] => |_| require::function::<H>(),
        ["module"] => |_| require::main_module::<H>(),
        ["exports"] => |name| require::main_module::<H>()?.get(name),
        ["console"] => |_| console::module::<H>(),
        ["print"] => |_| console::module::<H>()?.get("log"),
        ["Buffer"] => |name| buffer::module::<H>()?.get(name),
        ["performance"] => |_| process::performance::<H>(),
        ["process"] => |_| process::module::<H>(),
        ["MathStubs"] => |_| process::math_stubs::<H>(),
        ["stopJS"] => |_| Ok(H::Value::function(process::stop::<H>)),
        #[cfg(feature = "fs")]
        ["runJS"] => |_| Ok(H::Value::function(crate::stored::run_js::<H>)),
        #[cfg(feature = "sensors")]
        ["Sensor", "Accelerometer", "Gyroscope", "GyroscopeSensor", "Magnetometer", "TemperatureSensor"]
            => |name| crate::modules::sensors::module::<H>()?.get(name),
        #[cfg(feature = "sensors")]
        ["AmbientLightSensor", "Lightmeter", "ProximitySensor"]
            => |name| crate::modules::sensors::module::<H>()?.get(name),
        #[cfg(feature = "ws")]
        ["WebSocket"] => |_| crate::modules::net::ws::<H>(),
        ["Board"] => |_| board::constructor::<H>(),
        ["setTimeout", "setInterval", "setImmediate", "queueMicrotask"] => |name| timers::module::<H>()?.get(name),
        ["clearTimeout", "clearInterval", "clearImmediate"] => |name| timers::module::<H>()?.get(name),
        ["SecurityError", "NotSupportedError", "TimeoutError", "NetworkError", "SystemError"]
            => |name| errors::classes::<H>()?.get(name),
    }
}

#[inline(never)]
fn define<H: Host>(global: &H::Value, name: &str, accessor: H::Value) {
    global.define_accessor(&H::Value::string(name), &accessor);
}

#[inline(never)]
fn resolve<H: Host>(call: &Call<H>, name: &str, maker: Maker<H>) -> Result<H::Value> {
    let value = match call.args.first() {
        Some(assigned) => assigned.clone(),
        None => maker(name)?,
    };
    H::Value::global().put_hidden(name, value.clone());
    Ok(value)
}
