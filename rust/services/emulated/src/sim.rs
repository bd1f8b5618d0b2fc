//! The back of the emulated board.

use gust_hal::Result;
use gust_hal::board::Line;
use gust_services::emulated::driver::Emulator;
use gust_services::pwm::driver::Wave;
use gust_services::sensors::driver::Channel;

use super::{aio, gfx, gpio, pwm, sensors, uart};
use crate::host;

pub struct Driver;

impl Emulator for Driver {
    fn is_traced() -> bool {
        host::options().trace
    }

    fn wires() -> impl Iterator<Item = &'static str> {
        host::options().wires.iter().map(String::as_str)
    }

    fn set_inputs(controller: u8, mask: u32, levels: u32) {
        gpio::set_inputs(controller, mask, levels);
    }

    fn set_analog(line: Line, value: u16) -> Result {
        aio::set_level(line, value)
    }

    fn wave(line: Line) -> Result<Wave> {
        pwm::wave(line)
    }

    fn set_reading(sensor: u8, channel: Channel, micros: i64) -> Result {
        sensors::set_reading(sensor, channel, micros)
    }

    fn break_sensor(sensor: u8, errno: gust_hal::Errno) -> Result {
        sensors::break_sensor(sensor, errno)
    }

    fn read_display(display: u8, into: &gust_hal::Bytes) -> Result {
        gfx::read(display, into)
    }

    fn uart_inject(bytes: &[u8]) -> usize {
        uart::inject(bytes)
    }

    fn uart_collect(into: &mut [u8]) -> usize {
        uart::collect(into)
    }

    fn terminal_write(bytes: &[u8]) {
        host::note_write(host::terminal().write(bytes));
    }

    fn terminal_is_connected() -> bool {
        host::terminal().is_connected()
    }
}
