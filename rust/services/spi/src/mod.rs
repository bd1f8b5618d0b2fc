//! `require('spi')`. A bus holds nothing between transfers.

pub mod driver;

use gust_core::args::{self, Options};
use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_core::{cache, handles, pins, tags};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_hal::board::Named;

use self::driver::{Format, Spi};
use crate::ids::spi::{cached, class};
use crate::{Call, Host};

// The tag has the bus in its low byte. The frequency does not fit, and has a hidden property.
const STRICT: u32 = 1 << 8;
const POLARITY: u32 = 1 << 9;
const PHASE: u32 = 1 << 10;
const LSB_FIRST: u32 = 1 << 11;
const READS: u32 = 1 << 12;
const WRITES: u32 = 1 << 13;
const BITS_SHIFT: u32 = 14;
const FREQUENCY_KEY: &str = "_hertz";

const TOPOLOGIES: &str =
    "full-duplex multiplexed daisy-chain | read single-read | write single-write";
const DIRECTIONS: &str = "read-write | read | write";
/// By position in either of those.
const FLOWS: [u32; 3] = [READS | WRITES, READS, WRITES];
const DEFAULT_READ_SIZE: i32 = 1000;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SPI, || {
        let spi = H::Value::object();
        spi.method("open", |call| open::<H>(call, false));
        spi.method("_openStrict", |call| open::<H>(call, true));
        Ok(spi)
    })
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = H::Value::object();
    let transceive = H::Value::function(transceive::<H>);
    prototype.put_hidden("transfer", transceive.clone());
    prototype.put_hidden("transceive", transceive);
    prototype.method("close", |call| {
        handles::close_this::<H>(call, class::SPI_BUS).map(|_| H::Value::boolean(true))
    });
    Ok(prototype)
}

fn flow_of<V: Value>(name: &V, choices: &'static str) -> Option<u32> {
    FLOWS.get(args::position(&name.to_name(), choices)?).copied()
}

fn open<H: Host>(call: &Call<H>, is_strict: bool) -> Result<H::Value> {
    let options = Options::<H>::new(call.arg(0), "spi.open")?;
    let (bus, given) = pins::bus(H::Spi::namespace(), &options)?;

    let default_speed = if is_strict { 10.0 } else { 250_000.0 };
    let speed = options.number("speed")?.filter(|&speed| speed != 0.0).unwrap_or(default_speed);
    // zephyr.js has it in Hz and iot-js-api in MHz, and no real rate could be either.
    let frequency @ 1.. = (if speed < 1000.0 { speed * 1e6 } else { speed }) as u32 else {
        return Err(options.refuse(ErrorKind::Range, "speed", "positive"));
    };
    let bits = options.integer("bits")?.unwrap_or(8);
    if !(1..=16).contains(&bits) || (bits != 1 && bits % 2 != 0) {
        return Err(options.refuse(ErrorKind::Range, "bits", "1, or an even number up to 16"));
    }
    let clock = |key, set, expected| match options.integer(key)?.unwrap_or(0) {
        0 => Ok(0),
        value if value == set || is_strict => Ok(set),
        _ => Err(options.must_be(key, expected)),
    };
    let (polarity, phase) = (clock("polarity", 2, "0 or 2")?, clock("phase", 1, "0 or 1")?);
    let msb_first = options.boolean("msbFirst")?.unwrap_or(true);
    let topology = options.get("topology")?.unwrap_or_else(|| H::Value::string("full-duplex"));
    let kind = if topology.is_string() { ErrorKind::Range } else { ErrorKind::Type };
    let flow = flow_of(&topology, TOPOLOGIES)
        .ok_or_else(|| options.refuse(kind, "topology", TOPOLOGIES))?;
    options.number("frameGap frame_gap")?;
    H::Spi::open(bus).map_err(|errno| pins::failed::<H, H::Spi>("spi.open", bus, errno))?;

    let handle = H::Value::instance_of(&cache::once::<H>(cached::SPI_BUS, prototype::<H>)?);
    let flags = [
        (is_strict, STRICT),
        (polarity != 0, POLARITY),
        (phase != 0, PHASE),
        (!msb_first, LSB_FIRST),
    ];
    let flags =
        flags.iter().fold(flow, |all, &(is_set, flag)| if is_set { all | flag } else { all });
    tags::mark(&handle, class::SPI_BUS, (bits as u32) << BITS_SHIFT | flags | u32::from(bus));
    handle.put_hidden(FREQUENCY_KEY, H::Value::uint(frequency));
    handle.put_readonly("bus", given);
    handle.put_readonly("speed", H::Value::number(speed));
    for (key, value) in
        [("bits", bits), ("polarity", polarity), ("phase", phase), ("mode", polarity + phase)]
    {
        handle.put_readonly(key, H::Value::int(value));
    }
    handle.put_readonly("msbFirst", H::Value::boolean(msb_first));
    handle.put_readonly("topology", topology);
    // Zephyr's drivers do not say whether they can keep a gap.
    handle.put_readonly("frameGap", H::Value::undefined());
    Ok(handle)
}

fn transceive<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let was_lenient =
        tags::last_state(call.this, class::SPI_BUS).is_some_and(|state| state & STRICT == 0);
    if was_lenient && tags::is_closed(call.this) {
        return Ok(H::Value::null());
    }
    let state = tags::open_state::<H>(call.this, class::SPI_BUS, "spi: transceive")?;
    let target @ 0..=127 = args::integer::<H>(call.arg(0), "spi: the target")? else {
        return Err(errors::must_be::<H>("spi: the target", "from 0 to 127"));
    };
    let flow = match call.arg(2) {
        omitted if omitted.is_undefined() => state & (READS | WRITES),
        name => flow_of(name, DIRECTIONS)
            .ok_or_else(|| errors::must_be::<H>("spi: the direction", DIRECTIONS))?,
    };
    if flow & !state != 0 {
        let kind = if state & STRICT != 0 { ErrorKind::System } else { ErrorKind::NotSupported };
        return Err(errors::throw::<H>(kind, &["spi: the topology does not allow this direction"]));
    }

    let data = call.arg(1);
    let (sent, length) = match (flow & WRITES != 0, data.kind()) {
        (true, Kind::Undefined | Kind::Null) => {
            return Err(errors::throw::<H>(ErrorKind::Range, &["spi: there is no data to write"]));
        }
        (false, Kind::Undefined | Kind::Null) => (None, DEFAULT_READ_SIZE as usize),
        (false, Kind::Number) => {
            (None, args::index_or::<H>(data, 0, usize::MAX, "spi: the byte count")?)
        }
        (writes, _) => {
            let bytes = buffer::data::<H>(data, "spi: the data")?;
            let length = contents(&bytes).len();
            (writes.then_some(bytes), length)
        }
    };
    let format = Format {
        frequency: args::wrapped(&call.this.get(FREQUENCY_KEY)?).unwrap_or(0).max(1),
        bits: (state >> BITS_SHIFT) as u8,
        polarity: state & POLARITY != 0,
        phase: state & PHASE != 0,
        lsb_first: state & LSB_FIRST != 0,
    };
    exchange::<H>(state as u8, target as u8, format, sent, (flow & READS != 0).then_some(length))
}

/// Makes the transfer, in whole words. Gives `null` if no bytes are `wanted`.
fn exchange<H: Host>(
    bus: u8,
    target: u8,
    format: Format,
    mut sent: Option<H::Value>,
    wanted: Option<usize>,
) -> Result<H::Value> {
    let word = if format.bits > 8 { 2 } else { 1 };
    // Wide words must be aligned as well as whole, which a fresh Buffer is.
    if let Some(data) = sent.as_ref().filter(|_| word == 2) {
        sent = Some(buffer::resized::<H>(
            contents(data),
            contents(data).len().next_multiple_of(word),
        )?);
    }
    let received =
        wanted.map(|length| buffer::allocate::<H>(length.next_multiple_of(word))).transpose()?;
    let (write, read) = (sent.as_ref().map(contents), received.as_ref().map(contents));
    if write.or(read).is_some_and(|bytes| !bytes.is_empty()) {
        H::Spi::transfer(bus, target, format, write, read)
            .map_err(|errno| pins::failed::<H, H::Spi>("spi: transceive", bus, errno))?;
    }

    let (Some(received), Some(length)) = (received, wanted) else {
        return Ok(H::Value::null());
    };
    let unused = (8 - format.bits % 8) % 8;
    let high_bytes = contents(&received).iter().skip(word - 1).step_by(word);
    high_bytes.for_each(|byte| byte.set(byte.get() & 0xff >> unused));
    if length % word == 0 {
        Ok(received)
    } else {
        buffer::resized::<H>(contents(&received), length)
    }
}
