//! A time zone, as POSIX writes it in `TZ`, with the wider hours of RFC 8536.

const HOUR: i32 = 3600;
const DAY: i32 = 24 * HOUR;
/// The calendar, with its days of the week, repeats after 400 years.
const CYCLE_DAYS: i32 = 146_097;
/// What a C library takes for a zone that has summer time but no rules: those of the USA.
const USUAL_RULES: &[u8] = b",M3.2.0,M11.1.0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Day {
    /// From 0, counting the 29th of February.
    OfYear(i16),
    /// From 1, never counting it.
    Julian(i16),
    /// Week 5 is the last, and weekday 0 is Sunday.
    OfMonth { month: u8, week: u8, weekday: u8 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Change {
    day: Day,
    /// Seconds from that day's start in UTC.
    time: i32,
}

/// The rules of a zone, which hold for every year. The default is UTC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Zone {
    /// Seconds east of Greenwich, in standard time and in summer time.
    offsets: [i32; 2],
    /// To summer time, and back.
    changes: Option<[Change; 2]>,
}

impl Zone {
    /// Reads text such as `CET-1CEST,M3.5.0,M10.5.0/3`. `UTC` and `GMT` need no offset.
    pub fn parse(text: &[u8]) -> Option<Self> {
        if matches!(text, b"UTC" | b"GMT") {
            return Some(Self::default());
        }
        let mut text = Text(text);
        text.name()?;
        let standard = -text.time(24)?;
        if text.0.is_empty() {
            return Some(Self { offsets: [standard; 2], changes: None });
        }
        text.name()?;
        let summer = if let [] | [b',', ..] = text.0 { standard + HOUR } else { -text.time(24)? };
        if text.0.is_empty() {
            text.0 = USUAL_RULES;
        }
        let changes = Some([text.change(standard)?, text.change(summer)?]);
        text.0.is_empty().then_some(Self { offsets: [standard, summer], changes })
    }

    /// The seconds by which local time is ahead, at a time in milliseconds since 1970.
    #[inline(never)]
    pub fn offset_at(&self, time: i64) -> i32 {
        let [standard, summer] = self.offsets;
        let Some([start, end]) = &self.changes else {
            return standard;
        };
        let seconds = time.rem_euclid(i64::from(CYCLE_DAYS) * i64::from(DAY) * 1000) / 1000;
        let (day, second) = ((seconds / i64::from(DAY)) as i32, (seconds % i64::from(DAY)) as i32);
        // This may be a year out, and a change may lie a week outside its own year.
        let year = 1970 + day * 400 / CYCLE_DAYS;
        let (mut least_age, mut offset) = (i32::MAX, standard);
        for year in year - 2..year + 2 {
            for (change, after) in [(start, summer), (end, standard)] {
                let age = (day - change.day.in_year(year)) * DAY + second - change.time;
                if (0..=least_age).contains(&age) {
                    (least_age, offset) = (age, after);
                }
            }
        }
        offset
    }

    /// Likewise for a local time. One that comes twice, or is skipped, has the offset from before
    /// the change, as ECMAScript wants.
    pub fn offset_of_local(&self, local: i64) -> i32 {
        let [standard, summer] = self.offsets;
        let ahead = standard.max(summer);
        let is_ahead = self.offset_at(local.saturating_sub(i64::from(ahead) * 1000)) == ahead;
        if is_ahead { ahead } else { standard.min(summer) }
    }
}

/// Days from 1970 to the first of a month, which may be the 13th.
#[inline(never)]
fn first_of(year: i32, month: i32) -> i32 {
    // In years that start with March, the leap day is the last.
    let years = year - i32::from(month < 3);
    years * 365 + years / 4 - years / 100 + years / 400 + (153 * ((month + 9) % 12) + 2) / 5
        - 719_468
}

impl Day {
    /// In days since 1970.
    #[inline(never)]
    fn in_year(self, year: i32) -> i32 {
        match self {
            Self::Julian(day @ 60..) => first_of(year, 3) + i32::from(day) - 60,
            Self::Julian(day) => first_of(year, 1) + i32::from(day) - 1,
            Self::OfYear(day) => first_of(year, 1) + i32::from(day),
            Self::OfMonth { month, week, weekday } => {
                let first = first_of(year, month.into());
                // 1970 began on a Thursday.
                let wait = (i32::from(weekday) - 4 - first).rem_euclid(7);
                let day = first + wait + 7 * (i32::from(week) - 1);
                if day < first_of(year, i32::from(month) + 1) { day } else { day - 7 }
            }
        }
    }
}

/// What is left to read.
struct Text<'t>(&'t [u8]);

impl Text<'_> {
    #[inline(never)]
    fn take(&mut self, wanted: u8) -> bool {
        self.0.strip_prefix(&[wanted]).map(|rest| self.0 = rest).is_some()
    }

    /// Three letters or more. Between `<` and `>` they may also be digits and signs.
    #[inline(never)]
    fn name(&mut self) -> Option<()> {
        let (is_quoted, mut length) = (self.take(b'<'), 0);
        while let [first, rest @ ..] = self.0
            && (first.is_ascii_alphabetic()
                || is_quoted && matches!(first, b'0'..=b'9' | b'+' | b'-'))
        {
            (self.0, length) = (rest, length + 1);
        }
        (length >= 3 && (!is_quoted || self.take(b'>'))).then_some(())
    }

    #[inline(never)]
    fn number(&mut self, least: i32, most: i32) -> Option<i32> {
        let mut number = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0 {
            let value = number.unwrap_or(0) * 10 + i32::from(digit - b'0');
            (self.0, number) = (rest, Some((value <= most).then_some(value)?));
        }
        number.filter(|&number| number >= least)
    }

    /// `[+-]hours[:minutes[:seconds]]`, in seconds.
    #[inline(never)]
    fn time(&mut self, most_hours: i32) -> Option<i32> {
        let is_negative = !self.take(b'+') && self.take(b'-');
        let mut time = self.number(0, most_hours)?;
        for _ in 0..2 {
            time = time * 60 + if self.take(b':') { self.number(0, 59)? } else { 0 };
        }
        Some(if is_negative { -time } else { time })
    }

    /// `,day[/time]`, where that time has this offset.
    #[inline(never)]
    fn change(&mut self, offset: i32) -> Option<Change> {
        self.take(b',').then_some(())?;
        let day = if self.take(b'M') {
            let month = self.number(1, 12).filter(|_| self.take(b'.'))? as u8;
            let week = self.number(1, 5).filter(|_| self.take(b'.'))? as u8;
            Day::OfMonth { month, week, weekday: self.number(0, 6)? as u8 }
        } else if self.take(b'J') {
            Day::Julian(self.number(1, 365)? as i16)
        } else {
            Day::OfYear(self.number(0, 365)? as i16)
        };
        let time = if self.take(b'/') { self.time(167)? } else { 2 * HOUR };
        Some(Change { day, time: time - offset })
    }
}
