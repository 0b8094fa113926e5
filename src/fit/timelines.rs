//! A history's visits by period, and whether its times can be counted so.

use super::options::FitOptions;
use crate::Model;
use crate::calendar::PeriodLength;
use crate::diagnostics::{NoteKind, Notes, say, setting};
use crate::history::{History, are_years, refuse_packed_dates};
use crate::input::InputError;

/// A visit, by the number of its period.
#[derive(Clone, Copy)]
pub(super) struct PeriodVisit {
    pub period: i64,
    /// A place among the history's states, as they are written.
    pub label: usize,
    pub offset: usize,
}

/// Gives `take` each facility's visits in order of period, and within a period in the table's order.
pub(super) fn for_each_timeline(
    history: &History,
    length: PeriodLength,
    mut take: impl FnMut(&[PeriodVisit]),
) {
    let mut timeline = Vec::new();
    for visits in history.facilities() {
        timeline.clear();
        timeline.extend(visits.map(|visit| PeriodVisit {
            period: visit.time.period(length),
            label: visit.state,
            offset: visit.offset,
        }));
        timeline.sort_by_key(|visit| visit.period);
        take(&timeline);
    }
}

/// Refuses times whose differences are not counts of periods, and tells of any that go unused.
pub(super) fn check_times(
    history: &History,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<(), InputError> {
    history.require_one_kind_of_time()?;
    if history.provenance().numbers_periods && !history.provenance().is_stepped {
        let periods = history.visits().map(|visit| visit.time.period(options.period));
        let first_row = history.visits().next().map_or(0, |visit| visit.offset);
        refuse_packed_dates(periods.clone()).map_err(|problem| problem.on_row(first_row))?;
        let own_length = options.model.as_ref().and_then(Model::period_length);
        are_years(periods, options.stated_period().or(own_length), notes);
    } else if history.provenance().passes_over_periods {
        let unused = "the column `period` is not used, since another says when; ";
        let note = say!(unused, setting("period_column"), " can name it instead");
        notes.tell(NoteKind::Columns, note);
    }
    Ok(())
}
