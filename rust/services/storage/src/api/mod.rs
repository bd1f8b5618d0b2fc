//! The methods of `localStorage`.

mod properties;

use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::members::{self, Table, Which, getters, methods, table};
use gust_core::{args, cache, classes, report};
use gust_engine::{Property, Result, Thrown, Value, ValueExt};
use gust_hal::posix::Code;

use super::driver::StorageQuota;
use super::files::Files;
use super::model::{self, Error, OVERHEAD, Span, Store};
use crate::ids::storage::cached;
use crate::{Call, Host};

const DAMAGED: &str = "localStorage was damaged; the items that could not be read are dropped";

pub(crate) fn local_storage<H: Host>() -> Result<H::Value> {
    let prototype = cache::once::<H>(cached::STORAGE, || {
        let (prototype, name) = (H::Value::lazy_object(), H::Value::string("Storage"));
        prototype.define_by(&classes::symbol("toStringTag")?, &name, Property::Hidden);
        members::promise::<H>(&prototype, members::<H>());
        Ok(prototype)
    })?;
    properties::with_items::<H>(H::Value::instance_of(&prototype))
}

fn members<H: Host>() -> Table<H> {
    table![
        methods("getItem", |call, which| get::<H>(&text::<H>(call, 0, which)?)),
        methods("setItem", |call, which| {
            let key = text::<H>(call, 0, which)?;
            change::<H>(&key, Some(&text::<H>(call, 1, which)?))
        }),
        methods("removeItem", |call, which| change::<H>(&text::<H>(call, 0, which)?, None)),
        methods("clear", |_, _| {
            with_store::<H>("clear", &|store| store.clear().map(|()| H::Value::undefined()))
        }),
        methods("key", key::<H>),
        getters("length", length::<H>),
    ]
}

#[inline(never)]
fn text<H: Host>(call: &Call<H>, index: usize, which: Which) -> Result<H::Value> {
    classes::required::<H>(call, index, which.name())?.to_text()
}

/// The value of the item with this key, or `null`.
#[inline(never)]
fn get<H: Host>(key: &H::Value) -> Result<H::Value> {
    with_store::<H>("getItem", &|store| {
        let found = store.find(&|sink| key.each_cesu8_byte(sink))?;
        string::<H>(store, found.map(|item| item.value))
    })
}

/// Sets an item, or with no value removes it. Both are strings.
#[inline(never)]
fn change<H: Host>(key: &H::Value, value: Option<&H::Value>) -> Result<H::Value> {
    let key = |sink: &mut dyn FnMut(u8)| key.each_cesu8_byte(sink);
    with_store::<H>(if value.is_some() { "setItem" } else { "removeItem" }, &|store| {
        let (quota, mut record) = (H::StorageQuota::bytes(), H::Value::undefined());
        if let Some(value) = value {
            let mut size = OVERHEAD;
            let count: &mut dyn FnMut(u8) = &mut |_| size += 1;
            key(count);
            value.each_cesu8_byte(count);
            record = H::Value::byte_array(size)
                .ok_or_else(|| if size > quota { Error::OverQuota } else { no_heap::<H>() })?;
            let room = record.bytes().unwrap_or_default();
            model::encode(&key, &|sink| value.each_cesu8_byte(sink), room);
        }
        store.change(&key, record.bytes().unwrap_or_default(), quota)?;
        if store.met_damage() {
            report::warn::<H>(&[DAMAGED]);
        }
        Ok(H::Value::undefined())
    })
}

fn key<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let wanted = args::wrap(classes::required::<H>(call, 0, "key")?.coerce_to_number()?);
    with_store::<H>("key", &|store| {
        let mut places = 0..;
        let found = store.search(&mut |_, _| Ok(places.next() == Some(wanted)))?;
        string::<H>(store, found.map(|item| item.key))
    })
}

fn length<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    with_store::<H>("length", &|store| {
        let mut count = 0;
        store.search(&mut |_, _| {
            count += 1;
            Ok(false)
        })?;
        Ok(H::Value::int(count))
    })
}

/// A key or a value from the store, or `null`.
#[inline(never)]
fn string<H: Host>(store: &mut Store, span: Option<Span>) -> model::Result<H::Value> {
    let Some(span) = span else {
        return Ok(H::Value::null());
    };
    let staging = H::Value::byte_array(span.length).ok_or_else(no_heap::<H>)?;
    let bytes = staging.bytes().unwrap_or_default();
    store.read(span, bytes)?;
    H::Value::cesu8_string_if_room(bytes).ok_or_else(no_heap::<H>)
}

fn no_heap<H: Host>() -> Error {
    Error::Thrown(H::Value::script_heap_exhausted())
}

/// `action` must run no script code, which could come back here while the store is open.
#[inline(never)]
fn with_store<H: Host>(
    operation: &str,
    action: &dyn Fn(&mut Store) -> model::Result<H::Value>,
) -> Result<H::Value> {
    let outcome = Files::<H>::open().and_then(|mut files| action(&mut Store::new(&mut files)));
    outcome.map_err(|error| throw::<H>(error, operation))
}

#[cold]
fn throw<H: Host>(error: Error, operation: &str) -> Thrown {
    let error = match error {
        Error::Thrown(thrown) => return thrown,
        Error::OverQuota => quota_exceeded::<H>(&[
            operation,
            ": localStorage would be over its quota of ",
            Decimal::new(H::StorageQuota::bytes() as u32).as_str(),
            " bytes; raise CONFIG_GUST_STORAGE_QUOTA, or --storage-quota on a PC",
        ]),
        Error::Volume(Code::NoSpace) => quota_exceeded::<H>(&[
            operation,
            ": the volume is too full to write localStorage (ENOSPC); remove a file",
        ]),
        Error::Volume(code) => errors::posix::<H>(code, operation, "localStorage"),
        Error::Damaged => {
            return classes::coded::<H>(ErrorKind::Error, "EIO", &[operation, ": ", DAMAGED]);
        }
        Error::TooNew => errors::create::<H>(
            ErrorKind::NotSupported,
            &[
                operation,
                ": localStorage was written by a newer version of Gust; clear() starts it afresh",
            ],
        ),
    };
    error.map_or_else(|thrown| thrown, Value::throw)
}

fn quota_exceeded<H: Host>(parts: &[&str]) -> Result<H::Value> {
    #[cfg(CONFIG_GUST_WEB)]
    use crate::web::exception::create;
    #[cfg(not(CONFIG_GUST_WEB))]
    use errors::named as create;

    create::<H>("QuotaExceededError", parts)
}
