//! `require('aio')`. `aio.js` adds the methods that sample later.

pub mod driver;

use gust_core::args::Options;
use gust_core::errors::ErrorKind;
use gust_core::pins::{self, Mapping};
use gust_core::{cache, handles, tags};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::Named;

use self::driver::Adc;
use crate::ids::aio::{cached, class};
use crate::{Call, Host};

const DEFAULT_PRECISION: i32 = 12;
/// The tag has the line below this, and the precision from here up.
const PRECISION_SHIFT: u32 = 16;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::AIO, || {
        let native = H::Value::object();
        native.method("open", open::<H>);
        native.method("read", read::<H>);
        native.method("close", |call| handles::close_this::<H>(call, class::AIO_PIN));
        cache::run_own::<H>("aio.js", native)
    })
}

/// The channel behind an open pin.
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub fn line_of<V: Value>(handle: &V) -> Option<gust_hal::board::Line> {
    tags::state(handle, class::AIO_PIN).map(pins::unpack)
}

/// `open(pinOrOptions, prototype)`.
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

    let handle = H::Value::instance_of(call.arg(1));
    tags::mark(
        &handle,
        class::AIO_PIN,
        (precision as u32) << PRECISION_SHIFT | pins::pack(pin.line),
    );
    pins::describe::<H>(&handle, name, pin.is_system_name);
    handle.put_readonly("precision", H::Value::int(precision));
    Ok(handle)
}

fn read<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let state = tags::open_state::<H>(call.this, class::AIO_PIN, "aio: read")?;
    let line = pins::unpack(state);
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::refresh::<H>();
    let sample = H::Adc::read(line)
        .map_err(|errno| pins::failed::<H, H::Adc>("aio: read", line.controller, errno))?;
    Ok(H::Value::uint(sample.rescaled((state >> PRECISION_SHIFT) as u8)))
}
