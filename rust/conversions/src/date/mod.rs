//! `Date.parse`, with UTC as the local zone.
//!
//! The standard defines one format, which `iso` reads. `prose` reads on from wherever text leaves
//! that format, and takes what Node takes.

mod fields;
mod iso;
mod prose;
mod tokens;

use fields::Fields;
use tokens::Tokens;

/// Milliseconds since 1970, or `None` if this is no date that `Date` can hold.
///
/// The text is UTF-8, or the CESU-8 that JerryScript keeps.
pub fn parse(text: &[u8]) -> Option<i64> {
    let (mut tokens, mut fields) = (Tokens::new(text), Fields::default());
    iso::read(&mut tokens, &mut fields)?;
    prose::read(&mut tokens, &mut fields)?;
    fields.time_value()
}
