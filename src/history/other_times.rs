//! Whether a table's other columns of times tell the same story as the one that is used.

use jiff::civil::Date;

use super::agreement::ColumnPair;
use super::columns::{TimeColumn, TimeKind};
use super::dates::{DateColumn, DateDoubts};
use super::roles::disagreement;
use super::rows::RowReader;
use super::time::Time;
use crate::calendar::PeriodLength;
use crate::diagnostics::{NoteKind, Notes};
use crate::table::Row;

/// What it takes to compare a date with a count of periods.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    pub length: PeriodLength,
    /// The day from which periods elapsed count back, if the answer depends on that.
    pub now: Option<Date>,
}

/// A column of times, ready to be read.
struct TimeReader<'a> {
    rows: &'a RowReader<'a>,
    source: TimeColumn,
    dates: DateColumn<'a>,
}

impl RowReader<'_> {
    /// Warns of the first column that would give other times. Without a clock, dates are compared
    /// only with dates.
    pub fn warn_of_other_times(&self, clock: Option<Clock>, notes: &mut Notes) {
        let Some(used) = self.columns.time() else { return };
        let mut others = self.columns.other_times.iter();
        if let Some(other) = others.find(|&&other| self.times_differ([used, other], clock)) {
            let columns = [used.column, other.column];
            let doubt =
                disagreement(&self.header, columns, "when a visit was", other.kind.setting());
            notes.warn(NoteKind::Columns, doubt);
        }
    }

    fn times_differ(&self, sources: [TimeColumn; 2], clock: Option<Clock>) -> bool {
        let columns = sources.map(|source| source.column);
        let pair = ColumnPair { table: self.table, header: &self.header, columns };
        let readers = sources.map(|source| TimeReader {
            rows: self,
            source,
            dates: self.date_column(source.column),
        });
        let read = |row: Row| Some([readers[0].read(row)?, readers[1].read(row)?]);
        let dated = sources.iter().filter(|source| source.kind == TimeKind::Date).count();
        if dated == 2 {
            return pair.any(|row| read(row).is_some_and(|[one, other]| one != other));
        }
        let Some(Clock { length, now }) = clock.or((dated == 0).then(Clock::any)) else {
            return false;
        };
        // Counts have an origin of their own, so only a change in the difference is a disagreement.
        // Whole periods from a date can be one fewer than the calendar's periods.
        let allowed = dated as u64;
        // But where the answer depends on the present, periods elapsed must count back from that.
        let expected = match sources.map(|source| source.kind) {
            [TimeKind::Elapsed, TimeKind::Date] => now.map(|now| length.holding(now)),
            [TimeKind::Elapsed, TimeKind::Elapsed] => now.map(|_| 0),
            _ => None,
        };
        let mut differences = expected.map(|difference| [difference; 2]);
        pair.any(|row| {
            let Some([used, other]) = read(row) else { return false };
            let difference = other.period(length).saturating_sub(used.period(length));
            let [least, most] = differences.get_or_insert([difference; 2]);
            *least = difference.min(*least);
            *most = difference.max(*most);
            most.abs_diff(*least) > allowed
        })
    }
}

impl Clock {
    /// For columns that have no dates.
    fn any() -> Self {
        Self { length: PeriodLength::default(), now: None }
    }
}

impl TimeReader<'_> {
    fn read(&self, row: Row) -> Option<Time> {
        let TimeColumn { column, kind } = self.source;
        match kind {
            TimeKind::Date => self.dates.read(row, &mut DateDoubts::default()).ok().map(Time::On),
            TimeKind::Elapsed => self.rows.elapsed(row, column).ok().map(Time::Ago),
            TimeKind::Period => self.rows.period(row, column).ok().map(Time::In),
        }
    }
}
