//! What sensors do, apart from scripts and timers.

mod chips;
mod kinds;
mod life;
#[cfg(test)]
mod tests;

pub use chips::{Chips, chip_named};
pub use kinds::{DEFAULT_HERTZ, Field, KINDS, Kind, Measure, grove_illuminance};
pub use life::{Input, Life, Step};
