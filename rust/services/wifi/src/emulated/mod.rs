//! The emulated board's radio, and `sim.wifi`. Both targets have the same one.

mod controls;
pub mod dhcp;
mod radio;

pub(crate) use controls::module as controls;
pub use radio::*;
