//! `Iterator`, `Iterator.from`, and the methods that use an iterator up.

use gust_engine::{Call, Result, ValueExt};

use crate::helpers::limit;
use crate::iteration::{Source, abandon, close};
use crate::made::made;
use crate::operations::{Attributes, Derived, Operations, Owner, callback};

/// The slot that tells the library's iterators from each other, and from any other object.
pub(crate) const BRAND: u8 = 0;
/// The two slots of the iterator that one of those reads.
pub(crate) const SOURCE: u8 = 1;

/// A helper's brand is its kind, which is never negative.
const WRAPPER: i32 = -1;

#[inline(never)]
pub(crate) fn branded<V: Operations>(prototype: Owner, brand: i32) -> V {
    let iterator = V::instance_of(&made(prototype));
    iterator.set_slot(BRAND, &V::int(brand));
    iterator
}

pub(crate) fn construct<V: Operations>(call: &Call<V>) -> Result<V> {
    let target = V::new_target();
    if target.is_undefined() || target.is(call.callee) {
        return Err(V::type_error("Iterator can only be extended"));
    }
    Ok(V::undefined())
}

/// SetterThatIgnoresPrototypeProperties.
#[inline(never)]
pub(crate) fn shadow<V: Operations>(call: &Call<V>, key: &V) -> Result<V> {
    let object = call.this.expect_object()?;
    if object.is(&V::intrinsic(Owner::IteratorPrototype)) {
        return Err(V::type_error("the property is read-only"));
    }
    if object.has_own(key)? {
        object.assign(key, call.arg(0))?;
    } else {
        object.create(key, call.arg(0), Attributes::Plain)?;
    }
    Ok(V::undefined())
}

pub(crate) fn from<V: Operations>(call: &Call<V>) -> Result<V> {
    let value = call.arg(0);
    if !value.is_string() {
        value.expect_object()?;
    }
    let source = Source::flattenable(value)?;
    if V::intrinsic(Owner::IteratorPrototype).is_prototype_of(&source.iterator)? {
        return Ok(source.iterator);
    }
    let wrapper = branded(Owner::WrapperPrototype, WRAPPER);
    source.keep(&wrapper, SOURCE);
    Ok(wrapper)
}

#[inline(never)]
fn wrapped<V: Operations>(call: &Call<V>) -> Result<Source<V>> {
    if call.this.slot(BRAND).as_small_int() != Some(WRAPPER) {
        return Err(V::type_error("this is not from Iterator.from"));
    }
    Ok(Source::kept(call.this, SOURCE))
}

pub(crate) fn wrapper_next<V: Operations>(call: &Call<V>) -> Result<V> {
    let source = wrapped(call)?;
    source.next.call(&source.iterator, &[])
}

pub(crate) fn wrapper_return<V: Operations>(call: &Call<V>) -> Result<V> {
    let result = wrapped(call)?.iterator.call_return()?;
    Ok(result.unwrap_or_else(|| call.undefined.iterator_result(true)))
}

/// The `this` of a method whose first argument must be a function, and is closed if it is not.
#[inline(never)]
pub(crate) fn source_with_callback<V: Operations>(call: &Call<V>) -> Result<Source<V>> {
    let iterator = call.this.expect_object()?;
    callback(call, 0).map_err(|thrown| abandon(iterator, thrown))?;
    Source::direct(iterator)
}

/// The methods that call a function with each value until it gives some answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Consumer {
    Every,
    Find,
    ForEach,
    Some,
}

#[inline(never)]
pub(crate) fn consume<V: Operations>(call: &Call<V>, consumer: Consumer) -> Result<V> {
    let source = source_with_callback(call)?;
    let mut index = 0;
    while let Some(value) = source.step()? {
        let answer = source.closing(call.arg(0).call_back(call.undefined, &value, index))?;
        let answer = answer.is_truthy();
        if consumer != Consumer::ForEach && answer != (consumer == Consumer::Every) {
            close(&source.iterator)?;
            return Ok(if consumer == Consumer::Find { value } else { V::boolean(answer) });
        }
        index += 1;
    }
    Ok(match consumer {
        Consumer::Find | Consumer::ForEach => V::undefined(),
        Consumer::Every | Consumer::Some => V::boolean(consumer == Consumer::Every),
    })
}

pub(crate) fn reduce<V: Operations>(call: &Call<V>) -> Result<V> {
    let source = source_with_callback(call)?;
    let mut total = call.args.get(1).cloned();
    let mut index = 0;
    while let Some(value) = source.step()? {
        total = Some(match total {
            None => value,
            Some(total) => source
                .closing(call.arg(0).call(call.undefined, &[total, value, V::index(index)]))?,
        });
        index += 1;
    }
    total.ok_or_else(|| V::type_error("an empty iterator needs an initial value"))
}

pub(crate) fn to_array<V: Operations>(call: &Call<V>) -> Result<V> {
    Source::direct(call.this)?.into_list()
}

pub(crate) fn includes<V: Operations>(call: &Call<V>) -> Result<V> {
    let (iterator, wanted, skip) = (call.this.expect_object()?, call.arg(0), call.arg(1));
    let mut to_skip = 0;
    if !skip.is_undefined() {
        let count = skip.expect_whole().and_then(|_| limit(skip));
        to_skip = count.map_err(|thrown| abandon(iterator, thrown))?.to_integer()?;
    }
    let is_nan = |value: &V| value.as_number().is_some_and(f64::is_nan);
    let source = Source::direct(iterator)?;
    while let Some(value) = source.step()? {
        if to_skip > 0 {
            to_skip -= 1;
        } else if value.is(wanted) || is_nan(&value) && is_nan(wanted) {
            return close(iterator).map(|()| V::boolean(true));
        }
    }
    Ok(V::boolean(false))
}

pub(crate) fn join<V: Operations>(call: &Call<V>) -> Result<V> {
    let (iterator, given) = (call.this.expect_object()?, call.arg(0));
    let separator = if given.is_undefined() { Ok(V::string(",")) } else { given.to_text() };
    let separator = separator.map_err(|thrown| abandon(iterator, thrown))?;
    let (source, texts) = (Source::direct(iterator)?, V::array());
    while let Some(value) = source.step()? {
        let text = if value.is_nullish() { Ok(V::string("")) } else { value.to_text() };
        source.closing(text.and_then(|text| texts.append(&text)))?;
    }
    V::string_from_cesu8(&|sink| {
        for index in 0..texts.array_length().unwrap_or(0) {
            if index > 0 {
                separator.each_cesu8_byte(sink);
            }
            texts.element(index.into()).unwrap_or_else(V::take_exception).each_cesu8_byte(sink);
        }
    })
}
