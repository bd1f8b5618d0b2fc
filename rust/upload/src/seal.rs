//! The last line of an upload, which gives its hash and may give a signature.

use crate::{Text, append};

/// A SHA-256 hash.
pub type Digest = [u8; 32];

/// An ECDSA signature on P-256: r and then s.
pub type Signature = [u8; 64];

/// What errors call an upload, such as `upload-1a2b3c4d.js`.
pub type Name = [u8; 18];

/// The most bytes in a device's id.
pub const LONGEST_ID: usize = 16;

/// A device's id, as Zephyr's hwinfo gives it.
pub type DeviceId = Text<LONGEST_ID>;

const MARK: &[u8] = b"//# gustUpload=";
/// Signed along with the version, so that a signature made for anything else is of no use.
const PURPOSE: &[u8] = b"gust-upload-";
const LONGEST_CLAIMS: usize = size_of::<Digest>() + size_of::<u64>() + LONGEST_ID;

/// The most bytes in a seal, with its line feed.
pub const LONGEST: usize =
    MARK.len() + b"2,,,,\n".len() + 2 * (LONGEST_CLAIMS + size_of::<Signature>());

/// Why a last line that starts as a seal is not one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// It is of another version.
    UnknownVersion,
    /// It is not in the form of its version.
    Malformed,
}

/// What version 2 adds, so that an upload is of use only once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// It must be above that of every upload that the device has accepted.
    pub counter: u64,
    /// The one device that may accept it, or empty for any.
    pub device: DeviceId,
}

/// What a seal claims. Nothing here checks that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seal {
    /// The hash of all that is before the seal.
    pub digest: Digest,
    /// Version 2 has this, and always a signature. Version 1 does not.
    pub scope: Option<Scope>,
    /// The signature of [`Seal::message`].
    pub signature: Option<Signature>,
}

impl Seal {
    /// One that claims nothing yet.
    pub const BLANK: Self = Self { digest: [0; size_of::<Digest>()], scope: None, signature: None };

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
        match line.strip_prefix(MARK) {
            None => Ok(0),
            Some([version @ (b'1' | b'2'), b',', fields @ ..]) => {
                let has_scope = *version == b'2';
                // A 2 that no hash follows is nothing that any release has written.
                let flaw = if has_scope { Flaw::UnknownVersion } else { Flaw::Malformed };
                let rest = take_hex(fields, &mut self.digest).ok_or(flaw)?;
                self.parse_after_hash(rest, has_scope).map(|()| length).ok_or(Flaw::Malformed)
            }
            Some(_) => Err(Flaw::UnknownVersion),
        }
    }

    fn parse_after_hash(&mut self, mut rest: &[u8], has_scope: bool) -> Option<()> {
        if has_scope {
            let (mut counter, mut device) = ([0; size_of::<u64>()], DeviceId::new());
            take_field(&mut rest, &mut counter)?;
            device.resize(rest.iter().skip(1).position(|&byte| byte == b',')? / 2, 0).ok()?;
            take_field(&mut rest, &mut device)?;
            self.scope = Some(Scope { counter: u64::from_be_bytes(counter), device });
        }
        if has_scope || rest != b"\n" {
            take_field(&mut rest, self.signature.insert([0; size_of::<Signature>()]))?;
        }
        (rest == b"\n").then_some(())
    }

    fn version(&self) -> [u8; 1] {
        [if self.scope.is_some() { b'2' } else { b'1' }]
    }

    /// Passes on each field that is signed.
    fn each_claim(&self, sink: &mut dyn FnMut(&[u8])) {
        sink(&self.digest);
        if let Some(scope) = &self.scope {
            sink(&scope.counter.to_be_bytes());
            sink(&scope.device);
        }
    }

    /// The line to add to a text that ends in a line feed.
    pub fn line(&self) -> Text<LONGEST, u16> {
        let mut line: Text<LONGEST, u16> = MARK.iter().copied().chain(self.version()).collect();
        let mut add = |bytes: &[u8]| {
            line.extend([b','].into_iter().chain(bytes.iter().flat_map(|&byte| hex(byte))));
        };
        self.each_claim(&mut add);
        self.signature.iter().for_each(|signature| add(signature));
        line.extend([b'\n']);
        line
    }

    /// What is signed.
    pub fn message(&self) -> Text<{ PURPOSE.len() + 1 + LONGEST_CLAIMS }> {
        let mut message = Text::new();
        append(&mut message, PURPOSE);
        append(&mut message, &self.version());
        self.each_claim(&mut |bytes| append(&mut message, bytes));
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

/// A byte in lower-case hexadecimal.
pub fn hex(byte: u8) -> [u8; 2] {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 15)]]
}

/// Fills `bytes` from the hexadecimal digits at the start of `text`, and gives the rest.
#[inline(never)]
pub fn take_hex<'a>(text: &'a [u8], bytes: &mut [u8]) -> Option<&'a [u8]> {
    let (digits, rest) = text.split_at_checked(2 * bytes.len())?;
    for (index, &digit) in digits.iter().enumerate() {
        let byte = bytes.get_mut(index / 2)?;
        *byte = *byte << 4 | char::from(digit).to_digit(16)? as u8;
    }
    Some(rest)
}

/// Takes a comma and such digits off `text`.
#[inline(never)]
fn take_field(text: &mut &[u8], bytes: &mut [u8]) -> Option<()> {
    *text = take_hex(text.strip_prefix(b",")?, bytes)?;
    Some(())
}
