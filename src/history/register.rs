//! A register of sites: a table with a row for each facility that is operating.

use std::fmt;

use super::header::{Header, wrong_width};
use crate::diagnostics::ErrorKind::{Empty, Malformed, TooLarge};
use crate::diagnostics::{Loaded, Problem, say, setting};
use crate::input::{InputError, RowPlace};
use crate::scalar::NumberReader;
use crate::table::{Purpose, Record, RowFinder, Table, TableOptions};

const MAX_COLUMNS: usize = 1000;
/// A cell must fit a workbook's, which holds 32,767 characters.
const MAX_CELL_BYTES: usize = 30_000;

/// Its cells as they are written. Which column identifies a site depends on the table beside it.
pub(crate) struct Register {
    /// What messages call it.
    pub name: String,
    pub header: Header,
    /// A site is known by its place among these.
    pub rows: Vec<Record>,
    pub numbers: NumberReader,
    /// The columns of floats that are too large to tell whole numbers apart.
    pub(super) rounded_columns: Vec<usize>,
    finder: RowFinder,
}

impl Register {
    /// Gives `open` the purpose of reading one. `facility` is the heading that the user named, if any.
    pub fn read(
        name: &str,
        options: &TableOptions,
        facility: Option<&str>,
        open: impl FnOnce(Purpose<Self>) -> Result<Loaded<Self>, InputError>,
    ) -> Result<Loaded<Self>, InputError> {
        open(Purpose {
            options,
            fits: &|table| {
                Header::of_register(table, facility)
                    .is_ok_and(|header| header.site_column(facility).is_some())
            },
            interpret: &|table, _| Self::of_table(name, table, facility),
        })
    }

    fn of_table(name: &str, table: &Table, facility: Option<&str>) -> Result<Self, InputError> {
        let header = Header::of_register(table, facility)?;
        if header.site_column(facility).is_none() {
            return Err(header.error(no_column_of_sites()));
        }
        let width = header.record.cells.len();
        if width > MAX_COLUMNS {
            let cause = format!("the register has {width} columns, and the limit is {MAX_COLUMNS}");
            return Err(header.error(TooLarge.because(cause, "remove those that are not needed")));
        }
        let rows: Vec<_> = table.records_from(header.record.end).collect::<Result<_, _>>()?;
        if rows.is_empty() {
            let remedy = "give it a row for each facility, below the header";
            return Err(header.error(Empty.because("the register has no site", remedy)));
        }
        for row in [&header.record].into_iter().chain(&rows) {
            table.require_computed(row)?;
            require_shape(row, width, table).map_err(|problem| problem.on_row(row.offset))?;
        }
        Ok(Self {
            name: name.to_owned(),
            header,
            rows,
            numbers: table.numbers.clone(),
            rounded_columns: (0..width).filter(|&at| table.has_rounded_integers(at)).collect(),
            finder: table.row_finder(),
        })
    }

    pub(super) fn place_of(&self, site: usize) -> RowPlace {
        self.finder.row_at(self.rows[site].offset).0
    }

    /// The error that a site's row has a problem.
    pub fn error_at(&self, site: usize, problem: Box<Problem>) -> InputError {
        self.locate(problem.on_row(self.rows[site].offset))
    }

    /// Makes an error the register's, though it is met while another table is read.
    pub fn locate(&self, error: InputError) -> InputError {
        error.showing_row(|offset| self.finder.row_at(offset)).in_other_file(&self.name)
    }
}

pub(super) fn no_column_of_sites() -> Box<Problem> {
    Malformed.because(
        "the register's header has no column `facility` or `FEI Number`",
        say!(
            "head its identifiers so, or as the table's are headed with ",
            setting("facility_column")
        ),
    )
}

/// Every cell is used, so a row must be as wide as the header.
fn require_shape(row: &Record, width: usize, table: &Table) -> Result<(), Box<Problem>> {
    if row.width() > width || row.cells.len() < width && !table.is_workbook() {
        return Err(wrong_width(row.cells.len(), width));
    }
    if let Some(column) = row.cells.iter().position(|cell| cell.len() > MAX_CELL_BYTES) {
        let cause = format!("the cell in column {} has over {MAX_CELL_BYTES} bytes", column + 1);
        return Err(TooLarge.because(cause, "shorten it, or close any quote that is open in it"));
    }
    Ok(())
}

impl fmt::Debug for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Register").field("name", &self.name).finish_non_exhaustive()
    }
}
