//! What scripts call, and what calls them.
//!
//! Each object of the API has a *record* under the key [`Word::State`](crate::ocf::words::Word::State).
//! It is a plain object on the script heap, so it lasts for as long as a script can use it.

pub mod answers;
pub mod configuration;
pub mod creation;
pub mod dispatch;
pub mod identity;
pub mod representation;
pub mod resources;
