//! The rules of the link, with no driver, clock or JavaScript value.
//!
//! A script [submits](Link::submit) requests, and takes their answers and the news. The platform
//! asks for the [next](Link::next) step, carries it out, says how the call [returned](Link::returned),
//! and [reports](Link::report) the driver's events, which may come before that or after.

mod link;
mod messages;
mod network;
mod reports;
pub mod saved;
mod steps;
#[cfg(test)]
mod tests;

pub use link::{Link, REQUESTS, Status};
pub use messages::*;
pub use network::*;
