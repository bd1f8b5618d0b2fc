//! `require('wifi')`.
//!
//! The link is the device's, and not a script's. So its [`model`] lies with the platform's
//! [`driver`], which keeps it going between runs. A script only queues requests there, and takes
//! answers and news.

mod api;
pub mod driver;
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub mod emulated;
pub mod model;

use gust_core::Service;
use gust_hal::{Micros, Resource};

pub(crate) use self::api::module;
use self::driver::Wifi;
use self::model::Link;
use crate::Host;

/// The module's entry in the handle table.
pub const RESOURCE: Resource = crate::ids::wifi::resource::LINK.of(0);

/// A run keeps nothing natively.
#[derive(Default)]
pub struct State;

impl<H: Host> Service<H> for State {
    fn before_wait(&self, deadline: Option<Micros>) -> Option<Micros> {
        H::Wifi::before_wait(deadline)
    }

    fn release(_: Resource) {
        H::Wifi::with_link(Link::detach);
        H::Wifi::wake();
    }
}
