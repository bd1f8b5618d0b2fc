//! The built-in methods that JerryScript lacks, written from ECMA-262.
//!
//! [`members`] lists them, for an engine to make each when a script first asks for it. What they
//! need of the engine is [`Operations`].
//!
//! Lists are kept in the engine's arrays, and never as references from Rust: the engine counts only
//! a few thousand of those to one value. Each turn of a loop reads an element or steps an iterator,
//! which is where the engine looks whether the script is to stop.

#![no_std]
#![forbid(unsafe_code)]

mod arrays;
mod batches;
mod codecs;
mod combining;
mod decoding;
mod disposal;
pub mod errors;
mod from_async;
mod groups;
mod helpers;
mod iteration;
mod iterators;
mod made;
mod maps;
mod math;
pub mod members;
mod operations;
mod promises;
mod sets;
mod sort;
mod strings;
mod table;

pub use operations::{Attributes, ByteSink, Capability, Collection, Operations, Owner};
