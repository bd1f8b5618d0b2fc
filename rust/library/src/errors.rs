//! What the constructors of errors lack, `SuppressedError`, and `Error.captureStackTrace`.

use gust_engine::{Call, ErrorClass, Result, ValueExt};

use crate::iteration::Source;
use crate::made::prototype_for;
use crate::operations::{Attributes, Derived, Operations, Owner};

/// Gives a new error the `cause` in its options, and an `AggregateError` its `errors`.
pub fn complete<V: Operations>(error: &V, options: &V, errors: Option<&V>) -> Result {
    let key = V::string("cause");
    if options.is_object() && options.has(&key)? {
        error.create(&key, &options.lookup(&key)?, Attributes::Hidden)?;
    }
    if let Some(errors) = errors {
        error.initialize("errors", Source::of(errors)?.into_list()?, Attributes::Hidden);
    }
    Ok(())
}

/// A `SuppressedError`. The message is a string, or `undefined` for none.
#[inline(never)]
pub(crate) fn suppressed<V: Operations>(prototype: &V, latest: &V, earlier: &V, message: &V) -> V {
    let error = V::error(ErrorClass::Error, message);
    error.set_prototype(prototype);
    error.initialize("error", latest.clone(), Attributes::Hidden);
    error.initialize("suppressed", earlier.clone(), Attributes::Hidden);
    error
}

pub(crate) fn construct_suppressed<V: Operations>(call: &Call<V>) -> Result<V> {
    let prototype = prototype_for(call.this, Owner::SuppressedPrototype)?;
    let message =
        if call.arg(2).is_undefined() { V::undefined() } else { call.arg(2).to_text()? };
    Ok(suppressed(&prototype, call.arg(0), call.arg(1), &message))
}

pub(crate) fn capture_stack_trace<V: Operations>(call: &Call<V>) -> Result<V> {
    let object = call.arg(0).expect_object()?;
    object.create(&V::string("stack"), &V::stack_outside(call.arg(1)), Attributes::Hidden)?;
    Ok(V::undefined())
}
