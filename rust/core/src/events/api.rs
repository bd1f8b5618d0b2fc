//! The class `EventEmitter`, as scripts see it.

use gust_engine::{Kind, Property, Result, Value, ValueExt};

use super::lists::{self, Event};
use crate::cache::{self, Cached};
use crate::members::{self, Table, Which, enumerable, synonyms, table};
use crate::{Call, Host, args, errors, report};

const DEFAULT_MAX_LISTENERS: i32 = 10;
/// No number from here up has a fraction.
const ALL_WHOLE: f64 = (1_u64 << 52) as f64;

/// How a listener is added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Adding {
    Last,
    First,
    Once,
}

/// `require('events')`.
pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::EVENTS, || {
        let (class, prototype) = (H::Value::constructor(construct::<H>), H::Value::lazy_object());
        members::join_class("EventEmitter", &class, &prototype);
        class.put("EventEmitter", class.clone());
        lists::define_defaults::<H>(&prototype)?;
        prototype.define_by(&limit_key::<H>()?, &H::Value::undefined(), Property::Hidden);
        members::promise::<H>(&prototype, prototype_members::<H>());
        Ok(class)
    })
}

/// Nothing is set up here, so that subclasses need not call it.
fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if matches!(call.this.kind(), Kind::Object | Kind::Function) && !call.this.is(call.callee) {
        return Ok(H::Value::undefined());
    }
    Ok(H::Value::instance_of(&super::prototype::<H>()?))
}

/// They are enumerable as in Node.js, where programs copy them to make an emitter of any object.
fn prototype_members<H: Host>() -> Table<H> {
    table![
        synonyms::<H>("on addListener", |call, _| add_to_this::<H>(call, Adding::Last)),
        synonyms::<H>("prependListener", |call, _| add_to_this::<H>(call, Adding::First)),
        synonyms::<H>("once", |call, _| add_to_this::<H>(call, Adding::Once)),
        synonyms::<H>("off removeListener", |call, _| {
            let name = name::<H>(call.arg(0))?;
            super::remove::<H>(call.this, name, listener::<H>(call.arg(1))?)?;
            Ok(call.this.clone())
        }),
        synonyms::<H>("removeAllListeners", |call, _| {
            if !call.arg(0).is_undefined() {
                name::<H>(call.arg(0))?;
            }
            super::remove_all::<H>(call.this, call.arg(0))?;
            Ok(call.this.clone())
        }),
        synonyms::<H>("listeners", |call, _| {
            Event::<H>::find(call.this, name::<H>(call.arg(0))?)?.listeners()
        }),
        synonyms::<H>("listenerCount", |call, _| {
            super::count::<H>(call.this, name::<H>(call.arg(0))?).map(H::Value::uint)
        }),
        synonyms::<H>("eventNames", |call, _| lists::names::<H>(call.this)),
        synonyms::<H>("getMaxListeners", |call, _| limit::<H>(call.this)),
        synonyms("setMaxListeners", set_limit::<H>),
        enumerable("emit", emit::<H>),
    ]
}

#[inline(never)]
fn name<H: Host>(value: &H::Value) -> Result<&H::Value> {
    match value.kind() {
        Kind::String | Kind::Symbol => Ok(value),
        _ => Err(errors::must_be::<H>("the event name", "a string or a symbol")),
    }
}

#[inline(never)]
fn listener<H: Host>(value: &H::Value) -> Result<&H::Value> {
    args::function::<H>(value, "the listener")
}

fn add_to_this<H: Host>(call: &Call<H>, how: Adding) -> Result<H::Value> {
    add::<H>(call.this, call.arg(0), call.arg(1), how)?;
    Ok(call.this.clone())
}

#[inline(never)]
pub fn add<H: Host>(emitter: &H::Value, event: &H::Value, given: &H::Value, how: Adding) -> Result {
    let found = Event::<H>::find(emitter, name::<H>(event)?)?;
    let before = found.add(listener::<H>(given)?, how == Adding::Once, how == Adding::First)?;
    if before > 0 && limit::<H>(emitter)?.as_small_int() == Some(before as i32) {
        // Only `String` can describe a symbol.
        let text = H::Value::global().get("String")?.call(emitter, core::slice::from_ref(event))?;
        let parts = ["'", &text.to_name(), "' has more listeners than setMaxListeners() expects"];
        report::warn::<H>(&parts);
    }
    Ok(())
}

fn limit_key<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::EVENTS_LIMIT_KEY, || Ok(H::Value::string("_maxListeners")))
}

#[inline(never)]
fn limit<H: Host>(emitter: &H::Value) -> Result<H::Value> {
    let limit = emitter.get_by(&limit_key::<H>()?)?;
    Ok(if limit.is_undefined() { H::Value::int(DEFAULT_MAX_LISTENERS) } else { limit })
}

fn set_limit<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    const LABEL: &str = "setMaxListeners: the count";
    let limit = match args::number::<H>(call.arg(0), LABEL)? {
        count @ 0.0..ALL_WHOLE => match i32::try_from(count as u64) {
            Ok(small) => H::Value::int(small),
            Err(_) => H::Value::number(count as u64 as f64),
        },
        ALL_WHOLE.. => call.arg(0).clone(),
        _ => return Err(errors::out_of_range::<H>(LABEL)),
    };
    call.this.define_by(&limit_key::<H>()?, &limit, Property::Hidden);
    Ok(call.this.clone())
}

fn emit<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let name = call.arg(0);
    if !matches!(name.kind(), Kind::String | Kind::Symbol) {
        return Err(errors::must_be::<H>("emit: the event name", "a string or a symbol"));
    }
    let heard = super::emit_now::<H>(call.this, name, call.rest(1))?;
    if !heard && name.to_name() == "error" {
        report::uncaught::<H>(call.arg(1));
    }
    Ok(H::Value::boolean(heard))
}
