//! The layout of a frame (RFC 6455, section 5.2), and writing one.

use crate::Bytes;

/// What a frame is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Opcode {
    Continuation = 0,
    Text = 1,
    Binary = 2,
    Close = 8,
    Ping = 9,
    Pong = 10,
}

impl Opcode {
    /// The opcode with this number, unless that is reserved.
    pub fn from_number(number: u8) -> Option<Self> {
        [Self::Continuation, Self::Text, Self::Binary, Self::Close, Self::Ping, Self::Pong]
            .into_iter()
            .find(|&opcode| opcode as u8 == number)
    }

    pub(crate) fn is_control(self) -> bool {
        self as u8 >= Self::Close as u8
    }
}

/// The most payload that a control frame can have.
pub const MAX_CONTROL: usize = 125;

pub(crate) const FINAL: u8 = 0x80;
pub(crate) const MASKED: u8 = 0x80;
pub(crate) const LENGTH_IN_2: u8 = 126;
pub(crate) const LENGTH_IN_8: u8 = 127;

/// Whether an endpoint may put this code in a close frame.
pub fn is_close_code(code: u16) -> bool {
    matches!(code, 1000..=1003 | 1007..=1014 | 3000..=4999)
}

/// The short length that stands for `length`, and how many bytes of long length follow it.
pub(crate) fn length_form(length: u64) -> (u8, usize) {
    match length {
        0..=125 => (length as u8, 0),
        126..=0xffff => (LENGTH_IN_2, 2),
        _ => (LENGTH_IN_8, 8),
    }
}

/// The size of the frame for a payload of `length`.
pub fn size(length: usize, is_masked: bool) -> usize {
    2 + length_form(length as u64).1 + 4 * usize::from(is_masked) + length
}

/// Writes a whole message or a control frame into [`size`] bytes.
/// A client's `mask` must be new and unpredictable for each frame, and a server has none.
pub fn write(opcode: Opcode, payload: &Bytes, mask: Option<[u8; 4]>, into: &Bytes) {
    let mut cells = into.iter();
    let mut put = |byte| cells.next().into_iter().for_each(|cell| cell.set(byte));
    let length = payload.len() as u64;
    let (short, width) = length_form(length);
    put(FINAL | opcode as u8);
    put(if mask.is_some() { MASKED | short } else { short });
    length.to_be_bytes().into_iter().skip(8 - width).for_each(&mut put);
    mask.into_iter().flatten().for_each(&mut put);
    let mask = mask.unwrap_or_default();
    payload.iter().enumerate().for_each(|(index, byte)| put(byte.get() ^ mask[index % 4]));
}
