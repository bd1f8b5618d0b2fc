//! Analog inputs.

use gust_hal::board::Line;
use gust_hal::{Errno, Result};
use gust_services::aio::driver::{Adc, Sample};

use super::call;
use crate::{board, sys};

/// Zephyr cannot say what a converter's width is, so without one in the devicetree these are tried.
const USUAL_WIDTHS: [u8; 5] = [12, 10, 14, 16, 8];

named!(aio);

impl Adc for Driver {
    fn configure(line: Line) -> Result {
        let device = board::ready(&board::aio::DEVICES, line.controller)?;
        let mut config = sys::adc_channel_cfg::default();
        // SAFETY: the device is a ready converter, and its driver checks the channel.
        call(|| unsafe {
            sys::gust_adc_describe(device, line.number, &mut config);
            sys::adc_channel_setup(device, &config)
        })
    }

    fn read(line: Line) -> Result<Sample> {
        let device = board::ready(&board::aio::DEVICES, line.controller)?;
        // SAFETY: only compares the device, and fills in the settings.
        let stated =
            [unsafe { sys::gust_adc_describe(device, line.number, &mut Default::default()) }];
        for &bits in if stated[0] == 0 { &USUAL_WIDTHS[..] } else { &stated } {
            // Drivers store 16 bits, or 32 for a wide converter.
            let mut word = 0_u32;
            let sequence = sys::adc_sequence {
                channels: line.mask(),
                buffer: (&raw mut word).cast(),
                buffer_size: size_of_val(&word),
                resolution: bits,
                ..Default::default()
            };
            // SAFETY: the device is a ready converter, and the read ends before the buffer does.
            match call(|| unsafe { sys::adc_read(device, &sequence) }) {
                Ok(()) => return Ok(sample(word, bits)),
                Err(Errno::INVALID | Errno::UNSUPPORTED) => {}
                Err(errno) => return Err(errno),
            }
        }
        Err(Errno::INVALID)
    }
}

fn sample(word: u32, bits: u8) -> Sample {
    let excess = bits.saturating_sub(16);
    // Near 0 V some converters give a small negative number, which has bits above their width.
    let is_negative = word.checked_shr(bits.into()).is_some_and(|above| above != 0);
    Sample { value: if is_negative { 0 } else { (word >> excess) as u16 }, bits: bits - excess }
}
