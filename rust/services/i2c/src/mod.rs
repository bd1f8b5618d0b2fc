//! `require('i2c')`. A bus holds nothing between transfers, so all of its state is in the tag.

pub mod driver;

use core::cell::Cell;

use gust_core::args::{self, Options};
use gust_core::buffer::{self, contents};
use gust_core::{cache, errors, handles, pins, tags};
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_hal::board::Named;

use self::driver::{I2c, Speed};
use crate::ids::i2c::{cached, class};
use crate::{Call, Host};

// The tag has the bus in its low byte.
const STRICT: u32 = 1 << 8;
const SPEED_SHIFT: u32 = 9;

/// In kbit/s. No controller goes below the standard rate.
const SPEEDS: [(i32, Speed); 5] = [
    (10, Speed::Standard),
    (100, Speed::Standard),
    (400, Speed::Fast),
    (1000, Speed::FastPlus),
    (3400, Speed::High),
];

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::I2C, || {
        let i2c = H::Value::object();
        i2c.method("open", |call| open::<H>(call, false));
        i2c.method("_openStrict", |call| open::<H>(call, true));
        Ok(i2c)
    })
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = H::Value::object();
    prototype.method("write", write::<H>);
    prototype.method("read", |call| read::<H>(call, false));
    prototype.method("burstRead", |call| read::<H>(call, true));
    // Transfers are synchronous, so there is never one to abort.
    prototype.method("abort", |_| Ok(H::Value::undefined()));
    prototype.method("close", |call| handles::close_this::<H>(call, class::I2C_BUS));
    Ok(prototype)
}

fn open<H: Host>(call: &Call<H>, is_strict: bool) -> Result<H::Value> {
    let options = Options::<H>::new(call.arg(0), "i2c.open")?;
    let (bus, given) = pins::bus(H::I2c::namespace(), &options)?;
    let speed = options.number("speed")?.unwrap_or(if is_strict { 10.0 } else { 100.0 });
    let closest =
        (0..SPEEDS.len()).min_by_key(|&index| SPEEDS[index].0.abs_diff(speed as i32)).unwrap_or(0);
    H::I2c::open(bus).map_err(|errno| pins::failed::<H, H::I2c>("i2c.open", bus, errno))?;

    let handle = H::Value::instance_of(&cache::once::<H>(cached::I2C_BUS, prototype::<H>)?);
    let strict = if is_strict { STRICT } else { 0 };
    tags::mark(&handle, class::I2C_BUS, (closest as u32) << SPEED_SHIFT | strict | u32::from(bus));
    handle.put_readonly("bus", given);
    handle.put_readonly(
        "speed",
        if is_strict { H::Value::int(SPEEDS[closest].0) } else { H::Value::number(speed) },
    );
    Ok(handle)
}

/// What `write` and the reads have in common.
struct Request {
    state: u32,
    address: u8,
    register: u8,
}

impl Request {
    fn parse<H: Host>(call: &Call<H>, operation: &str) -> Result<Self> {
        let state = tags::open_state::<H>(call.this, class::I2C_BUS, operation)?;
        let address @ 0..=127 = args::integer::<H>(call.arg(0), "i2c: the address")? else {
            return Err(errors::must_be::<H>("i2c: the address", "from 0 to 127"));
        };
        let register = args::index_or::<H>(call.arg(2), 0, 255, "i2c: the register")?;
        Ok(Self { state, address: address as u8, register: register as u8 })
    }

    fn transfer<H: Host>(&self, write: Option<&Bytes>, read: Option<&Bytes>) -> gust_hal::Result {
        let speed = SPEEDS
            .get((self.state >> SPEED_SHIFT) as usize)
            .map_or(Speed::Standard, |&(_, speed)| speed);
        H::I2c::transfer(self.state as u8, speed, self.address, write, read)
    }

    #[cold]
    fn failed<H: Host>(&self, errno: gust_hal::Errno) -> gust_engine::Thrown {
        let mut operation = gust_engine::Name::new();
        let address = errors::Decimal::new(self.address.into());
        ["i2c: the transfer with address ", address.as_str()]
            .iter()
            .for_each(|part| _ = operation.push_str(part));
        pins::failed::<H, H::I2c>(&operation, self.state as u8, errno)
    }
}

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let request = Request::parse::<H>(call, "i2c: write")?;
    let mut data = buffer::data::<H>(call.arg(1), "i2c: the data")?;
    if request.register != 0 {
        data = buffer::copy_of::<H>(&data, "i2c: the data")?;
        contents(&data).first().inspect(|first| first.set(request.register));
    }
    match request.transfer::<H>(Some(contents(&data)), None) {
        Ok(()) => Ok(H::Value::int(0)),
        Err(errno) if request.state & STRICT != 0 => Err(request.failed::<H>(errno)),
        // zephyr.js programs retry on the result, and do not catch.
        Err(errno) => Ok(H::Value::int(-i32::from(errno.0))),
    }
}

fn read<H: Host>(call: &Call<H>, is_burst: bool) -> Result<H::Value> {
    let request = Request::parse::<H>(call, "i2c: read")?;
    let size @ 1.. = args::integer::<H>(call.arg(1), "i2c: the size")? else {
        return Err(errors::out_of_range::<H>("i2c: the size"));
    };
    let result = buffer::allocate::<H>(size as usize)?;
    let register = [Cell::new(request.register)];
    let write = (is_burst || request.register != 0).then_some(&register[..]);
    request
        .transfer::<H>(write, Some(contents(&result)))
        .map_err(|errno| request.failed::<H>(errno))?;
    Ok(result)
}
