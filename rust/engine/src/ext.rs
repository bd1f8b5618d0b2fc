//! Conveniences that are the same on every engine.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;

use crate::text::{self, Cesu8Decoder};
use crate::{Bytes, ErrorClass, Grow, Kind, Native, Property, Result, Thrown, Value};

/// A short string on the stack: the name of a pin, a module or an option's value.
pub type Name = heapless::String<64, u8>;

/// Takes the characters of a string, one at a time.
pub type CharSink<'a> = &'a mut dyn FnMut(char);

/// Takes the UTF-16 code units of a string, one at a time.
pub type UnitSink<'a> = &'a mut dyn FnMut(u16);

/// Methods that every [`Value`] has.
pub trait ValueExt: Value {
    /// A number.
    fn uint(value: u32) -> Self {
        i32::try_from(value).map_or_else(|_| Self::number(value.into()), Self::int)
    }

    /// An array of these elements.
    fn array_of(elements: &[Self]) -> Self {
        let array = Self::array();
        elements.iter().for_each(|element| array.push(element));
        array
    }

    /// A string of any length. Throws if the heap has no room for it.
    fn try_string(text: &str) -> Result<Self> {
        Self::string_if_room(text).ok_or_else(Self::script_heap_exhausted)
    }

    /// Likewise, of these parts joined.
    fn string_from_parts(parts: &[&str]) -> Result<Self> {
        Self::string_from_chars(&|sink| {
            parts.iter().for_each(|part| part.chars().for_each(&mut *sink))
        })
    }

    /// Likewise, of the characters that `produce` gives. It may be run twice.
    fn string_from_chars(produce: &dyn Fn(CharSink)) -> Result<Self> {
        Self::string_from_units(&|sink| {
            produce(&mut |character| text::encode_utf16(character, sink))
        })
    }

    /// Likewise, of UTF-16 code units.
    /// Long text is staged on the script heap, so its length is not limited by the native one.
    fn string_from_units(produce: &dyn Fn(UnitSink)) -> Result<Self> {
        let encode_into = |staging: &Bytes| {
            let mut length = 0;
            produce(&mut |unit| {
                text::encode_cesu8(unit, |byte| {
                    staging.get(length).into_iter().for_each(|cell| cell.set(byte));
                    length += 1;
                });
            });
            length
        };
        let small = [const { Cell::new(0) }; 64];
        let length = encode_into(&small);
        let string = match small.get(..length) {
            Some(whole) => Self::cesu8_string_if_room(whole),
            None => Self::byte_array(length).and_then(|large| {
                let staging = large.bytes()?;
                encode_into(staging);
                Self::cesu8_string_if_room(staging)
            }),
        };
        string.ok_or_else(Self::script_heap_exhausted)
    }

    /// Throws for a block that the script heap has no room for.
    fn script_heap_exhausted() -> Thrown {
        let message = "not enough script heap; raise CONFIG_GUST_HEAP_SIZE, or --heap on a PC";
        Self::error(ErrorClass::Range, &Self::string(message)).throw()
    }

    /// Throws for a failed allocation in Rust.
    fn native_heap_exhausted() -> Thrown {
        let message = "not enough native heap; raise CONFIG_GUST_NATIVE_HEAP_SIZE";
        Self::error(ErrorClass::Range, &Self::string(message)).throw()
    }

    /// Throws that if something could not grow on the native heap.
    #[inline(always)]
    fn if_room<T, E>(grown: core::result::Result<T, E>) -> Result<T> {
        grown.map_err(|_| Self::native_heap_exhausted())
    }

    /// Whether this is `undefined`.
    fn is_undefined(&self) -> bool {
        self.has_kind(Kind::Undefined)
    }

    /// Whether this is `undefined` or `null`.
    fn is_nullish(&self) -> bool {
        matches!(self.kind(), Kind::Undefined | Kind::Null)
    }

    /// Whether this is a string.
    fn is_string(&self) -> bool {
        self.kind() == Kind::String
    }

    /// Whether this can be called.
    fn is_function(&self) -> bool {
        self.kind() == Kind::Function
    }

    /// Passes on each UTF-16 code unit of a string.
    fn each_unit(&self, sink: UnitSink) {
        let mut decoder = text::UnitDecoder::default();
        self.each_cesu8_byte(&mut |byte| decoder.push(byte).into_iter().for_each(&mut *sink));
    }

    /// Passes on each character of a string, with U+FFFD for half a surrogate pair.
    fn each_char(&self, sink: &mut dyn FnMut(char)) {
        let mut decoder = Cesu8Decoder::default();
        self.each_cesu8_byte(&mut |byte| decoder.push(byte, sink));
        decoder.finish(sink);
    }

    /// Passes on each byte of a string in UTF-8.
    fn each_utf8_byte(&self, sink: &mut dyn FnMut(u8)) {
        self.each_char(&mut |character| text::encode_utf8(character, sink));
    }

    /// The start of a string, as much as a [`Name`] holds. Empty for any other value.
    /// No name in Gust is that long, so one that was cut matches nothing.
    fn to_name(&self) -> Name {
        let mut name = Name::new();
        let mut fits = true;
        self.each_char(&mut |character| fits = fits && name.push(character).is_ok());
        name
    }

    /// A copy of a string on the native heap.
    fn to_utf8(&self) -> Result<String> {
        let mut length = 0;
        self.each_char(&mut |character| length += character.len_utf8());
        let mut copy = String::new();
        Self::if_room(copy.grow_exactly(length))?;
        self.each_char(&mut |character| copy.push(character));
        Ok(copy)
    }

    /// `self[key]`.
    fn get(&self, key: &str) -> Result<Self> {
        self.get_by(&Self::string(key))
    }

    /// Defines a data property.
    fn define(&self, key: &str, value: Self, property: Property) {
        self.define_by(&Self::string(key), &value, property);
    }

    /// Defines a property as assignment would make it.
    fn put(&self, key: &str, value: Self) {
        self.define(key, value, Property::Plain);
    }

    /// Defines a property that assignment does not change.
    fn put_readonly(&self, key: &str, value: Self) {
        self.define(key, value, Property::ReadOnly);
    }

    /// Defines a property that is not enumerable.
    fn put_hidden(&self, key: &str, value: Self) {
        self.define(key, value, Property::Hidden);
    }

    /// Defines a native method.
    #[inline(always)]
    fn method<F: Native<Self>>(&self, key: &str, code: F) {
        self.put_hidden(key, Self::function(code));
    }

    /// Appends to an array.
    fn push(&self, element: &Self) {
        self.define_index(self.array_length().unwrap_or(0), element);
    }

    /// Calls this as a function, with the elements of an array as its arguments.
    fn apply(&self, this: &Self, array: &Self) -> Result<Self> {
        let count = array.array_length().unwrap_or(0);
        let mut args = Vec::new();
        Self::if_room(args.grow_exactly(count as usize))?;
        for index in 0..count {
            args.push(array.get_index(index)?);
        }
        self.call(this, &args)
    }
}

impl<V: Value> ValueExt for V {}
