//! Finding a table's header, and its columns by their headings.

use itertools::Itertools;

use super::headings::{FACILITY, identifies_facility, is_usual};
use crate::diagnostics::ErrorKind::{Ambiguous, Empty, Malformed, UnknownName};
use crate::diagnostics::{Problem, did_you_mean, quoted, say};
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
        Self::first_with(table, |row| row.facility_column(facility).filter(|_| row.is_wide()))
    }

    /// The same for a register of sites, which may have no other column.
    pub(super) fn of_register(table: &Table, facility: Option<&str>) -> Result<Self, InputError> {
        Self::first_with(table, |row| row.site_column(facility))
    }

    /// `facilities` gives the column of facilities that a row heads, if it heads one.
    fn first_with(
        table: &Table,
        facilities: impl Fn(&Self) -> Option<usize>,
    ) -> Result<Self, InputError> {
        let mut rows = table.records().take(MAX_TITLE_ROWS).map_ok(Self::of);
        let mut likeliest = None::<Self>;
        while let Some(mut header) = rows.next().transpose()? {
            if facilities(&header).is_some() {
                // Where headings are merged over two rows, the lower one has them all.
                while let Some(Ok(lower)) = rows.next()
                    && lower.repeats(&header, &facilities)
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
        self.is_wide() && self.facility_column(named).is_some()
    }

    /// A table of inspections has a facility, a time and a state at the least.
    fn is_wide(&self) -> bool {
        self.width() > 2
    }

    /// A register's column of facilities. A heading that the user named may be the table's alone.
    pub(super) fn site_column(&self, named: Option<&str>) -> Option<usize> {
        let usual = || FACILITY.iter().find_map(|usual| self.facility_column(Some(usual)));
        let headings = self.record.cells.iter();
        let mut identifiers = headings.positions(|heading| identifies_facility(heading));
        named
            .and_then(|_| self.facility_column(named))
            .or_else(usual)
            .or_else(|| identifiers.next())
    }

    fn facility_column(&self, named: Option<&str>) -> Option<usize> {
        match named.map(folded) {
            Some(named) => self.folded.iter().position(|heading| *heading == named),
            None => self.folded.iter().position(|heading| FACILITY.contains(&heading.as_str())),
        }
    }

    /// Whether it heads the facilities just as the row above does.
    fn repeats(&self, upper: &Self, facilities: impl Fn(&Self) -> Option<usize>) -> bool {
        let column = facilities(upper);
        facilities(self).is_some()
            && column.is_some_and(|at| self.record.cell(at) == upper.record.cell(at))
    }

    /// A column's heading, as a message shows it.
    pub fn quoted(&self, column: usize) -> String {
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

    /// Puts the column and the cell before a cause such as "is not a number".
    #[cold]
    pub fn in_cell(&self, column: usize, cell: &str, mut problem: Box<Problem>) -> Box<Problem> {
        let cell = if cell.is_empty() { "a blank".to_owned() } else { quoted(cell) };
        let heading = self.quoted(column);
        problem.cause = say!(format!("in the column {heading}, {cell} "), problem.cause);
        problem
    }
}

/// That a row has so many cells, under a header of this width.
#[cold]
pub(super) fn wrong_width(cells: usize, width: usize) -> Box<Problem> {
    Malformed.because(
        format!("the row has {cells} cells, and the header has {width}"),
        "complete or remove the row, and put quotes around a cell that holds the delimiter",
    )
}
