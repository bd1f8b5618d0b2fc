//! CBOR as OCF uses it: JSON's values and byte strings, with text for keys.
//!
//! Every length form and float width is read, and tags are skipped. Lengths are written definite and
//! floats in 64 bits, which is all that IoTivity understands.

use core::convert::Infallible;

use minicbor::{Decoder, Encoder};

use crate::limits::DEPTH;

const BREAK: u8 = 0xff;

/// Why bytes are not a [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    /// They are not one whole item, or have a key that is not text, or text that is not UTF-8.
    Malformed,
    /// They nest deeper than [`DEPTH`], or hold too many items.
    TooLarge,
}

/// One item that has been checked in full, so that nothing about it can fail to read.
#[derive(Clone, Copy)]
pub struct Value<'a>(&'a [u8]);

/// What a [`Value`] is.
#[derive(Clone)]
pub enum Item<'a> {
    /// `null`, or `undefined`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// An integer, rounded if it is beyond 2⁵³.
    Integer(f64),
    /// A float.
    Float(f64),
    /// Text, which [`Value::pieces`] gives.
    Text,
    /// A byte string, likewise.
    Bytes,
    /// An array.
    Array(Children<'a>),
    /// A map, as each key followed by its value.
    Map(Children<'a>),
}

/// What an array or a map holds.
#[derive(Clone)]
pub struct Children<'a> {
    rest: &'a [u8],
    /// `None` if a break ends them.
    remaining: Option<usize>,
}

/// Reads the start of an item, and gives the bytes after that. A string is passed to `piece`.
fn start<'a>(bytes: &'a [u8], piece: &mut dyn FnMut(&'a [u8])) -> Option<(Item<'a>, &'a [u8])> {
    let mut decoder = Decoder::new(bytes);
    let rest = |decoder: &Decoder<'a>| bytes.get(decoder.position()..).unwrap_or_default();
    while let [0xc0..0xe0, ..] = rest(&decoder) {
        decoder.tag().ok()?;
    }
    let item = match *rest(&decoder) {
        [0x00..0x40, ..] => {
            let integer = i128::from(decoder.int().ok()?);
            // By way of 64 bits, as converting 128 takes much more code.
            Item::Integer(if integer < 0 {
                -1.0 - !integer as u64 as f64
            } else {
                integer as u64 as f64
            })
        }
        [first @ 0x40..0x80, ..] => {
            let is_chunked = first & 31 == 31;
            decoder.set_position(decoder.position() + usize::from(is_chunked));
            loop {
                if let ([BREAK, ..], true) = (rest(&decoder), is_chunked) {
                    decoder.set_position(decoder.position() + 1);
                    break;
                }
                piece(if first < 0x60 {
                    decoder.bytes().ok()?
                } else {
                    decoder.str().ok()?.as_bytes()
                });
                if !is_chunked {
                    break;
                }
            }
            if first < 0x60 { Item::Bytes } else { Item::Text }
        }
        [first @ 0x80..0xc0, ..] => {
            let is_map = first >= 0xa0;
            let length = if is_map { decoder.map() } else { decoder.array() }.ok()?;
            let remaining = match length {
                Some(length) => Some(usize::from(u16::try_from(length).ok()?) << u8::from(is_map)),
                None => None,
            };
            let children = Children { rest: rest(&decoder), remaining };
            if is_map { Item::Map(children) } else { Item::Array(children) }
        }
        [first @ 0xf4..=0xf7, ..] => {
            decoder.set_position(decoder.position() + 1);
            if first < 0xf6 { Item::Boolean(first == 0xf5) } else { Item::Null }
        }
        [0xf9, high, low, ..] => {
            decoder.set_position(decoder.position() + 3);
            Item::Float(half(u16::from_be_bytes([high, low])).into())
        }
        _ => Item::Float(decoder.f64().ok()?),
    };
    Some((item, rest(&decoder)))
}

/// minicbor reads these only with another crate.
fn half(bits: u16) -> f32 {
    let shifted = u32::from(bits & 0x7fff) << 13;
    let magnitude = match bits & 0x7c00 {
        0x7c00 => f32::from_bits(shifted | 0x7f80_0000),
        // The exponents' biases differ by 112.
        _ => f32::from_bits(shifted) * f32::from_bits((127 + 112) << 23),
    };
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}

/// Checks the first item, and gives the bytes after it.
fn check<'a>(
    bytes: &'a [u8],
    is_key: bool,
    depth: usize,
    items_left: &mut usize,
) -> Result<&'a [u8], Invalid> {
    *items_left = items_left.checked_sub(1).ok_or(Invalid::TooLarge)?;
    let (mut children, is_map) = match start(bytes, &mut |_| {}).ok_or(Invalid::Malformed)? {
        (Item::Text, rest) => return Ok(rest),
        _ if is_key => return Err(Invalid::Malformed),
        (Item::Array(children), _) => (children, false),
        (Item::Map(children), _) => (children, true),
        (_, rest) => return Ok(rest),
    };
    let depth = depth.checked_sub(1).ok_or(Invalid::TooLarge)?;
    let mut expects_value = false;
    while children.advance() {
        children.rest = check(children.rest, is_map && !expects_value, depth, items_left)?;
        expects_value = is_map && !expects_value;
    }
    if expects_value { Err(Invalid::Malformed) } else { Ok(children.rest) }
}

impl Children<'_> {
    /// Whether there is another child. If not, this moves past the end.
    fn advance(&mut self) -> bool {
        match (&mut self.remaining, self.rest) {
            (Some(0), _) => return false,
            (Some(remaining), _) => *remaining -= 1,
            (None, [BREAK, rest @ ..]) => {
                *self = Self { rest, remaining: Some(0) };
                return false;
            }
            (None, _) => {}
        }
        true
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        let bytes = self.advance().then_some(self.rest)?;
        self.rest = check(bytes, false, DEPTH, &mut { usize::MAX }).ok()?;
        bytes.get(..bytes.len() - self.rest.len()).map(Value)
    }
}

impl<'a> Value<'a> {
    /// Stands for what is absent.
    pub const NULL: Self = Self(&[0xf6]);

    /// Checks that `bytes` are one item, of at most `items` keys and values.
    pub fn parse(bytes: &'a [u8], mut items: usize) -> Result<Self, Invalid> {
        match check(bytes, false, DEPTH, &mut items)? {
            [] => Ok(Self(bytes)),
            _ => Err(Invalid::Malformed),
        }
    }

    /// For bytes that the application encoded. If they are wrong, the value reads as null or short.
    pub(crate) fn trusted(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The encoded form.
    pub fn bytes(self) -> &'a [u8] {
        self.0
    }

    /// What this is.
    pub fn item(self) -> Item<'a> {
        start(self.0, &mut |_| {}).map_or(Item::Null, |(item, _)| item)
    }

    /// Passes on the pieces of a string. Each piece of text is valid UTF-8.
    pub fn pieces(self, piece: &mut dyn FnMut(&'a [u8])) {
        start(self.0, piece);
    }

    /// Whether this is the string `text`.
    pub fn is(self, text: &[u8]) -> bool {
        let mut rest = Some(text);
        let item =
            start(self.0, &mut |piece| rest = rest.and_then(|rest| rest.strip_prefix(piece)));
        matches!((item, rest), (Some((Item::Text, _)), Some([])))
    }

    /// The elements of an array, or none.
    pub fn elements(self) -> Children<'a> {
        match self.item() {
            Item::Array(children) => children,
            _ => Children { rest: &[], remaining: Some(0) },
        }
    }

    /// Whether this is an array with the string `text` in it.
    pub fn contains(self, text: &[u8]) -> bool {
        self.elements().any(|element| element.is(text))
    }

    /// The value of a key of a map, or null.
    pub fn get(self, key: &str) -> Self {
        if let Item::Map(mut children) = self.item() {
            while let (Some(name), Some(value)) = (children.next(), children.next()) {
                if name.is(key.as_bytes()) {
                    return value;
                }
            }
        }
        Self::NULL
    }

    /// Whether this is null.
    pub fn is_null(self) -> bool {
        matches!(self.item(), Item::Null)
    }

    /// The integer that this is, held within `u32`, or else `default`.
    pub fn integer_or(self, default: u32) -> u32 {
        if let Item::Integer(integer) = self.item() { integer as u32 } else { default }
    }
}

/// The count of a map of definite length, and its encoded entries.
pub(crate) fn entries(map: &[u8]) -> Option<(usize, &[u8])> {
    match Value(map).item() {
        Item::Map(Children { rest, remaining }) => Some((remaining? / 2, rest)),
        _ => None,
    }
}

/// The start of an item, to be written.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Head {
    Null,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Text(usize),
    Bytes(usize),
    Array(usize),
    Map(usize),
}

impl Head {
    /// The whole of it, if that is one byte, as most are.
    #[inline]
    pub fn as_byte(self) -> Option<u8> {
        Some(match self {
            Self::Boolean(value) => 0xf4 + u8::from(value),
            Self::Integer(value @ 0..24) => value as u8,
            Self::Text(length @ 0..24) => 0x60 + length as u8,
            Self::Map(length @ 0..24) => 0xa0 + length as u8,
            _ => return None,
        })
    }
}

/// Takes a body of any length, and keeps the part of it that falls in a window.
/// So a body that can be produced again is sent in blocks without being stored.
pub struct Writer<'a> {
    window: &'a mut [u8],
    offset: usize,
    length: usize,
    digest: Option<u32>,
}

impl minicbor::encode::Write for Writer<'_> {
    type Error = Infallible;

    fn write_all(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
        self.raw(bytes);
        Ok(())
    }
}

impl<'a> Writer<'a> {
    /// A writer whose window starts `offset` bytes into the body.
    pub fn new(window: &'a mut [u8], offset: usize) -> Self {
        Self { window, offset, length: 0, digest: None }
    }

    /// The hash of all that `write` gives.
    pub(crate) fn digest_of(write: impl FnOnce(&mut Writer)) -> u32 {
        let mut writer = Writer { digest: Some(0), ..Writer::new(&mut [], 0) };
        write(&mut writer);
        writer.digest.unwrap_or(0)
    }

    /// The bytes written so far, inside the window or not.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Writes bytes that are already encoded.
    pub fn raw(&mut self, bytes: &[u8]) {
        let source = bytes.get(self.offset.saturating_sub(self.length)..);
        let target = self.window.get_mut(self.length.saturating_sub(self.offset)..);
        if let (Some(source), Some(target)) = (source, target) {
            let count = source.len().min(target.len());
            target[..count].copy_from_slice(&source[..count]);
        }
        self.length += bytes.len();
        if let Some(hash) = &mut self.digest {
            *hash = crate::digest(*hash, bytes);
        }
    }

    /// Writes the start of an item.
    pub fn head(&mut self, head: Head) {
        let mut encoder = Encoder::new(self);
        // Writing cannot fail.
        let _ = match head {
            Head::Null => encoder.null(),
            Head::Boolean(value) => encoder.bool(value),
            Head::Integer(value) => encoder.i64(value),
            Head::Float(value) => encoder.f64(value),
            Head::Text(length) => encoder.str_len(length as u64),
            Head::Bytes(length) => encoder.bytes_len(length as u64),
            Head::Array(length) => encoder.array(length as u64),
            Head::Map(length) => encoder.map(length as u64),
        };
    }

    /// Writes UTF-8 as text.
    pub fn text(&mut self, text: &[u8]) {
        self.head(Head::Text(text.len()));
        self.raw(text);
    }
}
