//! `require('pump')`: doses of water, within a daily limit.

pub(crate) mod api;
pub mod driver;
mod model;

use core::cell::RefCell;

use gust_core::Service;
use gust_hal::{Handle, Resource};

use self::driver::Motor;
use crate::Host;

/// What the service keeps for one run.
pub struct State<H: Host> {
    ration: RefCell<model::Ration>,
    /// While the motor runs: its place in the handle table, and the script's callback.
    dose: RefCell<Option<(Handle, H::Value)>>,
}

impl<H: Host> Default for State<H> {
    fn default() -> Self {
        Self { ration: RefCell::default(), dose: RefCell::default() }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.dose.take();
    }

    /// Runs at the end of a dose, and also when the script ends during one.
    fn release(_: Resource) {
        // There is nothing else to try, and maybe no script left to tell.
        let _ = H::Motor::set_running(false);
    }
}
