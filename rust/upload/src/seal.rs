//! The last line of an upload, which gives its hash and may give a signature.

use crate::{Text, append};

/// A SHA-256 hash.
pub type Digest = [u8; 32];

/// An ECDSA signature on P-256: r and then s.
pub type Signature = [u8; 64];

/// What errors call an upload, such as `upload-1a2b3c4d.js`.
pub type Name = [u8; 18];

const MARK: &[u8] = b"//# gustUpload=";
const VERSION: &[u8] = b"1,";
/// Signed along with the hash, so that a signature made for anything else is of no use.
const PURPOSE: &[u8] = b"gust-upload-1";

/// The length of a signed seal, with its line feed.
pub const LONGEST: usize =
    MARK.len() + VERSION.len() + 2 * (size_of::<Digest>() + size_of::<Signature>()) + b",\n".len();

/// Why a last line that starts as a seal is not one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It is of another version.
    UnknownVersion,
    /// It is not in the form of this version.
    Malformed,
}

/// What a seal claims. Nothing here checks that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seal {
    /// The hash of all that is before the seal.
    pub digest: Digest,
    /// The signature of [`Seal::message`].
    pub signature: Option<Signature>,
}

impl Seal {
    /// One that claims nothing yet.
    pub const BLANK: Self = Self { digest: [0; size_of::<Digest>()], signature: None };

    /// Fills in a blank seal from the end of a file, and gives its length, which is 0 if the file has
    /// none. `tail` is the last [`LONGEST`] bytes and one more, or else the whole file.
    ///
    /// After a flaw, it has as much as could be read, and so perhaps still the right name.
    pub fn parse(&mut self, tail: &[u8]) -> Result<usize, Flaw> {
        // The last byte is the seal's own line feed.
        let Some(before) = tail.iter().rev().skip(1).position(|&byte| byte == b'\n') else {
            return Ok(0);
        };
        let length = before + 1;
        let line = tail.get(tail.len() - length..).unwrap_or_default();
        let Some(rest) = line.strip_prefix(MARK) else { return Ok(0) };
        let rest = rest.strip_prefix(VERSION).ok_or(Flaw::UnknownVersion)?;
        let rest = match take_hex(rest, &mut self.digest).ok_or(Flaw::Malformed)? {
            [b',', rest @ ..] => take_hex(rest, self.signature.insert([0; size_of::<Signature>()])),
            rest => Some(rest),
        };
        if matches!(rest, Some([b'\n'])) { Ok(length) } else { Err(Flaw::Malformed) }
    }

    /// The line to add to a text that ends in a line feed.
    pub fn line(&self) -> Text<LONGEST> {
        let mut line = Text::new();
        let mut add = |before: &[u8], bytes: &[u8]| {
            append(&mut line, before);
            bytes.iter().for_each(|&byte| append(&mut line, &hex(byte)));
        };
        add(MARK, &[]);
        add(VERSION, &self.digest);
        if let Some(signature) = &self.signature {
            add(b",", signature);
        }
        add(b"\n", &[]);
        line
    }

    /// What is signed.
    pub fn message(&self) -> [u8; PURPOSE.len() + size_of::<Digest>()] {
        let mut message = [0; PURPOSE.len() + size_of::<Digest>()];
        message[..PURPOSE.len()].copy_from_slice(PURPOSE);
        message[PURPOSE.len()..].copy_from_slice(&self.digest);
        message
    }

    /// What errors call the script.
    #[inline(never)]
    pub fn name(&self) -> Name {
        let mut name = *b"upload-00000000.js";
        for (digits, &byte) in name[7..15].as_chunks_mut().0.iter_mut().zip(&self.digest) {
            *digits = hex(byte);
        }
        name
    }
}

// The `hex` crate would take 300 bytes more of flash than these two.

fn hex(byte: u8) -> [u8; 2] {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 15)]]
}

/// Fills `bytes` from the start of `text`, and gives the rest.
#[inline(never)]
fn take_hex<'a>(text: &'a [u8], bytes: &mut [u8]) -> Option<&'a [u8]> {
    let (digits, rest) = text.split_at_checked(2 * bytes.len())?;
    for (index, &digit) in digits.iter().enumerate() {
        let byte = bytes.get_mut(index / 2)?;
        *byte = *byte << 4 | char::from(digit).to_digit(16)? as u8;
    }
    Some(rest)
}
