//! Numbers, dates and bytes, to text and back.
//!
//! Every decimal conversion is exact. It works on integers of as many bits as the number needs, so
//! it has no tables, and the numbers that sensors give take only a few words of arithmetic.

#![no_std]
#![forbid(unsafe_code)]

pub mod base64;
mod big;
pub mod date;
mod decimal;
mod double;
pub mod format;
pub mod parse;
mod radix;
mod text;
