//! `Array.fromAsync`. What an `async` function would have in variables is in the slots of the
//! callback that resumes it, which is called the task here.

use gust_engine::{Call, Result, Thrown, ValueExt};

use crate::iteration::Source;
use crate::operations::{Capability, Derived, Operations, Owner, discard, optional_callback};

/// What is being awaited: one of the four stages below.
const STAGE: u8 = 0;
const RESOLVE: u8 = 1;
const REJECT: u8 = 2;
/// The callback for a rejection, whose own slot of this number holds the task.
const PARTNER: u8 = 3;
const MAPPER: u8 = 4;
const MAPPER_THIS: u8 = 5;
const TARGET: u8 = 6;
const INDEX: u8 = 7;
/// An iterator and its `next`, or an array-like object.
const SOURCE: u8 = 8;
/// Set only for an array-like object.
const LENGTH: u8 = 10;
/// What to reject with once the iterator has closed.
const EXCEPTION: u8 = 11;

/// The result of the iterator's `next`.
const STEPPING: i32 = 0;
/// An element of an array-like object.
const FETCHING: i32 = 1;
/// What the mapper returned.
const MAPPING: i32 = 2;
/// The result of the iterator's `return`.
const CLOSING: i32 = 3;

struct Task<'a, V>(&'a V);

pub(crate) fn start<V: Operations>(call: &Call<V>) -> Result<V> {
    let Capability { promise, resolve, reject } = V::intrinsic(Owner::Promise).capability()?;
    let task = V::function(|call| Task(call.callee).resume(Ok(call.arg(0).clone())));
    let partner = V::function(|call: &Call<V>| {
        Task(&call.callee.slot(PARTNER)).resume(Err(call.arg(0).clone().throw()))
    });
    partner.set_slot(PARTNER, &task);
    let slots = [&resolve, &reject, &partner, call.arg(1), call.arg(2)];
    (RESOLVE..).zip(slots).for_each(|(slot, value)| task.set_slot(slot, value));
    let task = Task(&task);
    task.conclude(task.begin(call))?;
    Ok(promise)
}

impl<V: Operations> Task<'_, V> {
    fn begin(&self, call: &Call<V>) -> Result {
        optional_callback(call, 1)?;
        let items = call.arg(0);
        let asynchronous = items.method_at(&V::well_known("asyncIterator"))?;
        let is_asynchronous = asynchronous.is_some();
        let method = if is_asynchronous {
            asynchronous
        } else {
            items.method_at(&V::well_known("iterator"))?
        };
        let Some(method) = method else { return self.begin_array_like(call) };

        self.0.set_slot(TARGET, &call.this.construct(&[])?.unwrap_or_else(V::array));
        let mut source = Source::from_method(items, &method)?;
        if !is_asynchronous {
            source = Source::direct(&source.iterator.async_from_sync(&source.next))?;
        }
        source.keep(self.0, SOURCE);
        self.request()
    }

    fn begin_array_like(&self, call: &Call<V>) -> Result {
        let object = call.arg(0).to_object()?;
        let length = object.length()?;
        self.0.set_slot(SOURCE, &object);
        self.0.set_slot(LENGTH, &V::index(length));
        // Array itself would accept a length that the heap cannot hold.
        let is_plain = call.this.is(&V::intrinsic(Owner::Array));
        let made = if is_plain { None } else { call.this.construct(&[V::index(length)])? };
        self.0.set_slot(TARGET, &made.map_or_else(|| V::list(length), Ok)?);
        self.request()
    }

    #[inline(never)]
    fn resume(&self, outcome: Result<V>) -> Result<V> {
        let progress = match self.0.slot(STAGE).as_small_int() {
            Some(STEPPING) => outcome.and_then(|result| self.unpack(&result)),
            Some(FETCHING) => outcome.and_then(|value| self.map(value)),
            Some(MAPPING) => self.store(outcome),
            _ => {
                discard::<V, _>(outcome);
                Err(self.0.slot(EXCEPTION).throw())
            }
        };
        self.conclude(progress)
    }

    /// Rejects the promise if a step has failed.
    #[inline(never)]
    fn conclude(&self, progress: Result) -> Result<V> {
        match progress {
            Ok(()) => Ok(V::undefined()),
            Err(thrown) => self.0.slot(REJECT).call_with(&V::take_exception(thrown)),
        }
    }

    #[inline(never)]
    fn wait(&self, stage: i32, value: Result<V>) -> Result {
        self.0.set_slot(STAGE, &V::int(stage));
        value?.when_settled(self.0, &self.0.slot(PARTNER))
    }

    fn is_iterating(&self) -> bool {
        self.0.slot(LENGTH).is_undefined()
    }

    /// Asks for the next value.
    #[inline(never)]
    fn request(&self) -> Result {
        let source = Source::kept(self.0, SOURCE);
        if self.is_iterating() {
            return self.wait(STEPPING, source.next.call(&source.iterator, &[]));
        }
        let index = self.0.count_in(INDEX);
        if index == self.0.count_in(LENGTH) {
            return self.finish();
        }
        self.wait(FETCHING, source.iterator.element(index))
    }

    fn unpack(&self, result: &V) -> Result {
        if result.expect_object()?.get("done")?.is_truthy() {
            return self.finish();
        }
        self.map(result.get("value")?)
    }

    #[inline(never)]
    fn map(&self, value: V) -> Result {
        let mapper = self.0.slot(MAPPER);
        if mapper.is_undefined() {
            return self.store(Ok(value));
        }
        let mapped = mapper.call_back(&self.0.slot(MAPPER_THIS), &value, self.0.count_in(INDEX));
        self.wait(MAPPING, mapped).or_else(|thrown| self.close(thrown))
    }

    #[inline(never)]
    fn store(&self, value: Result<V>) -> Result {
        let index = self.0.count_in(INDEX);
        // The heap is full long before the index needs more bits.
        if let Err(thrown) = value.and_then(|value| self.0.slot(TARGET).store(index as u32, &value))
        {
            return self.close(thrown);
        }
        self.0.set_slot(INDEX, &V::index(index + 1));
        self.request()
    }

    /// AsyncIteratorClose after an exception, which no later one replaces.
    #[inline(never)]
    fn close(&self, thrown: Thrown) -> Result {
        let exception = V::take_exception(thrown);
        self.0.set_slot(EXCEPTION, &exception);
        let result = if self.is_iterating() { self.0.slot(SOURCE).call_return() } else { Ok(None) };
        match result.transpose().map(|result| self.wait(CLOSING, result)) {
            Some(Ok(())) => return Ok(()),
            Some(failure) => discard::<V, _>(failure),
            None => {}
        }
        Err(exception.throw())
    }

    #[inline(never)]
    fn finish(&self) -> Result {
        let target = self.0.slot(TARGET);
        target.assign(&V::string("length"), &V::index(self.0.count_in(INDEX)))?;
        self.0.slot(RESOLVE).call_with(&target).map(drop)
    }
}
