//! What scripts call.

mod hash;
mod random;

use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::classes::coded;
use gust_core::errors::ErrorKind;
use gust_core::members::{self, Which, enumerable, getters, table};
use gust_core::{Call, cache};
use gust_engine::{Result, Value, ValueExt};

use super::model;
use crate::Host;
use crate::ids::crypto::cached;

/// The module, which is also the global.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::CRYPTO, || {
        let functions = table![
            enumerable("getRandomValues", random::values::<H>),
            enumerable("randomUUID", random::uuid::<H>),
            enumerable("randomBytes", random::bytes::<H>),
            enumerable("randomFillSync", random::fill_range::<H>),
            enumerable("randomInt", random::integer::<H>),
            enumerable("createHash createHmac", hash::create::<H>),
            enumerable("hash", hash::at_once::<H>),
            enumerable::<H>("getHashes", |_, _| Ok(hash::names())),
            enumerable("timingSafeEqual", timing_safe_equal::<H>),
            getters::<H>("webcrypto", |_, _| module::<H>()),
        ];
        let module = H::Value::lazy_object();
        members::promise::<H>(&module, functions);
        Ok(module)
    })
}

/// The memory of an `ArrayBuffer` or of any view of one, as a byte array.
#[inline(never)]
fn view<H: Host>(value: &H::Value, label: &str, expected: &str) -> Result<H::Value> {
    let wrong =
        || coded::<H>(ErrorKind::Type, "ERR_INVALID_ARG_TYPE", &[label, " must be ", expected]);
    H::Value::byte_view(&value.span().ok_or_else(wrong)?)
}

/// Likewise, or the bytes of a string.
#[inline(never)]
fn data<H: Host>(value: &H::Value, encoding: &H::Value, label: &str) -> Result<H::Value> {
    if !value.is_string() {
        return view::<H>(value, label, "a string, a Buffer or a typed array");
    }
    Encoding::find(encoding).unwrap_or(Encoding::Utf8).to_byte_array(value)
}

fn timing_safe_equal<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let bytes =
        |index| view::<H>(call.arg(index), "timingSafeEqual: each", "a Buffer or a typed array");
    let (first, second) = (bytes(0)?, bytes(1)?);
    let (first, second) = (contents(&first), contents(&second));
    if first.len() != second.len() {
        let message = "timingSafeEqual: the two must have the same length";
        return Err(coded::<H>(
            ErrorKind::Range,
            "ERR_CRYPTO_TIMING_SAFE_EQUAL_LENGTH",
            &[message],
        ));
    }
    Ok(H::Value::boolean(model::are_equal(first, second)))
}
