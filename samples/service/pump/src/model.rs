//! How much may be pumped, and how long that takes. It reads no clock, so Cargo can test it.

use gust_hal::Micros;

const DAILY_MILLILITRES: u32 = 500;
const DAY: Micros = 24 * 60 * 60 * 1_000_000;
const TIME_FOR_A_MILLILITRE: Micros = 10_000;

/// The water of the current day, counted from boot.
#[derive(Default)]
pub struct Ration {
    day: u64,
    used: u32,
}

impl Ration {
    pub fn left(&self, now: Micros) -> u32 {
        DAILY_MILLILITRES - if now / DAY == self.day { self.used } else { 0 }
    }

    /// Gives the time at which the dose will be done, or `None` if too little is left.
    pub fn take(&mut self, millilitres: u32, now: Micros) -> Option<Micros> {
        let left = self.left(now).checked_sub(millilitres)?;
        *self = Self { day: now / DAY, used: DAILY_MILLILITRES - left };
        Some(now + Micros::from(millilitres) * TIME_FOR_A_MILLILITRE)
    }
}

#[cfg(test)]
mod tests {
    use super::{DAY, Ration};

    #[test]
    fn a_dose_past_the_limit_takes_nothing() {
        let mut ration = Ration::default();
        assert_eq!(ration.take(300, 5), Some(3_000_005));
        assert_eq!(ration.take(201, 10), None);
        assert_eq!(ration.left(10), 200);
    }

    #[test]
    fn each_day_has_its_own_water() {
        let mut ration = Ration::default();
        ration.take(500, 0);
        assert_eq!((ration.left(DAY - 1), ration.left(DAY)), (0, 500));
    }
}
