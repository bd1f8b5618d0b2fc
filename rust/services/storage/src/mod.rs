//! `localStorage`: one file of the volume, of which no part stays in memory.

pub(crate) mod api;
pub mod driver;
mod files;
mod model;
