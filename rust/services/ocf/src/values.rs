//! Between JavaScript values and CBOR.
//!
//! JavaScript cannot tell 7 from 7.0, and other stacks do. So decoding notes which properties came
//! as floats, each as a hash of its path, and encoding sends those as floats again.

use alloc::vec::Vec;

use gust_core::buffer;
use gust_core::errors::{self, ErrorKind};
use gust_engine::{Grow, Kind, Property, Result, Thrown, Value, ValueExt};
use gust_ocf::cbor::{self, Head, Item, Writer};
use gust_ocf::limits::{BODY, DEPTH, ITEMS};
use gust_ocf::{Endpoint, digest};

use super::script::includes;
use super::words::Word;
use super::zeroed;
use crate::Host;

/// The float properties of one resource that are remembered. The oldest is forgotten first.
const REMEMBERED_FLOATS: usize = 64;

/// The largest integer that every stack holds exactly.
const LARGEST_INTEGER: u64 = 1 << 53;

/// A string from UTF-8 that has been checked.
#[inline(never)]
pub fn text<V: Value>(bytes: &[u8]) -> V {
    V::string(str::from_utf8(bytes).unwrap_or_default())
}

#[inline(never)]
pub fn origin<V: Value>(endpoint: &Endpoint) -> V {
    text(&endpoint.origin())
}

#[inline(never)]
pub fn parse_origin<V: Value>(origin: &V) -> Option<Endpoint> {
    Endpoint::parse(origin.to_name().as_bytes())
}

/// An element of a resource's `endpoints`.
#[inline(never)]
pub fn endpoint<H: Host>(origin: &H::Value, priority: u16) -> H::Value {
    let endpoint = Word::Origin.holding::<H>(origin);
    Word::Priority.put::<H>(&endpoint, &H::Value::int(priority.into()));
    endpoint
}

/// A string whose length a peer chose.
fn long_text<V: Value>(bytes: &[u8]) -> Result<V> {
    V::try_string(str::from_utf8(bytes).unwrap_or_default())
}

/// A `Uint8Array` that holds a copy of `bytes`, or `null` if the script heap has no room.
#[inline(never)]
pub fn byte_array<V: Value>(bytes: &[u8]) -> V {
    let array = V::byte_array(bytes.len()).unwrap_or_else(V::null);
    array.bytes().unwrap_or_default().iter().zip(bytes).for_each(|(cell, &byte)| cell.set(byte));
    array
}

/// The bytes of what [`byte_array`] gave, or none for `undefined`.
#[inline(never)]
pub fn copy<H: Host>(array: &H::Value) -> Result<Vec<u8>> {
    if array.kind() == Kind::Null {
        return Err(H::Value::script_heap_exhausted());
    }
    let cells = array.bytes().unwrap_or_default();
    let mut bytes = zeroed::<H>(cells.len())?;
    bytes.iter_mut().zip(cells).for_each(|(byte, cell)| *byte = cell.get());
    Ok(bytes)
}

/// The mark of a property, small enough for an engine's integers.
fn mark(parent: u32, key: &[u8]) -> u32 {
    digest(parent, key) >> 6
}

/// Two arrays, or anything else for none, that say which whole numbers are floats.
pub struct Floats<V> {
    /// Marks, as decoding leaves them.
    pub received: V,
    /// Names, at any depth.
    pub names: V,
}

/// The integer that a number is exactly, if it is one.
#[inline(never)]
fn whole<V: Value>(value: &V) -> Option<i64> {
    let number = value.as_number()?;
    let integer = number as i64;
    ((integer as f64).to_bits() == number.to_bits() && integer.unsigned_abs() <= LARGEST_INTEGER)
        .then_some(integer)
}

struct Encoder<'a, H: Host> {
    bytes: Vec<u8>,
    floats: &'a dyn Fn() -> Result<Floats<H::Value>>,
}

/// Encodes a value, or nothing for `undefined`. Getters run, so the stack must not be borrowed.
/// `floats` is called only for a property that may hold numbers.
pub fn encode<H: Host>(
    value: &H::Value,
    floats: &dyn Fn() -> Result<Floats<H::Value>>,
) -> Result<Vec<u8>> {
    encode_into::<H>(Vec::new(), value, floats)
}

/// Likewise into a vector that is empty.
pub fn encode_into<H: Host>(
    bytes: Vec<u8>,
    value: &H::Value,
    floats: &dyn Fn() -> Result<Floats<H::Value>>,
) -> Result<Vec<u8>> {
    let mut encoder = Encoder::<H> { bytes, floats };
    encoder.value(value, 0, false, 0)?;
    Ok(encoder.bytes)
}

/// Likewise, where every whole number is an integer.
#[inline(never)]
pub fn encode_plain<H: Host>(value: &H::Value) -> Result<Vec<u8>> {
    let none = H::Value::undefined;
    encode::<H>(value, &|| Ok(Floats { received: none(), names: none() }))
}

#[cold]
fn too_large<H: Host>() -> Thrown {
    let message = "the representation is cyclic, too deep, or past CONFIG_GUST_OCF_MAX_BODY_SIZE";
    errors::throw::<H>(ErrorKind::Range, &[message])
}

impl<H: Host> Encoder<'_, H> {
    /// Adds `count` zeros, and gives their place.
    #[inline(never)]
    fn grow(&mut self, count: usize) -> Result<usize> {
        let start = self.bytes.len();
        if count > BODY - start {
            return Err(too_large::<H>());
        }
        if count > self.bytes.capacity() - start {
            // Doubling would need twice the limit of a small heap.
            let more = count + (start / 4).max(64);
            H::Value::if_room(self.bytes.grow_exactly(more))?;
        }
        self.bytes.resize(start + count, 0);
        Ok(start)
    }

    /// Inserts a head, since a length is known only once what it counts has been written.
    #[inline(never)]
    fn head(&mut self, place: usize, head: Head) -> Result {
        let length = self.bytes.len();
        if let Some(byte) = head.as_byte()
            && length < self.bytes.capacity().min(BODY)
        {
            if place < length {
                self.bytes.insert(place, byte);
            } else {
                self.bytes.push(byte);
            }
            return Ok(());
        }
        let mut staging = [0; 9];
        let mut writer = Writer::new(&mut staging, 0);
        writer.head(head);
        let length = writer.length();
        let end = self.grow(length)?;
        if place < end {
            self.bytes.copy_within(place..end, place + length);
        }
        self.bytes[place..][..length].copy_from_slice(&staging[..length]);
        Ok(())
    }

    fn text(&mut self, text: &H::Value) -> Result<Head> {
        let (start, mut outcome) = (self.bytes.len(), Ok(()));
        // CESU-8 comes faster, and is UTF-8 unless it has a surrogate, which starts with this byte.
        for is_exact in [false, true] {
            self.bytes.truncate(start);
            let mut may_differ = false;
            let push = &mut |byte| {
                may_differ |= byte == 0xed;
                if self.bytes.len() < self.bytes.capacity().min(BODY) {
                    self.bytes.push(byte);
                } else if outcome.is_ok() {
                    outcome = self.grow(1).map(|place| self.bytes[place] = byte);
                }
            };
            if is_exact {
                text.each_utf8_byte(push)
            } else {
                text.each_cesu8_byte(push)
            }
            if is_exact || !may_differ {
                break;
            }
            // The longer form may have been too long.
            let _ = core::mem::replace(&mut outcome, Ok(())).map_err(H::Value::take_exception);
        }
        outcome.map(|()| Head::Text(self.bytes.len() - start))
    }

    /// Writes a value, and says whether it was one that is not skipped.
    fn value(&mut self, value: &H::Value, path: u32, is_float: bool, depth: usize) -> Result<bool> {
        let start = self.bytes.len();
        let head = match value.kind() {
            Kind::Undefined | Kind::Function | Kind::Symbol => return Ok(false),
            Kind::BigInt => {
                return Err(errors::must_be::<H>("a property", "a number, not a BigInt"));
            }
            Kind::Null => Head::Null,
            Kind::Boolean => Head::Boolean(value.is_truthy()),
            Kind::Number => match whole(value) {
                Some(integer) if !is_float => Head::Integer(integer),
                _ => Head::Float(value.as_number().unwrap_or(0.0)),
            },
            Kind::String => self.text(value)?,
            Kind::Object => match (value.bytes(), value.array_length()) {
                (Some(cells), _) => {
                    self.grow(cells.len())?;
                    let room = self.bytes.iter_mut().skip(start);
                    room.zip(cells).for_each(|(byte, cell)| *byte = cell.get());
                    Head::Bytes(cells.len())
                }
                (_, length) if depth == DEPTH || length > Some(BODY as u32) => {
                    return Err(too_large::<H>());
                }
                (_, Some(length)) => self.array(value, length, path, is_float, depth + 1)?,
                _ => match self.map(value, path, depth + 1)? {
                    // A Date has no properties, and would be lost.
                    0 if value.get("toJSON")?.is_function() => {
                        let plain = value.get("toJSON")?.call(value, &[])?;
                        return self.value(&plain, path, is_float, depth + 1);
                    }
                    count => Head::Map(count),
                },
            },
        };
        self.head(start, head).map(|()| true)
    }

    fn array(
        &mut self,
        array: &H::Value,
        length: u32,
        path: u32,
        mut is_float: bool,
        depth: usize,
    ) -> Result<Head> {
        // IoTivity-Lite refuses an array of both integers and floats.
        for index in 0..length {
            let element = array.get_index(index)?;
            is_float |= element.kind() == Kind::Number && whole(&element).is_none();
        }
        let mut count = 0;
        for index in 0..length {
            count += usize::from(self.value(&array.get_index(index)?, path, is_float, depth)?);
        }
        Ok(Head::Array(count))
    }

    fn map(&mut self, object: &H::Value, parent: u32, depth: usize) -> Result<usize> {
        let mut count = 0;
        object.each_entry(&mut |key, value| {
            let (start, head) = (self.bytes.len(), self.text(key)?);
            let (mut path, mut is_float) = (0, false);
            if matches!(value.kind(), Kind::Number | Kind::Object) {
                let floats = (self.floats)()?;
                path = mark(parent, self.bytes.get(start..).unwrap_or_default());
                is_float = includes(&floats.names, key)?
                    || includes(&floats.received, &H::Value::int(path as i32))?;
            }
            self.head(start, head)?;
            if self.value(value, path, is_float, depth)? {
                count += 1;
            } else {
                self.bytes.truncate(start);
            }
            Ok(())
        })?;
        Ok(count)
    }
}

/// The marks of the properties that were last received as floats.
type Marks = heapless::Vec<u32, REMEMBERED_FLOATS, u8>;

/// The value in a [`byte_array`], or `undefined` if there is none or it is not acceptable. The
/// `floats` of the record `holder`, if there is one, are brought up to date.
#[inline(never)]
pub fn decode<H: Host>(array: &H::Value, holder: &H::Value) -> Result<H::Value> {
    decode_bytes::<H>(&copy::<H>(array)?, holder)
}

#[inline(never)]
pub fn decode_bytes<H: Host>(bytes: &[u8], holder: &H::Value) -> Result<H::Value> {
    let Ok(value) = cbor::Value::parse(bytes, ITEMS) else {
        return Ok(H::Value::undefined());
    };
    if holder.is_undefined() {
        return plain::<H>(value);
    }
    let (old, mut marks) = (Word::Floats.read::<H>(holder), Marks::new());
    for index in 0..old.array_length().unwrap_or(0) {
        let _ = marks.push(old.get_index(index)?.as_small_int().unwrap_or(0) as u32);
    }
    let decoded = convert::<H>(value, 0, &mut marks)?;
    let new = if marks.is_empty() { H::Value::undefined() } else { H::Value::array() };
    marks.iter().for_each(|&mark| new.push(&H::Value::int(mark as i32)));
    Word::Floats.put::<H>(holder, &new);
    Ok(decoded)
}

#[inline(never)]
pub fn plain<H: Host>(value: cbor::Value) -> Result<H::Value> {
    convert::<H>(value, 0, &mut Marks::new())
}

/// A string in one piece.
#[inline(never)]
fn joined<H: Host>(string: cbor::Value) -> Result<Vec<u8>> {
    let (mut bytes, mut length) = (zeroed::<H>(string.bytes().len())?, 0);
    string.pieces(&mut |piece| {
        bytes[length..][..piece.len()].copy_from_slice(piece);
        length += piece.len();
    });
    bytes.truncate(length);
    Ok(bytes)
}

fn convert<H: Host>(value: cbor::Value, path: u32, marks: &mut Marks) -> Result<H::Value> {
    let item = value.item();
    Ok(match item {
        Item::Null => H::Value::null(),
        Item::Boolean(boolean) => H::Value::boolean(boolean),
        Item::Integer(number) | Item::Float(number) => {
            let is_float = matches!(item, Item::Float(_));
            let known = marks.iter().position(|&mark| mark == path);
            if let Some(index) = known.or((is_float && marks.is_full()).then_some(0)) {
                marks.remove(index);
            }
            if is_float {
                let _ = marks.push(path);
            }
            H::Value::number(number)
        }
        Item::Text => long_text(&joined::<H>(value)?)?,
        Item::Bytes => buffer::from_slice::<H>(&joined::<H>(value)?)?,
        Item::Array(elements) => {
            let array = H::Value::array();
            for element in elements {
                array.push(&convert::<H>(element, path, marks)?);
            }
            array
        }
        Item::Map(mut entries) => {
            let object = H::Value::object();
            while let (Some(key), Some(value)) = (entries.next(), entries.next()) {
                let key = joined::<H>(key)?;
                let value = convert::<H>(value, mark(path, &key), marks)?;
                object.define_by(&long_text(&key)?, &value, Property::Plain);
            }
            object
        }
    })
}
