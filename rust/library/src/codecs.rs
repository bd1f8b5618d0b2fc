//! `Uint8Array` to and from hex and base64.

use core::cell::Cell;

use gust_conversions::base64;
use gust_engine::{Builtin, Bytes, Call, ErrorClass, Result, ValueExt, text};

use crate::decoding::{Decoded, Format, LastChunk};
use crate::operations::{Attributes, Derived, Operations};

fn expect_bytes<V: Operations>(array: &V) -> Result<&V> {
    if array.builtin() == Builtin::TypedArray("Uint8Array") {
        return Ok(array);
    }
    Err(V::type_error("this is not a Uint8Array"))
}

fn is_url<V: Operations>(options: &V) -> Result<bool> {
    Ok(options.option("alphabet")?.choice("base64 base64url")? == 1)
}

pub(crate) fn to_hex<V: Operations>(call: &Call<V>) -> Result<V> {
    let bytes = expect_bytes(call.this)?.bytes().unwrap_or_default();
    V::string_from_cesu8(&|sink| {
        bytes.iter().flat_map(|byte| text::hex_digits(byte.get())).for_each(sink);
    })
}

pub(crate) fn to_base64<V: Operations>(call: &Call<V>) -> Result<V> {
    let (array, options) = (expect_bytes(call.this)?, call.arg(0));
    let (is_url, is_padded) = (is_url(options)?, !options.option("omitPadding")?.is_truthy());
    let bytes = array.bytes().unwrap_or_default();
    V::string_from_cesu8(&|sink| base64::encode(bytes, is_url, is_padded, sink))
}

/// The arguments of a method that decodes.
struct Input<V> {
    /// A byte array, with a byte for each of the string's code units.
    units: V,
    format: Format,
}

impl<V: Operations> Input<V> {
    #[inline(never)]
    fn of(call: &Call<V>, is_hex: bool) -> Result<Self> {
        let (string, options) = (call.arg(0), call.arg(1));
        if !string.is_string() {
            return Err(V::type_error("expected a string"));
        }
        let mut format = Format::Hex;
        if !is_hex {
            let is_url = is_url(options)?;
            let handling = options.option("lastChunkHandling")?;
            let last = match handling.choice("loose strict stop-before-partial")? {
                0 => LastChunk::Loose,
                1 => LastChunk::Strict,
                _ => LastChunk::StopBeforePartial,
            };
            format = Format::Base64 { is_url, last };
        }
        let mut length = 0;
        string.each_unit(&mut |_| length += 1);
        let units = V::byte_array(length).ok_or_else(V::script_heap_exhausted)?;
        let mut cells = units.bytes().unwrap_or_default().iter();
        string.each_unit(&mut |unit| {
            cells.next().into_iter().for_each(|cell| cell.set(unit.min(0xff) as u8));
        });
        Ok(Self { units, format })
    }

    /// Stores what `target` has room for, but reads on until it has `limit` bytes.
    #[inline(never)]
    fn decode(&self, target: &Bytes, limit: usize) -> Result<Decoded> {
        let (units, mut cells) = (self.units.bytes().unwrap_or_default(), target.iter());
        let mut store = |byte| cells.next().into_iter().for_each(|cell| Cell::set(cell, byte));
        self.format.decode(units, limit, &mut store).ok_or_else(|| {
            let is_hex = self.format == Format::Hex;
            let message = if is_hex { "the text is not hex" } else { "the text is not base64" };
            V::error(ErrorClass::Syntax, &V::string(message)).throw()
        })
    }
}

#[inline(never)]
pub(crate) fn from_text<V: Operations>(call: &Call<V>, is_hex: bool) -> Result<V> {
    let input = Input::of(call, is_hex)?;
    let length = input.decode(&[], usize::MAX)?.written;
    let array = V::byte_array(length).ok_or_else(V::script_heap_exhausted)?;
    input.decode(array.bytes().unwrap_or_default(), usize::MAX)?;
    Ok(array)
}

#[inline(never)]
pub(crate) fn set_from_text<V: Operations>(call: &Call<V>, is_hex: bool) -> Result<V> {
    let array = expect_bytes(call.this)?;
    let input = Input::of(call, is_hex)?;
    let target = array.bytes().unwrap_or_default();
    let Decoded { read, written } = input.decode(target, target.len())?;
    let counts = V::object();
    counts.initialize("read", V::index(read as u64), Attributes::Plain);
    counts.initialize("written", V::index(written as u64), Attributes::Plain);
    Ok(counts)
}
