//! Counting periods on the calendar.
//!
//! A day is a [`Date`]. The public API shows it as a year, month and day, which [`parts`] and
//! [`to_date`] convert.

use jiff::Span;
use jiff::civil::Date;

use crate::diagnostics::ErrorKind::BadValue;
use crate::diagnostics::{Problem, counted};

/// How long a period is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PeriodLength {
    /// This many days, and at least one.
    Days(u16),
    /// This many calendar months, and at least one. A month from the 31st ends on a shorter month's last day.
    Months(u16),
}

/// Periods, and the day up to which they are counted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Calendar {
    as_of: Date,
    pub period: PeriodLength,
}

impl Calendar {
    /// Up to today, unless a day is given.
    pub fn new(as_of: Option<(i16, i8, i8)>, period: PeriodLength) -> Result<Self, Box<Problem>> {
        let as_of = match as_of {
            Some(day) => to_date("the as-of day", day)?,
            None => jiff::ZonedDateTime::now().date(),
        };
        Ok(Self { as_of, period })
    }

    pub fn as_of(self) -> Date {
        self.as_of
    }

    /// The whole periods since a day that is not after the as-of day.
    pub fn periods_from(self, day: Date) -> usize {
        self.period.between(day, self.as_of)
    }

    /// The day of an inspection, if there is such a day and it is not after the as-of day.
    pub fn past_day(self, seen: (i16, i8, i8)) -> Result<Date, Box<Problem>> {
        if seen > parts(self.as_of) {
            let cause = format!("{} is after the as-of day, {}", iso(seen), self.as_of);
            return Err(BadValue.because(cause, "count up to a later day"));
        }
        to_date("the day of the inspection", seen)
    }
}

impl Default for PeriodLength {
    fn default() -> Self {
        Self::Months(1)
    }
}

impl PeriodLength {
    pub(crate) const YEAR: Self = Self::Months(12);

    /// The year, month and day that come so many periods after `day`, unless that is past the year 9999.
    pub fn after(self, day: (i16, i8, i8), periods: usize) -> Option<(i16, i8, i8)> {
        self.day_after(date_of(day)?, periods).map(parts)
    }

    /// The day that comes so many periods after `start`, unless that is past the year 9999.
    pub(crate) fn day_after(self, start: Date, periods: usize) -> Option<Date> {
        let units = i64::try_from(periods).ok()?.checked_mul(self.units().into())?;
        let span = match self {
            Self::Days(_) => Span::new().try_days(units),
            Self::Months(_) => Span::new().try_months(units),
        };
        start.checked_add(span.ok()?).ok()
    }

    /// The number of the calendar period that holds a day. Weeks begin on Mondays.
    pub(crate) fn holding(self, day: Date) -> i64 {
        const MONDAY: Date = Date::constant(2001, 1, 1);
        let units = match self {
            Self::Days(_) => days_between(MONDAY, day),
            Self::Months(_) => month_number(day),
        };
        units.div_euclid(self.units().into())
    }

    /// The last day of the calendar period that holds a day.
    pub(crate) fn last_day_with(self, day: Date) -> Date {
        let onwards = day.series(Span::new().days(1));
        onwards.take_while(|&later| self.holding(later) == self.holding(day)).last().unwrap_or(day)
    }

    /// How many days or months it has. A length of 0 counts as 1.
    fn units(self) -> u16 {
        let (Self::Days(length) | Self::Months(length)) = self;
        length.max(1)
    }

    /// How many periods it takes to cover a year.
    pub(crate) fn in_a_year(self) -> usize {
        let units = match self {
            Self::Days(_) => 365usize,
            Self::Months(_) => 12,
        };
        units.div_ceil(self.units().into())
    }

    /// As in "3 months".
    pub(crate) fn in_words(self) -> String {
        match self {
            Self::Days(_) => counted(self.units().into(), "day"),
            Self::Months(_) => counted(self.units().into(), "month"),
        }
    }

    /// Reads "3 months" or "7 days", or a name such as "quarter".
    pub(crate) fn from_words(words: &str) -> Option<Self> {
        let words = words.trim().to_lowercase();
        let (count, unit) = words.split_once(char::is_whitespace).unwrap_or(("1", &words));
        let count = count.parse::<u16>().ok().filter(|&count| count > 0)?;
        match unit.strip_suffix('s').unwrap_or(unit) {
            "day" => Some(Self::Days(count)),
            "week" => count.checked_mul(7).map(Self::Days),
            "month" => Some(Self::Months(count)),
            "quarter" => count.checked_mul(3).map(Self::Months),
            "half-year" => count.checked_mul(6).map(Self::Months),
            "year" => count.checked_mul(12).map(Self::Months),
            _ => None,
        }
    }

    /// The whole periods from one day to another that is not earlier.
    fn between(self, from: Date, to: Date) -> usize {
        let units = match self {
            Self::Days(_) => days_between(from, to),
            Self::Months(_) => whole_months_between(from, to),
        };
        units as usize / usize::from(self.units())
    }
}

fn days_between(from: Date, to: Date) -> i64 {
    to.duration_since(from).as_hours() / 24
}

fn whole_months_between(from: Date, to: Date) -> i64 {
    // A month from the 31st is complete on a shorter month's last day.
    let completing_day = from.day().min(to.days_in_month());
    month_number(to) - month_number(from) - i64::from(to.day() < completing_day)
}

/// January of the year 0 is month 0.
fn month_number(day: Date) -> i64 {
    12 * i64::from(day.year()) + i64::from(day.month()) - 1
}

/// The latest that today's date is anywhere on Earth. It needs no time zone, which is slow to load.
pub(crate) fn latest_today() -> Date {
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
    today.tomorrow().unwrap_or(today)
}

pub(crate) fn parts(day: Date) -> (i16, i8, i8) {
    (day.year(), day.month(), day.day())
}

/// The day, if there is such a day.
pub(crate) fn date_of((year, month, day): (i16, i8, i8)) -> Option<Date> {
    Date::new(year, month, day).ok()
}

/// The same for a day that the user gave, which an error calls `what`.
pub(crate) fn to_date(what: &str, (year, month, day): (i16, i8, i8)) -> Result<Date, Box<Problem>> {
    Date::new(year, month, day)
        .map_err(|error| BadValue.because(format!("{what} is not a date: {error}"), "correct it"))
}

pub(crate) fn iso((year, month, day): (i16, i8, i8)) -> String {
    format!("{year:04}-{month:02}-{day:02}")
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn a_length_is_read_by_its_name_or_as_a_count() {
        let lengths = ["Quarter", "3\u{a0}months", "2 weeks", "0 days", "month 3", "9999 years"];
        let quarter = Some(PeriodLength::Months(3));
        let fortnight = Some(PeriodLength::Days(14));
        assert_eq!(
            lengths.map(PeriodLength::from_words),
            [quarter, quarter, fortnight, None, None, None]
        );
    }

    #[test]
    fn only_whole_periods_count() {
        let cases = [
            (PeriodLength::Months(1), date(2025, 3, 15), date(2026, 3, 14), 11),
            (PeriodLength::Months(1), date(2025, 3, 15), date(2026, 3, 15), 12),
            (PeriodLength::Months(1), date(2024, 1, 31), date(2024, 2, 28), 0),
            (PeriodLength::Months(1), date(2024, 1, 31), date(2024, 2, 29), 1),
            (PeriodLength::Months(3), date(2025, 1, 1), date(2025, 12, 31), 3),
            (PeriodLength::Days(7), date(2024, 2, 20), date(2024, 3, 5), 2),
        ];
        for (length, from, to, periods) in cases {
            assert_eq!(length.between(from, to), periods, "{from} to {to}");
            assert!(
                length.after(parts(from), periods) <= Some(parts(to))
                    && length.after(parts(from), periods + 1) > Some(parts(to))
            );
        }
    }
}
