//! Periods' numbers that are really dates of some kind.

use std::ops::Range;

use itertools::Itertools;

use crate::calendar::PeriodLength;
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};

/// The years that a period's number may be taken to be, or to begin with.
pub(super) const LIKELY_YEARS: Range<i64> = 1900..2200;
/// Ways to pack a year and a part of it into one number, as 20244, 202412 and 20241231 do.
const PACKINGS: [Packing; 3] = [
    Packing { year_unit: 10, last_part: 4 },
    Packing { year_unit: 100, last_part: 53 },
    Packing { year_unit: 10_000, last_part: 1231 },
];

struct Packing {
    /// What the year is multiplied by.
    year_unit: i64,
    /// The most that is added to that.
    last_part: i64,
}

/// Numbers such as 202412 and 202501 are months, and one period apart, not 89.
pub(crate) fn refuse_packed_dates(
    periods: impl Iterator<Item = i64> + Clone,
) -> Result<(), Box<Problem>> {
    let is_packed = PACKINGS.iter().any(|packing| {
        // Within one year, the differences are taken as they stand.
        periods.clone().all(|period| packing.could_give(period))
            && !periods.clone().map(|period| period / packing.year_unit).all_equal()
    });
    let Some(first) = periods.clone().next().filter(|_| is_packed) else { return Ok(()) };
    let cause = format!("periods such as {first} look like a year and a part of it");
    Err(Ambiguous.because(cause, "number the periods consecutively, or give dates"))
}

/// Whether the numbers are years of the calendar. If they only look so, since a period is not known
/// to be a year, that is a warning.
pub(crate) fn are_years(
    periods: impl Iterator<Item = i64> + Clone,
    length: Option<PeriodLength>,
    notes: &mut Notes,
) -> bool {
    let Some(first) = periods.clone().next() else { return false };
    if !periods.clone().all(|period| LIKELY_YEARS.contains(&period)) {
        return false;
    }
    if length == Some(PeriodLength::YEAR) {
        return true;
    }
    let taken = match length {
        Some(length) => format!("a period is taken to be {}", length.in_words()),
        None => "the model does not say so, and dates will be ranked by the month".to_owned(),
    };
    let doubt = format!("periods such as {first} look like years, but {taken}; if they are, pass ");
    notes.warn(NoteKind::Time, say!(doubt, setting("period").set_to("year")));
    false
}

impl Packing {
    fn could_give(&self, number: i64) -> bool {
        LIKELY_YEARS.contains(&(number / self.year_unit))
            && (1..=self.last_part).contains(&(number % self.year_unit))
    }
}
