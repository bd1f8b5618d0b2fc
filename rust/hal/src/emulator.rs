//! The back of the emulated board: what the outside world does to a real one.

/// Sets what the emulated peripherals sense.
pub trait Emulator {
    /// Applies `levels` to the input lines in `mask`, all at once, raising their edge events.
    fn set_inputs(controller: u8, mask: u32, levels: u32);
}
