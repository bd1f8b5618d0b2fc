//! What the text of a date has said, and the instant that this comes to.

const MS_PER_DAY: i64 = 86_400_000;
/// `Date` reaches this far on each side of 1970.
const MAX_TIME: u64 = 100_000_000 * MS_PER_DAY as u64;

#[derive(Default)]
pub struct Fields {
    /// The year, month and day, in whatever order they were written.
    pub date: heapless::Vec<i32, 3>,
    pub named_month: Option<u8>,
    /// The year is first, and is not short for another.
    pub is_iso: bool,
    /// The hour, minute, second and millisecond.
    pub time: heapless::Vec<i32, 4>,
    /// The hour that AM or PM starts at.
    pub half: Option<u8>,
    pub zone: Option<Zone>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Zone {
    pub sign: i32,
    pub hours: i32,
    /// `None` while they are awaited after a colon.
    pub minutes: Option<i32>,
}

impl Fields {
    /// Whether `value` could be the next part of a time that has begun.
    pub fn continues_time(&self, value: i32) -> bool {
        match self.time.len() {
            1 | 2 => value < 60,
            3 => value < 1000,
            _ => false,
        }
    }

    /// Adds a part, after which the time takes no more.
    pub fn end_time(&mut self, value: i32) {
        let _ = self.time.push(value);
        while self.time.push(0).is_ok() {}
    }

    pub fn time_value(&self) -> Option<i64> {
        let offset = self.zone.map_or(0, |zone| {
            i64::from(zone.sign)
                * (i64::from(zone.hours) * 60 + i64::from(zone.minutes.unwrap_or(0)))
        });
        if offset.abs() > i64::from(i32::MAX / 60) {
            return None;
        }
        let time = i64::from(self.day()?) * MS_PER_DAY + i64::from(self.time_of_day()?);
        Some(time - offset * 60_000).filter(|time| time.unsigned_abs() <= MAX_TIME)
    }

    fn day(&self) -> Option<i32> {
        let part = |index| self.date.get(index).copied().unwrap_or(1);
        let (first, second, third) = (*self.date.first()?, part(1), part(2));
        let starts_with_year = self.is_iso || !(1..=31).contains(&first);
        let (year, month, day) = match (self.named_month, starts_with_year) {
            (None, true) => (first, second, third),
            (None, false) => (third, first, second),
            (Some(month), true) => (first, month.into(), second),
            (Some(month), false) => (second, month.into(), first),
        };
        let year = match year {
            0..50 if !self.is_iso => year + 2000,
            50..100 if !self.is_iso => year + 1900,
            _ => year,
        };
        // The 31st of a shorter month runs into the next.
        let is_valid = year.abs() < 400_000 && (1..=12).contains(&month) && (1..=31).contains(&day);
        is_valid.then(|| days_since_1970(year, month, day))
    }

    fn time_of_day(&self) -> Option<i32> {
        let part = |index| self.time.get(index).copied().unwrap_or(0);
        let (minute, second, millisecond) = (part(1), part(2), part(3));
        let hour = match (part(0), self.half) {
            (hour @ 0..=24, None) => hour,
            (hour @ 0..=12, Some(half)) => hour % 12 + i32::from(half),
            _ => return None,
        };
        (minute < 60 && second < 60 && millisecond < 1000)
            .then(|| ((hour * 60 + minute) * 60 + second) * 1000 + millisecond)
            .filter(|&time| i64::from(time) <= MS_PER_DAY)
    }
}

fn days_since_1970(year: i32, month: i32, day: i32) -> i32 {
    /// From the 1st of March, 400,000 years before year 0.
    const DAYS_TO_1970: i32 = 1000 * 146_097 + 719_468;
    // In years that start with March, the leap day is the last.
    let years = year + 400_000 - i32::from(month < 3);
    let day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    years * 365 + years / 4 - years / 100 + years / 400 + day_of_year - DAYS_TO_1970
}
