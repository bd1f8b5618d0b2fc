//! The life cycle of one sensor object.

use gust_hal::board::Names;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Idle,
    Activating,
    Active,
    Errored,
}

impl Phase {
    /// The `state` that scripts see.
    pub fn name(self) -> &'static str {
        let name = Names("idle activating active errored").each().nth(self as usize);
        str::from_utf8(name.unwrap_or_default()).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Start,
    Stop,
    /// The trial sample did not fail, though there may have been none yet.
    TrialPassed,
    SamplingFailed,
}

/// Something that a change of phase calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// End the timer, and take back the reading and `activated`.
    Halt,
    /// Set `state`, and queue `onstatechange`.
    AnnounceState,
    /// Set the chip's rate and take a sample, to answer with `TrialPassed` or `SamplingFailed`.
    Try,
    /// Set `activated`, queue `onactivate`, and start the timer.
    Activate,
    /// Queue `onerror`.
    AnnounceError,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Life {
    pub phase: Phase,
    pub has_reading: bool,
    pub chip: u8,
    /// The number of the chip's last sample that is not news to this object.
    pub seen: u16,
}

impl Life {
    /// The chip of a sensor that is on a pin.
    pub const NO_CHIP: u8 = u8::MAX;
    /// The numbers of samples start again after this many.
    pub const SAMPLE_NUMBERS: u16 = 1 << 14;

    pub fn new(chip: u8) -> Self {
        Self { phase: Phase::Idle, has_reading: false, chip, seen: 0 }
    }

    pub fn is_active(self) -> bool {
        self.phase == Phase::Active
    }

    /// Changes phase if the input calls for it, and gives what is to be done, in order.
    pub fn advance(&mut self, input: Input) -> &'static [Step] {
        use {Phase::*, Step::*};
        let (phase, steps): (_, &[_]) = match (self.phase, input) {
            // A start that ran out of memory is left `Activating`, and may be tried again.
            (Idle | Activating | Errored, Input::Start) => (Activating, &[AnnounceState, Try]),
            (Activating, Input::TrialPassed) => (Active, &[AnnounceState, Activate]),
            (Activating | Active, Input::SamplingFailed) => {
                (Errored, &[Halt, AnnounceState, AnnounceError])
            }
            (Active, Input::Stop) => (Idle, &[Halt, AnnounceState]),
            (unchanged, _) => (unchanged, &[]),
        };
        self.phase = phase;
        self.has_reading &= self.is_active();
        steps
    }

    /// All of this in 25 bits, for a tag.
    pub fn pack(self) -> u32 {
        (self.phase as u32) << 23
            | u32::from(self.has_reading) << 22
            | u32::from(self.chip) << 14
            | u32::from(self.seen)
    }

    pub fn unpack(bits: u32) -> Self {
        let phases = [Phase::Idle, Phase::Activating, Phase::Active, Phase::Errored];
        Self {
            phase: phases[(bits >> 23) as usize % 4],
            has_reading: bits >> 22 & 1 != 0,
            chip: (bits >> 14) as u8,
            seen: bits as u16 % Self::SAMPLE_NUMBERS,
        }
    }
}
