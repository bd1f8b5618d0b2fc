//! What the constructors of errors lack, and `Error.captureStackTrace`.

use gust_engine::{Call, Result};

use crate::iteration::Source;
use crate::operations::{Attributes, Derived, Operations};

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

pub(crate) fn capture_stack_trace<V: Operations>(call: &Call<V>) -> Result<V> {
    let object = call.arg(0).expect_object()?;
    object.create(&V::string("stack"), &V::stack_outside(call.arg(1)), Attributes::Hidden)?;
    Ok(V::undefined())
}
