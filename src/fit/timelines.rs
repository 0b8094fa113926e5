//! A history's visits by period, and whether its times can be counted so.

use itertools::Itertools;

use crate::calendar::PeriodLength;
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, say, setting};
use crate::history::History;
use crate::input::InputError;

/// The years that a period's number may be taken to begin with.
const LIKELY_YEARS: std::ops::Range<i64> = 1900..2200;
/// Ways to pack a year and a part of it into one number, as 20244, 202412 and 20241231 do.
const PACKINGS: [Packing; 3] = [
    Packing { year_unit: 10, last_part: 4 },
    Packing { year_unit: 100, last_part: 53 },
    Packing { year_unit: 10_000, last_part: 1231 },
];

/// A visit, by the number of its period.
#[derive(Clone, Copy)]
pub(super) struct PeriodVisit {
    pub period: i64,
    /// A place among the history's states, as they are written.
    pub label: usize,
    pub offset: usize,
}

struct Packing {
    /// What the year is multiplied by.
    year_unit: i64,
    /// The most that is added to that.
    last_part: i64,
}

/// Each facility's visits in order of period, and within a period in the table's order.
pub(super) fn timelines(
    history: &History,
    length: PeriodLength,
) -> impl Iterator<Item = Vec<PeriodVisit>> {
    history.facilities().map(move |visits| {
        let by_period = visits.map(|visit| PeriodVisit {
            period: visit.time.period(length),
            label: visit.state,
            offset: visit.offset,
        });
        let mut timeline = by_period.collect_vec();
        timeline.sort_by_key(|visit| visit.period);
        timeline
    })
}

/// The period of each facility's first visit.
pub(super) fn first_periods(history: &History, length: PeriodLength) -> Vec<i64> {
    let mut first = vec![i64::MAX; history.facilities().len()];
    for visit in history.visits() {
        first[visit.facility] = first[visit.facility].min(visit.time.period(length));
    }
    first
}

/// Refuses times whose differences are not counts of periods, and tells of any that go unused.
pub(super) fn check_times(
    history: &History,
    length: PeriodLength,
    notes: &mut Notes,
) -> Result<(), InputError> {
    history.require_one_kind_of_time()?;
    if history.provenance().numbers_periods {
        refuse_packed_dates(history, length)?;
    } else if history.provenance().passes_over_periods {
        let unused = "the column `period` is not used, since another says when; ";
        let note = say!(unused, setting("period_column"), " can name it instead");
        notes.tell(NoteKind::Columns, note);
    }
    Ok(())
}

/// Numbers such as 202412 and 202501 are months, and one period apart, not 89.
fn refuse_packed_dates(history: &History, length: PeriodLength) -> Result<(), InputError> {
    let periods = || history.visits().map(|visit| visit.time.period(length));
    let is_packed = PACKINGS.iter().any(|packing| {
        // Within one year, the differences are taken as they stand.
        periods().all(|period| packing.could_give(period))
            && !periods().map(|period| period / packing.year_unit).all_equal()
    });
    let Some(first) = history.visits().next().filter(|_| is_packed) else { return Ok(()) };
    let period = first.time.period(length);
    let cause = format!("periods such as {period} look like a year and a part of it");
    let remedy = "number the periods consecutively, or give dates";
    Err(Ambiguous.because(cause, remedy).on_row(first.offset))
}

impl Packing {
    fn could_give(&self, number: i64) -> bool {
        LIKELY_YEARS.contains(&(number / self.year_unit))
            && (1..=self.last_part).contains(&(number % self.year_unit))
    }
}
