//! Regular expressions that match on a small stack.

#![no_std]
#![forbid(unsafe_code)]
