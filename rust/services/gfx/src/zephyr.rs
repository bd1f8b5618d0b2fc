//! Displays.

use gust_hal::{Bytes, Errno, Result};
use gust_services::gfx::driver::{Area, Color, Display, Format, Mono, Screen};
use zephyr::raw;

use super::call;
use crate::{board, supervisor, sys};

fn find(display: u8) -> Result<*const raw::device> {
    let device = board::ready(&board::gfx::DEVICES, display)?;
    // SAFETY: takes any ready device.
    unsafe { sys::gust_is_display(device) }.then_some(device).ok_or(Errno::NO_DEVICE)
}

fn descriptor(area: Area, pixels: &Bytes) -> sys::display_buffer_descriptor {
    sys::display_buffer_descriptor {
        buf_size: pixels.len() as u32,
        width: area.width,
        height: area.height,
        pitch: area.width,
        frame_incomplete: false,
    }
}

/// Copies out the whole of a display whose driver can do that.
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub fn read(display: u8, into: &Bytes) -> Result {
    let (device, screen) = (find(display)?, Driver::describe(display)?);
    let whole = descriptor(Area { x: 0, y: 0, width: screen.width, height: screen.height }, into);
    if into.len() < screen.size() {
        return Err(Errno::INVALID);
    }
    // SAFETY: the device is a display, and `into` holds all of it.
    call(|| unsafe { sys::display_read(device, 0, 0, &whole, into.as_ptr().cast_mut().cast()) })
}

named!(gfx);

impl Display for Driver {
    fn describe(display: u8) -> Result<Screen> {
        let (device, mut found) = (find(display)?, sys::display_capabilities::default());
        // SAFETY: the device is a display.
        supervisor::unkillable(|| unsafe { sys::display_get_capabilities(device, &mut found) });
        let has =
            |flag: sys::display_screen_info| u64::from(found.screen_info) & u64::from(flag) != 0;
        let mono = |inverted| {
            Format::Mono(Mono {
                vertical: has(sys::SCREEN_INFO_MONO_VTILED),
                msb_first: has(sys::SCREEN_INFO_MONO_MSB_FIRST),
                inverted,
            })
        };
        let format = match found.current_pixel_format {
            // As the drivers of SPI panels, of SDL and of the LTDC take these two. Zephyr's header
            // describes them otherwise, so scripts have `swapBytes`.
            sys::PIXEL_FORMAT_RGB_565 => Format::Color(Color::Rgb565),
            sys::PIXEL_FORMAT_BGR_565 => Format::Color(Color::Rgb565Swapped),
            sys::PIXEL_FORMAT_RGB_888 => Format::Color(Color::Rgb888),
            sys::PIXEL_FORMAT_ARGB_8888 => Format::Color(Color::Argb8888),
            sys::PIXEL_FORMAT_L_8 => Format::Color(Color::Grey8),
            sys::PIXEL_FORMAT_AL_88 => Format::Color(Color::GreyAlpha88),
            sys::PIXEL_FORMAT_MONO01 => mono(false),
            sys::PIXEL_FORMAT_MONO10 => mono(true),
            _ => return Err(Errno::UNSUPPORTED),
        };
        Ok(Screen { width: found.x_resolution, height: found.y_resolution, format })
    }

    fn turn_on(display: u8) -> Result {
        let device = find(display)?;
        // SAFETY: the device is a display.
        match call(|| unsafe { sys::display_blanking_off(device) }) {
            // It cannot be off.
            Err(Errno::UNSUPPORTED) => Ok(()),
            result => result,
        }
    }

    fn write(display: u8, area: Area, pixels: &Bytes) -> Result {
        let (device, descriptor) = (find(display)?, descriptor(area, pixels));
        // SAFETY: the device is a display, and the descriptor has the true size of `pixels`.
        call(|| unsafe {
            sys::display_write(device, area.x, area.y, &descriptor, pixels.as_ptr().cast())
        })
    }
}
