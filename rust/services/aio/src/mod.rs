//! `require('aio')`. `aio.js` adds the methods that sample later.

use gust_engine::{Result, Value, ValueExt};
use gust_hal::adc::Adc;
use gust_hal::board::Named;

use crate::args::Options;
use crate::cache::{self, Cached};
use crate::errors::ErrorKind;
use crate::pins::{self, Mapping};
use crate::tags::{self, Class};
use crate::{Call, Host, handles};

const DEFAULT_PRECISION: i32 = 12;
/// The tag has the line below this, and the precision from here up.
const PRECISION_SHIFT: u32 = 16;

pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Aio, || {
        let native = H::Value::object();
        native.method("open", open::<H>);
        native.method("read", read::<H>);
        native.method("close", |call| handles::close_this::<H>(call, Class::AioPin));
        cache::run_own::<H>("aio.js", native)
    })
}

/// The channel behind an open pin.
#[cfg(feature = "emulated")]
pub fn line_of<V: Value>(handle: &V) -> Option<gust_hal::board::Line> {
    tags::state(handle, Class::AioPin).map(pins::unpack)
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
        Class::AioPin,
        (precision as u32) << PRECISION_SHIFT | pins::pack(pin.line),
    );
    pins::describe::<H>(&handle, name, pin.is_system_name);
    handle.put_readonly("precision", H::Value::int(precision));
    Ok(handle)
}

fn read<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let state = tags::open_state::<H>(call.this, Class::AioPin, "aio: read")?;
    let line = pins::unpack(state);
    #[cfg(feature = "emulated")]
    crate::emulated::refresh::<H>();
    let sample = H::Adc::read(line)
        .map_err(|errno| pins::failed::<H, H::Adc>("aio: read", line.controller, errno))?;
    Ok(H::Value::uint(sample.rescaled((state >> PRECISION_SHIFT) as u8)))
}
