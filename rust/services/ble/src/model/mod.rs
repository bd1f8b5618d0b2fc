//! A Bluetooth LE peripheral, as state machines without I/O or JavaScript values.
//!
//! The *host's side* is [`links`] and [`exchange`]. It is of a fixed size, outlives any script, and
//! turns the callbacks of a radio, real or emulated, into events.
//!
//! The *script's side* takes those events: [`table`], [`subscriptions`], [`outbox`] and
//! [`advertising`]. What grows with a script's data is kept in [`Record`]s.
//!
//! An attribute is known by its index in the table, and a peer by a small number that is reused only
//! after [`links::Event::Disconnected`].

pub mod access;
pub mod address;
pub mod advertising;
pub mod exchange;
pub mod links;
pub mod outbox;
pub mod service;
pub mod subscriptions;
pub mod table;
#[cfg(test)]
mod tests;
pub mod uuid;

use gust_engine::Bytes;

/// Bytes in the caller's memory, which is the script heap. A clone shares them.
pub trait Record: Clone {
    /// The bytes.
    fn bytes(&self) -> &Bytes;
    /// Whether `other` is a clone of this.
    fn is(&self, other: &Self) -> bool;
    /// The record that this was linked to.
    fn next(&self) -> Option<Self>;
    /// Links this to another.
    fn set_next(&self, next: Option<&Self>);
}

/// Fills `target` from its start, as far as both go.
#[inline(never)]
pub fn store(target: &Bytes, source: &[u8]) {
    target.iter().zip(source).for_each(|(cell, &byte)| cell.set(byte));
}

/// The reverse, giving the part of `target` that was filled.
#[inline(never)]
pub fn load<'a>(source: &Bytes, target: &'a mut [u8]) -> &'a [u8] {
    target.iter_mut().zip(source).for_each(|(byte, cell)| *byte = cell.get());
    target.get(..source.len()).unwrap_or(target)
}
