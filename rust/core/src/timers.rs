//! `setTimeout` and its relatives.
//!
//! A `Timer`'s tag holds its flags and its id in the queue. It is closed whenever it is not in the
//! queue, so a stale one cannot clear the next timer with that id. Until it is cleared, its internal
//! value is `[callback, delay, arguments?]`, so that it can be refreshed even after it has fired.

use gust_engine::{Result, Value, ValueExt};
use gust_hal::Micros;

use crate::cache::{self, Cached};
use crate::tags::{self, Class};
use crate::{Call, Host, args, event_loop, report};

#[cfg(feature = "node-extras")]
use crate::members::{self, Table, Which, methods, table};

const SHORTEST_INTERVAL: Micros = 1000;

// The state in the tag of a timer, or of an immediate.
const UNREFERENCED: u32 = 1;
const REPEATS: u32 = 2;
const ID_SHIFT: u32 = 2;

// The places in a timer's internal value.
const CALLBACK: u32 = 0;
const DELAY: u32 = 1;
const ARGUMENTS: u32 = 2;

/// `require('timers')`.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::TIMERS, || {
        let timers = H::Value::object();
        timers.method("setTimeout", |call| start::<H>(call, 0));
        timers.method("setInterval", |call| start::<H>(call, REPEATS));
        timers.method("setImmediate", set_immediate::<H>);
        timers.method("queueMicrotask", |call| queue_job::<H>(call.arg(0), &[]));
        let clear = H::Value::function(|call| {
            clear::<H>(call.arg(0));
            Ok(H::Value::undefined())
        });
        for name in ["clearTimeout", "clearInterval", "clearImmediate"] {
            timers.put_hidden(name, clear.clone());
        }
        Ok(timers)
    })
}

/// A delay in milliseconds, rounded up so that the timer is never early.
fn delay<H: Host>(value: &H::Value) -> Result<Micros> {
    if let Some(millis) = value.as_small_int() {
        return Ok(millis.max(0) as Micros * 1000);
    }
    if value.is_undefined() {
        return Ok(0);
    }
    let exact = args::number::<H>(value, "the delay")? * 1e3;
    let whole = exact as Micros;
    Ok(whole.saturating_add(((whole as f64) < exact).into()))
}

#[cfg(feature = "node-extras")]
fn prototype_members<H: Host>() -> Table<H> {
    table![methods("ref unref hasRef refresh close", method::<H>)]
}

#[cfg(feature = "node-extras")]
fn method<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let timer = call.this;
    let class = if tags::is_class(timer, Class::TIMER) { Class::TIMER } else { Class::IMMEDIATE };
    let state = tags::last_state(timer, class)
        .ok_or_else(|| crate::errors::must_be::<H>("this", "a timer"))?;
    match which.name().as_bytes() {
        b"ref" => tags::set_state(timer, state & !UNREFERENCED),
        b"unref" => tags::set_state(timer, state | UNREFERENCED),
        b"hasRef" => return Ok(H::Value::boolean(has_ref(timer))),
        b"close" => clear::<H>(timer),
        _ if timer.internal().is_undefined() => {}
        _ => schedule::<H>(timer, &timer.internal().get_index(DELAY)?, state)?,
    }
    Ok(timer.clone())
}

/// Whether a host build waits for a call with this `this`.
pub fn has_ref<V: Value>(this: &V) -> bool {
    let state =
        tags::last_state(this, Class::TIMER).or_else(|| tags::last_state(this, Class::IMMEDIATE));
    state.unwrap_or(0) & UNREFERENCED == 0
}

#[cfg(not(feature = "node-extras"))]
fn new_timer<H: Host>() -> Result<H::Value> {
    Ok(H::Value::object())
}

#[cfg(feature = "node-extras")]
fn new_timer<H: Host>() -> Result<H::Value> {
    let prototype = cache::once::<H>(Cached::TIMER_PROTOTYPE, || {
        let prototype = H::Value::lazy_object();
        members::promise::<H>(&prototype, prototype_members::<H>());
        Ok(prototype)
    })?;
    Ok(H::Value::instance_of(&prototype))
}

fn start<H: Host>(call: &Call<H>, flags: u32) -> Result<H::Value> {
    let callback = args::function::<H>(call.arg(0), "the callback")?;
    set::<H>(callback, call.arg(1), call.rest(2), flags)
}

/// `setTimeout(callback, delay, ...args).unref()`.
pub fn set_unreferenced<H: Host>(
    callback: &H::Value,
    delay: &H::Value,
    args: &[H::Value],
) -> Result {
    set::<H>(callback, delay, args, UNREFERENCED).map(drop)
}

/// `setInterval(callback, period, ...args)`.
pub fn set_interval<H: Host>(
    callback: &H::Value,
    period: &H::Value,
    args: &[H::Value],
) -> Result<H::Value> {
    set::<H>(callback, period, args, REPEATS)
}

fn set<H: Host>(
    callback: &H::Value,
    delay: &H::Value,
    args: &[H::Value],
    flags: u32,
) -> Result<H::Value> {
    let (timer, task) = (new_timer::<H>()?, H::Value::array());
    task.define_index(CALLBACK, callback);
    task.define_index(DELAY, delay);
    if !args.is_empty() {
        task.define_index(ARGUMENTS, &H::Value::array_of(args));
    }
    schedule::<H>(&timer, delay, flags)?;
    timer.set_internal(&task);
    Ok(timer)
}

/// `setTimeout(callback, delay, ...args)`.
pub fn set_timeout<H: Host>(
    callback: &H::Value,
    delay: &H::Value,
    args: &[H::Value],
) -> Result<H::Value> {
    set::<H>(callback, delay, args, 0)
}

/// Puts a timer in the queue, or moves it there, with the flags of `state`.
fn schedule<H: Host>(timer: &H::Value, given_delay: &H::Value, state: u32) -> Result {
    let mut delay = delay::<H>(given_delay)?;
    let mut period = 0;
    if state & REPEATS != 0 {
        delay = delay.max(SHORTEST_INTERVAL);
        period = delay;
    }
    leave_queue::<H>(timer);
    enter_queue::<H>(timer, H::now().saturating_add(delay), period, state).map(drop)
}

/// Calls back once, from a timer that no script has. Gives its id in the queue.
pub fn call_at<H: Host>(callback: &H::Value, deadline: Micros) -> Result<usize> {
    let timer = H::Value::object();
    let id = enter_queue::<H>(&timer, deadline, 0, 0)?;
    timer.set_internal(&H::Value::array_of(&[callback.clone(), H::Value::undefined()]));
    Ok(id)
}

/// Cancels a call of [`call_at`] that has not been made. Its id is void once it has.
pub fn cancel_call<H: Host>(id: usize) {
    H::runtime().timers.borrow_mut().remove(id);
}

fn enter_queue<H: Host>(
    timer: &H::Value,
    deadline: Micros,
    period: Micros,
    state: u32,
) -> Result<usize> {
    let added = H::runtime().timers.borrow_mut().add(deadline, period, timer.clone());
    let id = H::Value::if_room(added)?;
    tags::mark(timer, Class::TIMER, (id as u32) << ID_SHIFT | state & (UNREFERENCED | REPEATS));
    Ok(id)
}

fn leave_queue<H: Host>(timer: &H::Value) {
    if let Some(state) = tags::state(timer, Class::TIMER) {
        H::runtime().timers.borrow_mut().remove((state >> ID_SHIFT) as usize);
        tags::close(timer);
    }
}

fn set_immediate<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let callback = args::function::<H>(call.arg(0), "the callback")?;
    let timer = new_timer::<H>()?;
    tags::mark(&timer, Class::IMMEDIATE, 0);
    event_loop::defer::<H>(callback, &timer, call.rest(1))?;
    Ok(timer)
}

/// `clearTimeout(timer)`.
pub fn clear<H: Host>(timer: &H::Value) {
    if tags::is_class(timer, Class::TIMER) {
        leave_queue::<H>(timer);
        timer.set_internal(&H::Value::undefined());
    } else if tags::is_class(timer, Class::IMMEDIATE) {
        tags::close(timer);
    }
}

/// Fires the timers that are due, among those with a serial below `newest`.
pub fn run_due<H: Host>(newest: u64) {
    let queue = &H::runtime().timers;
    let now = H::now();
    loop {
        let mut timers = queue.borrow_mut();
        let Some((id, timer)) = timers.first() else {
            return;
        };
        let (Some(object), true) =
            (timer.payload.clone(), timer.deadline <= now && timer.serial < newest)
        else {
            return;
        };
        if timer.period == 0 {
            timers.remove(id);
            tags::close(&object);
        } else {
            timers.advance(id, now);
        }
        drop(timers);
        if !event_loop::is_stopping::<H>() {
            report::if_thrown::<H>(fire(&object));
        }
        event_loop::finish_turn::<H>();
    }
}

fn fire<V: Value>(timer: &V) -> Result<V> {
    let task = timer.internal();
    let callback = task.get_index(CALLBACK)?;
    match task.array_length() {
        Some(ARGUMENTS) => callback.call(timer, &[]),
        _ => callback.apply(timer, &task.get_index(ARGUMENTS)?),
    }
}

/// Calls back as a promise job. An exception is reported as uncaught, not as a rejection.
pub fn queue_job<H: Host>(callback: &H::Value, args: &[H::Value]) -> Result<H::Value> {
    let callback = args::function::<H>(callback, "the callback")?;
    let queue = cache::once::<H>(Cached::JOBS, || {
        let invoke = H::Value::function(|call| {
            report::if_thrown::<H>(call.arg(0).apply(call.undefined, call.arg(1)));
            Ok(H::Value::undefined())
        });
        cache::run_own::<H>("jobs.js", invoke)
    })?;
    queue.call(&queue, &[callback.clone(), H::Value::array_of(args)])
}

/// `pause(milliseconds)`, for Gust's own drivers: it holds the turn without using the processor.
pub fn pause_function<H: Host>() -> H::Value {
    H::Value::function(|call| {
        H::pause(delay::<H>(call.arg(0))?);
        Ok(H::Value::undefined())
    })
}
