//! `TextDecoder`. Its tag has its settings, and its internal value any bytes that wait for more.

use core::cell::Cell;

use gust_core::args::{self, Options};
use gust_core::buffer::move_bytes;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{Which, accessors, methods, table};
use gust_core::{classes, tags};
use gust_engine::{Bytes, Result, Value, ValueExt, text};

use crate::ids::web::class;
use crate::{Call, Host};

pub const SETTINGS: &str = "encoding fatal ignoreBOM";

/// The standard's labels for each of [`ENCODINGS`].
const LABELS: &str = "utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8 \
    | utf-16le utf-16 ucs-2 unicode csunicode iso-10646-ucs-2 unicodefeff | utf-16be unicodefffe \
    | windows-1252 latin1 ascii us-ascii iso-8859-1 iso8859-1 iso88591 iso_8859-1 iso_8859-1:1987 \
    iso-ir-100 l1 cp819 cp1252 x-cp1252 ibm819 csisolatin1 ansi_x3.4-1968";
const ENCODINGS: [(Encoding, &str); 4] = [
    (Encoding::Utf8, "utf-8"),
    (Encoding::Utf16 { high: 1 }, "utf-16le"),
    (Encoding::Utf16 { high: 0 }, "utf-16be"),
    (Encoding::Windows1252, "windows-1252"),
];

/// What Windows has at 0x80 to 0x9f, where Latin-1 has control characters.
const WINDOWS_1252: [u16; 32] = [
    0x20ac, 0x81, 0x201a, 0x192, 0x201e, 0x2026, 0x2020, 0x2021, 0x2c6, 0x2030, 0x160, 0x2039,
    0x152, 0x8d, 0x17d, 0x8f, 0x90, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014, 0x2dc,
    0x2122, 0x161, 0x203a, 0x153, 0x9d, 0x17e, 0x178,
];

// The state in the tag.
const ENCODING: u32 = 3;
const FATAL: u32 = 4;
const IGNORE_BOM: u32 = 8;
/// The stream is past the place where a byte order mark could be.
const HAS_BEGUN: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    /// With the place of the high byte in each unit.
    Utf16 {
        high: usize,
    },
    Windows1252,
}

pub fn class<H: Host>() -> Result<H::Value> {
    let members = table![accessors(SETTINGS, setting::<H>), methods("decode", decode::<H>)];
    classes::class::<H>("TextDecoder", H::Value::constructor(construct::<H>), &members)
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let mut state = 0;
    if !call.arg(0).is_undefined() {
        let mut label = call.arg(0).to_text()?.to_name();
        label.make_ascii_lowercase();
        state = args::position(label.trim_ascii(), LABELS).ok_or_else(|| {
            let parts = ["TextDecoder: '", &label, "' is not utf-8, utf-16le, utf-16be or latin1"];
            classes::coded::<H>(ErrorKind::Range, "ERR_ENCODING_NOT_SUPPORTED", &parts)
        })? as u32;
    }
    state |= flag::<H>(call, "fatal", FATAL)? | flag::<H>(call, "ignoreBOM", IGNORE_BOM)?;
    let decoder = classes::instance::<H>(call)?;
    tags::mark(&decoder, class::TEXT_DECODER, state);
    Ok(decoder)
}

/// `bit`, if an option in the second argument is truthy.
#[inline(never)]
fn flag<H: Host>(call: &Call<H>, key: &'static str, bit: u32) -> Result<u32> {
    let given = if call.arg(1).is_nullish() { call.undefined } else { call.arg(1) };
    let option = Options::<H>::new(given, "TextDecoder")?.get(key)?;
    Ok(if option.is_some_and(|option| option.is_truthy()) { bit } else { 0 })
}

fn setting<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let state = tags::open_state::<H>(call.this, class::TEXT_DECODER, which.name())?;
    Ok(match which.index {
        0 => H::Value::string(ENCODINGS[(state & ENCODING) as usize].1),
        1 => H::Value::boolean(state & FATAL != 0),
        _ => H::Value::boolean(state & IGNORE_BOM != 0),
    })
}

fn decode<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let is_stream = flag::<H>(call, "stream", 1)? != 0;
    let input = match call.arg(0).span() {
        Some(span) if span.length > 0 => H::Value::byte_view(&span)?,
        None if !call.arg(0).is_undefined() => {
            return Err(errors::must_be::<H>(
                "decode: the input",
                "an ArrayBuffer or a view of one",
            ));
        }
        _ => H::Value::undefined(),
    };
    let decoder = call.this;
    let state = tags::open_state::<H>(decoder, class::TEXT_DECODER, "decode")?;
    let (encoding, name) = ENCODINGS[(state & ENCODING) as usize];

    let waiting = decoder.internal();
    let input =
        if waiting.is_undefined() { input } else { joined(memory(&waiting)?, memory(&input)?)? };
    let bytes = memory(&input)?;
    let unfinished = if is_stream { encoding.unfinished(bytes) } else { 0 };
    let (whole, rest) = bytes.split_at_checked(bytes.len() - unfinished).unwrap_or_default();
    let rest = if rest.is_empty() { H::Value::undefined() } else { joined(rest, &[])? };

    let mark = if state & (IGNORE_BOM | HAS_BEGUN) == 0 { encoding.mark_length(whole) } else { 0 };
    let body = whole.get(mark..).unwrap_or_default();
    let mut is_refused = false;
    if state & FATAL != 0 {
        encoding.decode(body, &mut |character| is_refused |= character.is_none());
    }
    let text = (!is_refused).then(|| encoding.read(body)).transpose()?;

    // An error ends the stream too.
    let goes_on = is_stream && !is_refused;
    let has_begun = goes_on && (state & HAS_BEGUN != 0 || !whole.is_empty());
    tags::set_state(decoder, if has_begun { state | HAS_BEGUN } else { state & !HAS_BEGUN });
    decoder.set_internal(if goes_on { &rest } else { call.undefined });
    text.ok_or_else(|| {
        let parts = ["decode: the bytes are not valid ", name];
        classes::coded::<H>(ErrorKind::Type, "ERR_ENCODING_INVALID_ENCODED_DATA", &parts)
    })
}

/// The bytes of a byte array, and none for `undefined`.
fn memory<V: Value>(array: &V) -> Result<&Bytes> {
    if array.is_undefined() { Ok(&[]) } else { array.bytes().ok_or_else(V::script_heap_exhausted) }
}

fn joined<V: Value>(first: &Bytes, second: &Bytes) -> Result<V> {
    let array = V::byte_array(first.len() + second.len()).ok_or_else(V::script_heap_exhausted)?;
    let bytes = memory(&array)?;
    move_bytes(first, bytes);
    move_bytes(second, bytes.get(first.len()..).unwrap_or_default());
    Ok(array)
}

impl Encoding {
    fn read<V: Value>(self, bytes: &Bytes) -> Result<V> {
        if let Some(valid) = (self == Self::Utf8).then(|| V::string_from_utf8(bytes)).flatten() {
            return Ok(valid);
        }
        V::string_from_chars(&|sink| {
            self.decode(bytes, &mut |one| sink(one.unwrap_or(char::REPLACEMENT_CHARACTER)))
        })
    }

    /// Passes on each character, and `None` for each error.
    #[inline(never)]
    fn decode(self, bytes: &Bytes, sink: &mut dyn FnMut(Option<char>)) {
        let each = bytes.iter().map(Cell::get);
        match self {
            Self::Utf8 => text::decode_utf8_strictly(each, sink),
            Self::Windows1252 => each.for_each(|byte| {
                let special = WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80)));
                sink(char::from_u32(special.map_or(byte.into(), |&code| code.into())));
            }),
            Self::Utf16 { high } => {
                let unfinished = self.unfinished(bytes);
                let whole = bytes.get(..bytes.len() - unfinished).unwrap_or_default();
                let units = whole
                    .chunks_exact(2)
                    .map(|unit| u16::from_be_bytes([unit[high & 1].get(), unit[!high & 1].get()]));
                char::decode_utf16(units).for_each(|character| sink(character.ok()));
                if unfinished > 0 {
                    sink(None);
                }
            }
        }
    }

    /// How many bytes at the end could still become a character.
    fn unfinished(self, bytes: &Bytes) -> usize {
        let tail = |count| bytes.get(bytes.len().checked_sub(count)?..);
        match self {
            Self::Windows1252 => 0,
            Self::Utf16 { high } => {
                let odd = bytes.len() % 2;
                let last_high = tail(odd + 2).and_then(|unit| unit.get(high));
                odd + if last_high.is_some_and(|byte| byte.get() >> 2 == 0x36) { 2 } else { 0 }
            }
            // A lead byte and what may follow it, but not all of that, count as just one error.
            Self::Utf8 => (1..=3)
                .find(|&count| {
                    let Some(tail @ [lead, ..]) = tail(count) else { return false };
                    let mut weight = 0;
                    self.decode(tail, &mut |character| {
                        weight += if character.is_none() { 1 } else { 2 }
                    });
                    (0xc2..=0xf4).contains(&lead.get()) && weight == 1
                })
                .unwrap_or(0),
        }
    }

    /// The length of the byte order mark that `bytes` start with, if they do.
    fn mark_length(self, bytes: &Bytes) -> usize {
        let length = if self == Self::Utf8 { 3 } else { 2 };
        let mut is_mark = false;
        self.decode(bytes.get(..length).unwrap_or_default(), &mut |one| {
            is_mark = one == Some('\u{feff}')
        });
        if is_mark { length } else { 0 }
    }
}
