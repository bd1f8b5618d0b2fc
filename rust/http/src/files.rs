//! From the target of a request to a file in a folder.

use crate::text::{hex_value, look_up, split_before};

const INDEX: &[u8] = b"index.html";

const TYPES: &str = "html text/html,htm text/html,css text/css,js text/javascript,\
    mjs text/javascript,txt text/plain,log text/plain,csv text/csv,json application/json,\
    xml application/xml,wasm application/wasm,pdf application/pdf,svg image/svg+xml,png image/png,\
    jpg image/jpeg,jpeg image/jpeg,gif image/gif,webp image/webp,ico image/x-icon,woff2 font/woff2";

/// The path within a folder that a target names, with a slash first. It cannot leave the folder:
/// no part of it is empty or starts with a dot, and it has no backslash or control character.
pub fn path<'a>(target: &[u8], room: &'a mut [u8]) -> Option<&'a str> {
    let (mut rest, _) = split_before(target, b"?#");
    let (mut length, mut last) = (0, None);
    let mut put = |byte| room.get_mut(length).map(|slot| (*slot, length) = (byte, length + 1));
    while let [first, after @ ..] = rest {
        let byte;
        (byte, rest) = match (*first, after) {
            (b'%', [high, low, after @ ..]) => (hex_value(*high)? << 4 | hex_value(*low)?, after),
            (b'%', _) => return None,
            plain => plain,
        };
        let is_allowed = match (last.replace(byte), byte) {
            (None, _) => *first == b'/',
            (Some(b'/'), b'/' | b'.') | (_, b'\\') => false,
            _ => !byte.is_ascii_control(),
        };
        put(byte).filter(|()| is_allowed)?;
    }
    if last? == b'/' {
        INDEX.iter().try_for_each(|&byte| put(byte))?;
    }
    str::from_utf8(room.get(..length)?).ok()
}

/// The media type for a file's name.
pub fn media_type(path: &str) -> &'static str {
    let extension = path.as_bytes().rsplit(|&byte| byte == b'.').next().unwrap_or_default();
    look_up(TYPES, extension).unwrap_or("application/octet-stream")
}
