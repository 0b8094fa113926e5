//! When a visit was made.

use jiff::civil::Date;

use crate::calendar::PeriodLength;

/// A time, in the records' own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// A year, month and day.
    Day((i16, i8, i8)),
    /// The number of a period.
    Period(i64),
}

/// The time that a row gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Time {
    On(Date),
    /// This many periods ago.
    Ago(usize),
    /// In the period of this number.
    In(i64),
}

impl Time {
    pub fn is_date(self) -> bool {
        matches!(self, Self::On(_))
    }

    /// The number of its period, where `length` is that of a period on the calendar. Periods
    /// elapsed count back from period 0.
    #[inline]
    pub fn period(self, length: PeriodLength) -> i64 {
        match self {
            Self::On(day) => length.holding(day),
            Self::Ago(periods) => -(periods as i64),
            Self::In(period) => period,
        }
    }

    /// Whether it is later than another time. Both have dates, or neither has.
    pub fn is_after(self, other: Self) -> bool {
        self.order() > other.order()
    }

    /// What puts times of one kind in order.
    pub(super) fn order(self) -> i64 {
        self.period(PeriodLength::Days(1))
    }
}
