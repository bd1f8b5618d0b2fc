//! The errors that scripts see.

use gust_engine::{ErrorClass, Result, Thrown, Value, ValueExt};
use gust_hal::Errno;
use gust_hal::posix::Code;

use crate::Host;
use crate::cache::{self, Cached};

/// The `name` of an error.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum ErrorKind {
    Error,
    Type,
    Range,
    Syntax,
    NotSupported,
    System,
    InvalidAccess,
}

/// The exports of `errors.js`: the constructors that Gust adds.
pub fn classes<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::ERROR_CLASSES, || {
        cache::run_own::<H>("errors.js", H::Value::undefined())
    })
}

/// Makes an error whose message is `parts`, joined.
#[inline(never)]
pub fn create<H: Host>(kind: ErrorKind, parts: &[&str]) -> Result<H::Value> {
    let message = H::Value::string_from_parts(parts)?;
    let class = match kind {
        ErrorKind::Type => ErrorClass::Type,
        ErrorKind::Range => ErrorClass::Range,
        ErrorKind::Syntax => ErrorClass::Syntax,
        _ => ErrorClass::Error,
    };
    let error = H::Value::error(class, &message);
    let adopt = |name| {
        error.set_prototype(&classes::<H>()?.get(name)?.get("prototype")?);
        Ok(())
    };
    match kind {
        ErrorKind::NotSupported => adopt("NotSupportedError")?,
        ErrorKind::System => adopt("SystemError")?,
        ErrorKind::InvalidAccess => {
            error.put_hidden("name", H::Value::string("InvalidAccessError"))
        }
        _ => {}
    }
    Ok(error)
}

/// Throws an error whose message is `parts`, joined.
#[cold]
#[inline(never)]
pub fn throw<H: Host>(kind: ErrorKind, parts: &[&str]) -> Thrown {
    create::<H>(kind, parts).map_or_else(|thrown| thrown, Value::throw)
}

/// Throws a `TypeError` that says what `label` must be.
#[cold]
#[inline(never)]
pub fn must_be<H: Host>(label: &str, expected: &str) -> Thrown {
    throw::<H>(ErrorKind::Type, &[label, " must be ", expected])
}

/// Throws a `RangeError` for `label`.
#[cold]
#[inline(never)]
pub fn out_of_range<H: Host>(label: &str) -> Thrown {
    throw::<H>(ErrorKind::Range, &[label, " is out of range"])
}

/// Makes an error that differs from `Error` only in its `name`.
pub fn named<H: Host>(name: &str, parts: &[&str]) -> Result<H::Value> {
    let error = create::<H>(ErrorKind::Error, parts)?;
    error.put_hidden("name", H::Value::string(name));
    Ok(error)
}

/// Throws a `SystemError` for a driver that failed during `operation`.
#[cold]
#[inline(never)]
pub fn driver_failed<H: Host>(operation: &str, device: &str, errno: Errno) -> Thrown {
    let reason = match errno {
        Errno::IO => "input/output error",
        Errno::TIMED_OUT => "timed out",
        Errno(16) => "it is in use, as by the shell",
        Errno::NO_DEVICE => "its driver is not built in or did not start",
        Errno::INVALID => "the driver refused the setting",
        Errno::UNSUPPORTED => "the hardware cannot do this",
        _ => "the driver failed",
    };
    log::warn!("{operation} on {device}: {reason} (errno {})", errno.0);
    let number = Decimal::new(errno.0.into());
    let parts = [operation, " on ", device, ": ", reason, " (errno ", number.as_str(), ")"];
    throw::<H>(ErrorKind::System, &parts)
}

/// Makes the `Error` with a `code` for a file or a socket. `subject` is a path or an address, if any.
#[inline(never)]
pub fn posix<H: Host>(code: Code, operation: &str, subject: &str) -> Result<H::Value> {
    let space = if subject.is_empty() { "" } else { " " };
    let parts = [operation, space, subject, ": ", code.text(), " (", code.name(), ")"];
    let error = create::<H>(ErrorKind::Error, &parts)?;
    error.put("code", H::Value::string(code.name()));
    error.put("errno", H::Value::int(-i32::from(code.number())));
    Ok(error)
}

/// A number as text, for messages.
pub struct Decimal(heapless::String<10, u8>);

impl Decimal {
    /// Writes `value` out.
    #[inline(never)]
    pub fn new(value: u32) -> Self {
        let mut text = heapless::String::new();
        let mut unit = 1;
        while value / unit >= 10 {
            unit *= 10;
        }
        while let Some(leading) = value.checked_div(unit) {
            let _ = text.push(char::from(b'0' + (leading % 10) as u8));
            unit /= 10;
        }
        Self(text)
    }

    /// The digits.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}
