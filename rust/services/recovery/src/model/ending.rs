//! One ending, in the form in which it is stored. `docs/recovery.md` has the layout.

use core::ops::Range;

use gust_hal::Outcome;

/// The room for a script's name. Each text is followed by NULs, of which there is one at least.
pub const SCRIPT_SIZE: usize = 32;
/// The room for a message.
pub const MESSAGE_SIZE: usize = 104;
/// The room for a stack.
pub const STACK_SIZE: usize = 128;

const CHECKSUM: usize = 0;
const REASON: usize = 4;
const STATUS: usize = 8;
const COUNT: usize = 12;
const UPTIME: usize = 16;
pub(super) const SCRIPT: Range<usize> = 24..24 + SCRIPT_SIZE;
pub(super) const MESSAGE: Range<usize> = SCRIPT.end..SCRIPT.end + MESSAGE_SIZE;
pub(super) const STACK: Range<usize> = MESSAGE.end..MESSAGE.end + STACK_SIZE;
pub(super) const ENDING_SIZE: usize = STACK.end;

/// How a script ended, once or several times in a row. All zeros are a blank one.
#[derive(Clone, PartialEq, Eq)]
pub struct Ending(pub(super) [u8; ENDING_SIZE]);

impl Ending {
    pub(super) const BLANK: Self = Self([0; ENDING_SIZE]);

    fn word(&self, at: usize) -> u32 {
        self.0.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |word| u32::from_le_bytes(*word))
    }

    fn set_word(&mut self, at: usize, value: u32) {
        if let Some(word) = self.0.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
            *word = value.to_le_bytes();
        }
    }

    #[inline(never)]
    fn text(&self, field: Range<usize>) -> &[u8] {
        let room = self.0.get(field.start..field.end - 1).unwrap_or_default();
        room.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    /// Why it ended.
    pub fn outcome(&self) -> Outcome {
        match self.word(REASON) {
            2 => Outcome::Exited(self.word(STATUS) as i32),
            3 => Outcome::Failed,
            4 => Outcome::OutOfMemory,
            6 => Outcome::Hung,
            7 => Outcome::Watchdog,
            _ => Outcome::Crashed,
        }
    }

    /// That, as scripts and clients know it.
    pub fn reason(&self) -> &'static str {
        match self.outcome() {
            Outcome::Exited(_) => "exited",
            Outcome::Failed => "failed",
            Outcome::OutOfMemory => "out-of-memory",
            Outcome::Hung => "hung",
            Outcome::Watchdog => "watchdog",
            _ => "crashed",
        }
    }

    /// How many times in a row it ended so.
    pub fn count(&self) -> u32 {
        self.word(COUNT)
    }

    /// For how many milliseconds it had run, the latest time.
    pub fn uptime(&self) -> u64 {
        u64::from(self.word(UPTIME + 4)) << 32 | u64::from(self.word(UPTIME))
    }

    /// The end of the script's name. Like the other texts, it may be cut within a character.
    pub fn script(&self) -> &[u8] {
        self.text(SCRIPT)
    }

    /// The first line of the error, if there was one.
    pub fn message(&self) -> &[u8] {
        self.text(MESSAGE)
    }

    /// A line for each of the innermost calls.
    pub fn stack(&self) -> &[u8] {
        self.text(STACK)
    }

    /// Fills in all but the message and the stack. It is false for an outcome that is not recorded.
    pub(super) fn complete(&mut self, outcome: Outcome, script: &[u8], uptime: u64) -> bool {
        let reason = match outcome {
            Outcome::Finished | Outcome::Stopped => return false,
            Outcome::Exited(_) => 2,
            Outcome::Failed => 3,
            Outcome::OutOfMemory => 4,
            Outcome::Crashed => 5,
            Outcome::Hung => 6,
            Outcome::Watchdog => 7,
        };
        self.set_word(REASON, reason);
        self.set_word(STATUS, outcome.status() as u32);
        self.set_word(UPTIME, uptime as u32);
        self.set_word(UPTIME + 4, (uptime >> 32) as u32);
        let name = script.get(script.len().saturating_sub(SCRIPT_SIZE - 1)..).unwrap_or_default();
        self.0[SCRIPT].iter_mut().zip(name).for_each(|(slot, byte)| *slot = *byte);
        self.count_more(1);
        true
    }

    /// Whether both are of one script, for one reason.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.0[REASON..COUNT] == other.0[REASON..COUNT] && self.0[SCRIPT] == other.0[SCRIPT]
    }

    /// Adds `earlier` to this, if they differ only in where and when they happened.
    #[inline(never)]
    pub(super) fn absorb(&mut self, earlier: &Self) -> bool {
        let is_repeat = self.is_like(earlier) && self.0[MESSAGE] == earlier.0[MESSAGE];
        if is_repeat {
            self.count_more(earlier.count());
        }
        is_repeat
    }

    fn count_more(&mut self, more: u32) {
        self.set_word(COUNT, self.count().saturating_add(more));
        self.set_word(CHECKSUM, self.checksum());
    }

    pub(super) fn is_intact(&self) -> bool {
        self.word(CHECKSUM) == self.checksum()
    }

    /// CRC-32 without its two inversions, so that a blank ending is intact.
    #[inline(never)]
    fn checksum(&self) -> u32 {
        let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 == 0 { 0 } else { 0xedb8_8320 };
        self.0[REASON..].iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
    }
}
