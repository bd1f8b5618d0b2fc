//! Arguments and option objects, by the conventions that all modules share: `undefined` counts as
//! omitted, nothing is coerced, and fractions are truncated.
//!
//! A `label` names the operation and the argument, as in `"copy: targetStart"`.

use gust_engine::{Bytes, Kind, Result, Thrown, Value, ValueExt};
use gust_hal::board::Names;

use crate::Host;
use crate::errors::{self, ErrorKind};

/// A number.
#[inline(never)]
pub fn number<H: Host>(value: &H::Value, label: &str) -> Result<f64> {
    value.as_number().ok_or_else(|| errors::must_be::<H>(label, "a number"))
}

/// A number, truncated and held within `i32`. `NaN` gives the minimum, which no range includes.
#[inline(never)]
pub fn integer<H: Host>(value: &H::Value, label: &str) -> Result<i32> {
    match value.as_small_int() {
        Some(small) => Ok(small),
        None => number::<H>(value, label).map(truncate),
    }
}

fn truncate(number: f64) -> i32 {
    if number.is_nan() { i32::MIN } else { number as i32 }
}

/// An optional integer.
#[inline(never)]
pub fn integer_or<H: Host>(value: &H::Value, default: i32, label: &str) -> Result<i32> {
    if value.is_undefined() {
        return Ok(default);
    }
    integer::<H>(value, label)
}

/// An optional integer from 0 to `max`.
#[inline(never)]
pub fn index_or<H: Host>(
    value: &H::Value,
    default: usize,
    max: usize,
    label: &str,
) -> Result<usize> {
    usize::try_from(integer_or::<H>(value, default as i32, label)?)
        .ok()
        .filter(|&index| index <= max)
        .ok_or_else(|| errors::out_of_range::<H>(label))
}

/// A number, truncated and taken modulo 2³², as `>>> 0` does. `None` for any other value.
#[inline(never)]
pub fn wrapped<V: Value>(value: &V) -> Option<u32> {
    if let Some(small) = value.as_small_int() {
        return Some(small as u32);
    }
    value.as_number().map(wrap)
}

/// Likewise for a number itself.
pub fn wrap(number: f64) -> u32 {
    let bits = number.to_bits();
    let significand = bits & ((1 << 52) - 1) | 1 << 52;
    let magnitude = match (bits >> 52 & 0x7ff) as i32 - 1075 {
        shift @ 0..32 => (significand as u32) << shift,
        shift @ -52..0 => (significand >> -shift) as u32,
        _ => 0,
    };
    if bits >> 63 == 0 { magnitude } else { magnitude.wrapping_neg() }
}

/// A function.
pub fn function<'a, H: Host>(value: &'a H::Value, label: &str) -> Result<&'a H::Value> {
    if !value.is_function() {
        return Err(errors::must_be::<H>(label, "a function"));
    }
    Ok(value)
}

/// The memory of a Buffer or a `Uint8Array`.
#[inline(never)]
pub fn bytes<'a, H: Host>(value: &'a H::Value, label: &str) -> Result<&'a Bytes> {
    value.bytes().ok_or_else(|| errors::must_be::<H>(label, "a Buffer"))
}

/// The options of one call.
pub struct Options<H: Host> {
    object: Option<H::Value>,
    operation: &'static str,
}

impl<H: Host> Options<H> {
    /// Reads from `value` if it is an object. Otherwise every option is omitted.
    pub fn lenient(value: &H::Value, operation: &'static str) -> Self {
        let object = (value.kind() == Kind::Object).then(|| value.clone());
        Self { object, operation }
    }

    /// Reads from `value`, which must be an object if it is given.
    pub fn new(value: &H::Value, operation: &'static str) -> Result<Self> {
        let options = Self::lenient(value, operation);
        if options.object.is_none() && !value.is_undefined() {
            return Err(options.must_be("the options", "an object"));
        }
        Ok(options)
    }

    /// The name of the call, for messages.
    pub fn operation(&self) -> &'static str {
        self.operation
    }

    /// An option under the first of its spellings that is given. `keys` has spaces between them.
    #[inline(never)]
    pub fn get(&self, keys: &'static str) -> Result<Option<H::Value>> {
        let Some(object) = &self.object else {
            return Ok(None);
        };
        for key in Names(keys).each() {
            let value = object.get(str::from_utf8(key).unwrap_or_default())?;
            if !value.is_undefined() {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// Throws a `TypeError` that says what an option must be.
    #[cold]
    #[inline(never)]
    pub fn must_be(&self, key: &str, expected: &str) -> Thrown {
        self.refuse(ErrorKind::Type, key, expected)
    }

    /// A boolean.
    #[inline(never)]
    pub fn boolean(&self, key: &'static str) -> Result<Option<bool>> {
        match self.get(key)? {
            Some(value) if value.kind() != Kind::Boolean => Err(self.must_be(key, "true or false")),
            value => Ok(value.map(|value| value.is_truthy())),
        }
    }

    /// A number.
    #[inline(never)]
    pub fn number(&self, keys: &'static str) -> Result<Option<f64>> {
        let number = |value: H::Value| {
            value.as_number().ok_or_else(|| self.must_be(Names(keys).first(), "a number"))
        };
        self.get(keys)?.map(number).transpose()
    }

    /// A number, as [`integer`] gives it.
    #[inline(never)]
    pub fn integer(&self, keys: &'static str) -> Result<Option<i32>> {
        Ok(self.number(keys)?.map(truncate))
    }

    /// Throws an error of another kind that says what an option must be.
    #[cold]
    #[inline(never)]
    pub fn refuse(&self, kind: ErrorKind, key: &str, expected: &str) -> Thrown {
        errors::throw::<H>(kind, &[self.operation, ": ", key, " must be ", expected])
    }

    /// The position of a string among `choices`, as in `"in | out"`.
    /// Each choice may have several spellings, with spaces between them.
    #[inline(never)]
    pub fn choice(&self, keys: &'static str, choices: &'static str) -> Result<Option<usize>> {
        self.get(keys)?
            .map(|value| {
                position(&value.to_name(), choices).ok_or_else(|| {
                    let parts =
                        [self.operation, ": ", Names(keys).first(), " must be one of: ", choices];
                    errors::throw::<H>(ErrorKind::Type, &parts)
                })
            })
            .transpose()
    }
}

/// The position of a string among `choices`, written as for [`Options::choice`].
#[inline(never)]
pub fn position(given: &str, choices: &'static str) -> Option<usize> {
    let mut position = 0;
    for word in Names(choices).each() {
        if word == b"|" {
            position += 1;
        } else if word == given.as_bytes() {
            return Some(position);
        }
    }
    None
}
