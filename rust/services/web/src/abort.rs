//! `AbortController` and `AbortSignal`.
//!
//! A signal's tag is 0 until it is aborted, and then says how many were aborted before it. A signal
//! from `AbortSignal.any` asks its sources for that. They hold it only while it has listeners, so a
//! source that lives for ever does not gather all the signals that were ever made from it.

use core::slice;

use gust_core::args::{self, Options};
use gust_core::classes::{self, elements, fields, is_object, required, with_fields};
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{Which, accessors, methods, table};
use gust_core::{cache, report, tags, timers};
use gust_engine::{Kind, Result, Value, ValueExt};

use super::exception;
use crate::ids::web::{cached, class};
use crate::{Call, Host};

// The fields of a signal.
const REASON: u32 = 0;
const HANDLER: u32 = 1;
/// Replaced when one is removed, so that a dispatch has a snapshot.
const LISTENERS: u32 = 2;
/// Signals that have no sources themselves.
const SOURCES: u32 = 3;
/// Those that have this as a source, and a listener. `undefined` once all have been told.
const FOLLOWERS: u32 = 4;

// The fields of a listener.
/// `null` stands for `onabort`, and `undefined` for one that was removed.
const CALLBACK: u32 = 0;
const CAPTURES: u32 = 1;
/// A signal that removes it.
const UNTIL: u32 = 2;

/// As many as a tag can count.
const MAX_ORDER: u32 = (1 << 26) - 1;

pub fn controller_class<H: Host>() -> Result<H::Value> {
    let constructor = H::Value::constructor(|call| {
        Ok(with_fields(
            classes::instance::<H>(call)?,
            class::ABORT_CONTROLLER,
            &[new_signal::<H>()?],
        ))
    });
    let members = table![
        accessors::<H>("signal", |call, which| fields::<H>(call, class::ABORT_CONTROLLER, which)?
            .get_index(0)),
        methods::<H>("abort", |call, which| {
            let signal = fields::<H>(call, class::ABORT_CONTROLLER, which)?.get_index(0)?;
            abort_with::<H>(&signal, call.arg(0)).map(|()| H::Value::undefined())
        }),
    ];
    classes::class::<H>("AbortController", constructor, &members)
}

pub fn signal_class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::ABORT_SIGNAL, || {
        let constructor = H::Value::constructor(|_| {
            Err(errors::throw::<H>(
                ErrorKind::Type,
                &["an AbortSignal comes from an AbortController"],
            ))
        });
        let statics = table![
            methods::<H>("abort", |call, _| {
                let signal = new_signal::<H>()?;
                abort_with::<H>(&signal, call.arg(0)).map(|()| signal)
            }),
            methods("timeout", timeout::<H>),
            methods("any", any::<H>),
        ];
        statics.define(&constructor);
        let members = table![
            accessors::<H>("aborted", |call, which| {
                fields::<H>(call, class::ABORT_SIGNAL, which)?;
                Ok(H::Value::boolean(cause(call.this)?.is_some()))
            }),
            accessors("reason", reason::<H>),
            methods::<H>("throwIfAborted", |call, which| {
                let reason = reason::<H>(call, which)?;
                if reason.is_undefined() { Ok(reason) } else { Err(reason.throw()) }
            }),
            accessors("onabort", handler::<H>),
            methods("addEventListener removeEventListener", change_listeners::<H>),
        ];
        classes::class::<H>("AbortSignal", constructor, &members)
    })
}

fn new_signal<H: Host>() -> Result<H::Value> {
    let none = H::Value::array;
    let fields = [H::Value::undefined(), H::Value::null(), none(), none(), none()];
    Ok(with_fields(
        classes::instance_of_class(&signal_class::<H>()?)?,
        class::ABORT_SIGNAL,
        &fields,
    ))
}

#[inline(never)]
fn field<V: Value>(signal: &V, index: u32) -> Result<V> {
    signal.internal().get_index(index)
}

#[inline(never)]
fn set_field<V: Value>(signal: &V, index: u32, value: &V) {
    signal.internal().define_index(index, value);
}

fn order<V: Value>(signal: &V) -> u32 {
    tags::state(signal, class::ABORT_SIGNAL).unwrap_or(0)
}

/// The signal itself if it was aborted, or else the first of its sources that was.
fn cause<V: Value>(signal: &V) -> Result<Option<V>> {
    if order(signal) > 0 {
        return Ok(Some(signal.clone()));
    }
    Ok(elements(&field(signal, SOURCES)?).filter(|source| order(source) > 0).min_by_key(order))
}

fn reason<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    fields::<H>(call, class::ABORT_SIGNAL, which)?;
    field(cause(call.this)?.as_ref().unwrap_or(call.this), REASON)
}

fn timeout<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let label = "AbortSignal.timeout: the delay";
    if !(0.0..=u32::MAX.into()).contains(&args::number::<H>(call.arg(0), label)?) {
        return Err(errors::out_of_range::<H>(label));
    }
    let expire = H::Value::function(|call| {
        let reason =
            exception::create::<H>("TimeoutError", &["The operation was aborted due to timeout"])?;
        abort::<H>(call.arg(0), &reason).map(|()| reason)
    });
    let signal = new_signal::<H>()?;
    timers::set_unreferenced::<H>(&expire, call.arg(0), slice::from_ref(&signal))?;
    Ok(signal)
}

fn any<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (signal, given) = (new_signal::<H>()?, H::Value::array());
    classes::iterate::<H>(call.arg(0), "AbortSignal.any: the signals", &mut |each| {
        check_signal::<H>(&each, "AbortSignal.any: each signal").map(|()| given.push(&each))
    })?;
    let sources = field(&signal, SOURCES)?;
    for each in elements(&given) {
        if let Some(cause) = cause(&each)? {
            abort::<H>(&signal, &field(&cause, REASON)?)?;
            break;
        }
        let indirect = field(&each, SOURCES)?;
        let direct = (indirect.array_length() == Some(0)).then_some(each);
        elements(&indirect).chain(direct).for_each(|source| add_once(&sources, &source));
    }
    Ok(signal)
}

fn check_signal<H: Host>(value: &H::Value, label: &str) -> Result {
    tags::is_class(value, class::ABORT_SIGNAL)
        .then_some(())
        .ok_or_else(|| errors::must_be::<H>(label, "an AbortSignal"))
}

fn abort_with<H: Host>(signal: &H::Value, given: &H::Value) -> Result {
    if given.is_undefined() {
        return abort::<H>(
            signal,
            &exception::create::<H>("AbortError", &["This operation was aborted"])?,
        );
    }
    abort::<H>(signal, given)
}

fn abort<H: Host>(signal: &H::Value, reason: &H::Value) -> Result {
    if order(signal) > 0 {
        return Ok(());
    }
    let count = &H::runtime().services.web.aborted_signals;
    count.set(count.get() % MAX_ORDER + 1);
    tags::set_state(signal, count.get());
    set_field(signal, REASON, reason);

    let event = H::Value::object();
    event.put("type", H::Value::string("abort"));
    event.put("target", signal.clone());
    event.put("currentTarget", signal.clone());
    for listener in elements(&field(signal, LISTENERS)?) {
        report::if_thrown::<H>(notify(&listener, signal, &event));
    }
    set_listeners(signal, &H::Value::array())?;

    // A listener may give another follower its first one, so the list is read anew each time.
    while let Some(follower) = { elements(&field(signal, FOLLOWERS)?).next() } {
        set_field(signal, FOLLOWERS, &without(&field(signal, FOLLOWERS)?, &follower));
        if cause(&follower)?.is_some_and(|cause| cause.is(signal)) {
            abort::<H>(&follower, reason)?;
        }
    }
    set_field(signal, FOLLOWERS, &H::Value::undefined());
    Ok(())
}

fn notify<V: Value>(listener: &V, signal: &V, event: &V) -> Result<V> {
    let (callback, args) = (listener.get_index(CALLBACK)?, slice::from_ref(event));
    match callback.kind() {
        _ if !is_wanted(listener)? => Ok(callback),
        Kind::Null => field(signal, HANDLER)?.call(signal, args),
        Kind::Function => callback.call(signal, args),
        _ => callback.get("handleEvent")?.call(&callback, args),
    }
}

fn is_wanted<V: Value>(listener: &V) -> Result<bool> {
    let until = listener.get_index(UNTIL)?;
    Ok(!listener.get_index(CALLBACK)?.is_undefined()
        && (until.is_undefined() || cause(&until)?.is_none()))
}

fn handler<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let fields = fields::<H>(call, class::ABORT_SIGNAL, which)?;
    if let Some(given) = call.args.first() {
        let null = H::Value::null();
        fields.define_index(HANDLER, if given.is_function() { given } else { &null });
        change(
            call.this,
            [null, H::Value::boolean(false), H::Value::undefined()],
            given.is_function(),
        )?;
    }
    fields.get_index(HANDLER)
}

fn change_listeners<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    fields::<H>(call, class::ABORT_SIGNAL, which)?;
    let (callback, is_adding) = (required::<H>(call, 1, which.name())?, which.index == 0);
    if !is_object(callback) && !callback.is_nullish() {
        return Err(errors::must_be::<H>("the listener", "a function or an object"));
    }
    let options = Options::<H>::lenient(call.arg(2), "");
    let captures = match options.get("capture")? {
        Some(option) => option.is_truthy(),
        None => call.arg(2).is(&H::Value::boolean(true)),
    };
    let until = options.get("signal")?.filter(|_| is_adding);
    until.iter().try_for_each(|until| check_signal::<H>(until, "the signal"))?;
    // No other event can ever come.
    if call.arg(0).to_text()?.to_name() == "abort" && is_object(callback) {
        let until = until.unwrap_or_else(H::Value::undefined);
        change(call.this, [callback.clone(), H::Value::boolean(captures), until], is_adding)?;
    }
    Ok(H::Value::undefined())
}

/// Adds a listener unless it is there, or removes it.
fn change<V: Value>(signal: &V, listener: [V; 3], mut is_adding: bool) -> Result {
    let is_over = |cause: V| Ok(cause.is(signal) || field(&cause, FOLLOWERS)?.is_undefined());
    let is_too_late = cause(signal)?.map_or(Ok(false), is_over)?;
    let (kept, is_removing) = (V::array(), !is_adding);
    for old in elements(&field(signal, LISTENERS)?) {
        let is_same = |place: u32| Ok(old.get_index(place)?.is(&listener[place as usize]));
        let is_same = is_same(CALLBACK)? && is_same(CAPTURES)?;
        if is_same && is_removing {
            old.define_index(CALLBACK, &V::undefined());
        } else if is_wanted(&old)? {
            is_adding &= !is_same;
            kept.push(&old);
        }
    }
    if is_adding && !is_too_late {
        kept.push(&V::array_of(&listener));
    }
    set_listeners(signal, &kept)
}

fn set_listeners<V: Value>(signal: &V, listeners: &V) -> Result {
    set_field(signal, LISTENERS, listeners);
    for source in elements(&field(signal, SOURCES)?) {
        let followers = field(&source, FOLLOWERS)?;
        match (followers.is_undefined(), listeners.array_length()) {
            (true, _) => {}
            (_, Some(0)) => set_field(&source, FOLLOWERS, &without(&followers, signal)),
            _ => add_once(&followers, signal),
        }
    }
    Ok(())
}

fn add_once<V: Value>(list: &V, value: &V) {
    if !elements(list).any(|listed| listed.is(value)) {
        list.push(value);
    }
}

fn without<V: Value>(list: &V, value: &V) -> V {
    let rest = V::array();
    elements(list).filter(|listed| !listed.is(value)).for_each(|listed| rest.push(&listed));
    rest
}
