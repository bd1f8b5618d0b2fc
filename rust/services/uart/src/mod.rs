//! `require('uart')`.

pub mod driver;

use gust_core::args::{self, Options};
use gust_core::buffer::{self, contents};
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_core::{Service, cache, event_loop, events, pins, tags};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_hal::board::Named;
use gust_hal::{Event, Outcome, Resource};

use self::driver::{Config, Parity, Receiver, UART_BUFFER, Uart};
use crate::ids::uart::{cached, class, resource};
use crate::{Call, Host, board};

/// A long write goes in parts of this size, between which it can be stopped.
pub const WRITE_CHUNK: usize = 64;
const MIN_KEY: &str = "_min";
const MAX_KEY: &str = "_max";

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::UART, || {
        let uart = H::Value::object();
        uart.method("open", |call| open::<H>(call.arg(0), false));
        uart.method("init", |call| open::<H>(call.arg(0), true));
        Ok(uart)
    })
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = H::Value::instance_of(&events::prototype::<H>()?);
    prototype.put_hidden("onread", H::Value::null());
    prototype.put_hidden("ondata", H::Value::null());
    prototype.put_hidden(MIN_KEY, H::Value::int(1));
    prototype.put_hidden(MAX_KEY, H::Value::int(16));
    prototype.method("write", write::<H>);
    prototype.method("setReadRange", set_read_range::<H>);
    prototype.method("close", |call| handles::close_this::<H>(call, class::UART));
    Ok(prototype)
}

/// An invalid setting falls back to its default.
fn config<H: Host>(options: &Options<H>) -> Result<Config> {
    let within = |keys, range: core::ops::RangeInclusive<u32>| {
        let number = options.get(keys)?.and_then(|value| value.as_number());
        Ok(number.map(|number| number as u32).filter(|number| range.contains(number)))
    };
    let default = Config::DEFAULT;
    let parity =
        options.get("parity")?.and_then(|name| args::position(&name.to_name(), "even | odd"));
    Ok(Config {
        baud: within("baud speed", 1..=i32::MAX as u32)?.unwrap_or(default.baud),
        data_bits: within("dataBits", 5..=8)?.map_or(default.data_bits, |bits| bits as u8),
        stop_bits: within("stopBits", 1..=2)?.map_or(default.stop_bits, |bits| bits as u8),
        parity: parity.map_or(
            Parity::None,
            |position| if position == 0 { Parity::Even } else { Parity::Odd },
        ),
        flow_control: options
            .get("flowControl")?
            .is_some_and(|value| value.is(&H::Value::boolean(true))),
    })
}

/// `uart.init` returns its failures, and `uart.open` throws them.
fn open<H: Host>(argument: &H::Value, is_init: bool) -> Result<H::Value> {
    let options = if is_init {
        Options::<H>::new(argument, "uart.init")?
    } else {
        Options::lenient(argument, "uart.open")
    };
    let given =
        if argument.kind() == Kind::Object { options.get("port")? } else { Some(argument.clone()) };
    let given =
        given.filter(|port| !port.is_undefined()).unwrap_or_else(|| H::Value::string("tty0"));
    if !matches!(given.kind(), Kind::String | Kind::Number) {
        return Err(options.must_be("port", "a name or a number"));
    }
    let config = config(&options)?;
    let fail = |thrown, name_for_init| {
        let message = H::Value::take_exception(thrown).get("message")?.to_utf8()?;
        if is_init {
            errors::named::<H>(name_for_init, &[&message])
        } else {
            Err(errors::throw::<H>(ErrorKind::System, &[&message]))
        }
    };
    let name = given.to_text()?.to_name();
    let Some(port) = pins::find_controller(H::Uart::namespace(), name.as_bytes()) else {
        return fail(
            pins::unknown::<H>(H::Uart::namespace(), options.operation(), "port", &name),
            "NotFoundError",
        );
    };

    let handle = H::Value::instance_of(&cache::once::<H>(cached::UART_PORT, prototype::<H>)?);
    tags::mark(&handle, class::UART, port.into());
    handle.put_readonly("port", given);
    let numbers = [
        ("baud", config.baud),
        ("speed", config.baud),
        ("dataBits", config.data_bits.into()),
        ("stopBits", config.stop_bits.into()),
    ];
    numbers.iter().for_each(|&(key, value)| handle.put_readonly(key, H::Value::uint(value)));
    handle
        .put_readonly("parity", H::Value::string(["none", "even", "odd"][config.parity as usize]));
    handle.put_readonly("flowControl", H::Value::boolean(config.flow_control));

    if let Some(previous) = handles::owner_of::<H>(resource::UART.of(port)) {
        handles::disown::<H>(&previous);
    }
    let behaviour =
        const { &Behaviour { deliver: deliver::<H>, is_heard: is_heard::<H>, name_key: "port" } };
    let listing = handles::open::<H>(&handle, resource::UART.of(port), behaviour)?;
    if let Err(errno) = H::Uart::open(port, config, listing) {
        handles::close::<H>(&handle);
        return fail(pins::failed::<H, H::Uart>(options.operation(), port, errno), "InternalError");
    }
    Ok(handle)
}

fn is_heard<H: Host>(handle: &H::Value) -> Result<bool> {
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    if tags::state(handle, class::UART) == Some(0)
        && !<H::Emulator as crate::emulated::driver::Emulator>::terminal_is_connected()
    {
        return Ok(false);
    }
    events::is_heard::<H>(handle, &["onread", "ondata"])
}

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let port = tags::open_state::<H>(call.this, class::UART, "uart: write")? as u8;
    let data = buffer::bytes::<H>(call.arg(0), "uart: the data")?;
    for chunk in contents(&data).chunks(WRITE_CHUNK) {
        if H::stop_requested() {
            H::abandon(Outcome::Stopped);
        }
        H::Uart::write(port, chunk)
            .map_err(|errno| pins::failed::<H, H::Uart>("uart: write", port, errno))?;
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        crate::emulated::buses::uart_sent::<H>()?;
    }
    Ok(H::Value::uint(contents(&data).len() as u32))
}

fn set_read_range<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let port = tags::open_state::<H>(call.this, class::UART, "setReadRange")? as u8;
    let min = args::integer::<H>(call.arg(0), "setReadRange: min")?;
    let max = args::integer::<H>(call.arg(1), "setReadRange: max")?;
    if !(1..=max).contains(&min) || min as usize > UART_BUFFER {
        let message =
            "setReadRange: min must be from 1 to max, and at most CONFIG_GUST_UART_BUFFER_SIZE";
        return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
    }
    call.this.put_hidden(MIN_KEY, H::Value::int(min));
    call.this.put_hidden(MAX_KEY, H::Value::int(max));
    // What is waiting may now be enough.
    if H::Uart::with_receiver(port, Receiver::announce) == Some(true) {
        H::with_mailbox(|mailbox| mailbox.notify(resource::UART.of(port)));
    }
    Ok(H::Value::undefined())
}

/// Delivers what was waiting when it was called. Later bytes have an event of their own.
fn deliver<H: Host>(handle: &H::Value, resource: Resource, _: Event) -> Result {
    let port = resource.unit;
    let arrival =
        H::Uart::with_receiver(port, |receiver| (receiver.acknowledge(), receiver.waiting()));
    let (lost, mut waiting) = arrival.unwrap_or_default();
    // A listener may close the port, open it again or change the range.
    let is_receiving = || handles::owner_of::<H>(resource).is_some_and(|owner| owner.is(handle));
    while is_receiving() && !event_loop::is_stopping::<H>() {
        let limit = |key| Ok(args::wrapped(&handle.get(key)?).unwrap_or(1).max(1) as usize);
        if waiting < limit(MIN_KEY)? {
            break;
        }
        let data = [buffer::allocate::<H>(waiting.min(limit(MAX_KEY)?))?];
        H::Uart::with_receiver(port, |receiver| receiver.take(contents(&data[0])));
        waiting -= contents(&data[0]).len();
        for (event, property) in [("read", "onread"), ("data", "ondata")] {
            events::dispatch::<H>(handle, event, &data)?;
            events::dispatch_property::<H>(handle, property, &data)?;
        }
    }
    // Reported after the bytes that came before the gap.
    if lost > 0 {
        let count = Decimal::new(lost);
        let parts = [
            "uart: overrun on ",
            pins::controller_name(H::Uart::namespace(), port),
            ", which lost at least ",
            count.as_str(),
            " bytes; read faster, use flowControl, or raise CONFIG_GUST_UART_BUFFER_SIZE",
        ];
        let error = errors::named::<H>("BoardIOError", &parts)?;
        error.put("lost", H::Value::uint(lost));
        events::dispatch_error::<H>(&board::module::<H>()?, error)?;
    }
    Ok(())
}

/// The ports that are receiving.
#[derive(Default)]
pub struct Ports;

impl<H: Host> Service<H> for Ports {
    fn release(resource: Resource) {
        H::Uart::close(resource.unit);
    }
}
