//! The event loop and the JavaScript modules of Gust, on any engine and platform.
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
mod cache;
#[cfg(feature = "emulated")]
pub mod emulated;
pub mod errors;
mod event_loop;
mod globals;
pub mod handles;
mod members;
pub mod modules;
mod pins;
#[cfg(feature = "repl")]
pub mod repl;
mod report;
pub mod source;
#[cfg(feature = "fs")]
pub mod stored;
mod tags;
mod timer_queue;

use core::cell::{Cell, RefCell};

use gust_engine::{Form, Result, Value};
use gust_hal::Platform;

pub use event_loop::{EngineHooks, run};
pub use handles::release_all;

/// The version of Gust.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// An engine and a platform, joined by a port.
pub trait Host: Platform + Sized + 'static {
    /// The engine.
    type Value: Value;
    /// Digital lines.
    #[cfg(feature = "gpio")]
    type Gpio: gust_hal::gpio::Gpio;
    /// Analog inputs.
    #[cfg(feature = "aio")]
    type Adc: gust_hal::adc::Adc;
    /// PWM outputs.
    #[cfg(feature = "pwm")]
    type Pwm: gust_hal::pwm::Pwm;
    /// I2C buses.
    #[cfg(feature = "i2c")]
    type I2c: gust_hal::i2c::I2c;
    /// SPI buses.
    #[cfg(feature = "spi")]
    type Spi: gust_hal::spi::Spi;
    /// Serial ports.
    #[cfg(feature = "uart")]
    type Uart: gust_hal::uart::Uart;
    /// Sensors.
    #[cfg(feature = "sensors")]
    type Sensors: gust_hal::sensor::Sensors;
    /// Displays.
    #[cfg(feature = "gfx")]
    type Display: gust_hal::display::Display;
    /// The USB device.
    #[cfg(feature = "webusb")]
    type WebUsb: gust_hal::webusb::WebUsb;
    /// The Bluetooth host.
    #[cfg(feature = "ble")]
    type Ble: gust_hal::ble::Ble;
    /// The volume of files.
    #[cfg(feature = "fs")]
    type Fs: gust_hal::fs::Fs;
    /// The network stack.
    #[cfg(feature = "sockets")]
    type Net: gust_hal::net::Net;
    /// The trial of an uploaded script.
    #[cfg(feature = "upload")]
    type Trial: modules::upload::Trial;
    /// The back of the emulated board.
    #[cfg(feature = "emulated")]
    type Emulator: gust_hal::emulator::Emulator;

    /// The state of the current run.
    fn runtime() -> &'static Runtime<Self>;

    /// What the current run was started with.
    fn settings() -> &'static Settings;

    /// Loads one of the application's files, or gives `None` if there is no such file.
    fn load(path: &str, form: Form) -> Option<Result<Self::Value>>;

    /// Loads a file of Gust's own `js/` folder as a module, if this build has it.
    fn load_own(name: &str) -> Option<Result<Self::Value>>;

    /// Makes the module that the application registered under this name, if any.
    fn native_module(_name: &str) -> Option<Result<Self::Value>> {
        None
    }

    /// Tells such a module that the script which required it has gone.
    fn release_native_module(_index: u8) {}

    /// Answers the question that a REPL has put, if any, through [`repl`]. Called once a round.
    #[cfg(feature = "repl")]
    fn serve_repl();

    /// An error that no script code has handled is about to be printed.
    fn note_uncaught() {}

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
    /// Whether OCF resources that ask for security are served without it.
    pub allow_insecure_ocf: bool,
    /// Whether the emulated board reports pin activity.
    pub trace: bool,
    /// Wires on the emulated board, each as `FROM=TO`.
    pub wires: &'static [&'static str],
}

/// A call of a native function.
pub type Call<'a, H> = gust_engine::Call<'a, <H as Host>::Value>;

/// The state of one run. All that it owns is on the script heap or the native heap, so a run that
/// is abandoned needs no destructor.
pub struct Runtime<H: Host> {
    cache: cache::Cache<H::Value>,
    lazy_objects: members::LazyObjects<H>,
    timers: RefCell<timer_queue::TimerQueue<H::Value>>,
    tasks: RefCell<alloc::vec::Vec<H::Value>>,
    owners: handles::Owners<H>,
    reports: report::Reports<H::Value>,
    stopping: Cell<bool>,
    #[cfg(feature = "web")]
    aborted_signals: Cell<u32>,
    #[cfg(feature = "fs")]
    successor: Cell<Option<gust_hal::fs::Path>>,
    #[cfg(feature = "emulated")]
    circuit: RefCell<emulated::circuit::Circuit>,
    #[cfg(feature = "emulated")]
    usb: RefCell<emulated::usb::Link>,
    #[cfg(feature = "pme")]
    network: RefCell<modules::pme::Network>,
    #[cfg(feature = "ble")]
    ble: modules::ble::State<H>,
    #[cfg(feature = "fs")]
    fs: modules::fs::State<H>,
    #[cfg(feature = "sockets")]
    net: modules::net::State<H>,
    #[cfg(feature = "ocf")]
    ocf: modules::ocf::State<H>,
}

impl<H: Host> Default for Runtime<H> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            cache: Default::default(),
            lazy_objects: Default::default(),
            timers: Default::default(),
            tasks: Default::default(),
            owners: Default::default(),
            reports: Default::default(),
            stopping: Cell::new(false),
            #[cfg(feature = "web")]
            aborted_signals: Cell::new(0),
            #[cfg(feature = "fs")]
            successor: Cell::new(None),
            #[cfg(feature = "emulated")]
            circuit: Default::default(),
            #[cfg(feature = "emulated")]
            usb: Default::default(),
            #[cfg(feature = "pme")]
            network: Default::default(),
            #[cfg(feature = "ble")]
            ble: Default::default(),
            #[cfg(feature = "fs")]
            fs: Default::default(),
            #[cfg(feature = "sockets")]
            net: Default::default(),
            #[cfg(feature = "ocf")]
            ocf: Default::default(),
        }
    }
}

impl<H: Host> Runtime<H> {
    /// Lets go of every JavaScript value, for a port that shuts its engine down in order.
    pub fn clear(&self) {
        self.cache.clear();
        self.timers.take();
        self.tasks.take();
        self.owners.clear();
        self.reports.clear();
        #[cfg(feature = "ble")]
        self.ble.clear();
        #[cfg(feature = "fs")]
        self.fs.clear();
        #[cfg(feature = "sockets")]
        self.net.clear();
        #[cfg(feature = "ocf")]
        self.ocf.clear();
    }
}
