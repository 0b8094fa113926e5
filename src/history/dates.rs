//! A column of dates: the order in which it has them, and what is left in doubt.

use std::sync::OnceLock;

use jiff::civil::{Date, date};

use super::header::Header;
use super::headings::FDA_DATE;
use super::options::HistoryOptions;
use crate::calendar::{date_of, latest_today};
use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};
use crate::table::{DateForm, DateOrder, Row, Table};

/// What spreadsheets, databases and Unix make of a date that is blank or 0.
const PLACEHOLDERS: [Date; 3] = [date(1900, 1, 1), date(1904, 1, 1), date(1970, 1, 1)];
/// A day of the month up to this could as well be a month.
const MONTHS: i8 = 12;

pub(super) struct DateColumn<'a> {
    table: &'a Table<'a>,
    pub column: usize,
    /// Where the rows begin.
    start: usize,
    given: Option<DateOrder>,
    /// The FDA writes its dates month first, with slashes. In any other form they were saved again.
    is_fda: bool,
    /// Today, or the as-of day if that is later.
    last_likely: Date,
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
    /// The first that is still to come, and the first that stands for no date.
    future: Option<Date>,
    placeholder: Option<Date>,
    /// A spreadsheet that expects the other order converts the dates that it can, with their day
    /// and month swapped, and leaves the rest as text. This is the first that it may have swapped.
    swappable: Option<Date>,
    /// Whether some date is text that it would have left.
    has_leftover: bool,
    /// Whether some date rules that out, by being converted with a late day, or left with an early one.
    is_not_half_converted: bool,
}

impl<'a> DateColumn<'a> {
    pub fn new(table: &'a Table, header: &Header, column: usize, options: &HistoryOptions) -> Self {
        let today = latest_today();
        Self {
            table,
            column,
            start: header.record.end,
            given: options.date_order,
            is_fda: header.folded[column] == FDA_DATE,
            last_likely: options.as_of.and_then(date_of).map_or(today, |as_of| as_of.max(today)),
            shown: Default::default(),
        }
    }

    /// The row's date, or a problem whose cause follows the cell.
    pub fn read(&self, row: Row, doubts: &mut DateDoubts) -> Result<Date, Box<Problem>> {
        self.read_cell(row.cell(self.column), |form| self.order_of(form), doubts)
    }

    /// The same for any cell. `order_of` gives the order that its fellows of some form show.
    #[inline(always)]
    pub fn read_cell(
        &self,
        cell: &str,
        order_of: impl FnOnce(DateForm) -> Option<DateOrder>,
        doubts: &mut DateDoubts,
    ) -> Result<Date, Box<Problem>> {
        let readings = self.table.dates().read(cell)?;
        let day = readings.choose(self.given, || order_of(readings.form))?;
        if day > self.last_likely {
            doubts.future.get_or_insert(day);
        } else if PLACEHOLDERS.contains(&day) {
            doubts.placeholder.get_or_insert(day);
        }
        doubts.weigh_conversion(readings.form, day);
        match (readings.form, readings.year_first) {
            (DateForm::Digits | DateForm::DayCount, _) => {
                doubts.widen((day, day));
                doubts.counts_days |= readings.form == DateForm::DayCount;
            }
            (DateForm::Plain, _) => {}
            (_, None) => doubts.has_year_last = true,
            // Spreadsheets write `28-Mar-14` by default, so any sign that it is that will do.
            (DateForm::MonthInTheMiddle, Some(other)) if other > self.last_likely => {
                doubts.has_year_last = true;
            }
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
        let mut blocks = self
            .table
            .blocks_with(self.start, std::slice::from_ref(&self.column))
            .map_while(Result::ok);
        blocks.find_map(|block| block.rows().find_map(shown))
    }
}

impl DateDoubts {
    fn widen(&mut self, (first, last): (Date, Date)) {
        let (earliest, latest) = self.bare.unwrap_or((first, last));
        self.bare = Some((earliest.min(first), latest.max(last)));
    }

    fn weigh_conversion(&mut self, form: DateForm, day: Date) {
        let is_text = matches!(form, DateForm::Slashed | DateForm::Dotted);
        match (is_text, day.day() <= MONTHS) {
            (true, false) => self.has_leftover = true,
            (false, true) if day.day() != day.month() => {
                self.swappable = self.swappable.or(Some(day))
            }
            (false, true) => {}
            (true, true) | (false, false) => self.is_not_half_converted = true,
        }
    }

    pub fn add(&mut self, later: &Self) {
        if let Some(range) = later.bare {
            self.widen(range);
        }
        self.counts_days |= later.counts_days;
        self.reversible = self.reversible.or(later.reversible);
        self.has_year_last |= later.has_year_last;
        self.future = self.future.or(later.future);
        self.placeholder = self.placeholder.or(later.placeholder);
        self.swappable = self.swappable.or(later.swappable);
        self.has_leftover |= later.has_leftover;
        self.is_not_half_converted |= later.is_not_half_converted;
    }

    pub fn tell(&self, notes: &mut Notes) {
        self.tell_of_forms(notes);
        if let Some(day) = self.future {
            let doubt = format!("a visit is dated {day}, which is still to come; check the dates");
            notes.warn(NoteKind::Time, doubt);
        }
        if let Some(day) = self.placeholder {
            let doubt = format!("a visit is dated {day}, which programs write for a missing date");
            notes.warn(NoteKind::Time, doubt);
        }
        if let Some(day) =
            self.swappable.filter(|_| self.has_leftover && !self.is_not_half_converted)
        {
            let doubt = format!(
                "day and month may be swapped in dates such as {day}: only those with a day of up to 12 \
                 are real dates, and the rest are text, as when a spreadsheet reads them in the wrong order; \
                 go back to the original file"
            );
            notes.warn(NoteKind::Time, doubt);
        }
    }

    fn tell_of_forms(&self, notes: &mut Notes) {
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
