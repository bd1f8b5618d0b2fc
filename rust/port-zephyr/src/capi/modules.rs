//! Modules written in C, and their events.

use core::ffi::{c_char, c_int};
use core::{ptr, slice};

use gust_core::handles::{self, Behaviour};
use gust_core::{events, require};
use gust_engine::{Result, Value, ValueExt};
use gust_engine_jerry::Jerry;
use gust_hal::{Event, Kind, Platform, Resource};

use super::calls::{self, gust_call};
use super::errors;
use crate::host::Zephyr;
use crate::shared::{Shared, c_text};
use crate::supervisor;

/// A function of a module.
#[repr(C)]
pub struct gust_function {
    /// What scripts call it.
    pub name: *const c_char,
    /// Runs on the script's thread. It returns undefined unless it sets a result or an error.
    pub call: Option<unsafe extern "C" fn(call: *mut gust_call)>,
}

/// A module that scripts can require. It is an EventEmitter with these functions as its methods.
#[repr(C)]
pub struct gust_module {
    /// The argument of require(), of at most 31 bytes.
    pub name: *const c_char,
    /// It may be NULL if there are none.
    pub functions: *const gust_function,
    /// At most 256.
    pub function_count: usize,
    /// The names of its events, which gust_post() takes by index. It may be NULL if there are none.
    pub events: *const *const c_char,
    /// At most 256.
    pub event_count: usize,
    /// Called when a script that required the module has ended, in whatever way. It may be NULL.
    /// It must not start, stop or wait for a script.
    pub release: Option<unsafe extern "C" fn()>,
}

const MAX_MEMBERS: usize = 256;
const MAX_NAME: usize = 31;
const CAPACITY: usize = zephyr::kconfig::CONFIG_GUST_MAX_NATIVE_MODULES as usize;

static REGISTRY: [Shared<*const gust_module>; CAPACITY] =
    [const { Shared::new(ptr::null()) }; CAPACITY];

type Require = fn(&str) -> Option<Result<Jerry>>;

/// The code that only registered modules need. Reaching it through this, which only registering
/// sets, keeps it out of an image that has none.
static REQUIRE: Shared<Option<Require>> = Shared::new(None);

/// A module whose pointers are valid for ever.
#[derive(Clone, Copy)]
struct Module(&'static gust_module);

/// # Safety
/// `start` is null or points to `count` entries that last for ever.
unsafe fn entries<T>(start: *const T, count: usize) -> &'static [T] {
    // SAFETY: by the caller's duty.
    if start.is_null() { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
}

impl Module {
    fn at(index: usize) -> Option<Self> {
        // SAFETY: the application promised that a module it registers lasts for ever.
        unsafe { REGISTRY.get(index)?.get().as_ref() }.map(Self)
    }

    fn position(is_wanted: impl Fn(Self) -> bool) -> Option<usize> {
        (0..CAPACITY).position(|index| Self::at(index).is_some_and(&is_wanted))
    }

    /// One of this module's names, or nothing if it is null or not text.
    fn text(self, name: *const c_char) -> &'static str {
        // SAFETY: see the type.
        unsafe { c_text(name) }.unwrap_or_default()
    }

    fn name(self) -> &'static str {
        self.text(self.0.name)
    }

    fn functions(self) -> &'static [gust_function] {
        // SAFETY: see the type.
        unsafe { entries(self.0.functions, self.0.function_count) }
    }

    fn events(self) -> &'static [*const c_char] {
        // SAFETY: see the type.
        unsafe { entries(self.0.events, self.0.event_count) }
    }

    fn is_well_formed(self) -> bool {
        (1..=MAX_NAME).contains(&self.name().len())
            && self.0.function_count.max(self.0.event_count) <= MAX_MEMBERS
            && (self.functions().len(), self.events().len())
                == (self.0.function_count, self.0.event_count)
            && self
                .functions()
                .iter()
                .all(|function| function.call.is_some() && !self.text(function.name).is_empty())
            && self.events().iter().all(|&event| !self.text(event).is_empty())
    }
}

/// Makes a module available to this and every later script. It may be called from any thread.
///
/// @param module It, and all that it points to, must stay valid and unchanged for ever.
/// @retval 0 It was registered.
/// @retval -EINVAL A name or a function is missing, or a limit is exceeded.
/// @retval -EEXIST The application has a module of that name, or Gust reserves it.
/// @retval -ENOSPC There are CONFIG_GUST_MAX_NATIVE_MODULES already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_register_module(module: *const gust_module) -> c_int {
    // SAFETY: by the caller's promise.
    let Some(new) = unsafe { module.as_ref() }.map(Module).filter(|new| new.is_well_formed())
    else {
        return errors().invalid;
    };
    if require::is_reserved::<Zephyr>(new.name().as_bytes()) {
        return errors().exists;
    }
    // Otherwise the optimiser sees the only value it can have, and calls that directly.
    REQUIRE.set(Some(core::hint::black_box(instantiate)));
    critical_section::with(|_| {
        if Module::position(|known| known.name() == new.name()).is_some() {
            return errors().exists;
        }
        REGISTRY.iter().find(|slot| slot.get().is_null()).map_or(errors().no_space, |slot| {
            slot.set(module);
            0
        })
    })
}

/// Emits an event on a module's object, in a later turn. It may be called from anywhere, including
/// an interrupt, and never waits. Events arrive in the order they were posted, and are not merged.
///
/// @param module A registered module.
/// @param event An index into its `events`.
/// @param value The argument of the listeners.
/// @retval 0 It was queued.
/// @retval -EINVAL There is no such module or event.
/// @retval -ENOTCONN No running script has required the module.
/// @retval -ENOBUFS The queue, of CONFIG_GUST_EVENT_QUEUE_SIZE, is full. The event was dropped.
#[unsafe(no_mangle)]
pub extern "C" fn gust_post(module: *const gust_module, event: usize, value: i32) -> c_int {
    let Some(index) =
        Module::position(|known| ptr::eq(known.0, module) && event < known.0.event_count)
    else {
        return errors().invalid;
    };
    let posted = Zephyr::with_mailbox(|mailbox| {
        let (handle, _) =
            mailbox.resources().find(|(_, owner)| *owner == Kind::NATIVE_MODULE.of(index as u8))?;
        Some(mailbox.post(handle, event as u8, value as u32))
    });
    match posted {
        None => errors().not_connected,
        Some(Err(_)) => errors().no_buffers,
        Some(Ok(())) => {
            supervisor::wake();
            0
        }
    }
}

/// The object of the registered module of this name, if there is one.
pub(crate) fn require(name: &str) -> Option<Result<Jerry>> {
    REQUIRE.get()?(name)
}

fn instantiate(name: &str) -> Option<Result<Jerry>> {
    let index = Module::position(|module| module.name() == name)?;
    let (module, resource) = (Module::at(index)?, Kind::NATIVE_MODULE.of(index as u8));
    let create = || {
        let object = Jerry::instance_of(&events::prototype::<Zephyr>()?);
        for (position, function) in module.functions().iter().enumerate() {
            let method = Jerry::function(call_function);
            require::number_function(&method, (index * MAX_MEMBERS + position) as u32);
            object.put(module.text(function.name), method);
        }
        let behaviour = &Behaviour {
            deliver,
            is_heard: |object| events::is_heard::<Zephyr>(object, &[]),
            name_key: "name",
        };
        handles::open::<Zephyr>(&object, resource, behaviour)?;
        Ok(object)
    };
    Some(handles::owner_of::<Zephyr>(resource).map_or_else(create, Ok))
}

fn call_function(call: &gust_core::Call<Zephyr>) -> Result<Jerry> {
    let find = || {
        let number = require::function_number(call.callee)? as usize;
        let module = Module::at(number / MAX_MEMBERS)?;
        let function = module.functions().get(number % MAX_MEMBERS)?;
        Some(calls::make(module.text(function.name), function.call?, call))
    };
    find().unwrap_or_else(|| Ok(Jerry::undefined()))
}

fn deliver(object: &Jerry, resource: Resource, event: Event) -> Result {
    let find = || {
        let module = Module::at(resource.unit.into())?;
        Some(module.text(*module.events().get(usize::from(event.kind))?))
    };
    find().map_or(Ok(()), |name| {
        events::dispatch::<Zephyr>(object, name, &[Jerry::int(event.value as i32)])
    })
}

pub(crate) fn release(index: u8) {
    if let Some(release) = Module::at(index.into()).and_then(|module| module.0.release) {
        // SAFETY: the application's own callback.
        unsafe { release() }
    }
}
