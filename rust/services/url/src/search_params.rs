//! `URLSearchParams`. Its one field is a record, as `url.rs` describes.

use gust_core::classes::{
    self, elements, fields, is_object, iterate, required, symbol, with_fields,
};
use gust_core::members::{Which, accessors, methods, table};
use gust_core::{args, cache, errors, tags};
use gust_engine::{Property, Result, Value, ValueExt, text};
use gust_url::{Part, Url, form};

use super::url::{self, HREF, PAIRS};
use crate::ids::url::{cached, class};
use crate::{Call, Host};

// The fields of an iterator. Its tag says what it gives, by the place of its maker in `ITERATORS`.
const RECORD: u32 = 0;
const POSITION: u32 = 1;
const ITERATORS: &str = "keys values entries";

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SEARCH_PARAMS, || {
        let members = table![
            accessors::<H>("size", |call, which| Ok(H::Value::uint(count(&pairs(&record::<H>(
                call, which
            )?)?)))),
            methods("get getAll has", look_up::<H>),
            methods("append", append::<H>),
            methods("set delete", replace::<H>),
            methods("sort", sort::<H>),
            methods("forEach", for_each::<H>),
            methods(ITERATORS, iterator::<H>),
            methods::<H>("toString", |call, which| serialize(
                &pairs(&record::<H>(call, which)?)?,
                ""
            )),
        ];
        let class = classes::class::<H>(
            "URLSearchParams",
            H::Value::constructor(construct::<H>),
            &members,
        )?;
        let prototype = class.get("prototype")?;
        prototype.define_by(&symbol("iterator")?, &prototype.get("entries")?, Property::Hidden);
        Ok(class)
    })
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (given, mut list) = (call.arg(0), H::Value::array());
    if is_object(given) && given.get_by(&symbol("iterator")?)?.is_nullish() {
        given.each_entry(&mut |name, value| {
            list.push(&well_formed(name)?);
            well_formed(value).map(|value| list.push(&value))
        })?;
    } else if is_object(given) {
        let label = "URLSearchParams: each pair";
        iterate::<H>(given, "URLSearchParams: the argument", &mut |pair| {
            let refuse = || errors::must_be::<H>(label, "a name and a value");
            let mut length = 0;
            iterate::<H>(&pair, label, &mut |item| {
                length += 1;
                if length > 2 {
                    Err(refuse())
                } else {
                    well_formed(&item).map(|item| list.push(&item))
                }
            })?;
            if length == 2 { Ok(()) } else { Err(refuse()) }
        })?;
    } else if !given.is_nullish() {
        let query = given.to_text()?.to_utf8()?;
        list = parse(query.strip_prefix('?').unwrap_or(&query))?;
    }
    let record = H::Value::array_of(&[H::Value::undefined(), list]);
    Ok(with_fields(classes::instance::<H>(call)?, class::SEARCH_PARAMS, &[record]))
}

/// A value as a string, with U+FFFD for half a surrogate pair.
#[inline(never)]
fn well_formed<V: Value>(value: &V) -> Result<V> {
    let string = value.to_text()?;
    let mut has_surrogate = false;
    string.each_unit(&mut |unit| has_surrogate |= unit >> 11 == 0x1b);
    if has_surrogate { V::string_from_chars(&|sink| string.each_char(sink)) } else { Ok(string) }
}

fn parse<V: Value>(query: &str) -> Result<V> {
    let list = V::array();
    for encoded in form::pairs(query).flatten() {
        list.push(&V::string_from_chars(&|sink| text::decode_utf8(form::decode(encoded), sink))?);
    }
    Ok(list)
}

fn serialize<V: Value>(list: &V, prefix: &str) -> Result<V> {
    V::string_from_chars(&|sink| {
        for (index, item) in elements(list).enumerate() {
            match index {
                0 => prefix.chars().for_each(&mut *sink),
                _ => sink(if index % 2 == 0 { '&' } else { '=' }),
            }
            item.each_utf8_byte(&mut |byte| form::encode(byte, sink));
        }
    })
}

fn record<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    fields::<H>(call, class::SEARCH_PARAMS, which)?.get_index(RECORD)
}

#[inline(never)]
fn pairs<V: Value>(record: &V) -> Result<V> {
    if record.get_index(PAIRS)?.is_undefined() {
        let href = url::text_of(record)?;
        record.define_index(PAIRS, &parse(Url::split(&href).query.unwrap_or_default())?);
    }
    record.get_index(PAIRS)
}

fn count<V: Value>(list: &V) -> u32 {
    list.array_length().unwrap_or(0) / 2
}

#[inline(never)]
fn pair<V: Value>(list: &V, index: u32) -> Option<[V; 2]> {
    let item = |place| list.get_index(2 * index + place).ok();
    if index < count(list) { Some([item(0)?, item(1)?]) } else { None }
}

fn each_pair<V: Value>(list: &V) -> impl Iterator<Item = [V; 2]> {
    (0..).map_while(|index| pair(list, index))
}

#[inline(never)]
fn push_pair<V: Value>(list: &V, pair: &[V; 2]) {
    pair.iter().for_each(|item| list.push(item));
}

/// Changes the pairs and the URL together, or if there is no room, neither.
fn commit<H: Host>(record: &H::Value, list: &H::Value) -> Result<H::Value> {
    if !record.get_index(HREF)?.is_undefined() {
        let search = serialize(list, "?")?;
        let href =
            gust_url::set(&Url::split(&url::text_of(record)?), Part::Search, &search.to_utf8()?);
        let href = href.map_err(|error| url::refuse::<H>(error, &search))?;
        record.define_index(HREF, &H::Value::try_string(&href)?);
    }
    record.define_index(PAIRS, list);
    Ok(H::Value::undefined())
}

/// What a method does with its second argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Second {
    Ignored,
    Optional,
    Required,
}

/// The name and the value that a method was given. The value may be `undefined`.
#[inline(never)]
fn given_pair<H: Host>(call: &Call<H>, which: Which, second: Second) -> Result<[H::Value; 2]> {
    let name = well_formed(required::<H>(call, 0, which.name())?)?;
    Ok(match second {
        Second::Required => [name, well_formed(required::<H>(call, 1, which.name())?)?],
        Second::Optional if !call.arg(1).is_undefined() => [name, well_formed(call.arg(1))?],
        _ => [name, H::Value::undefined()],
    })
}

/// `get`, `getAll` and `has`.
fn look_up<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let record = record::<H>(call, which)?;
    let second = if which.name() == "has" { Second::Optional } else { Second::Ignored };
    let [name, wanted] = given_pair::<H>(call, which, second)?;
    let found = H::Value::array();
    for [key, value] in each_pair(&pairs(&record)?) {
        if key.is(&name) && (wanted.is_undefined() || value.is(&wanted)) {
            found.push(&value);
        }
    }
    let first = elements(&found).next();
    Ok(match which.name() {
        "get" => first.unwrap_or_else(H::Value::null),
        "has" => H::Value::boolean(first.is_some()),
        _ => found,
    })
}

fn append<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let record = record::<H>(call, which)?;
    let pair = given_pair::<H>(call, which, Second::Required)?;
    let list = pairs(&record)?;
    push_pair(&list, &pair);
    // If the URL cannot take it, the pairs are read from that again.
    commit::<H>(&record, &list).inspect_err(|_| record.define_index(PAIRS, call.undefined))
}

/// `set` and `delete`.
fn replace<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (record, is_setting) = (record::<H>(call, which)?, which.name() == "set");
    let given =
        given_pair::<H>(call, which, if is_setting { Second::Required } else { Second::Optional })?;
    let [name, value] = &given;
    let (list, mut replacement) = (H::Value::array(), is_setting.then_some(&given));
    for old in each_pair(&pairs(&record)?) {
        if !(old[0].is(name) && (is_setting || value.is_undefined() || old[1].is(value))) {
            push_pair(&list, &old);
        } else if let Some(new) = replacement.take() {
            push_pair(&list, new);
        }
    }
    replacement.inspect(|new| push_pair(&list, new));
    commit::<H>(&record, &list)
}

fn sort<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let record = record::<H>(call, which)?;
    let (old, names, list) = (pairs(&record)?, H::Value::array(), H::Value::array());
    // The engine's default order is that of code units, as here.
    each_pair(&old).for_each(|[name, _]| names.push(&name));
    names.get("sort")?.call(&names, &[])?;
    let mut previous = H::Value::undefined();
    for name in elements(&names) {
        if !name.is(&previous) {
            each_pair(&old)
                .filter(|[key, _]| key.is(&name))
                .for_each(|pair| push_pair(&list, &pair));
        }
        previous = name;
    }
    commit::<H>(&record, &list)
}

fn for_each<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let record = record::<H>(call, which)?;
    let callback = args::function::<H>(call.arg(0), "forEach: the callback")?;
    let mut index = 0;
    while let Some([name, value]) = pair(&pairs(&record)?, index) {
        callback.call(call.arg(1), &[value, name, call.this.clone()])?;
        index += 1;
    }
    Ok(H::Value::undefined())
}

fn iterator<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let record = record::<H>(call, which)?;
    let prototype = cache::once::<H>(cached::SEARCH_ITERATOR, || {
        let prototype = classes::prototype::<H>(
            "URLSearchParams Iterator",
            &table![methods("next", next::<H>)],
        )?;
        let array = H::Value::array();
        prototype.set_prototype(
            &array.get("keys")?.call(&array, &[])?.get_prototype()?.get_prototype()?,
        );
        Ok(prototype)
    })?;
    let iterator = with_fields(
        H::Value::instance_of(&prototype),
        class::SEARCH_ITERATOR,
        &[record, H::Value::int(0)],
    );
    tags::set_state(&iterator, which.index as u32);
    Ok(iterator)
}

fn next<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let fields = fields::<H>(call, class::SEARCH_ITERATOR, which)?;
    let position = fields.get_index(POSITION)?.as_small_int().unwrap_or(0) as u32;
    let pair = pair(&pairs(&fields.get_index(RECORD)?)?, position);
    let kind = tags::state(call.this, class::SEARCH_ITERATOR).unwrap_or(0) as usize;
    let value = pair.as_ref().map_or_else(H::Value::undefined, |pair| {
        fields.define_index(POSITION, &H::Value::uint(position + 1));
        pair.get(kind).cloned().unwrap_or_else(|| H::Value::array_of(pair))
    });
    let step = H::Value::object();
    step.put("value", value);
    step.put("done", H::Value::boolean(pair.is_none()));
    Ok(step)
}
