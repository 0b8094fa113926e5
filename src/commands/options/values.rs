//! The values that options take. Each is checked as it is read, whichever front end reads it.

use std::fmt;
use std::num::IntErrorKind;
use std::ops::RangeInclusive;
use std::str::FromStr;

use jiff::civil::Date;
use num_rational::Rational64;
use num_traits::{One, Signed, ToPrimitive};

use crate::model::{Gap, MAX_GAP, MAX_PERIOD};
use crate::scalar::{Scalar, parse_number};
use crate::{BigRational, Period};

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy, PartialEq)]
pub struct Count<const LEAST: usize = 0, const MOST: usize = { usize::MAX }>(pub(crate) usize);

/// A period, or a number of them, within the limit.
pub type PeriodCount = Count<1, MAX_PERIOD>;

/// An exact number.
#[derive(Clone, PartialEq)]
pub struct Number(pub(crate) BigRational);

/// A share of a whole, such as `5%`.
#[derive(Clone)]
pub struct Share(pub(crate) BigRational);

/// A standard deviation.
#[derive(Clone, Copy, Default)]
pub struct Deviation(pub(crate) f64);

/// An event or a state, and its number, as in `D=14`.
#[derive(Clone, PartialEq)]
pub struct EventNumber {
    pub(crate) event: String,
    pub(crate) number: BigRational,
}

/// A column's heading and a value in it, as in `type=routine`.
#[derive(Clone)]
pub struct ColumnValue {
    pub(crate) heading: String,
    pub(crate) value: String,
}

/// The present: a day, or a number as the table would write it. Unlike [`When`], `20260319` is a day.
#[derive(Clone, Copy)]
pub enum AsOf {
    Day(Date),
    Time(Rational64),
}

/// A day, or a number as the table would write it.
#[derive(Clone, Copy)]
pub enum When {
    Day(Date),
    Time(Rational64),
}

#[derive(Clone, Copy)]
pub struct PeriodOrNever(pub(crate) Period);

/// A gap between visits: a number of periods within the limit, or `never`.
#[derive(Clone, Copy)]
pub struct GapOrNever(pub(crate) Gap);

/// A state and the gap after it, as in `OAI=6`.
#[derive(Clone)]
pub struct StateGap {
    pub(crate) state: String,
    pub(crate) gap: Gap,
}

/// One size, or a range of them such as `2-4`.
#[derive(Clone)]
pub struct Sizes(pub(crate) RangeInclusive<usize>);

/// How many steps of a grid make 1: `4`, or the step itself, `1/4`.
#[derive(Clone, Copy)]
pub struct Steps(pub(crate) u32);

impl<const LEAST: usize, const MOST: usize> FromStr for Count<LEAST, MOST> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let out_of_range = || format!("{text} is not in {LEAST}..={MOST}");
        match text.parse() {
            Ok(count) if (LEAST..=MOST).contains(&count) => Ok(Self(count)),
            Ok(_) if MOST == usize::MAX => Err(format!("it must be at least {LEAST}")),
            Ok(_) => Err(out_of_range()),
            Err(error) if *error.kind() == IntErrorKind::PosOverflow => Err(out_of_range()),
            Err(_) => Err("it must be a whole number, and not negative".to_owned()),
        }
    }
}

impl<const LEAST: usize, const MOST: usize> Default for Count<LEAST, MOST> {
    fn default() -> Self {
        Self(LEAST)
    }
}

impl<const LEAST: usize, const MOST: usize> fmt::Display for Count<LEAST, MOST> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Number {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_number(text)
            .map(Self)
            .map_err(|error| format!("`{text}` {error}; {}", error.remedy()))
    }
}

impl FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Number(share) = text.parse()?;
        if share.is_negative() {
            Err("a share is 0 or more, such as 5%".to_owned())
        } else if share > BigRational::one() && !text.contains('%') {
            // A bare 5 is far likelier to mean 5% than 500%, so it is neither.
            Err(format!("that is more than the whole; if it is a percentage, write {text}%"))
        } else {
            Ok(Self(share))
        }
    }
}

impl FromStr for Deviation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let exact = |_| text.parse().map(|Number(exact)| f64::from_exact(&exact));
        text.parse().or_else(exact).map(Self)
    }
}

impl EventNumber {
    pub fn new(event: String, Number(number): Number) -> Self {
        Self { event, number }
    }
}

impl FromStr for EventNumber {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (event, number) =
            text.rsplit_once('=').ok_or("write the name and its number, as in D=14")?;
        Ok(Self::new(event.to_owned(), number.parse()?))
    }
}

impl ColumnValue {
    pub fn new(heading: String, value: String) -> Self {
        Self { heading, value }
    }
}

impl FromStr for ColumnValue {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // Otherwise `type!=routine` would keep the very rows that it means to leave out.
        let is_heading = |heading: &str| {
            !heading.trim().is_empty() && !heading.trim_end().ends_with(['!', '<', '>', '~', '^'])
        };
        let pair = text.split_once('=').filter(|(heading, _)| is_heading(heading));
        let (heading, value) =
            pair.ok_or("write a column and a value to keep, as in type=routine")?;
        Ok(Self::new(heading.to_owned(), value.to_owned()))
    }
}

impl FromStr for AsOf {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let remedy = "write a day of the calendar with its year first, such as 2026-03-19, \
                      or the number of a period";
        text.parse().map(Self::Day).ok().or_else(|| parse_time(text).map(Self::Time)).ok_or(remedy)
    }
}

impl FromStr for When {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Some(time) = parse_time(text) {
            return Ok(Self::Time(time));
        }
        let remedy = "write a date such as 2026-03-19, or the number of a period";
        text.parse().map(Self::Day).map_err(|_| remedy)
    }
}

/// A time that is a number. It may have a fraction, since a period may be one.
fn parse_time(text: &str) -> Option<Rational64> {
    let time = parse_number(text).ok()?;
    Some(Rational64::new(time.numer().to_i64()?, time.denom().to_i64()?))
}

impl FromStr for PeriodOrNever {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "never" {
            return Ok(Self(Period::Never));
        }
        let period = text.parse().map_err(|_| "write a whole number, or `never`")?;
        Ok(Self(Period::At(period)))
    }
}

impl FromStr for GapOrNever {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse::<Count<1, MAX_GAP>>() {
            Ok(Count(periods)) => Ok(Self(Gap::Periods(periods))),
            Err(_) if text == "never" => Ok(Self(Gap::Never)),
            Err(_) => Err(format!("write a whole number from 1 to {MAX_GAP}, or `never`")),
        }
    }
}

impl StateGap {
    pub fn new(state: String, GapOrNever(gap): GapOrNever) -> Self {
        Self { state, gap }
    }
}

impl FromStr for StateGap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (state, gap) =
            text.rsplit_once('=').ok_or("write the state and its gap, as in OAI=6")?;
        Ok(Self::new(state.to_owned(), gap.parse()?))
    }
}

impl FromStr for Sizes {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (least, most) = text.split_once('-').unwrap_or((text, text));
        match (least.parse(), most.parse()) {
            (Ok(least), Ok(most)) => Ok(Self(least..=most)),
            _ => Err("write a number such as 3, or a range such as 2-4"),
        }
    }
}

impl FromStr for Steps {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let steps = text.strip_prefix("1/").unwrap_or(text);
        steps.parse().map(Self).map_err(|_| "write how many steps make 1, such as 4 for quarters")
    }
}
