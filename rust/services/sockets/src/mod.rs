//! `net`, `dgram`, `netconfig` and `ws`.
//!
//! Rust has the sockets and the WebSocket protocol. The objects that scripts see, with their queues
//! and events, are JavaScript: `sockets.js` has what all share, and `link.js` a TCP connection.

#[cfg(any(feature = "dgram", feature = "net", feature = "netconfig"))]
mod address;
#[cfg(feature = "dgram")]
mod datagrams;
#[cfg(feature = "netconfig")]
mod interface;
#[cfg(any(feature = "dgram", feature = "net"))]
mod owned;
#[cfg(any(feature = "dgram", feature = "net", feature = "netconfig"))]
mod sockets;
#[cfg(feature = "net")]
mod streams;
#[cfg(feature = "ws")]
mod websocket;

#[cfg(any(feature = "dgram", feature = "net"))]
use gust_engine::Result;
#[cfg(feature = "netconfig")]
pub use interface::module as netconfig;
#[cfg(feature = "ws")]
pub use websocket::module as ws;

#[cfg(any(feature = "dgram", feature = "net"))]
use crate::{
    Host,
    cache::{self, Cached},
};

#[cfg(feature = "net")]
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Net, || cache::run_own::<H>("net.js", links::<H>()?))
}

#[cfg(feature = "net")]
fn links<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Links, || cache::run_own::<H>("link.js", streams::natives::<H>()?))
}

#[cfg(feature = "dgram")]
pub fn dgram<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Dgram, || cache::run_own::<H>("dgram.js", datagrams::natives::<H>()?))
}

/// What these modules keep for one run.
pub struct State<H: crate::Host> {
    #[cfg(feature = "ws")]
    receivers: core::cell::RefCell<alloc::vec::Vec<websocket::Receiver<H>>>,
    host: core::marker::PhantomData<H>,
}

impl<H: crate::Host> Default for State<H> {
    fn default() -> Self {
        Self {
            #[cfg(feature = "ws")]
            receivers: Default::default(),
            host: core::marker::PhantomData,
        }
    }
}

impl<H: crate::Host> State<H> {
    pub fn clear(&self) {
        #[cfg(feature = "ws")]
        self.receivers.take();
    }
}
