//! A Bluetooth LE peripheral.

/// The Bluetooth host.
pub trait Ble {}
