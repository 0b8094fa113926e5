//! Dates in cells, in their usual spellings.

use jiff::ToSpan;
use jiff::civil::{Date, date};

use crate::problem::ErrorKind::{Ambiguous, BadValue};
use crate::problem::{Problem, say, setting};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// How to read a date such as `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// As the second of January.
    MonthFirst,
    /// As the first of February.
    DayFirst,
}

#[derive(Clone, Copy)]
pub(crate) struct DateReader {
    pub epoch_1904: bool,
}

/// A date in the month-first reading, and in the day-first one. At least one is there.
#[derive(Clone, Copy)]
pub(crate) struct Readings(Option<Date>, Option<Date>);

impl Readings {
    /// The order, if this is a date in just one.
    pub fn order(self) -> Option<DateOrder> {
        match self {
            Self(Some(_), None) => Some(DateOrder::MonthFirst),
            Self(None, Some(_)) => Some(DateOrder::DayFirst),
            _ => None,
        }
    }

    /// The date. The column's `order` is asked for only if it matters.
    pub fn choose(self, order: impl FnOnce() -> Option<DateOrder>) -> Result<Date, Box<Problem>> {
        let (reading, fault) =
            match if self.0 == self.1 { Some(DateOrder::MonthFirst) } else { order() } {
                Some(DateOrder::MonthFirst) => {
                    (self.0, "has the day first, but the column is read month first")
                }
                Some(DateOrder::DayFirst) => {
                    (self.1, "has the month first, but the column is read day first")
                }
                None => (None, "is ambiguous: the month or the day could be first"),
            };
        reading.ok_or_else(|| {
            let either = say!(setting("date_order"), " mdy or ", setting("date_order"), " dmy");
            Ambiguous.because(fault, say!("pass ", either, ", or write dates as 2026-03-19"))
        })
    }
}

impl DateReader {
    /// What the cell could mean, or a problem whose cause follows the cell: "is not a date".
    pub fn read(self, cell: &str) -> Result<Readings, Box<Problem>> {
        let readings = self.readings(cell).filter(|readings| readings.0.or(readings.1).is_some());
        readings.ok_or_else(|| BadValue.because("is not a date", "write it as 2026-03-19"))
    }

    fn readings(self, cell: &str) -> Option<Readings> {
        let either = |day: Option<Date>| Some(Readings(day, day));
        let cell = without_time(cell);
        let mut words = cell
            .split(['/', '-', '.', ',', ' ', '\u{a0}'])
            .filter(|word| !word.is_empty() && abbreviated(word, &WEEKDAYS).is_none());
        match [
            words.next()?,
            words.next().unwrap_or(""),
            words.next().unwrap_or(""),
            words.next().unwrap_or(""),
        ] {
            [digits, "", "", ""] if digits.len() == 8 && digits.is_ascii() => {
                either(day(&digits[..4], number(&digits[4..6]), &digits[6..]))
            }
            // A workbook's count of days, perhaps with a time of day as its fraction.
            [days, fraction, "", ""]
                if days.len() == 5
                    && fraction.bytes().all(|byte| byte.is_ascii_digit())
                    && !cell.starts_with('-') =>
            {
                let epoch = if self.epoch_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
                either(epoch.checked_add(days.parse::<i32>().ok()?.days()).ok())
            }
            [year, month, of_month, ""]
                if year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                either(day(year, number(month).or_else(|| month_named(month)), of_month))
            }
            [first, second, year, ""] => match (month_named(first), month_named(second)) {
                (Some(month), _) => either(day(year, Some(month), second)),
                (_, Some(month)) => either(day(year, Some(month), first)),
                _ => Some(Readings(
                    day(year, number(first), second),
                    day(year, number(second), first),
                )),
            },
            _ => None,
        }
    }
}

/// Drops a time of day, which starts after the last space or `T` before the first colon.
fn without_time(cell: &str) -> &str {
    cell.find(':')
        .and_then(|colon| cell[..colon].rfind([' ', 'T']))
        .map_or(cell, |start| &cell[..start])
}

fn number(word: &str) -> Option<i8> {
    word.parse().ok().filter(|_| word.len() <= 2 && !word.starts_with('+'))
}

fn month_named(word: &str) -> Option<i8> {
    abbreviated(word, &MONTHS).map(|at| at as i8 + 1)
}

/// Which of the names a word begins, by at least three letters.
fn abbreviated(word: &str, names: &[&str]) -> Option<usize> {
    if word.len() < 3 || word.as_bytes()[0].is_ascii_digit() {
        return None;
    }
    names.iter().position(|name| {
        name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    })
}

/// Two digits are a year from 1969 to 2068, as in POSIX.
fn day(year: &str, month: Option<i8>, of_month: &str) -> Option<Date> {
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short) => short + if short < 69 { 2000 } else { 1900 },
        (4, full) if full >= 1900 => full,
        _ => return None,
    };
    let of_month = ["st", "nd", "rd", "th"]
        .iter()
        .find_map(|ending| of_month.strip_suffix(ending))
        .unwrap_or(of_month);
    Date::new(year, month?, number(of_month)?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, order: Option<DateOrder>) -> Result<Date, crate::ErrorKind> {
        let readings = DateReader { epoch_1904: false }.read(cell).map_err(|why| why.kind)?;
        readings.choose(|| order.or(readings.order())).map_err(|why| why.kind)
    }

    #[test]
    fn the_usual_spellings_are_one_day() {
        let spellings = "2026-03-19|2026/3/19|20260319|2026-03-19T14:30:00Z|2026-03-19 00:00:00|\
            03/19/2026|3/19/26 2:30 PM|19.03.2026|19-Mar-26|19 March 2026|Mar. 19, 2026|\
            Thursday, March 19th, 2026|19th March 2026|46100|46100.5";
        for spelling in spellings.split('|') {
            assert_eq!(read(spelling, None), Ok(date(2026, 3, 19)), "{spelling}");
        }
        assert_eq!(
            DateReader { epoch_1904: true }.read("44638").unwrap().0,
            Some(date(2026, 3, 19))
        );
    }

    #[test]
    fn nothing_is_guessed() {
        assert_eq!(read("01/02/2024", None), Err(Ambiguous));
        let day_first = Some(DateOrder::DayFirst);
        assert_eq!(read("01/02/2024", day_first), Ok(date(2024, 2, 1)));
        assert_eq!(read("03/19/2024", day_first), Err(Ambiguous));
        for text in
            ["", "-", "2026", "2026-03", "2025-02-29", "31/31/2024", "March 2026", "1/2/3", "12:30"]
        {
            assert_eq!(read(text, None), Err(BadValue), "{text}");
        }
    }
}
