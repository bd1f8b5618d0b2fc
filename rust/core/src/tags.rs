//! What the runtime keeps in an object's tag: its class, whether it is closed, and 25 bits of state.
//! A method trusts its `this` only after finding the right class here.

use gust_engine::{Result, Value};

use crate::Host;
use crate::errors::{self, ErrorKind};

const CLASS: u32 = 0x3f;
const CLOSED: u32 = 0x40;
const STATE_SHIFT: u32 = 7;

/// What an object is. A service declares its own in its manifest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class(u8);

impl Class {
    pub(crate) const TIMER: Self = Self(1);
    pub(crate) const IMMEDIATE: Self = Self(2);
    pub(crate) const NATIVE_FUNCTION: Self = Self(3);
    pub(crate) const LISTENER: Self = Self(4);
    pub(crate) const LAZY: Self = Self(5);
    const FIRST_OF_SERVICES: u8 = 6;

    /// The class that the build gave this number.
    pub const fn of_service(number: u8) -> Self {
        let class = Self::FIRST_OF_SERVICES + number;
        assert!(class as u32 <= CLASS, "the services that are on declare too many classes");
        Self(class)
    }
}

/// Makes an object an open one of a class, with up to 25 bits of state.
pub fn mark<V: Value>(object: &V, class: Class, state: u32) {
    object.set_tag(state << STATE_SHIFT | class.0 as u32);
}

/// The state of an object of this class that is not closed.
#[inline(always)]
pub fn state<V: Value>(object: &V, class: Class) -> Option<u32> {
    let tag = object.tag();
    (tag & (CLASS | CLOSED) == class.0 as u32).then_some(tag >> STATE_SHIFT)
}

/// Likewise for the `this` of `operation`, throwing where there is none.
#[inline(always)]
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
pub fn set_state<V: Value>(object: &V, state: u32) {
    object.set_tag(state << STATE_SHIFT | object.tag() & (CLASS | CLOSED));
}

/// Whether the object is of this class, open or closed.
pub fn is_class<V: Value>(object: &V, class: Class) -> bool {
    object.tag() & CLASS == class.0 as u32
}

/// From now on its methods throw, and nothing calls back with it as `this`.
pub fn close<V: Value>(object: &V) {
    object.set_tag(object.tag() | CLOSED);
}

/// Whether [`close`] was called on it.
pub fn is_closed<V: Value>(object: &V) -> bool {
    object.tag() & CLOSED != 0
}
