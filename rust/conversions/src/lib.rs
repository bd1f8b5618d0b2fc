//! Numbers and dates, to text and back.

#![no_std]
#![forbid(unsafe_code)]
