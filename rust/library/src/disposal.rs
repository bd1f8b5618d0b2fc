//! `DisposableStack` and `AsyncDisposableStack`.

use gust_engine::{Call, ErrorClass, Result, ValueExt};

use crate::errors;
use crate::iterators::BRAND;
use crate::made::{made, prototype_for};
use crate::operations::{Capability, Derived, Operations, Owner, callback};

/// A stack's slot for its resources, or `undefined` once it is disposed. Each resource takes three
/// elements: a value, a function, and how to call the one on the other.
const RESOURCES: u8 = 1;
const ELEMENTS: u32 = 3;

/// The value is `this`.
const AS_METHOD: i32 = 0;
/// The value is the argument.
const AS_CALLBACK: i32 = 1;
/// The value is `this`, and an asynchronous stack does not wait for the result.
const AS_PLAIN_METHOD: i32 = 2;

// The slots of a disposal. An asynchronous one is the callback that resumes it.
/// How many elements of the resources are still to be done.
const LEFT: u8 = 2;
/// What to throw at the end, in an array, since it may be `undefined`.
const FAILURE: u8 = 3;
const RESOLVE: u8 = 4;
const REJECT: u8 = 5;
/// The callback for a rejection, whose own slot of this number holds the disposal.
const PARTNER: u8 = 6;
/// Whether anything has been waited for. It is `false` if something must be, and else `undefined`.
const HAS_WAITED: u8 = 7;

/// Apart from those of iterators.
fn brand(is_async: bool) -> i32 {
    -2 - i32::from(is_async)
}

fn prototype(is_async: bool) -> Owner {
    if is_async { Owner::AsyncStackPrototype } else { Owner::StackPrototype }
}

fn set_up<V: Operations>(stack: V, is_async: bool, resources: &V) -> V {
    stack.set_slot(BRAND, &V::int(brand(is_async)));
    stack.set_slot(RESOURCES, resources);
    stack
}

pub(crate) fn construct<V: Operations, const IS_ASYNC: bool>(call: &Call<V>) -> Result<V> {
    if V::new_target().is_undefined() {
        return Err(V::type_error("a disposable stack is made with new"));
    }
    let stack = V::instance_of(&prototype_for(call.this, prototype(IS_ASYNC))?);
    Ok(set_up(stack, IS_ASYNC, &V::array()))
}

#[inline(never)]
fn resources<V: Operations>(stack: &V, is_async: bool) -> Result<V> {
    if stack.slot(BRAND).as_small_int() != Some(brand(is_async)) {
        return Err(V::type_error("this is not that kind of disposable stack"));
    }
    Ok(stack.slot(RESOURCES))
}

#[inline(never)]
fn pending<V: Operations>(stack: &V, is_async: bool) -> Result<V> {
    Some(resources(stack, is_async)?).filter(|list| !list.is_undefined()).ok_or_else(|| {
        V::error(ErrorClass::Reference, &V::string("the stack has been disposed")).throw()
    })
}

#[inline(never)]
fn add<V: Operations>(list: &V, value: &V, function: &V, manner: i32) -> Result<V> {
    // A resource that is only partly listed is passed over, and overwritten by the next.
    let start = list.array_length().unwrap_or(0) / ELEMENTS * ELEMENTS;
    for (index, element) in (start..).zip([value, function, &V::int(manner)]) {
        if Some(index) == list.array_length() {
            list.append(element)
        } else {
            list.store(index, element)
        }?;
    }
    Ok(value.clone())
}

pub(crate) fn is_disposed<V: Operations>(call: &Call<V>, is_async: bool) -> Result<V> {
    Ok(V::boolean(resources(call.this, is_async)?.is_undefined()))
}

#[inline(never)]
pub(crate) fn adopt<V: Operations>(call: &Call<V>, is_async: bool) -> Result<V> {
    add(&pending(call.this, is_async)?, call.arg(0), callback(call, 1)?, AS_CALLBACK)
}

#[inline(never)]
pub(crate) fn defer<V: Operations>(call: &Call<V>, is_async: bool) -> Result<V> {
    add(&pending(call.this, is_async)?, call.undefined, callback(call, 0)?, AS_METHOD)
}

/// The method `use`.
#[inline(never)]
pub(crate) fn take<V: Operations>(call: &Call<V>, is_async: bool) -> Result<V> {
    let (list, value) = (pending(call.this, is_async)?, call.arg(0));
    if value.is_nullish() {
        return add(&list, value, call.undefined, AS_METHOD);
    }
    let method = |name| value.expect_object()?.method_at(&V::well_known(name));
    if let Some(method) = if is_async { method("asyncDispose")? } else { None } {
        return add(&list, value, &method, AS_METHOD);
    }
    let method =
        method("dispose")?.ok_or_else(|| V::type_error("the value has no dispose method"))?;
    add(&list, value, &method, AS_PLAIN_METHOD)
}

/// The method `move`.
#[inline(never)]
pub(crate) fn hand_over<V: Operations>(call: &Call<V>, is_async: bool) -> Result<V> {
    let list = pending(call.this, is_async)?;
    call.this.set_slot(RESOURCES, call.undefined);
    Ok(set_up(V::instance_of(&made(prototype(is_async))), is_async, &list))
}

/// DisposeResources, with its variables in the slots of an object that no script has.
struct Disposal<'a, V>(&'a V);

impl<V: Operations> Disposal<'_, V> {
    fn begin(&self, stack: &V, is_async: bool) -> Result {
        let list = resources(stack, is_async)?;
        stack.set_slot(RESOURCES, &V::undefined());
        self.0.set_slot(RESOURCES, &list);
        self.0.set_slot(LEFT, &V::uint(list.array_length().unwrap_or(0) / ELEMENTS * ELEMENTS));
        Ok(())
    }

    /// Disposes of the newest resource. Gives how it was called and what came of that, or `None` at the end.
    #[inline(never)]
    fn step(&self) -> Result<Option<(i32, Result<V>)>> {
        while let Some(start) = self.0.count_in(LEFT).checked_sub(ELEMENTS.into()) {
            self.0.set_slot(LEFT, &V::index(start));
            let element = |offset| self.0.slot(RESOURCES).element(start + offset);
            let (value, function) = (element(0)?, element(1)?);
            match element(2)?.as_small_int().unwrap_or(AS_METHOD) {
                _ if function.is_undefined() => {
                    self.0.set_slot(HAS_WAITED, &V::boolean(self.0.slot(HAS_WAITED).is_truthy()))
                }
                AS_CALLBACK => return Ok(Some((AS_CALLBACK, function.call_with(&value)))),
                manner => return Ok(Some((manner, function.call(&value, &[])))),
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn note_failure(&self, error: V) {
        let error = match self.failure() {
            Some(earlier) => errors::suppressed(
                &made(Owner::SuppressedPrototype),
                &error,
                &earlier,
                &V::undefined(),
            ),
            None => error,
        };
        self.0.set_slot(FAILURE, &V::array_of(&[error]));
    }

    fn failure(&self) -> Option<V> {
        let holder = Some(self.0.slot(FAILURE)).filter(|holder| !holder.is_undefined())?;
        Some(holder.get_index(0).unwrap_or_else(V::take_exception))
    }

    /// Goes on until there is something to wait for, or settles the promise.
    #[inline(never)]
    fn resume(&self) -> Result<V> {
        loop {
            let awaited = match self.step()? {
                Some((AS_PLAIN_METHOD, outcome)) => V::intrinsic(Owner::Promise)
                    .capability()?
                    .settle(outcome.map(|_| V::undefined())),
                Some((_, outcome)) => outcome,
                None if self.0.slot(HAS_WAITED).is(&V::boolean(false)) => Ok(V::undefined()),
                None => break,
            };
            match awaited.and_then(|value| value.when_settled(self.0, &self.0.slot(PARTNER))) {
                Ok(()) => {
                    self.0.set_slot(HAS_WAITED, &V::boolean(true));
                    return Ok(V::undefined());
                }
                Err(thrown) => self.note_failure(V::take_exception(thrown)),
            }
        }
        match self.failure() {
            Some(error) => self.0.slot(REJECT).call_with(&error),
            None => self.0.slot(RESOLVE).call_with(&V::undefined()),
        }
    }
}

pub(crate) fn dispose<V: Operations>(call: &Call<V>) -> Result<V> {
    let disposal = Disposal(&V::object());
    disposal.begin(call.this, false)?;
    while let Some((_, outcome)) = disposal.step()? {
        if let Err(thrown) = outcome {
            disposal.note_failure(V::take_exception(thrown));
        }
    }
    disposal.failure().map_or_else(|| Ok(V::undefined()), |error| Err(error.throw()))
}

pub(crate) fn dispose_async<V: Operations>(call: &Call<V>) -> Result<V> {
    let capability = V::intrinsic(Owner::Promise).capability()?;
    let task = V::function(|call| Disposal(call.callee).resume());
    if let Err(thrown) = Disposal(&task).begin(call.this, true) {
        return capability.settle(Err(thrown));
    }
    let partner = V::function(|call: &Call<V>| {
        let disposal = Disposal(&call.callee.slot(PARTNER));
        disposal.note_failure(call.arg(0).clone());
        disposal.resume()
    });
    partner.set_slot(PARTNER, &task);
    let Capability { promise, resolve, reject } = capability;
    (RESOLVE..).zip([&resolve, &reject, &partner]).for_each(|(slot, it)| task.set_slot(slot, it));
    Disposal(&task).resume()?;
    Ok(promise)
}
