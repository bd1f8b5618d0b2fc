//! A promise that a record settles.

use core::slice;

use gust_engine::{Result, Value, ValueExt};

use super::record::{Field, Record};
use crate::Host;

impl<H: Host> Record<H> {
    /// Makes a promise, whose two functions are kept in a field until it is settled.
    #[inline(never)]
    pub fn promise(&self, field: Field) -> Result<H::Value> {
        let executor = H::Value::function(|call| {
            call.callee.put("settlers", H::Value::array_of(call.args));
            Ok(H::Value::undefined())
        });
        let class = H::Value::global().get("Promise")?;
        let promise = class.call_as_constructor(slice::from_ref(&executor))?;
        self.set(field, &executor.get("settlers")?);
        Ok(promise)
    }

    /// Resolves that promise, or rejects it with what was thrown. Later calls do nothing.
    #[inline(never)]
    pub fn settle(&self, field: Field, outcome: Result<H::Value>) -> Result {
        let index = outcome.is_err().into();
        let value = outcome.unwrap_or_else(H::Value::take_exception);
        let settler = self.element(field, index);
        self.clear(field);
        if settler.is_function() {
            settler.call(&H::Value::undefined(), &[value])?;
        }
        Ok(())
    }
}
