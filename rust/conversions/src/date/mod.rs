//! `Date.parse`.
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
/// The text is UTF-8, or the CESU-8 that JerryScript keeps. Local time is taken to be UTC.
pub fn parse(text: &[u8]) -> Option<i64> {
    read(text).map(|(time, _)| time)
}

/// Likewise, and whether it is a local time, from which the zone's offset is still to be taken.
pub fn read(text: &[u8]) -> Option<(i64, bool)> {
    let (mut tokens, mut fields) = (Tokens::new(text), Fields::default());
    iso::read(&mut tokens, &mut fields)?;
    prose::read(&mut tokens, &mut fields)?;
    // In the standard's format, a day with no time is in UTC.
    let is_local = fields.zone.is_none() && !(fields.is_iso && fields.time.is_empty());
    fields.time_value().map(|time| (time, is_local))
}
