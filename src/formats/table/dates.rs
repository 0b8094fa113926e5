//! Dates in cells, in their usual spellings.

use jiff::ToSpan;
use jiff::civil::{Date, date};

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

/// How to read a date such as `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// As the second of January.
    MonthFirst,
    /// As the first of February.
    DayFirst,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DateFault {
    NoDate,
    /// It depends on the order, which is not known.
    Ambiguous,
    /// It is a date only in the other order.
    OtherOrder,
}

#[derive(Clone, Copy)]
pub(crate) struct DateReader {
    pub order: Option<DateOrder>,
    pub epoch_1904: bool,
}

/// A date in the month-first reading, and in the day-first one.
type Readings = (Option<Date>, Option<Date>);

impl DateReader {
    pub fn read(self, cell: &str) -> Result<Date, DateFault> {
        match (self.readings(cell).unwrap_or_default(), self.order) {
            ((None, None), _) => Err(DateFault::NoDate),
            ((reading, _), Some(DateOrder::MonthFirst))
            | ((_, reading), Some(DateOrder::DayFirst)) => reading.ok_or(DateFault::OtherOrder),
            ((one, other), None) => one.filter(|_| one == other).ok_or(DateFault::Ambiguous),
        }
    }

    /// The order, if the cell is a date in just one.
    pub fn order_shown_by(self, cell: &str) -> Option<DateOrder> {
        match self.readings(cell)? {
            (Some(_), None) => Some(DateOrder::MonthFirst),
            (None, Some(_)) => Some(DateOrder::DayFirst),
            _ => None,
        }
    }

    fn readings(self, cell: &str) -> Option<Readings> {
        let either = |day: Option<Date>| Some((day, day));
        let cell = without_time(cell);
        let mut words = cell
            .split(['/', '-', '.', ',', ' ', '\u{a0}'])
            .filter(|word| !word.is_empty() && !is_weekday(word));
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
                _ => Some((day(year, number(first), second), day(year, number(second), first))),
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
    MONTHS.iter().position(|month| abbreviates(word, month)).map(|at| at as i8 + 1)
}

fn is_weekday(word: &str) -> bool {
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
        .iter()
        .any(|name| abbreviates(word, name))
}

fn abbreviates(word: &str, name: &str) -> bool {
    word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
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

    const UNSETTLED: DateReader = DateReader { order: None, epoch_1904: false };

    #[test]
    fn the_usual_spellings_are_one_day() {
        let spellings = "2026-03-19|2026/3/19|20260319|2026-03-19T14:30:00Z|2026-03-19 00:00:00|03/19/2026|3/19/26 2:30 PM|19.03.2026|\
                         19-Mar-26|19 March 2026|Mar. 19, 2026|Thursday, March 19th, 2026|19th March 2026|46100|46100.5";
        for spelling in spellings.split('|') {
            let reader = DateReader { order: UNSETTLED.order_shown_by(spelling), ..UNSETTLED };
            assert_eq!(reader.read(spelling), Ok(date(2026, 3, 19)), "{spelling}");
        }
        assert_eq!(
            DateReader { epoch_1904: true, ..UNSETTLED }.read("44638"),
            Ok(date(2026, 3, 19))
        );
    }

    #[test]
    fn nothing_is_guessed() {
        assert_eq!(UNSETTLED.read("01/02/2024"), Err(DateFault::Ambiguous));
        let day_first = DateReader { order: Some(DateOrder::DayFirst), ..UNSETTLED };
        assert_eq!(day_first.read("01/02/2024"), Ok(date(2024, 2, 1)));
        assert_eq!(day_first.read("03/19/2024"), Err(DateFault::OtherOrder));
        for text in
            ["", "-", "2026", "2026-03", "2025-02-29", "31/31/2024", "March 2026", "1/2/3", "12:30"]
        {
            assert_eq!(UNSETTLED.read(text), Err(DateFault::NoDate), "{text}");
        }
    }
}
