//! Counting periods on the calendar.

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
        let as_of = as_of.map_or_else(
            || Ok(jiff::ZonedDateTime::now().date()),
            |day| to_date("the as-of day", day),
        )?;
        Ok(Self { as_of, period })
    }

    pub fn as_of(self) -> (i16, i8, i8) {
        parts(self.as_of)
    }

    /// The whole periods since a day that is not after the as-of day.
    pub fn periods_from(self, day: Date) -> usize {
        self.period.between(day, self.as_of)
    }

    /// The same for a day that has not been checked.
    pub fn periods_since(self, seen: (i16, i8, i8)) -> Result<usize, Box<Problem>> {
        if seen > self.as_of() {
            let cause = format!("{} is after the as-of day, {}", iso(seen), self.as_of);
            return Err(BadValue.because(cause, "count up to a later day"));
        }
        to_date("the day of the inspection", seen).map(|day| self.periods_from(day))
    }
}

impl Default for PeriodLength {
    fn default() -> Self {
        Self::Months(1)
    }
}

impl PeriodLength {
    /// The year, month and day that come so many periods after `day`, unless that is past the year 9999.
    pub fn after(self, (year, month, day): (i16, i8, i8), periods: usize) -> Option<(i16, i8, i8)> {
        let count = |length: u16| i64::try_from(periods).ok()?.checked_mul(length.max(1).into());
        let span = match self {
            Self::Days(length) => Span::new().try_days(count(length)?),
            Self::Months(length) => Span::new().try_months(count(length)?),
        };
        Date::new(year, month, day).and_then(|start| start.checked_add(span?)).ok().map(parts)
    }

    /// The number of the calendar period that holds a day. Weeks begin on Mondays.
    pub(crate) fn holding(self, day: Date) -> i64 {
        const MONDAY: Date = Date::constant(2001, 1, 1);
        let (units, length) = match self {
            Self::Days(length) => (day.duration_since(MONDAY).as_hours() / 24, length),
            Self::Months(length) => {
                (12 * i64::from(day.year()) + i64::from(day.month()) - 1, length)
            }
        };
        units.div_euclid(length.max(1).into())
    }

    /// As in "3 months".
    pub(crate) fn in_words(self) -> String {
        match self {
            Self::Days(length) => counted(length.max(1).into(), "day"),
            Self::Months(length) => counted(length.max(1).into(), "month"),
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
        let (units, length) = match self {
            Self::Days(length) => (to.duration_since(from).as_hours() / 24, length),
            Self::Months(length) => {
                let months = |day: Date| 12 * i64::from(day.year()) + i64::from(day.month());
                (
                    months(to)
                        - months(from)
                        - i64::from(to.day() < from.day().min(to.days_in_month())),
                    length,
                )
            }
        };
        units as usize / usize::from(length.max(1))
    }
}

pub(crate) fn parts(day: Date) -> (i16, i8, i8) {
    (day.year(), day.month(), day.day())
}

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
