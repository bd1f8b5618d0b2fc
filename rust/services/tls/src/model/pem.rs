//! The blocks of a PEM file (RFC 7468).

use gust_hal::Bytes;

use super::der;

/// What lies between a `BEGIN` line and its `END` line.
pub struct Block<'a> {
    /// Such as `CERTIFICATE` or `EC PRIVATE KEY`.
    pub label: &'a Bytes,
    /// Base64, with its line breaks.
    pub body: &'a Bytes,
}

impl Block<'_> {
    /// Whether the label ends in these words.
    pub fn is(&self, words: &str) -> bool {
        let start = self.label.len().checked_sub(words.len());
        start
            .and_then(|start| self.label.get(start..))
            .is_some_and(|it| der::is(it, words.as_bytes()))
    }

    /// Whether it needs a passphrase, in the new way or the old.
    pub fn is_encrypted(&self) -> bool {
        split(self.label, b"ENCRYPTED").or_else(|| split(self.body, b",ENCRYPTED")).is_some()
    }
}

/// What comes before the first `mark`, and what after it.
#[inline(never)]
fn split<'a>(text: &'a Bytes, mark: &[u8]) -> Option<(&'a Bytes, &'a Bytes)> {
    let at = text.windows(mark.len().max(1)).position(|window| der::is(window, mark))?;
    Some((text.get(..at)?, text.get(at + mark.len()..)?))
}

/// The blocks that are whole. Text around them is passed over.
pub fn blocks(mut text: &Bytes) -> impl Iterator<Item = Block<'_>> {
    core::iter::from_fn(move || {
        let (_, rest) = split(text, b"-----BEGIN ")?;
        let (label, rest) = split(rest, b"-----")?;
        let (body, rest) = split(rest, b"-----END ")?;
        text = rest;
        Some(Block { label, body })
    })
}
