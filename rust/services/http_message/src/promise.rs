//! Promises that Rust settles.

use core::slice;

use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::sockets::record::{Field, Record, closure};

/// The field of a pledge that has its promise.
pub const PROMISE: Field = 0;
const RESOLVE: Field = 1;
const REJECT: Field = 2;

/// A record with a pending [`PROMISE`], for [`settle`].
#[inline(never)]
pub fn pledge<H: Host>() -> Result<Record<H>> {
    let executor = closure::<H>(&[], |pledge, call| {
        pledge.set(RESOLVE, call.arg(0));
        pledge.set(REJECT, call.arg(1));
        Ok(())
    });
    let promise =
        H::Value::global().get("Promise")?.call_as_constructor(slice::from_ref(&executor))?;
    let pledge = Record(executor);
    pledge.set(PROMISE, &promise);
    Ok(pledge)
}

/// Resolves the promise of a pledge, or rejects it with what was thrown. Gives the promise.
#[inline(never)]
pub fn settle<H: Host>(pledge: H::Value, outcome: Result<H::Value>) -> Result<H::Value> {
    let (field, value) = match outcome {
        Ok(value) => (RESOLVE, value),
        Err(thrown) => (REJECT, H::Value::take_exception(thrown)),
    };
    let pledge = Record::<H>(pledge);
    pledge.get(field).call(&H::Value::undefined(), &[value])?;
    Ok(pledge.get(PROMISE))
}

/// The promise of a new pledge, which `start` is given. What that throws rejects it.
#[inline(never)]
pub fn attempt<H: Host>(start: &dyn Fn(&H::Value) -> Result) -> Result<H::Value> {
    let pledge = pledge::<H>()?;
    match start(&pledge.0) {
        Ok(()) => Ok(pledge.get(PROMISE)),
        Err(thrown) => settle::<H>(pledge.0, Err(thrown)),
    }
}

/// A promise that is resolved with a value, or follows it.
#[inline(never)]
pub fn resolved<H: Host>(value: H::Value) -> Result<H::Value> {
    settle::<H>(pledge::<H>()?.0, Ok(value))
}
