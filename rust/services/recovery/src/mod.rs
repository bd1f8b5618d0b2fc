//! Restarts scripts that die, and records how they ended. Scripts read the record through `system`.

pub mod driver;
pub mod model;
