//! `atob` and `btoa`, which are Buffer's encodings with strict checks.

use gust_core::buffer::encoding::Encoding;
use gust_core::classes::required;
use gust_engine::{Result, Value, ValueExt};

use super::exception;
use crate::{Call, Host};

pub fn atob<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let text = required::<H>(call, 0, "atob")?.to_text()?;
    let (mut digits, mut padding, mut is_clean) = (0, 0, true);
    text.each_cesu8_byte(&mut |byte| match byte {
        b'=' => padding += 1,
        b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'+' | b'/' if padding == 0 => digits += 1,
        _ => is_clean &= byte.is_ascii_whitespace(),
    });
    if !is_clean || !matches!((digits % 4, padding), (0 | 2 | 3, 0) | (2, 2) | (3, 1)) {
        return Err(exception::throw::<H>(
            "InvalidCharacterError",
            &["atob: the text is not base64"],
        ));
    }
    recode(&text, Encoding::Base64, Encoding::Latin1)
}

pub fn btoa<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let text = required::<H>(call, 0, "btoa")?.to_text()?;
    let mut is_latin1 = true;
    text.each_unit(&mut |unit| is_latin1 &= unit <= 0xff);
    if !is_latin1 {
        let message =
            "btoa: a character is beyond U+00FF; use Buffer.from(text).toString('base64')";
        return Err(exception::throw::<H>("InvalidCharacterError", &[message]));
    }
    recode(&text, Encoding::Latin1, Encoding::Base64)
}

fn recode<V: Value>(text: &V, from: Encoding, to: Encoding) -> Result<V> {
    to.read(from.to_byte_array(text)?.bytes().unwrap_or_default())
}
