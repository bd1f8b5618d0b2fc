//! The headers of a record: names and values by turns, as they were given, in its [`HEADERS`].

use gust_core::classes::{self, elements, is_object, symbol};
use gust_core::errors;
use gust_engine::{Kind, Property, Result, Value, ValueExt};
use gust_http::text::{is_token_unit, is_value_unit};

use super::type_error;
use crate::Host;
use crate::net::text::{all_units, fill, lower_case};
use crate::sockets::record::{Field, Record};

/// The list.
pub const HEADERS: Field = 1;

/// Takes a name and a value.
pub type Visit<'a, V> = &'a mut dyn FnMut(&V, &V) -> Result;

/// Passes on each name and value of a list.
#[inline(never)]
pub fn each<V: Value>(list: &V, visit: Visit<V>) -> Result {
    for pair in 0..list.array_length().unwrap_or(0).div_ceil(2) {
        visit(&list.get_index(2 * pair)?, &list.get_index(2 * pair + 1)?)?;
    }
    Ok(())
}

/// Passes on each header of what a script gave: an object, or an iterable of pairs.
#[inline(never)]
pub fn each_given<H: Host>(given: &H::Value, visit: Visit<H::Value>) -> Result {
    if given.is_nullish() {
        return Ok(());
    } else if !is_object(given) {
        return Err(errors::must_be::<H>("the headers", "an object, or pairs"));
    } else if given.get_by(&symbol("iterator")?)?.is_undefined() {
        return given.each_entry(visit);
    }
    classes::iterate::<H>(given, "the headers", &mut |pair| match pair.array_length() {
        Some(2) => visit(&pair.get_index(0)?, &pair.get_index(1)?),
        _ => Err(errors::must_be::<H>("each header", "a name and a value")),
    })
}

/// A value as a string, which must be a token.
#[inline(never)]
pub fn token<H: Host>(value: &H::Value, label: &str) -> Result<H::Value> {
    let text = value.to_text()?;
    if text.is_truthy() && all_units(&text, is_token_unit) {
        return Ok(text);
    }
    Err(errors::must_be::<H>(label, "one word, with no space, colon or line break"))
}

/// A header's name in lower case.
#[inline(never)]
pub fn key<H: Host>(name: &H::Value) -> Result<H::Value> {
    lower_case(&token::<H>(name, "a header's name")?)
}

/// A value as a string, which must not be able to break out of its line.
#[inline(never)]
pub fn line<H: Host>(value: &H::Value, label: &str) -> Result<H::Value> {
    let text = value.to_text()?;
    if all_units(&text, is_value_unit) {
        return trimmed(&text);
    }
    Err(type_error::<H>(&[label, " must be Latin-1, with no line break or control character"]))
}

/// Without the spaces and tabs around it.
fn trimmed<V: Value>(text: &V) -> Result<V> {
    let (mut start, mut end, mut place) = (u32::MAX, 0, 0);
    text.each_unit(&mut |unit| {
        place += 1;
        if unit > 0x20 {
            (start, end) = (start.min(place), place);
        }
    });
    V::string_from_units(&|sink| {
        let mut place = 0;
        text.each_unit(&mut |unit| {
            place += 1;
            if (start..=end).contains(&place) {
                sink(unit);
            }
        });
    })
}

/// Checks a header, and adds it. A number stays one.
#[inline(never)]
pub fn append<H: Host>(record: &Record<H>, name: &H::Value, value: &H::Value) -> Result {
    let name = token::<H>(name, "a header's name")?;
    let text = line::<H>(value, &name.to_name())?;
    record.push(HEADERS, &name);
    record.push(HEADERS, if value.kind() == Kind::Number { value } else { &text });
    Ok(())
}

/// Adds the headers of one record, which have been checked, to those of another.
#[inline(never)]
pub fn copy<H: Host>(from: &Record<H>, to: &Record<H>) {
    elements(&from.get(HEADERS)).for_each(|part| to.push(HEADERS, &part));
}

/// Adds a header of Gust's own, unless there is one of that name.
#[inline(never)]
pub fn add_default<H: Host>(record: &Record<H>, name: &str, value: &H::Value) -> Result {
    let name = H::Value::string(name);
    if get(record, &name, true)?.is_undefined() { append(record, &name, value) } else { Ok(()) }
}

/// Takes out the headers of a name, and gives what [`get`] gave.
#[inline(never)]
pub fn remove<H: Host>(record: &Record<H>, name: &H::Value) -> Result<H::Value> {
    let (old, key, kept) = (get(record, name, true)?, key::<H>(name)?, H::Value::array());
    if !old.is_undefined() {
        each(&record.get(HEADERS), &mut |name, value| {
            if !lower_case(name)?.is(&key) {
                kept.push(name);
                kept.push(value);
            }
            Ok(())
        })?;
        record.set(HEADERS, &kept);
    }
    Ok(old)
}

/// Likewise for a name of Gust's own.
#[inline(never)]
pub fn take<H: Host>(record: &Record<H>, name: &str) -> Result<H::Value> {
    remove(record, &H::Value::string(name))
}

/// What [`to_object`] has for a name, or `undefined`.
#[inline(never)]
pub fn get<H: Host>(record: &Record<H>, name: &H::Value, joins: bool) -> Result<H::Value> {
    let key = key::<H>(name)?;
    own(&gather(record, Some(&key), joins)?, &key)
}

/// The headers by their names in lower case. One that is repeated is joined, or else an array.
/// `set-cookie` cannot be joined, and is always an array if the others are.
pub fn to_object<H: Host>(record: &Record<H>, joins: bool) -> Result<H::Value> {
    gather(record, None, joins)
}

#[inline(never)]
fn own<V: Value>(object: &V, key: &V) -> Result<V> {
    if object.has_own(key)? { object.get_by(key) } else { Ok(V::undefined()) }
}

#[inline(never)]
fn gather<H: Host>(record: &Record<H>, only: Option<&H::Value>, joins: bool) -> Result<H::Value> {
    let object = H::Value::object();
    each(&record.get(HEADERS), &mut |name, value| {
        let key = lower_case(name)?;
        if only.is_some_and(|only| !only.is(&key)) {
            return Ok(());
        }
        let (mut all, name) = (own(&object, &key)?, key.to_name());
        if joins && name != "set-cookie" {
            let template = if name == "cookie" { "%; %" } else { "%, %" };
            let text = value.to_text()?;
            all = if all.is_undefined() { text } else { fill(template, &[&all, &text])? };
        } else if all.is_undefined() && !joins {
            all = value.clone();
        } else {
            if all.array_length().is_none() {
                let first = core::mem::replace(&mut all, H::Value::array());
                if !first.is_undefined() {
                    all.push(&first);
                }
            }
            all.push(value);
        }
        object.define_by(&key, &all, Property::Plain);
        Ok(())
    })?;
    Ok(object)
}

/// A whole head: a first line that has its line break, and then a list of headers.
#[inline(never)]
pub fn head<V: Value>(mut text: V, list: &V) -> Result<V> {
    each(list, &mut |name, value| {
        fill("%%: %\r\n", &[&text, name, &value.to_text()?]).map(|longer| text = longer)
    })?;
    fill("%\r\n", &[&text])
}
