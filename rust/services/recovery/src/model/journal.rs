//! Keeps the record's file up to date, without wearing the flash.
//!
//! Each write adds to a debt, and each hour of running takes one off. The debt is stored with the
//! record, so a loop of resets or power cuts is held to the same rate as a loop of restarts.

use super::ending::{ENDING_SIZE, Ending};
use super::record::{DEBT, HEADER_SIZE, IS_MERGED, KEPT_ENDINGS, MAGIC, RECORD_SIZE, Record};

const MOST_DEBT: u8 = 8;
const REPAYMENT_PERIOD: u64 = 60 * 60 * 1000;
/// Writes in one boot that may go beyond the debt, for an ending unlike any in the record.
const SPARE_WRITES: u8 = 4;

/// The record's file, and the console.
pub trait Volume {
    /// Reads from `offset`, and says how much there was: nothing, if there is no file. Gives `None`
    /// if the volume cannot be used.
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Option<usize>;

    /// Replaces the file in one step, and says whether it could.
    fn write(&mut self, record: &[u8; RECORD_SIZE]) -> bool;

    /// Writes a line to the error stream.
    fn complain(&mut self, line: &str);
}

/// What is known of the file since boot.
#[derive(Default)]
pub struct Journal {
    is_behind: bool,
    found_damage: bool,
    spare_writes_made: u8,
    repaid_until: u64,
}

impl Journal {
    /// As it is at boot.
    pub const fn new() -> Self {
        Self { is_behind: false, found_damage: false, spare_writes_made: 0, repaid_until: 0 }
    }

    /// Adds an ending in memory. It touches no flash, so it is for a thread with little stack left.
    pub fn add(&mut self, record: &mut Record, ending: &Ending) {
        record.add(ending);
        self.is_behind = true;
    }

    /// Whether endings have been lost since boot, to a file that was damaged.
    pub fn found_damage(&self) -> bool {
        self.found_damage
    }

    /// [Loads](Self::load) the file, and writes it if that is due. Gives the time at
    /// which to call this again, if a write has had to wait.
    pub fn keep(&mut self, record: &mut Record, volume: &mut impl Volume, now: u64) -> Option<u64> {
        self.load(record, volume)?;
        while now.saturating_sub(self.repaid_until) >= REPAYMENT_PERIOD {
            self.repaid_until += REPAYMENT_PERIOD;
            record.0[DEBT] = record.0[DEBT].min(MOST_DEBT).saturating_sub(1);
        }
        if !self.is_behind {
            return None;
        } else if record.0[DEBT] < MOST_DEBT {
            record.0[DEBT] += 1;
        } else if self.spare_writes_made < SPARE_WRITES && record.has_news() {
            self.spare_writes_made += 1;
        } else {
            return Some(self.repaid_until + REPAYMENT_PERIOD);
        }
        self.is_behind = false;
        if !volume.write(record.0) {
            volume.complain("gust: cannot store the record of endings; is the volume full?\n");
        }
        None
    }

    /// Puts the file's endings after those since the power came on, unless that has been done. Gives
    /// `None` if the volume cannot be used.
    #[inline(never)]
    pub fn load(&mut self, record: &mut Record, volume: &mut impl Volume) -> Option<()> {
        if record.0[IS_MERGED] != 0 {
            return Some(());
        }
        let mut header = [0; HEADER_SIZE];
        // A file is empty if the power failed during its first write.
        if volume.read(0, &mut header)? > 0 {
            self.found_damage = !header.starts_with(&MAGIC);
            record.0[DEBT] = if self.found_damage { 0 } else { header[DEBT] };
            for age in 0..KEPT_ENDINGS {
                let mut ending = Ending::BLANK;
                let count = volume.read(HEADER_SIZE + age * ENDING_SIZE, &mut ending.0);
                if count == Some(ENDING_SIZE) && ending.is_intact() {
                    record.add_earlier(&ending);
                } else {
                    self.found_damage = true;
                }
            }
        }
        record.0[IS_MERGED] = 1;
        if self.found_damage {
            volume.complain("gust: the record of endings is damaged; some may be lost\n");
        }
        Some(())
    }
}
