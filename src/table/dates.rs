//! Dates in cells, in their usual spellings.

use jiff::ToSpan;
use jiff::civil::{Date, date};

use crate::diagnostics::ErrorKind::{Ambiguous, BadValue};
use crate::diagnostics::{Problem, say, setting};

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
    /// With a two-digit year first: `25-03-14` is the 14th of March 2025.
    YearFirst,
}

/// How a date is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateForm {
    /// In a form that leaves no doubt.
    Plain,
    /// As `19-Mar-26`, where either number could be the year.
    MonthInTheMiddle,
    /// As `20260319`.
    Digits,
    /// As a spreadsheet's count of days.
    DayCount,
    /// As three numbers whose order it does not say, with slashes.
    Slashed,
    /// The same with anything else between them.
    Dotted,
}

#[derive(Clone, Copy)]
pub(crate) struct DateReader {
    /// Whether days are counted from 1904, as in workbooks from early Macs.
    pub epoch_1904: bool,
}

/// The day that a date is in each order. There is one in some order.
#[derive(Clone, Copy)]
pub(crate) struct Readings {
    pub form: DateForm,
    month_first: Option<Date>,
    day_first: Option<Date>,
    pub year_first: Option<Date>,
}

impl Readings {
    fn certain(form: DateForm, day: Option<Date>) -> Self {
        Self { form, month_first: day, day_first: day, year_first: day }
    }

    /// The order, if this is a date in just one of the two that have the year last.
    pub fn order(self) -> Option<DateOrder> {
        match (self.month_first, self.day_first) {
            (Some(_), None) => Some(DateOrder::MonthFirst),
            (None, Some(_)) => Some(DateOrder::DayFirst),
            _ => None,
        }
    }

    /// The date, in the order that is `given`. Else the column's is asked for, if it matters.
    pub fn choose(
        self,
        given: Option<DateOrder>,
        of_column: impl FnOnce() -> Option<DateOrder>,
    ) -> Result<Date, Box<Problem>> {
        let is_settled = self.month_first == self.day_first;
        let order = given.or(is_settled.then_some(DateOrder::MonthFirst)).or_else(of_column);
        let (reading, fault) = match order {
            Some(DateOrder::YearFirst) => {
                (self.year_first, "has the year last, but the column is read year first")
            }
            _ if is_settled => {
                (self.month_first, "has the year first, but the column is read year last")
            }
            Some(DateOrder::MonthFirst) => {
                (self.month_first, "has the day first, but the column is read month first")
            }
            Some(DateOrder::DayFirst) => {
                (self.day_first, "has the month first, but the column is read day first")
            }
            None => (None, "is ambiguous: the month or the day could be first"),
        };
        reading.ok_or_else(|| {
            let orders = if self.year_first.is_some() { ", dmy or ymd" } else { " or dmy" };
            let month_first = setting("date_order").set_to("mdy");
            Ambiguous.because(
                fault,
                say!("pass ", month_first, orders, ", or write dates as 2026-03-19"),
            )
        })
    }
}

impl DateReader {
    /// What the cell could mean, or a problem whose cause follows the cell: "is not a date".
    pub fn read(self, cell: &str) -> Result<Readings, Box<Problem>> {
        let readings = run_together(cell).or_else(|| self.readings(cell));
        let is_date =
            |found: &Readings| found.month_first.or(found.day_first).or(found.year_first).is_some();
        readings
            .filter(is_date)
            .ok_or_else(|| BadValue.because("is not a date", "write it as 2026-03-19"))
    }

    fn readings(self, cell: &str) -> Option<Readings> {
        let cell = without_time(cell);
        let mut words = cell
            .split(['/', '-', '.', ',', ' ', '\u{a0}'])
            .filter(|word| !word.is_empty() && abbreviated(word, &WEEKDAYS).is_none());
        let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        Some(match std::array::from_fn(|_| words.next().unwrap_or("")) {
            // A column of floats adds `.0`.
            [digits, "" | "0", "", ""] if digits.len() == 8 && digits.is_ascii() => {
                Readings::certain(
                    DateForm::Digits,
                    day(&digits[..4], number(&digits[4..6]), &digits[6..]),
                )
            }
            // Its fraction is the time of day.
            [days, fraction, "", ""]
                if days.len() == 5 && is_digits(fraction) && !cell.starts_with('-') =>
            {
                // Excel takes 1900 for a leap year, so its count starts a day before 1899 ends.
                let epoch = if self.epoch_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
                Readings::certain(
                    DateForm::DayCount,
                    epoch.checked_add(days.parse::<i32>().ok()?.days()).ok(),
                )
            }
            [year, month, of_month, ""] if year.len() == 4 && is_digits(year) => {
                let month = number(month).or_else(|| month_named(month));
                Readings::certain(DateForm::Plain, day(year, month, of_month))
            }
            [first, second, third, ""] => three_parts([first, second, third], cell.contains('/')),
            _ => return None,
        })
    }
}

/// A date that does not begin with a long year.
fn three_parts([first, second, third]: [&str; 3], has_slashes: bool) -> Readings {
    match (month_named(first), month_named(second)) {
        (month @ Some(_), _) => Readings::certain(DateForm::Plain, day(third, month, second)),
        (_, month @ Some(_)) => {
            let is_short = third.len() == 2;
            let form = if is_short { DateForm::MonthInTheMiddle } else { DateForm::Plain };
            let usual = Readings::certain(form, day(third, month, first));
            Readings { year_first: day(first, month, third).or(usual.year_first), ..usual }
        }
        _ => Readings {
            form: if has_slashes { DateForm::Slashed } else { DateForm::Dotted },
            month_first: day(third, number(first), second),
            day_first: day(third, number(second), first),
            year_first: day(first, number(second), third),
        },
    }
}

/// `14MAR2025`, as SAS and Stata write, perhaps with a time after a colon or a space.
fn run_together(cell: &str) -> Option<Readings> {
    let letters =
        cell.bytes().take(3).position(|byte| byte.is_ascii_alphabetic()).filter(|&at| at > 0)?;
    let (of_month, rest) = cell.split([':', ' ']).next()?.split_at_checked(letters)?;
    let (month, year) = rest.split_at_checked(3)?;
    Some(Readings::certain(DateForm::Plain, Some(day(year, month_named(month), of_month)?)))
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

/// Two digits are a year from 1969 to 2068, as in POSIX. Four are a year from 1900 on.
fn full_year(word: &str) -> Option<i16> {
    let year: i16 = word.parse().ok().filter(|_| !word.starts_with(['+', '-']))?;
    match (word.len(), year) {
        (2, ..69) => Some(2000 + year),
        (2, _) => Some(1900 + year),
        (4, 1900..) => Some(year),
        _ => None,
    }
}

fn day(year: &str, month: Option<i8>, of_month: &str) -> Option<Date> {
    let year = full_year(year)?;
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
        readings.choose(order, || readings.order()).map_err(|why| why.kind)
    }

    #[test]
    fn the_usual_spellings_are_one_day() {
        let spellings = "2026-03-19|2026/3/19|20260319|2026-03-19T14:30:00Z|2026-03-19 00:00:00|\
            03/19/2026|3/19/26 2:30 PM|19.03.2026|19-Mar-26|19 March 2026|Mar. 19, 2026|\
            Thursday, March 19th, 2026|19th March 2026|46100|46100.5|\
            19MAR2026|19mar26|19MAR2026:14:30:00|20260319.0";
        for spelling in spellings.split('|') {
            assert_eq!(read(spelling, None), Ok(date(2026, 3, 19)), "{spelling}");
        }
        assert_eq!(
            DateReader { epoch_1904: true }.read("44638").unwrap().day_first,
            Some(date(2026, 3, 19))
        );
    }

    #[test]
    fn nothing_is_guessed() {
        assert_eq!(read("01/02/2024", None), Err(Ambiguous));
        let day_first = Some(DateOrder::DayFirst);
        assert_eq!(read("01/02/2024", day_first), Ok(date(2024, 2, 1)));
        assert_eq!(read("03/19/2024", day_first), Err(Ambiguous));
        assert_eq!(read("25-03-14", None), Ok(date(2014, 3, 25)));
        assert_eq!(read("25-03-14", Some(DateOrder::YearFirst)), Ok(date(2025, 3, 14)));
        assert_eq!(read("25-03-2014", Some(DateOrder::YearFirst)), Err(Ambiguous));
        for text in
            ["", "-", "2026", "2026-03", "2025-02-29", "31/31/2024", "March 2026", "1/2/3", "12:30"]
        {
            assert_eq!(read(text, None), Err(BadValue), "{text}");
        }
    }
}
