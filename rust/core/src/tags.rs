//! What the runtime keeps in an object's tag: its class, whether it is closed, and 26 bits of state.
//! A method trusts its `this` only after finding the right class here.

use gust_engine::{Result, Value};

use crate::Host;
use crate::errors::{self, ErrorKind};

const CLASS: u32 = 0x1f;
const CLOSED: u32 = 0x20;
const STATE_SHIFT: u32 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Timer = 1,
    Immediate,
    NativeFunction,
    Listener,
    Lazy,
    #[cfg(feature = "gpio")]
    GpioPin,
    #[cfg(feature = "gpio")]
    GpioPort,
    #[cfg(feature = "aio")]
    AioPin,
    #[cfg(feature = "pwm")]
    PwmPin,
    #[cfg(feature = "i2c")]
    I2cBus,
    #[cfg(feature = "spi")]
    SpiBus,
    #[cfg(feature = "uart")]
    Uart,
    #[cfg(feature = "gfx")]
    GfxContext,
    #[cfg(any(feature = "dgram", feature = "net"))]
    Socket,
    #[cfg(feature = "net")]
    Lookup,
    #[cfg(feature = "url")]
    Url,
    #[cfg(feature = "url")]
    SearchParams,
    #[cfg(feature = "url")]
    SearchIterator,
    #[cfg(feature = "web")]
    AbortController,
    #[cfg(feature = "web")]
    AbortSignal,
    #[cfg(feature = "web")]
    TextDecoder,
}

pub fn mark<V: Value>(object: &V, class: Class, state: u32) {
    object.set_tag(state << STATE_SHIFT | class as u32);
}

/// The state of an object of this class that is not closed.
#[inline(always)]
pub fn state<V: Value>(object: &V, class: Class) -> Option<u32> {
    let tag = object.tag();
    (tag & (CLASS | CLOSED) == class as u32).then_some(tag >> STATE_SHIFT)
}

/// Likewise for the `this` of `operation`, throwing where there is none.
#[inline(always)]
#[allow(dead_code, reason = "only optional modules have handles")]
pub fn open_state<H: Host>(this: &H::Value, class: Class, operation: &str) -> Result<u32> {
    #[cold]
    #[inline(never)]
    fn refuse<H: Host>(this: &H::Value, class: Class, operation: &str) -> gust_engine::Thrown {
        if is_class(this, class) {
            errors::throw::<H>(ErrorKind::InvalidAccess, &[operation, ": the handle is closed"])
        } else {
            errors::throw::<H>(ErrorKind::Type, &[operation, " was called on the wrong object"])
        }
    }
    match state(this, class) {
        Some(state) => Ok(state),
        None => Err(refuse::<H>(this, class, operation)),
    }
}

/// The state that an object of this class had, even if it is now closed.
pub fn last_state<V: Value>(object: &V, class: Class) -> Option<u32> {
    is_class(object, class).then(|| object.tag() >> STATE_SHIFT)
}

/// Changes the state, and leaves the object open or closed.
#[cfg(any(feature = "node-extras", feature = "url", feature = "web"))]
pub fn set_state<V: Value>(object: &V, state: u32) {
    object.set_tag(state << STATE_SHIFT | object.tag() & (CLASS | CLOSED));
}

/// Whether the object is of this class, open or closed.
pub fn is_class<V: Value>(object: &V, class: Class) -> bool {
    object.tag() & CLASS == class as u32
}

pub fn close<V: Value>(object: &V) {
    object.set_tag(object.tag() | CLOSED);
}

pub fn is_closed<V: Value>(object: &V) -> bool {
    object.tag() & CLOSED != 0
}
