//! The back of the emulated board: what the outside world does to a real one.
//!
//! The buses work the other way round: a port's emulated controllers call this service, which has
//! the devices that a script attached.

use gust_hal::Result;
use gust_hal::board::Line;

use crate::pwm::driver::Wave;
use crate::sensors::driver::Channel;

/// The width of the emulated converter.
pub const ADC_BITS: u8 = 12;

/// Sets what the emulated peripherals sense, and sees what they do.
pub trait Emulator {
    /// Whether the command line asks for a report of pin activity.
    fn is_traced() -> bool;

    /// The wires on the command line, each as `FROM=TO`.
    fn wires() -> impl Iterator<Item = &'static str>;

    /// Applies `levels` to the input lines in `mask`, all at once, raising their edge events.
    fn set_inputs(controller: u8, mask: u32, levels: u32);

    /// Sets what an analog channel reads, in [`ADC_BITS`].
    fn set_analog(line: Line, value: u16) -> Result;

    /// What the driver of a PWM channel was last told.
    fn wave(line: Line) -> Result<Wave>;

    /// Sets what a sensor measures, in the units of [`Sensors::value`](crate::sensors::driver::Sensors::value).
    fn set_reading(sensor: u8, channel: Channel, micros: i64) -> Result;

    /// Makes a sensor's samples fail with `errno`, until one of its readings is set again.
    fn break_sensor(sensor: u8, errno: gust_hal::Errno) -> Result;

    /// Copies out all that a display holds, in its own format.
    fn read_display(display: u8, into: &gust_hal::Bytes) -> Result;

    /// Sends bytes to the serial port in one burst, and gives how many flow control let through.
    fn uart_inject(bytes: &[u8]) -> usize;

    /// Takes what the serial port has sent, and gives how many bytes that was.
    fn uart_collect(into: &mut [u8]) -> usize;

    /// Passes bytes on to the terminal at the far end of the serial port.
    fn terminal_write(bytes: &[u8]);

    /// Whether that terminal may still send something.
    fn terminal_is_connected() -> bool;
}
