//! The CoAP message format (RFC 7252), with the options of observing, blocks and OCF.

use crate::Generation;

/// The type of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Confirmable,
    NonConfirmable,
    Acknowledgement,
    Reset,
}

/// A method or a status: a class in three bits, and a detail in five.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(pub u8);

#[allow(missing_docs)]
impl Code {
    pub const EMPTY: Self = Self(0);
    pub const GET: Self = Self(1);
    pub const POST: Self = Self(2);
    pub const PUT: Self = Self(3);
    pub const DELETE: Self = Self(4);
    pub const CREATED: Self = Self::from_decimal(201);
    pub const DELETED: Self = Self::from_decimal(202);
    pub const VALID: Self = Self::from_decimal(203);
    pub const CHANGED: Self = Self::from_decimal(204);
    pub const CONTENT: Self = Self::from_decimal(205);
    pub const CONTINUE: Self = Self::from_decimal(231);
    pub const BAD_REQUEST: Self = Self::from_decimal(400);
    pub const UNAUTHORIZED: Self = Self::from_decimal(401);
    pub const BAD_OPTION: Self = Self::from_decimal(402);
    pub const FORBIDDEN: Self = Self::from_decimal(403);
    pub const NOT_FOUND: Self = Self::from_decimal(404);
    pub const METHOD_NOT_ALLOWED: Self = Self::from_decimal(405);
    pub const NOT_ACCEPTABLE: Self = Self::from_decimal(406);
    pub const INCOMPLETE: Self = Self::from_decimal(408);
    pub const TOO_LARGE: Self = Self::from_decimal(413);
    pub const UNSUPPORTED_FORMAT: Self = Self::from_decimal(415);
    pub const SERVER_ERROR: Self = Self::from_decimal(500);
    pub const UNAVAILABLE: Self = Self::from_decimal(503);
    pub const NO_PROXY: Self = Self::from_decimal(505);

    /// The code that is written 4.04, from 404.
    pub const fn from_decimal(number: u32) -> Self {
        Self((((number / 100) << 5) | ((number % 100) & 31)) as u8)
    }

    /// The reverse of [`Self::from_decimal`].
    pub fn decimal(self) -> u32 {
        u32::from(self.0 >> 5) * 100 + u32::from(self.0 & 31)
    }

    pub fn is_request(self) -> bool {
        matches!(self.0, 1..32)
    }

    pub fn is_response(self) -> bool {
        matches!(self.0 >> 5, 2 | 4 | 5)
    }

    pub fn is_success(self) -> bool {
        self.0 >> 5 == 2
    }
}

/// The numbers of options.
#[allow(missing_docs)]
pub mod option {
    pub const URI_HOST: u16 = 3;
    pub const ETAG: u16 = 4;
    pub const OBSERVE: u16 = 6;
    pub const URI_PORT: u16 = 7;
    pub const URI_PATH: u16 = 11;
    pub const CONTENT_FORMAT: u16 = 12;
    pub const MAX_AGE: u16 = 14;
    pub const URI_QUERY: u16 = 15;
    pub const ACCEPT: u16 = 17;
    pub const BLOCK2: u16 = 23;
    pub const BLOCK1: u16 = 27;
    pub const SIZE2: u16 = 28;
    pub const PROXY_URI: u16 = 35;
    pub const PROXY_SCHEME: u16 = 39;
    pub const SIZE1: u16 = 60;
    pub const ACCEPT_VERSION: u16 = 2049;
    pub const CONTENT_VERSION: u16 = 2053;
}

/// 1.0.0, as the version options hold it.
pub const OCF_VERSION: u32 = 0x0800;

const PAYLOAD_MARKER: u8 = 0xff;

impl Generation {
    /// The content format.
    pub fn format(self) -> u32 {
        match self {
            Self::Oic => 60,
            Self::Ocf => 10000,
        }
    }

    /// The generation that has this content format.
    pub fn of_format(format: u32) -> Option<Self> {
        [Self::Oic, Self::Ocf].into_iter().find(|generation| generation.format() == format)
    }

    pub(crate) fn other(self) -> Self {
        if self == Self::Oic { Self::Ocf } else { Self::Oic }
    }
}

/// Up to eight bytes that tie a response to its request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    length: u8,
    bytes: [u8; 8],
}

impl Token {
    /// A token of these bytes, unless there are too many.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let mut token = Self { length: bytes.len() as u8, bytes: [0; 8] };
        token.bytes.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(token)
    }

    /// The bytes.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or_default()
    }
}

/// The value of a Block1 or Block2 option (RFC 7959).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block(pub u32);

impl Block {
    /// The first block, of the largest size.
    pub const FIRST: Self = Self(6);

    /// Bytes in each block.
    pub fn size(self) -> usize {
        16 << (self.0 & 7)
    }

    /// Where in the body this block starts.
    pub fn offset(self) -> usize {
        (self.0 >> 4) as usize * self.size()
    }

    /// Whether another block follows.
    pub fn has_more(self) -> bool {
        self.0 & 8 != 0
    }

    /// The block of this size that starts at `offset`.
    pub fn at(self, offset: usize, has_more: bool) -> Self {
        Self(((offset / self.size()) as u32) << 4 | u32::from(has_more) << 3 | self.0 & 7)
    }
}

/// The fixed part of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Header {
    pub kind: Kind,
    pub code: Code,
    pub id: u16,
    pub token: Token,
}

/// Why a datagram is not a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Malformed {
    /// There is nothing to say to its sender.
    Ignore,
    /// It is confirmable, and a reset with this id rejects it.
    Reject(u16),
}

/// The options that hold one number, with the most bytes that each may have.
const NUMERIC: [(u16, u8); 8] = [
    (option::OBSERVE, 3),
    (option::CONTENT_FORMAT, 2),
    (option::ACCEPT, 2),
    (option::BLOCK2, 3),
    (option::BLOCK1, 3),
    (option::SIZE1, 4),
    (option::ACCEPT_VERSION, 2),
    (option::CONTENT_VERSION, 2),
];

/// A message whose framing has been checked.
#[derive(Clone, Copy)]
pub struct Message<'a> {
    /// The fixed part.
    pub header: Header,
    /// The payload.
    pub payload: &'a [u8],
    /// The status that refuses the message, if it has a critical option that cannot be honoured.
    pub refusal: Option<Code>,
    numbers: [Option<u32>; NUMERIC.len()],
    options: &'a [u8],
    has_query: bool,
}

impl<'a> Message<'a> {
    /// Reads a datagram.
    pub fn parse(datagram: &'a [u8]) -> Result<Self, Malformed> {
        let &[first @ 0x40..0x80, code, high, low, ref rest @ ..] = datagram else {
            return Err(Malformed::Ignore);
        };
        let kinds = [Kind::Confirmable, Kind::NonConfirmable, Kind::Acknowledgement, Kind::Reset];
        let (kind, id) = (kinds[usize::from(first >> 4 & 3)], u16::from_be_bytes([high, low]));
        let malformed =
            if kind == Kind::Confirmable { Malformed::Reject(id) } else { Malformed::Ignore };
        let (token, options) = rest.split_at_checked((first & 15).into()).ok_or(malformed)?;
        let token = Token::new(token).filter(|_| code != 0 || rest.is_empty()).ok_or(malformed)?;

        let header = Header { kind, code: Code(code), id, token };
        let mut message = Self {
            header,
            payload: &[],
            refusal: None,
            numbers: [None; 8],
            options,
            has_query: false,
        };
        let mut walk = Options { number: 0, rest: options };
        for (number, value) in &mut walk {
            message.has_query |= number == option::URI_QUERY;
            message.note(number, value);
        }
        match walk.rest {
            [] => {}
            [PAYLOAD_MARKER, payload @ ..] if !payload.is_empty() => message.payload = payload,
            _ => return Err(malformed),
        }
        Ok(message)
    }

    /// An option that is too long or is wrongly repeated counts as unknown (RFC 7252, 5.4).
    fn note(&mut self, number: u16, value: &[u8]) {
        if matches!(
            number,
            option::URI_HOST | option::URI_PORT | option::URI_PATH | option::URI_QUERY
        ) && value.len() <= 255
        {
            return;
        }
        for (&(known, longest), slot) in NUMERIC.iter().zip(&mut self.numbers) {
            if known == number && value.len() <= longest.into() && slot.is_none() {
                *slot = Some(value.iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte)));
                // A size exponent of 7 is reserved.
                if matches!(number, option::BLOCK1 | option::BLOCK2)
                    && value.last().is_some_and(|last| last & 7 == 7)
                {
                    self.refusal = Some(Code::BAD_REQUEST);
                }
                return;
            }
        }
        match number {
            option::PROXY_URI | option::PROXY_SCHEME => self.refusal = Some(Code::NO_PROXY),
            _ if number & 1 == 1 => self.refusal = Some(Code::BAD_OPTION),
            _ => {}
        }
    }

    /// The value of Observe, Content-Format, Accept, a block option, Size1 or a version option.
    #[inline]
    pub fn number(&self, option: u16) -> Option<u32> {
        *self.numbers.get(NUMERIC.iter().position(|&(known, _)| known == option)?)?
    }

    /// Each value of an option.
    pub fn values(&self, option: u16) -> Values<'a> {
        // Most requests have no query, and then need no search for one.
        let rest = if option == option::URI_QUERY && !self.has_query { &[] } else { self.options };
        Values { option, options: Options { number: 0, rest } }
    }
}

/// Stops, without moving on, at the payload or at anything malformed.
#[derive(Clone)]
struct Options<'a> {
    number: u16,
    rest: &'a [u8],
}

impl<'a> Iterator for Options<'a> {
    type Item = (u16, &'a [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        let (&first, mut rest) = self.rest.split_first()?;
        let mut fields = [u16::from(first >> 4), u16::from(first & 15)];
        for field in &mut fields {
            (*field, rest) = match (*field, rest) {
                (0..13, _) => continue,
                (13, [byte, rest @ ..]) => (u16::from(*byte) + 13, rest),
                (14, [high, low, rest @ ..]) => {
                    (u16::from_be_bytes([*high, *low]).checked_add(269)?, rest)
                }
                _ => return None,
            };
        }
        let (value, rest) = rest.split_at_checked(fields[1].into())?;
        self.number = self.number.checked_add(fields[0])?;
        self.rest = rest;
        Some((self.number, value))
    }
}

/// The values of one option of a message.
#[derive(Clone)]
pub struct Values<'a> {
    option: u16,
    options: Options<'a>,
}

impl<'a> Iterator for Values<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        loop {
            let (number, value) = self.options.next()?;
            if number >= self.option {
                return (number == self.option).then_some(value);
            }
        }
    }
}

/// Writes a message. Options must be added in order of number, and the buffer must have room.
pub struct Builder<'a> {
    buffer: &'a mut [u8],
    length: usize,
    number: u16,
}

impl<'a> Builder<'a> {
    /// Starts with the header.
    pub fn new(buffer: &'a mut [u8], header: &Header) -> Self {
        let mut builder = Self { buffer, length: 0, number: 0 };
        let first = 0x40 | (header.kind as u8) << 4 | header.token.length;
        let [high, low] = header.id.to_be_bytes();
        builder.put(&[first, header.code.0, high, low]);
        builder.put(header.token.bytes());
        builder
    }

    fn put(&mut self, bytes: &[u8]) {
        if let Some(room) = self.buffer.get_mut(self.length..self.length + bytes.len()) {
            room.copy_from_slice(bytes);
            self.length += bytes.len();
        }
    }

    /// Adds an option.
    pub fn option(&mut self, number: u16, value: &[u8]) {
        let fields = [number - self.number, value.len() as u16];
        let nibble = |field: u16| if field < 269 { field.min(13) as u8 } else { 14 };
        self.put(&[nibble(fields[0]) << 4 | nibble(fields[1])]);
        for field in fields {
            match field {
                0..13 => {}
                13..269 => self.put(&[(field - 13) as u8]),
                _ => self.put(&(field - 269).to_be_bytes()),
            }
        }
        self.put(value);
        self.number = number;
    }

    /// Adds an option that holds a number.
    pub fn number(&mut self, number: u16, value: u32) {
        let bytes = value.to_be_bytes();
        self.option(number, bytes.get(value.leading_zeros() as usize / 8..).unwrap_or_default());
    }

    /// Ends the options, and gives the length so far. The caller puts any payload after that.
    pub fn finish(mut self, has_payload: bool) -> usize {
        if has_payload {
            self.put(&[PAYLOAD_MARKER]);
        }
        self.length
    }
}
