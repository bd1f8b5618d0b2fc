//! The far ends of the emulated buses. A port's controllers call these, on the script thread, and
//! the devices of `sim.js` answer.

use core::cell::Cell;

use gust_core::buffer::{self, contents};
use gust_core::{cache, report};
use gust_engine::{Bytes, Result, Value, ValueExt};

use super::driver::Emulator;
use crate::Host;
use crate::ids::emulated::cached;
use crate::uart::WRITE_CHUNK;

/// Calls a hook of `sim.js` with two numbers and a copy of `bytes`, and takes back what it leaves in
/// that copy if `fills`. Says whether a device answered. One that throws has not.
fn ask<H: Host>(hook: &str, numbers: [u8; 2], bytes: &Bytes, fills: bool) -> Result<bool> {
    let Some(sim) = cache::peek::<H>(cached::SIM) else {
        return Ok(false);
    };
    let [first, second] = numbers.map(|number| H::Value::int(number.into()));
    let args = [buffer::resized::<H>(bytes, bytes.len())?, first, second];
    let has_answered = sim.get(hook)?.call(&sim, &args)?.is_truthy();
    if fills {
        buffer::move_bytes(contents(&args[0]), bytes);
    }
    Ok(has_answered)
}

fn reported<H: Host>(result: Result<bool>) -> Option<bool> {
    result.map_err(|thrown| report::uncaught::<H>(&H::Value::take_exception(thrown))).ok()
}

/// One message on I2C bus 0. Says whether it was acknowledged.
pub fn i2c_message<H: Host>(address: u8, is_read: bool, bytes: &Bytes) -> bool {
    // The LCD is on this bus whether or not the script has required `sim`.
    let answer = super::controls::module::<H>()
        .and_then(|_| ask::<H>("_i2c", [address, is_read.into()], bytes, is_read));
    reported::<H>(answer) == Some(true)
}

/// One SPI transfer. With no device at `target` the output comes back. False if the device threw.
pub fn spi_transfer<H: Host>(
    bus: u8,
    target: u8,
    write: Option<&Bytes>,
    read: Option<&Bytes>,
) -> bool {
    if let (Some(write), Some(read)) = (write, read) {
        buffer::move_bytes(write, read);
    }
    let bytes = read.or(write).unwrap_or_default();
    reported::<H>(ask::<H>("_spi", [bus, target], bytes, read.is_some())).is_some()
}

/// Passes what the serial port has sent to the listeners of `sim.uart`, or else to the terminal.
pub(crate) fn uart_sent<H: Host>() -> Result {
    let mut chunk = [0; WRITE_CHUNK];
    while let count @ 1.. = H::Emulator::uart_collect(&mut chunk) {
        let sent = &mut chunk[..count];
        if !ask::<H>("_uart", [0, 0], Cell::from_mut(sent).as_slice_of_cells(), false)? {
            H::Emulator::terminal_write(sent);
        }
    }
    Ok(())
}
