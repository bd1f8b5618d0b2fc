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

/// The place of a name among the modules.
#[inline(never)]
fn find<H: Host>(name: &[u8]) -> Option<(usize, &'static Builtin<H>)> {
    let mut modules = H::Services::modules().iter().enumerate();
    modules.find(|(_, (known, _))| known.as_bytes() == name).map(|(place, (_, it))| (place, it))
}

/// Whether `name` belongs to Gust, so that an application's module cannot have it.
pub fn is_reserved<H: Host>(name: &[u8]) -> bool {
    find::<H>(name).is_some_and(|(place, _)| place < H::Services::RESERVED)
}

/// The bit in `unclaimed_names` for a place. A module that has none is searched for each time.
fn bit<H: Host>(place: usize) -> u32 {
    1_u32.checked_shl(place.wrapping_sub(H::Services::RESERVED) as u32).unwrap_or(0)
}

/// The main script's `require`.
pub fn function<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::REQUIRE, || {
        Ok(H::Value::function(|call| {
            let module = builtin::<H>(call)?;
            if !module.is_undefined() {
                return Ok(module);
            }
            let is_first = cache::peek::<H>(Cached::LOADER).is_none();
            let module =
                cache::once::<H>(Cached::LOADER, loader::<H>)?.call(call.undefined, call.args)?;
            // A loader that has only found no file in a module's way need not keep its heap.
            if is_first && builtin::<H>(call)?.is(&module) {
                cache::forget::<H>(Cached::LOADER);
            }
            Ok(module)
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

/// The module of Gust or of the application's C code, or `undefined` if files must be searched.
fn builtin<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("require: the name", "a string"));
    }
    let given = call.arg(0).to_name();
    let name = given.strip_prefix("node:").unwrap_or(&given);
    match find::<H>(name.as_bytes()) {
        Some((place, module))
            if place < H::Services::RESERVED
                || name.len() < given.len()
                || H::runtime().unclaimed_names.get() & bit::<H>(place) != 0 =>
        {
            make::<H>(name, module)
        }
        _ => H::native_module(&given).unwrap_or_else(|| Ok(H::Value::undefined())),
    }
}

/// The module of Gust for a name that the application has not taken, or `undefined`.
fn unclaimed<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let name = call.arg(0).to_name();
    find::<H>(name.as_bytes()).map_or(Ok(H::Value::undefined()), |(place, module)| {
        H::runtime().unclaimed_names.update(|bits| bits | bit::<H>(place));
        make::<H>(&name, module)
    })
}

#[inline(never)]
fn make<H: Host>(name: &str, module: &Builtin<H>) -> Result<H::Value> {
    match module {
        Builtin::Present(module) => module(),
        Builtin::Absent(option) => absent::<H>(name, option),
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
    native.method("unclaimed", unclaimed::<H>);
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
