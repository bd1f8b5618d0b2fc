//! The event loop of Gust and what every script has, on any engine and platform.
//!
//! Nothing here names a service. Each implements [`Service`], and the build gathers them into a [`Registry`].
//!
//! A port implements [`Host`], starts its engine with [`EngineHooks`], and calls [`run`] on a thread
//! of the run's own. However that thread ends, the port then calls [`release_all`].
//!
//! Two rules hold throughout:
//! - No `RefCell` is borrowed while script code can run.
//! - Allocation is fallible, and text is put together without `core::fmt`, which is large.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod args;
pub mod buffer;
pub mod cache;
pub mod classes;
pub mod console;
pub mod errors;
pub mod event_loop;
pub mod events;
mod globals;
pub mod handles;
pub mod members;
pub mod pins;
pub mod process;
pub mod promise;
pub mod repl;
pub mod report;
pub mod require;
mod service;
pub mod source;
pub mod tags;
mod timer_queue;
pub mod timers;

use core::cell::{Cell, RefCell};

use gust_engine::{Form, Result, Value};
use gust_hal::Platform;

pub use event_loop::{EngineHooks, run};
pub use handles::release_all;
pub use service::{Registry, Service};

/// The version of Gust.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// An engine and a platform, joined by a port.
pub trait Host: Platform + Sized + 'static {
    /// The engine.
    type Value: Value;
    /// The services of this build.
    type Services: Registry<Self>;

    /// The state of the current run.
    fn runtime() -> &'static Runtime<Self>;

    /// What the current run was started with.
    fn settings() -> &'static Settings;

    /// Loads one of the application's files, or gives `None` if there is no such file.
    fn load(path: &str, form: Form) -> Option<Result<Self::Value>>;

    /// Loads a file of the core's or a service's `js/` folder as a module, if this build has it.
    fn load_own(name: &str) -> Option<Result<Self::Value>>;

    /// Makes the module that the application registered under this name, if any.
    fn native_module(_name: &str) -> Option<Result<Self::Value>> {
        None
    }

    /// Tells such a module that the script which required it has gone.
    fn release_native_module(_index: u8) {}

    /// Answers the question that a REPL has put, if any, through [`repl`]. Called once a round.
    fn serve_repl() {}

    /// An error that no script code has handled is about to be printed.
    fn note_uncaught() {}

    /// A callback has returned, and the promise jobs after it have run.
    fn end_turn() {}

    /// Bytes of native heap in use.
    fn native_heap_in_use() -> usize;
}

/// What a run is started with.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The name of the runtime, which is `process.argv[0]`.
    pub program: &'static str,
    /// The path of the main script.
    pub script: &'static str,
    /// The rest of `process.argv`.
    pub args: &'static [&'static str],
    /// `board.name`.
    pub board: &'static str,
    /// `board.os`.
    pub os: &'static str,
    /// The bytes of stack that the engine lets a script use.
    pub stack: usize,
    /// Whether the global `eval` works.
    pub eval: bool,
}

/// A call of a native function.
pub type Call<'a, H> = gust_engine::Call<'a, <H as Host>::Value>;

/// The state of one run. All that it owns is on the script heap or the native heap, so a run that
/// is abandoned needs no destructor.
pub struct Runtime<H: Host> {
    lazy_objects: members::LazyObjects<H>,
    timers: RefCell<timer_queue::TimerQueue<H::Value>>,
    tasks: RefCell<alloc::vec::Vec<H::Value>>,
    owners: handles::Owners<H>,
    reports: report::Reports<H::Value>,
    stopping: Cell<Option<event_loop::Stop>>,
    /// A bit for each module that is not reserved, once the application is known to have none of its name.
    unclaimed_names: Cell<u32>,
    /// What the services keep.
    pub services: H::Services,
}

impl<H: Host> Default for Runtime<H> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            lazy_objects: Default::default(),
            timers: Default::default(),
            tasks: Default::default(),
            owners: Default::default(),
            reports: Default::default(),
            stopping: Cell::new(None),
            unclaimed_names: Cell::new(0),
            services: Default::default(),
        }
    }
}

impl<H: Host> Runtime<H> {
    /// Lets go of every JavaScript value, for a port that shuts its engine down in order.
    pub fn clear(&self) {
        self.services.slots().iter().for_each(|slot| slot.set(None));
        self.timers.take();
        self.tasks.take();
        self.owners.clear();
        self.reports.clear();
        self.services.clear();
    }
}
