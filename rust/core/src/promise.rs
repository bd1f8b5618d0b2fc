//! Promises that Rust settles. A *pledge* is the array `[resolve, reject]` of one.

use core::slice;

use gust_engine::{Result, Value, ValueExt};

/// A pending promise, and its pledge.
#[inline(never)]
pub fn pending<V: Value>() -> Result<(V, V)> {
    // A native function can keep nothing, so the executor leaves them on itself.
    let executor = V::function(|call| {
        call.callee.put("pledge", V::array_of(call.args));
        Ok(V::undefined())
    });
    let promise = V::global().get("Promise")?.call_as_constructor(slice::from_ref(&executor))?;
    Ok((promise, executor.get("pledge")?))
}

/// The function of a pledge that an outcome calls for, and its argument.
#[inline(never)]
pub fn settler<V: Value>(pledge: &V, outcome: Result<V>) -> Result<(V, V)> {
    let index = outcome.is_err().into();
    let value = outcome.unwrap_or_else(V::take_exception);
    Ok((pledge.get_index(index)?, value))
}

/// Resolves the promise of a pledge, or rejects it with what was thrown. Any other value is ignored.
#[inline(never)]
pub fn settle<V: Value>(pledge: &V, outcome: Result<V>) -> Result {
    if pledge.array_length().is_none() {
        _ = outcome.map_err(V::take_exception);
        return Ok(());
    }
    let (settler, value) = settler(pledge, outcome)?;
    settler.call(&V::undefined(), &[value]).map(drop)
}

/// A promise whose pledge `start` is given. What that throws rejects it.
#[inline(never)]
pub fn attempt<V: Value>(start: &dyn Fn(&V) -> Result) -> Result<V> {
    let (promise, pledge) = pending()?;
    start(&pledge).or_else(|thrown| settle(&pledge, Err(thrown)))?;
    Ok(promise)
}

/// A promise that is resolved with a value, or follows it.
#[inline(never)]
pub fn resolved<V: Value>(value: V) -> Result<V> {
    attempt(&|pledge| settle(pledge, Ok(value.clone())))
}
