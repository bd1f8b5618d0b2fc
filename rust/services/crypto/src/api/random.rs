//! Random values. Every one comes straight from the entropy driver.

use core::cell::Cell;

use gust_core::buffer::{self, contents};
use gust_core::classes::coded;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::Which;
use gust_core::{Call, args, event_loop};
use gust_engine::text::hex_digits;
use gust_engine::{Builtin, Bytes, Result, Thrown, Value, ValueExt};
use gust_hal::Errno;

use super::view;
use crate::Host;
use crate::crypto::driver::Entropy;

/// As on the web, for `getRandomValues`.
const QUOTA: usize = 65536;
const MAX_SAFE_INTEGER: i64 = (1 << 53) - 1;
/// As in Node, for `randomInt`.
const SPREAD: u64 = 1 << 48;

#[inline(never)]
fn fill<H: Host>(bytes: &Bytes, which: Which) -> Result {
    H::Entropy::fill(bytes).map_err(|errno| match errno {
        Errno::NO_DEVICE => {
            let problem = ": there is no entropy driver; see zephyr,entropy in devicetree, and CONFIG_ENTROPY_GENERATOR";
            errors::throw::<H>(ErrorKind::NotSupported, &[which.name(), problem])
        }
        _ => errors::driver_failed::<H>(which.name(), "the entropy driver", errno),
    })
}

/// A `DOMException`, or an error with its name if the build has none.
#[cold]
fn web_error<H: Host>(name: &str, problem: &str) -> Thrown {
    #[cfg(CONFIG_GUST_WEB)]
    let error = crate::web::exception::create::<H>(name, &["getRandomValues: ", problem]);
    #[cfg(not(CONFIG_GUST_WEB))]
    let error = errors::named::<H>(name, &["getRandomValues: ", problem]);
    error.map_or_else(|thrown| thrown, Value::throw)
}

/// `getRandomValues(array)`.
pub fn values<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (array, label) = (call.arg(0), "getRandomValues: the array");
    let bytes = view::<H>(array, label, "a typed array")?;
    if !matches!(array.builtin(), Builtin::TypedArray(name) if !name.starts_with('F')) {
        return Err(web_error::<H>(
            "TypeMismatchError",
            "the array must be a typed array of integers",
        ));
    } else if contents(&bytes).len() > QUOTA {
        return Err(web_error::<H>("QuotaExceededError", "the array has more than 65536 bytes"));
    }
    fill::<H>(contents(&bytes), which).map(|()| array.clone())
}

/// `randomUUID()`, of version 4 (RFC 9562).
pub fn uuid<H: Host>(_: &Call<H>, which: Which) -> Result<H::Value> {
    let bytes = [const { Cell::new(0) }; 16];
    fill::<H>(&bytes, which)?;
    bytes[6].set(bytes[6].get() & 0x0f | 0x40);
    bytes[8].set(bytes[8].get() & 0x3f | 0x80);
    H::Value::string_from_chars(&|sink| {
        for (index, byte) in bytes.iter().enumerate() {
            if matches!(index, 4 | 6 | 8 | 10) {
                sink('-');
            }
            hex_digits(byte.get()).into_iter().for_each(|digit| sink(digit.into()));
        }
    })
}

#[cold]
fn out_of_range<H: Host>(which: Which, what: &str) -> Thrown {
    coded::<H>(
        ErrorKind::Range,
        "ERR_OUT_OF_RANGE",
        &[which.name(), ": ", what, " is out of range"],
    )
}

/// Gives the result, or passes it to the callback in a later turn if there is one.
#[inline(never)]
fn answer<H: Host>(result: H::Value, callback: &H::Value) -> Result<H::Value> {
    if callback.is_undefined() {
        return Ok(result);
    }
    let (callback, nothing) =
        (args::function::<H>(callback, "the callback")?, H::Value::undefined());
    event_loop::defer::<H>(callback, &nothing, &[H::Value::null(), result]).map(|()| nothing)
}

/// `randomBytes(size, callback?)`.
pub fn bytes<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let size = usize::try_from(args::integer::<H>(call.arg(0), "randomBytes: the size")?);
    let bytes = buffer::allocate::<H>(size.map_err(|_| out_of_range::<H>(which, "the size"))?)?;
    fill::<H>(contents(&bytes), which)?;
    answer::<H>(bytes, call.arg(1))
}

/// `randomFillSync(array, offset?, size?)`, which counts in the array's elements.
pub fn fill_range<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let array = call.arg(0);
    let whole = view::<H>(array, "randomFillSync: the array", "a Buffer or a typed array")?;
    let width = args::wrapped(&array.get("BYTES_PER_ELEMENT")?).unwrap_or(1) as usize;
    let in_bytes = |index, label| {
        let count = args::integer_or::<H>(call.arg(index), 0, label)?;
        Ok(usize::try_from(count).map_or(usize::MAX, |count| count.saturating_mul(width)))
    };
    let (offset, size) = (in_bytes(1, "the offset")?, in_bytes(2, "the size")?);
    let rest = contents(&whole).get(offset..);
    let part =
        if call.arg(2).is_undefined() { rest } else { rest.and_then(|rest| rest.get(..size)) };
    let part = part.ok_or_else(|| out_of_range::<H>(which, "the offset or the size"))?;
    fill::<H>(part, which).map(|()| array.clone())
}

/// `randomInt(min = 0, max, callback?)`, which is less than `max`.
pub fn integer<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let has_min = !(call.arg(1).is_undefined() || call.arg(1).is_function());
    let bound = |index| {
        let number = call.arg(index).as_number().filter(|&it| it as i64 as f64 == it);
        let whole =
            number.map(|it| it as i64).filter(|it| it.unsigned_abs() <= MAX_SAFE_INTEGER as u64);
        whole.ok_or_else(|| errors::must_be::<H>("randomInt: each bound", "a safe integer"))
    };
    let (min, max) = (if has_min { bound(0)? } else { 0 }, bound(usize::from(has_min))?);
    let spread = u64::try_from(max - min).ok().filter(|spread| (1..SPREAD).contains(spread));
    let spread = spread.ok_or_else(|| out_of_range::<H>(which, "max - min"))?;
    // A draw that is too large is repeated, since a remainder would favour the small values.
    // At least half of all draws will do, so only a driver that is stuck uses up these.
    let mask = spread.next_power_of_two() - 1;
    for _ in 0..64 {
        let bytes = [const { Cell::new(0) }; 6];
        fill::<H>(&bytes, which)?;
        let draw = bytes.iter().fold(0, |sum, byte| sum << 8 | u64::from(byte.get())) & mask;
        if draw < spread {
            let result = H::Value::number((min + draw as i64) as f64);
            return answer::<H>(result, call.arg(1 + usize::from(has_min)));
        }
    }
    Err(errors::driver_failed::<H>(which.name(), "the entropy driver", Errno::IO))
}
