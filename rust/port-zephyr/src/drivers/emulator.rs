//! The back of the emulated board, on Zephyr's emulators.

use gust_hal::emulator::Emulator;

use super::call;
use crate::{board, sys};

pub struct Emulators;

impl Emulator for Emulators {
    fn set_inputs(controller: u8, mask: u32, levels: u32) {
        if let Ok(device) = board::ready(&board::gpio::DEVICES, controller) {
            // It fails only for a line that the application has since made an output.
            // SAFETY: the glue checks that this is an emulated controller.
            let _ = call(|| unsafe { sys::gust_emulate_inputs(device, mask, levels) });
        }
    }
}
