//! Finding a table's header, and its columns by their headings.

use itertools::Itertools;

use super::headings::{FACILITY, is_usual};
use crate::diagnostics::ErrorKind::{Ambiguous, Empty, UnknownName};
use crate::diagnostics::{Problem, did_you_mean, quoted};
use crate::input::InputError;
use crate::table::{Record, Table, folded};

/// How far down a table its header is looked for.
const MAX_TITLE_ROWS: usize = 50;

pub(crate) struct Header {
    pub record: Record,
    /// Its headings, without their case, spacing or punctuation.
    pub folded: Vec<String>,
}

impl Header {
    /// Whether the table has a row that heads a column of facilities.
    pub fn is_in(table: &Table, facility: Option<&str>) -> bool {
        Self::find(table, facility).is_ok_and(|header| header.has_facilities(facility))
    }

    /// The first row that does, or else the first that is most like a header.
    pub fn find(table: &Table, facility: Option<&str>) -> Result<Self, InputError> {
        let mut rows = table.records().take(MAX_TITLE_ROWS).map_ok(Self::of);
        let mut likeliest = None::<Self>;
        while let Some(mut header) = rows.next().transpose()? {
            if header.has_facilities(facility) {
                // Where headings are merged over two rows, the lower one has them all.
                while let Some(Ok(lower)) = rows.next()
                    && lower.repeats(&header, facility)
                {
                    header = lower;
                }
                return Ok(header);
            }
            if likeliest.as_ref().is_none_or(|likeliest| header.likeness() > likeliest.likeness()) {
                likeliest = Some(header);
            }
        }
        likeliest.ok_or_else(|| Empty.because("is empty", "check the file").into())
    }

    fn of(record: Record) -> Self {
        Self { folded: record.cells.iter().map(|heading| folded(heading)).collect(), record }
    }

    /// How many headings it has. A title that is merged across the table is one.
    fn width(&self) -> usize {
        self.record.cells.iter().filter(|cell| !cell.is_empty()).dedup().count()
    }

    /// How many usual headings it has, and then its width. R and pandas leave the corner blank
    /// above their row names, and that is a heading too.
    fn likeness(&self) -> (usize, usize) {
        let usual = self.folded.iter().filter(|heading| is_usual(heading)).count();
        let has_corner = self.record.cell(0).is_empty() && self.width() > 1;
        (if self.width() > 1 { usual } else { 0 }, self.width() + usize::from(has_corner))
    }

    pub fn has_facilities(&self, named: Option<&str>) -> bool {
        // A table of inspections has a facility, a time and a state at the least.
        self.width() > 2 && self.facility_column(named).is_some()
    }

    fn facility_column(&self, named: Option<&str>) -> Option<usize> {
        match named.map(folded) {
            Some(named) => self.folded.iter().position(|heading| *heading == named),
            None => self.folded.iter().position(|heading| FACILITY.contains(&heading.as_str())),
        }
    }

    /// Whether it heads the facilities just as the row above does.
    fn repeats(&self, upper: &Self, named: Option<&str>) -> bool {
        let column = upper.facility_column(named);
        self.has_facilities(named)
            && column.is_some_and(|at| self.record.cell(at) == upper.record.cell(at))
    }

    /// A column's heading, as a message shows it.
    pub(super) fn quoted(&self, column: usize) -> String {
        quoted(self.record.cell(column))
    }

    /// The column with a heading, which is given folded.
    pub fn headed(&self, heading: &str) -> Result<Option<usize>, InputError> {
        self.folded.iter().positions(|known| known == heading).at_most_one().map_err(|_| {
            let cause = format!("two columns are headed {}", quoted(heading));
            self.error(Ambiguous.because(cause, "remove or rename one"))
        })
    }

    /// The column with the first of these headings that any has. They are given folded.
    pub fn first_headed(&self, headings: &[&str]) -> Result<Option<usize>, InputError> {
        headings.iter().find_map(|heading| self.headed(heading).transpose()).transpose()
    }

    /// The column that the user named.
    pub(super) fn named(&self, name: &str) -> Result<usize, InputError> {
        self.headed(&folded(name))?.ok_or_else(|| {
            let cause = format!("there is no column {}", quoted(name));
            self.error(UnknownName.because(cause, did_you_mean(name, &self.record.cells)))
        })
    }

    pub fn error(&self, problem: Box<Problem>) -> InputError {
        problem.on_row(self.record.offset)
    }
}
