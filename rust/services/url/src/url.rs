//! `URL`, which is only its canonical text. Each use copies that to the native heap to take it apart.
//!
//! The text is in a *record*, which the URL shares with its `searchParams`, so neither holds the
//! other in a cycle.

use alloc::string::String;

use gust_core::cache;
use gust_core::classes::{self, fields, required, with_fields};
use gust_core::errors::ErrorKind;
use gust_core::members::{Which, accessors, methods, table};
use gust_engine::{Result, Thrown, Value, ValueExt};
use gust_url::{Error, Part, Url, separator};

use super::search_params;
use crate::ids::url::{cached, class};
use crate::{Call, Host};

// The fields of a URL.
const RECORD: u32 = 0;
const SEARCH_PARAMS: u32 = 1;

// The fields of a record.
/// `undefined` for a `URLSearchParams` that has no URL.
pub const HREF: u32 = 0;
/// Names and values by turns. `undefined` until they are needed.
pub const PAIRS: u32 = 1;

const PARTS: &str = SHOWN.split_at("href origin ".len()).1;
/// What `console.log` shows.
pub const SHOWN: &str =
    "href origin protocol username password host hostname port pathname search hash";

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::URL, || {
        let constructor = H::Value::constructor(|call| {
            let href = parse::<H>(call, "URL")?.map_err(|error| refuse::<H>(error, call.arg(0)))?;
            set_up(classes::instance::<H>(call)?, &href)
        });
        table![methods("canParse parse", try_parse::<H>)].define(&constructor);
        let members = table![
            accessors("href", href::<H>),
            accessors("origin", origin::<H>),
            accessors(PARTS, part::<H>),
            accessors("searchParams", params::<H>),
            methods::<H>("toString toJSON", |call, which| record::<H>(call, which)?
                .get_index(HREF)),
        ];
        classes::class::<H>("URL", constructor, &members)
    })
}

fn set_up<V: Value>(object: V, href: &str) -> Result<V> {
    let record = V::array_of(&[V::try_string(href)?, V::undefined()]);
    Ok(with_fields(object, class::URL, &[record, V::undefined()]))
}

fn parse<H: Host>(call: &Call<H>, operation: &str) -> Result<gust_url::Result> {
    let input = required::<H>(call, 0, operation)?.to_text()?;
    let base =
        (!call.arg(1).is_undefined()).then(|| call.arg(1).to_text()?.to_utf8()).transpose()?;
    Ok(gust_url::parse(&input.to_utf8()?, base.as_deref()))
}

#[cold]
pub fn refuse<H: Host>(error: Error, input: &H::Value) -> Thrown {
    let why = match error {
        Error::OutOfMemory => return H::Value::native_heap_exhausted(),
        Error::UnsupportedHost => ": write this host in its xn-- form",
        Error::Invalid => "",
    };
    let error = H::Value::take_exception(classes::coded::<H>(
        ErrorKind::Type,
        "ERR_INVALID_URL",
        &["Invalid URL", why],
    ));
    error.put("input", input.clone());
    error.throw()
}

/// `canParse` and `parse`.
fn try_parse<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    match parse::<H>(call, which.name())? {
        Err(Error::OutOfMemory) => Err(H::Value::native_heap_exhausted()),
        href if which.index == 0 => Ok(H::Value::boolean(href.is_ok())),
        Ok(href) => set_up(classes::instance_of_class(&class::<H>()?)?, &href),
        Err(_) => Ok(H::Value::null()),
    }
}

fn record<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    fields::<H>(call, class::URL, which)?.get_index(RECORD)
}

#[inline(never)]
pub fn text_of<V: Value>(record: &V) -> Result<String> {
    record.get_index(HREF)?.to_utf8()
}

/// Has the pairs read again from the new text, when they are next needed.
fn replace<V: Value>(record: &V, href: &str) -> Result<V> {
    record.define_index(HREF, &V::try_string(href)?);
    record.define_index(PAIRS, &V::undefined());
    Ok(V::undefined())
}

fn href<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let record = record::<H>(call, which)?;
    let Some(given) = call.args.first() else {
        return record.get_index(HREF);
    };
    let href = gust_url::parse(&given.to_text()?.to_utf8()?, None);
    replace(&record, &href.map_err(|error| refuse::<H>(error, given))?)
}

fn origin<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let origin = Url::split(&text_of(&record::<H>(call, which)?)?).origin();
    H::Value::try_string(&origin.map_err(|error| refuse::<H>(error, call.this))?)
}

fn part<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (record, part) = (record::<H>(call, which)?, Part::ALL[which.index % Part::ALL.len()]);
    // Converting the value may run script code, which may change this URL.
    let value = call.args.first().map(|given| given.to_text()?.to_utf8()).transpose()?;
    let href = text_of(&record)?;
    let url = Url::split(&href);
    if let Some(value) = value {
        return match gust_url::set(&url, part, &value) {
            Ok(changed) => replace(&record, &changed),
            Err(Error::Invalid) => Ok(H::Value::undefined()),
            Err(error) => Err(refuse::<H>(error, call.arg(0))),
        };
    }
    let [host, query, fragment] =
        [url.host, url.query, url.fragment].map(Option::unwrap_or_default);
    let pieces = match part {
        Part::Protocol => [url.scheme, ":", ""],
        Part::Username => [url.username, "", ""],
        Part::Password => [url.password, "", ""],
        Part::Host => [host, separator(":", url.port), url.port],
        Part::Hostname => [host, "", ""],
        Part::Port => [url.port, "", ""],
        Part::Pathname => [url.path, "", ""],
        Part::Search => [separator("?", query), query, ""],
        Part::Hash => [separator("#", fragment), fragment, ""],
    };
    H::Value::string_from_parts(&pieces)
}

fn params<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let fields = fields::<H>(call, class::URL, which)?;
    if fields.get_index(SEARCH_PARAMS)?.is_undefined() {
        let object = classes::instance_of_class(&search_params::class::<H>()?)?;
        fields.define_index(
            SEARCH_PARAMS,
            &with_fields(object, class::SEARCH_PARAMS, &[fields.get_index(RECORD)?]),
        );
    }
    fields.get_index(SEARCH_PARAMS)
}
