//! The modules on sockets.

use gust_engine::Result;

use crate::Host;
use crate::errors::{self, ErrorKind};

#[cfg(feature = "net")]
pub fn module<H: Host>() -> Result<H::Value> {
    Err(errors::throw::<H>(ErrorKind::NotSupported, &["this module is not written yet"]))
}

#[cfg(feature = "dgram")]
pub fn dgram<H: Host>() -> Result<H::Value> {
    Err(errors::throw::<H>(ErrorKind::NotSupported, &["this module is not written yet"]))
}

#[cfg(feature = "netconfig")]
pub fn netconfig<H: Host>() -> Result<H::Value> {
    Err(errors::throw::<H>(ErrorKind::NotSupported, &["this module is not written yet"]))
}

#[cfg(feature = "ws")]
pub fn ws<H: Host>() -> Result<H::Value> {
    Err(errors::throw::<H>(ErrorKind::NotSupported, &["this module is not written yet"]))
}

/// What the module keeps for one run.
pub struct State<H: Host>(core::marker::PhantomData<H>);

impl<H: Host> Default for State<H> {
    fn default() -> Self {
        Self(core::marker::PhantomData)
    }
}

impl<H: Host> State<H> {
    pub fn clear(&self) {}
}
