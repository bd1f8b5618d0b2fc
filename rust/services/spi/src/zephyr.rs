//! SPI.

use core::ptr;

use gust_hal::{Bytes, Errno, Result};
use gust_services::spi::driver::{Format, Spi};

use super::call;
use crate::board::spi::COUNT;
use crate::shared::Shared;
use crate::{board, sys};

/// A driver skips setting the controller up when given the *address* it was last set up from. So
/// new settings go in the next of several places, which outlasts a refusal or two in between.
const PLACES: usize = 4;

// SAFETY: zeros are numbers and null pointers.
static mut CONFIGS: [[sys::spi_config; PLACES]; COUNT] = unsafe { core::mem::zeroed() };

#[derive(Clone, Copy)]
struct Latest {
    target: u8,
    format: Format,
    place: usize,
}

static LATEST: [Shared<Option<Latest>>; COUNT] = [const { Shared::new(None) }; COUNT];

named!(spi);

impl Spi for Driver {
    fn open(bus: u8) -> Result {
        board::ready(&board::spi::DEVICES, bus).map(drop)
    }

    fn transfer(
        bus: u8,
        target: u8,
        format: Format,
        write: Option<&Bytes>,
        read: Option<&Bytes>,
    ) -> Result {
        let device = board::ready(&board::spi::DEVICES, bus)?;
        let latest = LATEST.get(usize::from(bus)).ok_or(Errno::NO_DEVICE)?;
        let (place, is_new) = match latest.get() {
            Some(last) if (last.target, last.format) == (target, format) => (last.place, false),
            last => (last.map_or(0, |last| (last.place + 1) % PLACES), true),
        };

        let buffers = [write, read].map(|bytes| {
            bytes.map(|bytes| sys::spi_buf {
                buf: bytes.as_ptr().cast_mut().cast(),
                len: bytes.len(),
            })
        });
        let sets = buffers
            .each_ref()
            .map(|buffer| buffer.as_ref().map(|buffers| sys::spi_buf_set { buffers, count: 1 }));
        let [sent, received] =
            sets.each_ref().map(|set| set.as_ref().map_or(ptr::null(), ptr::from_ref));
        // SAFETY: the device is a ready SPI controller, and both indices were checked above. Only
        // the script thread uses the settings, and the transfer ends before the borrows do.
        call(|| unsafe {
            let config =
                (&raw mut CONFIGS).cast::<sys::spi_config>().add(usize::from(bus) * PLACES + place);
            if is_new {
                let Format { frequency, bits, polarity, phase, lsb_first } = format;
                let described =
                    sys::gust_spi_format { frequency, bits, polarity, phase, lsb_first };
                sys::gust_spi_describe(device, target, &described, config);
                latest.set(Some(Latest { target, format, place }));
            }
            sys::spi_transceive(device, config, sent, received)
        })
    }
}
