//! `process`, `performance`, `MathStubs` and `stopJS`.

use gust_engine::{Result, Value, ValueExt};
use gust_hal::Outcome;

use crate::cache::{self, Cached};
use crate::event_loop::{self, Stop};
use crate::{Call, Host, VERSION, args};

/// `process`.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::PROCESS, || {
        let settings = H::settings();
        let argv = H::Value::array();
        for argument in [settings.program, settings.script].iter().chain(settings.args) {
            argv.push(&H::Value::string(argument));
        }

        let process = H::Value::instance_of(&crate::events::prototype::<H>()?);
        process.put("argv", argv);
        process.put_readonly("platform", H::Value::string("zephyr"));
        process.put_readonly("version", H::Value::string(VERSION));
        process.method("uptime", |_| Ok(H::Value::number(H::now() as f64 / 1e6)));
        #[cfg(feature = "node-extras")]
        process.method("memoryUsage", memory_usage::<H>);
        process.method("exit", |call| {
            let code = args::integer_or::<H>(call.arg(0), 0, "process.exit: the code")?;
            H::abandon(Outcome::Exited(code))
        });
        process.method("nextTick", |call| crate::timers::queue_job::<H>(call.arg(0), call.rest(1)));
        Ok(process)
    })
}

#[cfg(feature = "node-extras")]
fn memory_usage<H: Host>(_: &Call<H>) -> Result<H::Value> {
    let (heap, native) = (H::Value::heap_use(), H::native_heap_in_use());
    let usage = H::Value::object();
    let put =
        |name, bytes: usize| usage.put(name, H::Value::uint(bytes.min(u32::MAX as usize) as u32));
    put("rss", heap.size.saturating_add(native));
    put("heapTotal", heap.size);
    put("heapUsed", heap.used);
    put("external", native);
    put("arrayBuffers", heap.array_buffers);
    Ok(usage)
}

/// `performance`.
pub fn performance<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::PERFORMANCE, || {
        let performance = H::Value::object();
        performance.method("now", now::<H>);
        Ok(performance)
    })
}

pub(crate) fn now<H: Host>(_: &Call<H>) -> Result<H::Value> {
    Ok(H::Value::number(H::now() as f64 / 1e3))
}

/// `MathStubs`.
pub fn math_stubs<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::MATH_STUBS, || {
        let stubs = H::Value::object();
        stubs.put("random", H::Value::global().get("Math")?.get("random")?);
        Ok(stubs)
    })
}

/// `stopJS`.
pub fn stop_js<H: Host>() -> Result<H::Value> {
    Ok(H::Value::function(|_| {
        event_loop::stop::<H>(Stop::ForGood);
        Ok(H::Value::undefined())
    }))
}
