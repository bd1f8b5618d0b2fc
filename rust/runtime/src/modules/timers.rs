//! `setTimeout` and its relatives.
//!
//! A `Timer` is an empty object whose tag holds its id in the queue. It is closed as soon as it
//! leaves the queue, so a stale one cannot clear the next timer with that id.

use gust_engine::{Result, Value, ValueExt};
use gust_hal::Micros;

use crate::cache::{self, Cached};
use crate::tags::{self, Class};
use crate::{Call, Host, args, event_loop, report};

const SHORTEST_INTERVAL: Micros = 1000;

pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Timers, || {
        let timers = H::Value::object();
        timers.method("setTimeout", |call| start::<H>(call, false));
        timers.method("setInterval", |call| start::<H>(call, true));
        timers.method("setImmediate", set_immediate::<H>);
        timers.method("queueMicrotask", |call| queue_job::<H>(call.arg(0), &[]));
        let clear = H::Value::function(clear::<H>);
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

fn start<H: Host>(call: &Call<H>, repeats: bool) -> Result<H::Value> {
    let callback = args::function::<H>(call.arg(0), "the callback")?;
    let mut delay = delay::<H>(call.arg(1))?;
    let mut period = 0;
    if repeats {
        delay = delay.max(SHORTEST_INTERVAL);
        period = delay;
    }

    let timer = H::Value::object();
    let task = event_loop::task::<H>(callback, &timer, call.rest(2));
    let deadline = H::now().saturating_add(delay);
    let added = H::runtime().timers.borrow_mut().add(deadline, period, task);
    let id = added.map_err(|_| H::Value::native_heap_exhausted())?;
    tags::mark(&timer, Class::Timer, id as u32);
    Ok(timer)
}

fn set_immediate<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let callback = args::function::<H>(call.arg(0), "the callback")?;
    let timer = H::Value::object();
    tags::mark(&timer, Class::Immediate, 0);
    event_loop::defer::<H>(callback, &timer, call.rest(1))?;
    Ok(timer)
}

fn clear<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let timer = call.arg(0);
    if let Some(id) = tags::state(timer, Class::Timer) {
        H::runtime().timers.borrow_mut().remove(id as usize);
        tags::close(timer);
    } else if tags::is_class(timer, Class::Immediate) {
        tags::close(timer);
    }
    Ok(H::Value::undefined())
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
        let (Some(task), true) =
            (timer.payload.clone(), timer.deadline <= now && timer.serial < newest)
        else {
            return;
        };
        let mut starting: fn(&H::Value) = |_| {};
        if timer.period == 0 {
            timers.remove(id);
            starting = tags::close;
        } else {
            timers.advance(id, now);
        }
        drop(timers);
        event_loop::run_task::<H>(&task, starting);
    }
}

/// Calls back as a promise job. An exception is reported as uncaught, not as a rejection.
pub fn queue_job<H: Host>(callback: &H::Value, args: &[H::Value]) -> Result<H::Value> {
    let callback = args::function::<H>(callback, "the callback")?;
    let queue = cache::once::<H>(Cached::Jobs, || {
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
