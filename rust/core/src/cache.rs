//! Modules and prototypes, each made once, when a script first needs it.

use core::cell::Cell;

use gust_engine::{Result, Value, ValueExt};

use crate::errors::{self, ErrorKind};
use crate::{Host, Registry, require};

/// Names a cached value. A service declares its own in its manifest.
#[derive(Clone, Copy)]
pub struct Cached(u8);

impl Cached {
    pub(crate) const BUFFER: Self = Self(0);
    pub(crate) const BUFFER_CLASS: Self = Self(1);
    pub(crate) const BUFFER_PROTOTYPE: Self = Self(2);
    pub(crate) const CONSOLE: Self = Self(3);
    pub(crate) const ERROR_CLASSES: Self = Self(4);
    pub(crate) const EVENTS: Self = Self(5);
    pub(crate) const INSPECT: Self = Self(6);
    pub(crate) const JOBS: Self = Self(7);
    pub(crate) const LOADER: Self = Self(8);
    pub(crate) const MAIN_MODULE: Self = Self(9);
    pub(crate) const MATH_STUBS: Self = Self(10);
    pub(crate) const PERFORMANCE: Self = Self(11);
    pub(crate) const PROCESS: Self = Self(12);
    pub(crate) const REQUIRE: Self = Self(13);
    #[cfg(feature = "node-extras")]
    pub(crate) const TIMER_PROTOTYPE: Self = Self(14);
    pub(crate) const TIMERS: Self = Self(15);
    pub(crate) const EVENTS_KEY: Self = Self(16);
    pub(crate) const EVENTS_HOOK_KEY: Self = Self(17);
    pub(crate) const EVENTS_LIMIT_KEY: Self = Self(18);

    /// The value that the build gave this number.
    pub const fn of_service(number: u8) -> Self {
        Self(OWN as u8 + number)
    }
}

/// How many of the values are the core's.
pub const OWN: usize = Cached::EVENTS_LIMIT_KEY.0 as usize + 1;

/// The place of one value.
pub type Slot<V> = Cell<Option<V>>;

fn replace<H: Host>(which: Cached, value: Option<H::Value>) -> Option<H::Value> {
    H::runtime().services.slots().get(usize::from(which.0))?.replace(value)
}

/// The value, if it has been made.
pub fn peek<H: Host>(which: Cached) -> Option<H::Value> {
    let slot = H::runtime().services.slots().get(usize::from(which.0))?;
    let value = slot.take()?;
    slot.set(Some(value.clone()));
    Some(value)
}

/// Has the value made anew the next time.
pub fn forget<H: Host>(which: Cached) {
    replace::<H>(which, None);
}

/// The value, from `make` the first time.
#[inline(never)]
pub fn once<H: Host>(which: Cached, make: fn() -> Result<H::Value>) -> Result<H::Value> {
    if let Some(value) = peek::<H>(which) {
        return Ok(value);
    }
    let value = make()?;
    replace::<H>(which, Some(value.clone()));
    Ok(value)
}

/// Runs a file of the core's or a service's `js/` folder, which sees `native` as `$native`, and gives its exports.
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
