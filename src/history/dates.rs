//! A column of dates: the order in which it has them, and what is left in doubt.

use std::sync::OnceLock;

use jiff::civil::Date;

use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};
use crate::table::{DateForm, DateOrder, Row, Table};

pub(super) struct DateColumn<'a> {
    table: &'a Table<'a>,
    pub column: usize,
    /// Where the rows begin.
    start: usize,
    given: Option<DateOrder>,
    /// The FDA writes its dates month first, with slashes. In any other form they were saved again.
    is_fda: bool,
    /// The order of those with slashes, and of the others. Finding one can take a pass over the
    /// table, so that waits until it matters.
    shown: [OnceLock<Option<DateOrder>>; 2],
}

/// What the dates so far leave in doubt.
#[derive(Clone, Default)]
pub(super) struct DateDoubts {
    /// The earliest and the latest that came from a bare number.
    bare: Option<(Date, Date)>,
    /// Whether any of those was a spreadsheet's count of days.
    counts_days: bool,
    /// A date as it was read, and as it would be with the year first.
    reversible: Option<(Date, Date)>,
    /// Whether some date cannot have its year first.
    has_year_last: bool,
}

impl<'a> DateColumn<'a> {
    pub fn new(
        table: &'a Table,
        column: usize,
        start: usize,
        given: Option<DateOrder>,
        is_fda: bool,
    ) -> Self {
        Self { table, column, start, given, is_fda, shown: Default::default() }
    }

    /// The row's date, or a problem whose cause follows the cell.
    pub fn read(&self, row: Row, doubts: &mut DateDoubts) -> Result<Date, Box<Problem>> {
        let readings = self.table.dates().read(row.cell(self.column))?;
        let day = readings.choose(self.given, || self.order_of(readings.form))?;
        match (readings.form, readings.year_first) {
            (DateForm::Digits | DateForm::DayCount, _) => {
                doubts.widen((day, day));
                doubts.counts_days |= readings.form == DateForm::DayCount;
            }
            (DateForm::Plain, _) => {}
            (_, None) => doubts.has_year_last = true,
            (_, Some(other)) if other != day && self.given.is_none() => {
                doubts.reversible.get_or_insert((day, other));
            }
            _ => {}
        }
        Ok(day)
    }

    fn order_of(&self, form: DateForm) -> Option<DateOrder> {
        let has_slashes = form == DateForm::Slashed;
        if self.is_fda && has_slashes {
            return Some(DateOrder::MonthFirst);
        }
        *self.shown[usize::from(has_slashes)].get_or_init(|| self.first_shown(form))
    }

    /// The order of the first date of this form that can be read in only one.
    fn first_shown(&self, form: DateForm) -> Option<DateOrder> {
        let shown = |row: Row| {
            let readings = self.table.dates().read(row.cell(self.column)).ok()?;
            readings.order().filter(|_| readings.form == form)
        };
        let mut blocks = self.table.blocks_from(self.start).map_while(Result::ok);
        blocks.find_map(|block| block.rows().find_map(shown))
    }
}

impl DateDoubts {
    fn widen(&mut self, (first, last): (Date, Date)) {
        let (earliest, latest) = self.bare.unwrap_or((first, last));
        self.bare = Some((earliest.min(first), latest.max(last)));
    }

    pub fn add(&mut self, later: &Self) {
        if let Some(range) = later.bare {
            self.widen(range);
        }
        self.counts_days |= later.counts_days;
        self.reversible = self.reversible.or(later.reversible);
        self.has_year_last |= later.has_year_last;
    }

    pub fn tell(&self, notes: &mut Notes) {
        if let Some((earliest, latest)) = self.bare {
            let taken = format!("bare numbers were taken as dates, from {earliest} to {latest}");
            if self.counts_days {
                notes.warn(
                    NoteKind::Time,
                    format!("{taken}, by counting days as a spreadsheet does"),
                );
            } else {
                notes.tell(NoteKind::Time, taken);
            }
        }
        if let Some((read, other)) = self.reversible.filter(|_| !self.has_year_last) {
            let doubt = format!(
                "dates with two-digit years were read with the year last, giving {read}; \
                 if that one is {other}, pass "
            );
            notes.warn(NoteKind::Time, say!(doubt, setting("date_order").set_to("ymd")));
        }
    }
}
