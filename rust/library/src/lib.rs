//! The built-in methods that JerryScript lacks.

#![no_std]
#![forbid(unsafe_code)]
