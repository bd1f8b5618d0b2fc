//! JavaScript's regular expressions, for a machine with little stack and little heap.
//!
//! [`compile`] turns a pattern into words, and [`find`] runs them. Neither allocates, and neither
//! takes more stack for a longer pattern or text. Both read CESU-8, as JerryScript stores strings:
//! each UTF-16 code unit by itself, in UTF-8's form. Positions count bytes.

#![no_std]
#![forbid(unsafe_code)]

mod characters;
mod code;
mod compiler;
mod error;
mod matcher;
mod text;
mod trail;

pub use characters::Unicode;
pub use code::{NamePart, name_part};
pub use compiler::{Flags, Sizes, compile};
pub use error::Error;
pub use matcher::{Outcome, UNSET, after_character, find};
pub use trail::{CHUNK, Host};
