//! The back of the emulated board.

use gust_hal::Result;
use gust_hal::board::Line;
use gust_hal::emulator::Emulator;
use gust_hal::pwm::Wave;
use gust_hal::sensor::Channel;

use crate::host::{self, Sim};
use crate::{analog, gpio, sensors, uart};

impl Emulator for Sim {
    fn set_inputs(controller: u8, mask: u32, levels: u32) {
        gpio::set_inputs(controller, mask, levels);
    }

    fn set_analog(line: Line, value: u16) -> Result {
        analog::set_level(line, value)
    }

    fn wave(line: Line) -> Result<Wave> {
        analog::wave(line)
    }

    fn set_reading(sensor: u8, channel: Channel, micros: i64) -> Result {
        sensors::set_reading(sensor, channel, micros)
    }

    fn break_sensor(sensor: u8, errno: gust_hal::Errno) -> Result {
        sensors::break_sensor(sensor, errno)
    }

    fn read_display(display: u8, into: &gust_hal::Bytes) -> Result {
        crate::display::read(display, into)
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
