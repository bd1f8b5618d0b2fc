//! `require`. Built-in modules are found here; `loader.js` is loaded only for script files.

use gust_engine::{Form, Result, Value, ValueExt};

use crate::cache::{self, Cached};
use crate::errors::{self, ErrorKind};
use crate::tags::{self, Class};
use crate::{Call, Host, Registry, Service, timers};

/// An unresolved name this long is a `RangeError`, as it was in zephyr.js.
const LONG_NAME: usize = 32;

/// What a name for `require` stands for.
pub enum Builtin<H: Host> {
    /// The function that gives the module.
    Present(fn() -> Result<H::Value>),
    /// The Kconfig option that left it out, after its `CONFIG_`.
    Absent(&'static str),
}

/// Whether `name` belongs to Gust, so that an application's module cannot have it.
pub fn is_builtin<H: Host>(name: &[u8]) -> bool {
    H::Services::modules().iter().any(|(known, _)| known.as_bytes() == name)
}

/// The main script's `require`.
pub fn function<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::REQUIRE, || {
        Ok(H::Value::function(|call| {
            let module = builtin::<H>(call)?;
            if !module.is_undefined() {
                return Ok(module);
            }
            cache::once::<H>(Cached::LOADER, loader::<H>)?.call(call.undefined, call.args)
        }))
    })
}

/// The main script's `module`.
pub fn main_module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::MAIN_MODULE, || {
        let module = H::Value::object();
        module.put("exports", H::Value::object());
        Ok(module)
    })
}

/// The main script's `exports`.
pub fn main_exports<H: Host>() -> Result<H::Value> {
    main_module::<H>()?.get("exports")
}

/// The module of Gust or of the application's C code, or `undefined` if the name is neither's.
fn builtin<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("require: the name", "a string"));
    }
    let name = call.arg(0).to_name();
    match H::Services::modules().iter().find(|(known, _)| *known == name.as_str()) {
        Some((_, Builtin::Present(module))) => module(),
        Some((_, Builtin::Absent(option))) => absent::<H>(&name, option),
        None => H::native_module(&name).unwrap_or_else(|| Ok(H::Value::undefined())),
    }
}

fn absent<H: Host>(name: &str, option: &str) -> Result<H::Value> {
    let parts = ["the module '", name, "' is not in this build; enable CONFIG_", option];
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
    native.method("compileStored", |call| {
        H::Services::load_module(call.arg(0)).unwrap_or_else(|| Ok(H::Value::undefined()))
    });
    native.method("compileShipped", |call| {
        let name = call.arg(0).to_name();
        match H::Services::FILES.iter().find(|(file, _)| *file == name.as_str()) {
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

/// Marks a native function with a number below 2²⁵, to tell it from others with the same code.
pub fn number_function<V: Value>(function: &V, number: u32) {
    tags::mark(function, Class::NATIVE_FUNCTION, number);
}

/// The number that [`number_function`] gave.
pub fn function_number<V: Value>(function: &V) -> Option<u32> {
    tags::state(function, Class::NATIVE_FUNCTION)
}
