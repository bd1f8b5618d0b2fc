//! Topics and filters (section 4.7).

use crate::Bytes;

/// Whether UTF-8 will do as the topic of a message, or as a filter, which may have wildcards.
///
/// Control characters and non-characters will not. A broker may hang up on them, and would then do
/// so each time that the message was sent again.
#[inline(never)]
pub fn is_valid(topic: &Bytes, is_filter: bool) -> bool {
    let (mut before, mut character) = (b'/', 0);
    for (place, byte) in topic.iter().enumerate() {
        let (byte, after) = (byte.get(), topic.get(place + 1).map(|next| next.get()));
        character = match byte {
            0x80..0xc0 => character << 6 | u32::from(byte & 0x3f),
            _ => u32::from(byte) & 0x7f >> byte.leading_ones().min(7),
        };
        let is_allowed = match (byte, after) {
            (_, Some(0x80..0xc0)) => true,
            (b'+', None | Some(b'/')) | (b'#', None) => is_filter && before == b'/',
            (b'+' | b'#', _) => false,
            _ => {
                !matches!(character, ..0x20 | 0x7f..0xa0 | 0xfdd0..0xfdf0)
                    && !character & 0xfffe != 0
            }
        };
        if !is_allowed {
            return false;
        }
        before = byte;
    }
    (1..=0xffff).contains(&topic.len())
}

pub(crate) fn has_wildcard(filter: &Bytes) -> bool {
    filter.iter().any(|byte| matches!(byte.get(), b'+' | b'#'))
}

pub(crate) fn is_shared(filter: &Bytes) -> bool {
    filter.len() > 7 && filter.iter().zip(b"$share/").all(|(cell, &byte)| cell.get() == byte)
}
