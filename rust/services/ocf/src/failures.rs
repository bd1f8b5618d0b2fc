//! The module's errors.

use gust_core::errors::{self, ErrorKind};
use gust_engine::{Property, Result, Thrown, Value, ValueExt};
use gust_ocf::Error;

use super::words::{Held, Word};
use crate::Host;

/// Makes an error of one of the module's classes, or of one of Gust's. `subject` may have a
/// `deviceId` and a `resourcePath`.
#[inline(never)]
pub fn create<H: Host>(
    class: &str,
    message: &[&str],
    subject: &H::Value,
    status: u32,
) -> Result<H::Value> {
    let is_own = class.as_bytes().starts_with(b"Ocf");
    let classes = if is_own { Held::Module.get::<H>() } else { errors::classes::<H>()? };
    let message = H::Value::string_from_parts(message)?;
    let error = classes.get(class)?.call(&H::Value::undefined(), &[message])?;
    for key in [Word::DeviceId, Word::ResourcePath] {
        key.put::<H>(&error, &key.of::<H>(subject)?);
    }
    error.put("errorCode", H::Value::int(status as i32));
    Ok(error)
}

#[cold]
#[inline(never)]
pub fn throw<H: Host>(class: &str, message: &str, subject: &H::Value) -> Thrown {
    create::<H>(class, &[message], subject, 0).map_or_else(|thrown| thrown, Value::throw)
}

#[cold]
pub fn stopped<H: Host>() -> Thrown {
    throw::<H>("OcfDeviceError", "the stack is stopped", &H::Value::undefined())
}

/// Words a refusal of the stack. `table` ends the option that sizes the table in question.
#[cold]
#[inline(never)]
pub fn refusal<H: Host>(error: Error, table: &str, subject: &H::Value) -> Thrown {
    let range = |message, option| errors::throw::<H>(ErrorKind::Range, &[message, option]);
    match error {
        Error::TableFull => range("out of room; raise CONFIG_GUST_OCF_", table),
        Error::MemoryFull => range("out of room; raise CONFIG_GUST_OCF_", "BUFFER_SIZE"),
        Error::TooLong => range("the path or the query is too long", ""),
        Error::Exists => throw::<H>("OcfResourceError", "the path is taken", subject),
        Error::Gone => throw::<H>("OcfResourceError", "already answered", subject),
        Error::Unreachable => throw::<H>("NetworkError", "the request could not be sent", subject),
    }
}

/// Throws a `TypeError` with the name that iot-js-api gives it.
#[cold]
#[inline(never)]
pub fn mismatch<H: Host>(message: &[&str]) -> Thrown {
    let error = errors::create::<H>(ErrorKind::Type, message).inspect(|error| {
        error.define("name", H::Value::string("TypeMismatchError"), Property::Permanent);
    });
    error.map_or_else(|thrown| thrown, Value::throw)
}
