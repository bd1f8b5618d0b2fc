//! The network stack, and what `net`, `dgram`, `netconfig`, `ws` and `ocf` share of it.

#![allow(dead_code, reason = "a build may have only some of those services")]

pub(crate) mod address;
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub(crate) mod controls;
pub mod driver;
pub mod owned;
pub mod record;
pub mod script;
pub mod search;

use gust_core::Service;
use gust_hal::Resource;

use self::driver::{Net, Socket};
use crate::Host;
use crate::ids::sockets::resource;

/// The sockets that are open, and the names that are being looked up.
#[derive(Default)]
pub struct Sockets;

impl<H: Host> Service<H> for Sockets {
    fn release(resource: Resource) {
        match resource.kind {
            resource::SOCKET => {
                #[cfg(CONFIG_GUST_TLS)]
                <H::Tls as crate::tls::driver::Tls>::close(Socket(resource.unit));
                H::Net::close(Socket(resource.unit));
            }
            resource::LOOKUP => H::Net::end_lookup(resource.unit),
            _ => {}
        }
    }
}
