//! `Promise.try`, `Promise.withResolvers`, and the disposal of an asynchronous iterator.

use gust_engine::{Call, Result, ValueExt};

use crate::operations::{Capability, Derived, Operations, Owner};

impl<V: Operations> Capability<V> {
    /// Gives the promise, resolved with a value or rejected with an exception.
    #[inline(never)]
    pub(crate) fn settle(self, outcome: Result<V>) -> Result<V> {
        match outcome {
            Ok(value) => self.resolve.call_with(&value),
            Err(thrown) => self.reject.call_with(&V::take_exception(thrown)),
        }?;
        Ok(self.promise)
    }
}

/// `Promise.try`.
pub(crate) fn attempt<V: Operations>(call: &Call<V>) -> Result<V> {
    call.this.capability()?.settle(call.arg(0).call(call.undefined, call.rest(1)))
}

pub(crate) fn with_resolvers<V: Operations>(call: &Call<V>) -> Result<V> {
    let Capability { promise, resolve, reject } = call.this.capability()?;
    let result = V::object();
    result.put("promise", promise);
    result.put("resolve", resolve);
    result.put("reject", reject);
    Ok(result)
}

/// `[Symbol.asyncDispose]` of an asynchronous iterator.
pub(crate) fn dispose_of_iterator<V: Operations>(call: &Call<V>) -> Result<V> {
    /// The slot in which the callback has the promise's `resolve`.
    const RESOLVE: u8 = 1;

    let capability = V::intrinsic(Owner::Promise).capability()?;
    let on_closed = V::function(|call| call.callee.slot(RESOLVE).call_with(call.undefined));
    on_closed.set_slot(RESOLVE, &capability.resolve);
    let is_waiting = call.this.call_return().and_then(|result| {
        result.map(|result| result.when_settled(&on_closed, &capability.reject)).transpose()
    });
    match is_waiting {
        Ok(Some(())) => Ok(capability.promise),
        other => capability.settle(other.map(|_| V::undefined())),
    }
}
