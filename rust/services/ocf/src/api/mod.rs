//! What scripts call, and what calls them.
//!
//! Each object of the API has a *record* under the key [`Word::State`](crate::ocf::words::Word::State).
//! It is a plain object on the script heap, so it lasts for as long as a script can use it.

// Both roles.
pub mod creation;
pub mod identity;

// The server.
pub mod answers;
pub mod configuration;
pub mod dispatch;
pub mod representation;
pub mod resources;

// The client. Its promises are in `ocf_client.js`.
pub mod finding;
pub mod listings;
pub mod outcomes;
pub mod peers;
pub mod reports;
pub mod searches;
