//! `require('aio')`.
//!
//! While a pin has listeners for `'change'`, its internal value is `[timer, the last value emitted]`.

pub mod driver;

use gust_core::args::{self, Options};
use gust_core::errors::ErrorKind;
use gust_core::members::{Table, Which, enumerable, synonyms, table};
use gust_core::pins::{self, Mapping};
use gust_core::{cache, event_loop, events, handles, require, tags, timers};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::Named;

use self::driver::Adc;
use crate::ids::aio::{cached, class};
use crate::{Call, Host};

const DEFAULT_PRECISION: i32 = 12;
const WATCH_MILLISECONDS: i32 = 100;
/// The tag has the line below this, and the precision from here up.
const PRECISION_SHIFT: u32 = 16;

// The places in the internal value.
const TIMER: u32 = 0;
const LAST_VALUE: u32 = 1;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::AIO, || {
        let module = H::Value::object();
        module.put("open", H::Value::function(open::<H>));
        Ok(module)
    })
}

fn pin_members<H: Host>() -> Table<H> {
    table![
        enumerable::<H>("read", |call, _| read::<H>(call.this)),
        synonyms::<H>("readAsync", |call, _| {
            let callback = args::function::<H>(call.arg(0), "readAsync: the callback")?;
            event_loop::defer::<H>(callback, call.this, &[read::<H>(call.this)?])?;
            Ok(H::Value::undefined())
        }),
        synonyms("on", on::<H>),
        synonyms::<H>("close", |call, which| {
            handles::close_this::<H>(call, class::AIO_PIN)?;
            adjust_watch::<H>(call, which)
        }),
        synonyms("_listenersChanged", adjust_watch::<H>),
    ]
}

/// The channel behind an open pin.
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub fn line_of<V: Value>(handle: &V) -> Option<gust_hal::board::Line> {
    tags::state(handle, class::AIO_PIN).map(pins::unpack)
}

/// `open(pinOrOptions)`.
fn open<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = Options::<H>::lenient(call.arg(0), "aio.open");
    let name = pins::argument(call.arg(0), &options, "pin")?;
    let pin =
        pins::resolve(H::Adc::namespace(), &name, Mapping::from_options(&options)?, &options)?;
    let precision = options.integer("precision")?.unwrap_or(DEFAULT_PRECISION);
    if !(1..=16).contains(&precision) {
        return Err(options.refuse(ErrorKind::InvalidAccess, "precision", "from 1 to 16"));
    }
    H::Adc::configure(pin.line)
        .map_err(|errno| pins::failed::<H, H::Adc>("aio.open", pin.line.controller, errno))?;

    let prototype =
        cache::once::<H>(cached::AIO_PIN, || events::subclass::<H>(pin_members::<H>()))?;
    let handle = H::Value::instance_of(&prototype);
    tags::mark(
        &handle,
        class::AIO_PIN,
        (precision as u32) << PRECISION_SHIFT | pins::pack(pin.line),
    );
    pins::describe::<H>(&handle, name, pin.is_system_name);
    handle.put_readonly("precision", H::Value::int(precision));
    Ok(handle)
}

#[inline(never)]
fn read<H: Host>(pin: &H::Value) -> Result<H::Value> {
    let state = tags::open_state::<H>(pin, class::AIO_PIN, "aio: read")?;
    let line = pins::unpack(state);
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::refresh::<H>();
    let sample = H::Adc::read(line)
        .map_err(|errno| pins::failed::<H, H::Adc>("aio: read", line.controller, errno))?;
    Ok(H::Value::uint(sample.rescaled((state >> PRECISION_SHIFT) as u8)))
}

/// As in zephyr.js, a listener of `null` removes them all.
fn on<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    if call.arg(1).is(&H::Value::null()) {
        return call
            .this
            .get("removeAllListeners")?
            .call(call.this, core::slice::from_ref(call.arg(0)));
    }
    events::add::<H>(call.this, call.arg(0), call.arg(1))?;
    Ok(call.this.clone())
}

/// Samples a pin for as long as it is open, and has listeners for `'change'`.
fn adjust_watch<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let pin = call.this;
    if tags::is_class(pin, class::AIO_PIN) {
        let is_wanted =
            !tags::is_closed(pin) && events::count::<H>(pin, &H::Value::string("change"))? > 0;
        let watch = pin.internal();
        if is_wanted && watch.is_undefined() {
            let (callback, period) =
                (H::Value::function(sample::<H>), H::Value::int(WATCH_MILLISECONDS));
            let timer = timers::set_interval::<H>(&callback, &period, core::slice::from_ref(pin))?;
            pin.set_internal(&H::Value::array_of(&[timer, H::Value::int(0)]));
        } else if !is_wanted && !watch.is_undefined() {
            timers::clear::<H>(&watch.get_index(TIMER)?);
            pin.set_internal(call.undefined);
        }
    }
    Ok(H::Value::undefined())
}

/// The timer's callback. A failure goes to the board, and sampling goes on.
fn sample<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (pin, watch) = (call.arg(0), call.arg(0).internal());
    let (emitter, event, value) = match read::<H>(pin) {
        Ok(value) if value.is(&watch.get_index(LAST_VALUE)?) => return Ok(value),
        Ok(value) => {
            watch.define_index(LAST_VALUE, &value);
            (pin.clone(), "change", value)
        }
        Err(thrown) => {
            let error = H::Value::take_exception(thrown);
            error.put_hidden("name", H::Value::string("BoardIOError"));
            (require::function::<H>()?.call(pin, &[H::Value::string("board")])?, "error", error)
        }
    };
    emitter.get("emit")?.call(&emitter, &[H::Value::string(event), value])
}
