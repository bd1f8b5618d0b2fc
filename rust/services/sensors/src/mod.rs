//! `require('iot-sensors')`, and the sensor classes.

mod api;
pub mod driver;
mod model;

use gust_core::Service;

use crate::Host;
pub(crate) use api::module;
pub use model::Chips;

impl<H: Host> Service<H> for Chips {
    fn clear(&self) {
        self.forget();
    }
}
