//! What is known of each chip, which any number of sensor objects may share.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_engine::Grow;
use gust_hal::{Errno, Result};

use super::{Field, Kind, Life};
use crate::sensors::driver::{Channel, Sensors};

/// Some drivers wait for the chip's next sample, which would hold up the script for too long.
const SLOWEST_CHIP_HERTZ: u16 = 50;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChannelSet(u64);

impl ChannelSet {
    const EVERY: Self = Self((1 << Channel::COUNT) - 1);

    pub fn has(self, channel: Channel) -> bool {
        self.0.checked_shr(channel.0.into()).is_some_and(|bits| bits & 1 != 0)
    }
}

#[derive(Default)]
struct Chip {
    channels: Cell<Option<ChannelSet>>,
    has_sampled: Cell<bool>,
    /// Counts the samples that its driver has taken. The driver holds the latest.
    fetched: Cell<u16>,
    /// The latest of those that any object has delivered.
    delivered: Cell<u16>,
    /// For each vector, the highest rate that any object has wanted.
    rates: [Cell<u16>; Channel::AXES / 3],
}

/// The chips of the board, for one run.
#[derive(Default)]
pub struct Chips(RefCell<Vec<Chip>>);

/// The first chip with this name, in any case.
pub fn chip_named<S: Sensors>(name: &str) -> Option<u8> {
    let mut all = S::namespace().controllers.iter();
    let is_wanted = |known: &[u8]| known.eq_ignore_ascii_case(name.as_bytes());
    all.position(|chip| chip.names.each().any(is_wanted)).map(|chip| chip as u8)
}

/// Gives `None` for the errors by which drivers say that they have no new sample yet.
fn if_ready<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Errno::BUSY | Errno::TIMED_OUT | Errno::NO_DATA) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Zephyr has no list of a driver's channels, so each is asked for.
#[inline(never)]
fn probe<S: Sensors>(chip: u8) -> ChannelSet {
    let found = ChannelSet((0..Channel::COUNT as u8).rev().fold(0, |bits, channel| {
        // Any other failure shows in `start()`.
        let is_absent = matches!(
            S::value(chip, Channel(channel)),
            Err(Errno::UNSUPPORTED | Errno::INVALID | Errno::NO_DEVICE)
        );
        bits << 1 | u64::from(!is_absent)
    }));
    // A driver that answers to everything ignores the channel, and the script has to name it.
    if found == ChannelSet::EVERY { ChannelSet::default() } else { found }
}

impl Chips {
    /// Makes room for the board's chips. Until then there are none.
    pub fn prepare<S: Sensors>(&self) -> core::result::Result<(), TryReserveError> {
        let (mut chips, count) = (self.0.borrow_mut(), S::namespace().controllers.len());
        chips.clear();
        chips.grow_exactly(count)?;
        (0..count).for_each(|_| chips.push(Chip::default()));
        Ok(())
    }

    /// Gives the room back.
    pub fn forget(&self) {
        self.0.take();
    }

    #[inline(always)]
    fn with<T>(&self, chip: u8, action: impl FnOnce(&Chip) -> T) -> Option<T> {
        self.0.borrow().get(usize::from(chip)).map(action)
    }

    #[inline(never)]
    fn fetch<S: Sensors>(&self, chip: u8) -> Result {
        if if_ready(S::fetch(chip))?.is_some() {
            self.with(chip, |chip| {
                chip.has_sampled.set(true);
                chip.fetched.set((chip.fetched.get() + 1) % Life::SAMPLE_NUMBERS);
            });
        }
        Ok(())
    }

    /// The channels of a chip. A sample is taken only from a driver that knows them no sooner.
    #[inline(never)]
    pub fn channels<S: Sensors>(&self, chip: u8) -> ChannelSet {
        if let Some(known) = self.with(chip, |chip| chip.channels.get()).flatten() {
            return known;
        }
        let mut found = probe::<S>(chip);
        if found == ChannelSet::default() {
            // A chip that fails must not keep the script from the others.
            _ = self.fetch::<S>(chip);
            found = probe::<S>(chip);
        }
        // A driver with no sample yet may know more the next time.
        self.with(chip, |chip| {
            let is_final = found != ChannelSet::default() || chip.has_sampled.get();
            chip.channels.set(is_final.then_some(found));
        });
        found
    }

    /// Passes on each chip that can serve a kind, with the fields that it would give. The best come first.
    #[inline(never)]
    pub fn each_candidate<S: Sensors>(
        &self,
        kind: &Kind,
        visit: &mut dyn FnMut(u8, &'static [Field]),
    ) {
        for (rank, &fields) in kind.ways.iter().enumerate() {
            for chip in 0..S::namespace().controllers.len() as u8 {
                let present = self.channels::<S>(chip);
                let serves = |way: &&[Field]| way.iter().all(|field| present.has(field.channel));
                if kind.ways.iter().position(serves) == Some(rank) {
                    visit(chip, fields);
                }
            }
        }
    }

    /// Has the chip keep up with `hertz`, if this channel is an axis. No others have a rate to set.
    pub fn request_rate<S: Sensors>(&self, chip: u8, channel: Channel, hertz: f64) {
        let whole = hertz as u16;
        let hertz = whole.saturating_add((f64::from(whole) < hertz).into()).max(SLOWEST_CHIP_HERTZ);
        let raise = |chip: &Chip| {
            let rate = chip.rates.get(usize::from(channel.0) / 3);
            rate.filter(|rate| rate.get() < hertz).map(|rate| rate.set(hertz))
        };
        if self.with(chip, raise).flatten().is_some() {
            S::request_rate(chip, channel, hertz.into());
        }
    }

    /// Starts an object after the last sample that was delivered. A chip may give each only once, so
    /// one that a trial took is still news.
    pub fn join(&self, life: &mut Life) {
        life.seen = self.with(life.chip, |chip| chip.delivered.get()).unwrap_or(0);
    }

    /// Has the driver take a sample, and says whether it now holds one that this object has not had.
    pub fn sample<S: Sensors>(&self, life: Life) -> Result<bool> {
        self.fetch::<S>(life.chip)?;
        Ok(self.with(life.chip, |chip| chip.fetched.get() != life.seen).unwrap_or(false))
    }

    /// One channel of that sample, unless it is not ready.
    pub fn value<S: Sensors>(life: Life, channel: Channel) -> Result<Option<i64>> {
        if_ready(S::value(life.chip, channel))
    }

    /// The object has been given that sample.
    pub fn note_delivery(&self, life: &mut Life) {
        self.with(life.chip, |chip| chip.delivered.set(chip.fetched.get()));
        self.join(life);
        life.has_reading = true;
    }
}
