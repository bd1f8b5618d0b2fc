//! GPIO. Each controller has one callback, which hears every line that detects edges.

use core::cell::UnsafeCell;
use core::ptr;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicPtr, AtomicU32};

use gust_hal::board::{Drive, Line, Pull};
use gust_hal::{Errno, Platform, Result};
use gust_services::gpio::driver::{Edge, Gpio, Setup};
use zephyr::raw;

use super::call;
use crate::board::gpio::COUNT;
use crate::host::Zephyr;
use crate::{board, supervisor};

/// What Gust knows of one controller. It lasts from run to run, as the lines' levels do.
/// Only one thread writes at a time, so atomics that merely load and store will do.
struct Port {
    /// Null until a line has been configured, which shows that the device is ready.
    device: AtomicPtr<raw::device>,
    callback: UnsafeCell<raw::gpio_callback>,
    /// Not every controller can read an output back, so these are kept here.
    outputs: AtomicU32,
    driven: AtomicU32,
    detecting: AtomicU32,
}

// SAFETY: `callback` is written only while it is not registered, or a word at a time.
unsafe impl Sync for Port {}

// SAFETY: zeros are null pointers and empty masks.
static PORTS: [Port; COUNT] = unsafe { core::mem::zeroed() };

fn blend(word: &AtomicU32, mask: u32, bits: u32) {
    word.store(word.load(Relaxed) & !mask | bits & mask, Relaxed);
}

#[inline(always)]
fn configured(controller: u8) -> Result<(&'static Port, *const raw::device)> {
    let port = PORTS.get(usize::from(controller)).ok_or(Errno::NO_DEVICE)?;
    let device = port.device.load(Relaxed);
    if device.is_null() { Err(Errno::NO_DEVICE) } else { Ok((port, device)) }
}

fn levels(port: &Port, device: *const raw::device) -> (core::ffi::c_int, u32) {
    let mut sensed = 0;
    // SAFETY: the device is a ready GPIO controller.
    let result = unsafe { raw::gpio_port_get_raw(device, &mut sensed) };
    let outputs = port.outputs.load(Relaxed);
    (result, sensed & !outputs | port.driven.load(Relaxed) & outputs)
}

unsafe extern "C" fn on_edge(
    device: *const raw::device,
    callback: *mut raw::gpio_callback,
    changed: u32,
) {
    let Some(index) = PORTS.iter().position(|port| ptr::eq(port.callback.get(), callback)) else {
        return;
    };
    let (_, levels) = levels(&PORTS[index], device);
    let changed = changed & PORTS[index].detecting.load(Relaxed);
    Zephyr::with_mailbox(|mailbox| {
        gust_services::gpio::driver::post_edge(mailbox, index as u8, changed, levels)
    });
    supervisor::wake();
}

named!(gpio);

impl Gpio for Driver {
    fn configure(line: Line, setup: Setup) -> Result {
        let device = board::ready(&board::gpio::DEVICES, line.controller)?;
        let port = PORTS.get(usize::from(line.controller)).ok_or(Errno::NO_DEVICE)?;
        // Zephyr asserts that the line exists. The mask is the first member of every driver's config.
        // SAFETY: the device is a GPIO controller.
        if unsafe { *(*device).config.cast::<u32>() } & line.mask() == 0 {
            return Err(Errno::INVALID);
        }
        port.device.store(device.cast_mut(), Relaxed);
        Self::detect(line, Edge::None)?;

        let is_high = setup.level.unwrap_or(port.driven.load(Relaxed) & line.mask() != 0);
        let output = raw::ZR_GPIO_OUTPUT
            | if is_high { raw::ZR_GPIO_OUTPUT_INIT_HIGH } else { raw::ZR_GPIO_OUTPUT_INIT_LOW };
        let direction = match setup.output {
            None => raw::ZR_GPIO_INPUT,
            Some(Drive::PushPull) => output,
            Some(Drive::OpenDrain) => output | raw::GPIO_OPEN_DRAIN,
            Some(Drive::OpenSource) => output | raw::GPIO_OPEN_SOURCE,
        };
        let pull = match setup.pull {
            Pull::None => 0,
            Pull::Up => raw::GPIO_PULL_UP,
            Pull::Down => raw::GPIO_PULL_DOWN,
        };
        // SAFETY: the device is ready, and has this line.
        call(|| unsafe { raw::gpio_pin_configure(device, line.number, direction | pull) })?;
        blend(&port.driven, line.mask(), u32::from(is_high) * u32::MAX);
        blend(&port.outputs, line.mask(), if setup.output.is_some() { u32::MAX } else { 0 });
        Ok(())
    }

    fn detect(line: Line, edge: Edge) -> Result {
        let (port, device) = configured(line.controller)?;
        let on_edges = raw::ZR_GPIO_INT_ENABLE | raw::ZR_GPIO_INT_EDGE;
        let before = port.detecting.load(Relaxed);
        let (flags, after) = match edge {
            // Many controllers have no interrupts, and fail even to turn them off.
            Edge::None if before & line.mask() == 0 => return Ok(()),
            Edge::None => (raw::ZR_GPIO_INT_DISABLE, before & !line.mask()),
            Edge::Rising => (on_edges | raw::ZR_GPIO_INT_HIGH_1, before | line.mask()),
            Edge::Falling => (on_edges | raw::ZR_GPIO_INT_LOW_0, before | line.mask()),
            Edge::Any => {
                (on_edges | raw::ZR_GPIO_INT_HIGH_1 | raw::ZR_GPIO_INT_LOW_0, before | line.mask())
            }
        };
        let callback = port.callback.get();
        // SAFETY: the device is ready, and `configure` has checked the line. The callback is static.
        unsafe {
            if (*callback).handler.is_none() {
                (*callback).handler = Some(on_edge);
                call(|| raw::gpio_add_callback(device, callback))
                    .inspect_err(|_| (*callback).handler = None)?;
            }
            port.detecting.store(after, Relaxed);
            (&raw mut (*callback).pin_mask).write_volatile(after);
            call(|| raw::gpio_pin_interrupt_configure(device, line.number, flags))
                .inspect_err(|_| blend(&port.detecting, line.mask(), 0))
        }
    }

    #[inline(always)]
    fn read(controller: u8) -> Result<u32> {
        let (port, device) = configured(controller)?;
        let mut word = 0;
        call(|| {
            let result;
            (result, word) = levels(port, device);
            result
        })?;
        Ok(word)
    }

    #[inline(always)]
    fn write(controller: u8, mask: u32, levels: u32) -> Result {
        let (port, device) = configured(controller)?;
        let mask = mask & port.outputs.load(Relaxed);
        // Setting and clearing are single stores on most chips, so they cannot race with other users.
        call(
            #[inline(always)]
            // SAFETY: the device is ready, and the mask has only lines that were configured.
            || unsafe {
                match levels & mask {
                    0 => raw::gpio_port_clear_bits_raw(device, mask),
                    high if high == mask => raw::gpio_port_set_bits_raw(device, mask),
                    high => raw::gpio_port_set_masked_raw(device, mask, high),
                }
            },
        )?;
        blend(&port.driven, mask, levels);
        Ok(())
    }
}
