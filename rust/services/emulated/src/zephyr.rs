//! The back of the emulated board, on Zephyr's emulators.
//!
//! The glue checks that each device it is given is an emulated one, so any ready device will do.

use core::slice;

use gust_hal::board::Line;
use gust_hal::{Bytes, Result};
use gust_services::emulated::buses;
use gust_services::emulated::driver::Emulator;
use gust_services::pwm::driver::Wave;
use gust_services::sensors::driver::Channel;

use super::{call, sensors, uart};
use crate::host::Zephyr;
use crate::{board, supervisor, sys};

/// tty0, the port that has the terminal.
const UART: u8 = 0;

pub struct Driver;

impl Emulator for Driver {
    fn is_traced() -> bool {
        #[cfg(CONFIG_GUST_HOST)]
        return crate::scripts::host::options().trace;
        #[cfg(not(CONFIG_GUST_HOST))]
        false
    }

    fn wires() -> impl Iterator<Item = &'static str> {
        #[cfg(CONFIG_GUST_HOST)]
        return crate::scripts::host::wires();
        #[cfg(not(CONFIG_GUST_HOST))]
        core::iter::empty()
    }

    fn set_inputs(controller: u8, mask: u32, levels: u32) {
        if let Ok(device) = board::ready(&board::gpio::DEVICES, controller) {
            // It fails only for a line that the application has since made an output.
            // SAFETY: see the top of the file.
            let _ = call(|| unsafe { sys::gust_emulate_inputs(device, mask, levels) });
        }
    }

    fn set_analog(line: Line, value: u16) -> Result {
        let device = board::ready(&board::aio::DEVICES, line.controller)?;
        // SAFETY: see the top of the file.
        call(|| unsafe { sys::gust_emulate_analog(device, line.number, value) })
    }

    fn wave(line: Line) -> Result<Wave> {
        let device = board::ready(&board::pwm::DEVICES, line.controller)?;
        let mut wave = sys::gust_pwm_wave::default();
        // SAFETY: see the top of the file.
        call(|| unsafe { sys::gust_emulated_wave(device, line.number, &mut wave) })?;
        Ok(Wave { period: wave.period, pulse: wave.pulse, inverted: wave.inverted })
    }

    fn set_reading(sensor: u8, channel: Channel, micros: i64) -> Result {
        let (device, channel) =
            (board::ready(&board::sensors::DEVICES, sensor)?, sensors::zephyr_channel(channel)?);
        // SAFETY: see the top of the file.
        call(|| unsafe { sys::gust_emulate_reading(device, channel as _, micros) })
    }

    fn break_sensor(sensor: u8, errno: gust_hal::Errno) -> Result {
        let device = board::ready(&board::sensors::DEVICES, sensor)?;
        // SAFETY: see the top of the file.
        call(|| unsafe { sys::gust_emulate_sensor_failure(device, errno.0.into()) })
    }

    fn read_display(display: u8, into: &Bytes) -> Result {
        super::gfx::read(display, into)
    }

    fn uart_inject(bytes: &[u8]) -> usize {
        // The emulator's thread outranks the script's, so its FIFO is empty again on return.
        let put = |allowed: usize| {
            // SAFETY: reads no more than `bytes`.
            supervisor::unkillable(|| unsafe {
                sys::gust_uart_emul_put(bytes.as_ptr(), bytes.len().min(allowed))
            })
        };
        uart::allowance(UART).map_or(bytes.len(), put)
    }

    fn uart_collect(into: &mut [u8]) -> usize {
        // SAFETY: writes no more than `into`.
        unsafe { sys::gust_uart_emul_take(into.as_mut_ptr(), into.len()) }
    }

    fn terminal_write(bytes: &[u8]) {
        // SAFETY: only reads `bytes`.
        unsafe { sys::gust_host_terminal_write(bytes.as_ptr(), bytes.len()) }
    }

    fn terminal_is_connected() -> bool {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_terminal_is_connected() }
    }
}

/// A rate of 0 means that the port has been closed.
pub fn uart_opened(port: u8, baud: u32) {
    if port == UART {
        // SAFETY: may be called from any thread.
        unsafe { sys::gust_terminal_set_baud(baud) }
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_terminal_room() -> usize {
    uart::allowance(UART).unwrap_or(0)
}

/// # Safety
/// `start` is null, or points to `count` bytes that nothing else uses for `'a`.
unsafe fn cells<'a>(start: *mut u8, count: usize) -> Option<&'a Bytes> {
    // SAFETY: by the caller's duty.
    (!start.is_null()).then(|| unsafe { slice::from_raw_parts(start.cast(), count) })
}

// A script's devices are JavaScript, so to any other thread they are not there.

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_answer_i2c(
    address: u8,
    is_read: bool,
    bytes: *mut u8,
    count: usize,
) -> bool {
    // SAFETY: the buffer of a transfer in progress.
    let bytes = unsafe { cells(bytes, count) }.unwrap_or_default();
    supervisor::is_script_thread() && buses::i2c_message::<Zephyr>(address, is_read, bytes)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_answer_spi(
    bus: u8,
    target: u8,
    sent: *mut u8,
    received: *mut u8,
    count: usize,
) -> bool {
    // SAFETY: the buffers of a transfer in progress.
    let (sent, received) = unsafe { (cells(sent, count), cells(received, count)) };
    supervisor::is_script_thread() && buses::spi_transfer::<Zephyr>(bus, target, sent, received)
}
