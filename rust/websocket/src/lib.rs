//! RFC 6455 as state machines, without I/O.

#![no_std]
#![forbid(unsafe_code)]
