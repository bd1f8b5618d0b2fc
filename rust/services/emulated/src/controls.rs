//! `require('sim')`: the world around the emulated board. `sim.js` has the devices on its buses.

use gust_core::args::{self, Options};
use gust_core::buffer::{self, contents};
use gust_core::cache;
use gust_core::errors::{self, ErrorKind};
use gust_core::pins::{self, Mapping};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_hal::Errno;
use gust_hal::board::{Line, Named};

use super::circuit::{Role, Terminal};
use super::driver::{ADC_BITS, Emulator};
use crate::gfx::driver::Display;
use crate::ids::emulated::cached;
use crate::pwm::driver::Pwm;
use crate::sensors::driver::Channel;
use crate::{Call, Host};

/// A board that lies flat and still on a desk, in the units of scripts. The rest read 0.
const RESTING_READINGS: [(&str, &str, f64); 14] = [
    ("bmi160", "accelerationX", 0.0),
    ("bmi160", "accelerationY", 0.0),
    ("bmi160", "accelerationZ", 9.806_65),
    ("bmi160", "angularVelocityX", 0.0),
    ("bmi160", "angularVelocityY", 0.0),
    ("bmi160", "angularVelocityZ", 0.0),
    ("akm09918c", "magneticFieldX", 21.0),
    ("akm09918c", "magneticFieldZ", -42.0),
    ("environment", "temperature", 21.0),
    ("environment", "humidity", 45.0),
    ("environment", "pressure", 101.325),
    ("environment", "co2", 420.0),
    ("light", "illuminance", 300.0),
    ("proximity", "distance", 1.0),
];

pub fn set_resting_readings<H: Host>() {
    for (sensor, channel, value) in RESTING_READINGS {
        let sensor = pins::find_controller(H::Sensors::namespace(), sensor.as_bytes());
        // An application's overlay may have removed the sensor.
        sensor
            .zip(Channel::named(channel))
            .and_then(|(sensor, channel)| set_reading::<H>(sensor, channel, value).ok());
    }
}

fn set_reading<H: Host>(sensor: u8, channel: Channel, value: f64) -> gust_hal::Result {
    let micros = value * channel.micros_per_unit();
    H::Emulator::set_reading(
        sensor,
        channel,
        (micros + if micros < 0.0 { -0.5 } else { 0.5 }) as i64,
    )
}

pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SIM, || {
        let native = H::Value::object();
        native.method("drive", drive::<H>);
        native.method("level", level::<H>);
        native.method("setAnalog", set_analog::<H>);
        native.method("pwm", pwm::<H>);
        native.method("setReading", set_sensor::<H>);
        native.method("send", send::<H>);
        native.method("screen", screen::<H>);
        native.method("ble", |_| crate::ble::centrals::<H>());
        #[cfg(CONFIG_GUST_WIFI)]
        native.method("wifi", |_| Ok(crate::wifi::emulated::controls::<H>()));
        native.put("usb", super::usb::host::<H>());
        native.put("lcd", cache::run_own::<H>("sim_lcd.js", H::Value::undefined())?);
        let sim = cache::run_own::<H>("sim.js", native)?;
        #[cfg(CONFIG_GUST_SOCKETS)]
        sim.put("net", crate::sockets::controls::controls::<H>());
        #[cfg(CONFIG_GUST_TIME)]
        sim.put("rtc", crate::time::controls::controls::<H>());
        #[cfg(CONFIG_GUST_SYSTEM)]
        sim.put("system", crate::system::controls::object::<H>());
        #[cfg(CONFIG_GUST_WATCHDOG)]
        sim.put("watchdog", crate::watchdog::controls::<H>());
        Ok(sim)
    })
}

fn line<H: Host, N: Named>(call: &Call<H>, operation: &'static str) -> Result<Line> {
    let options = Options::<H>::lenient(call.undefined, operation);
    Ok(pins::resolve(N::namespace(), call.arg(0), Mapping::Any, &options)?.line)
}

fn drive<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let line = line::<H, H::Gpio>(call, "sim.drive")?;
    let role = match call.arg(1).kind() {
        Kind::Null => Role::Unused,
        Kind::Number | Kind::Boolean => Role::Output(call.arg(1).is_truthy()),
        _ => return Err(errors::must_be::<H>("sim.drive: the level", "0, 1 or null")),
    };
    super::join::<H>(Terminal::Gpio(line), Terminal::Probe(line))?;
    super::set_role::<H>(Terminal::Probe(line), role);
    Ok(H::Value::undefined())
}

fn level<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let terminal = Terminal::Gpio(line::<H, H::Gpio>(call, "sim.level")?);
    let circuit = super::state::<H>().circuit.borrow();
    let node = circuit.nodes.iter().find(|node| node.terminal == terminal);
    Ok(H::Value::int(node.is_some_and(|node| circuit.level(node, H::now())).into()))
}

fn set_analog<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let line = line::<H, H::Adc>(call, "sim.setAnalog")?;
    let label = "sim.setAnalog: the value";
    args::number::<H>(call.arg(1), label)?;
    let value = args::index_or::<H>(call.arg(1), 0, (1 << ADC_BITS) - 1, label)?;
    H::Emulator::set_analog(line, value as u16)
        .map_err(|errno| pins::failed::<H, H::Adc>("sim.setAnalog", line.controller, errno))?;
    Ok(H::Value::undefined())
}

fn pwm<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let line = line::<H, H::Pwm>(call, "sim.pwm")?;
    let failed = |errno| pins::failed::<H, H::Pwm>("sim.pwm", line.controller, errno);
    let (wave, rate) = (
        H::Emulator::wave(line).map_err(failed)?,
        H::Pwm::cycles_per_second(line).map_err(failed)?,
    );
    let milliseconds = |cycles| H::Value::number(f64::from(cycles) * 1e3 / f64::from(rate));
    let result = H::Value::object();
    result.put("period", milliseconds(wave.period));
    result.put("pulseWidth", milliseconds(wave.pulse));
    result.put("reversePolarity", H::Value::boolean(wave.inverted));
    Ok(result)
}

/// `setReading(sensor, channel, value)`, or `setReading(sensor, error)` to break it.
fn set_sensor<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (namespace, name) = (H::Sensors::namespace(), call.arg(0).to_name());
    let sensor = pins::find_controller(namespace, name.as_bytes());
    let sensor =
        sensor.ok_or_else(|| pins::unknown::<H>(namespace, "sim.setSensor", "sensor", &name))?;
    let channel = call.arg(1).to_name();
    let is_done = if call.args.len() == 2 {
        let errno = match &*channel {
            "EIO" => Some(Errno::IO),
            "EBUSY" => Some(Errno::BUSY),
            "EAGAIN" => Some(Errno::TIMED_OUT),
            "ENODATA" => Some(Errno::NO_DATA),
            _ => None,
        };
        errno.is_some_and(|errno| H::Emulator::break_sensor(sensor, errno).is_ok())
    } else {
        let value = args::number::<H>(call.arg(2), "sim.setSensor: each value")?;
        if !(-1e9..=1e9).contains(&value) {
            return Err(errors::out_of_range::<H>(&channel));
        }
        Channel::named(&channel)
            .is_some_and(|channel| set_reading::<H>(sensor, channel, value).is_ok())
    };
    if !is_done {
        return Err(errors::throw::<H>(
            ErrorKind::NotSupported,
            &["sim.setSensor: ", &name, " cannot emulate ", &channel],
        ));
    }
    Ok(H::Value::undefined())
}

fn screen<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let display = crate::gfx::display_named::<H>(call.arg(0), "sim.screen")?;
    let failed = |errno| pins::failed::<H, H::Display>("sim.screen", display, errno);
    let memory = buffer::allocate::<H>(H::Display::describe(display).map_err(failed)?.size())?;
    H::Emulator::read_display(display, contents(&memory)).map_err(failed)?;
    Ok(memory)
}

fn send<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let data = buffer::data::<H>(call.arg(0), "sim.uart.send: the data")?;
    let mut accepted = 0;
    for cells in contents(&data).chunks(64) {
        let chunk: heapless::Vec<u8, 64> = cells.iter().map(|cell| cell.get()).collect();
        let count = H::Emulator::uart_inject(&chunk);
        accepted += count;
        if count < chunk.len() {
            break;
        }
    }
    Ok(H::Value::uint(accepted as u32))
}
