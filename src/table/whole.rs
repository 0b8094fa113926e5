//! A whole table, and the conventions that it is read by.

use super::blocks::{Blocks, Record};
use super::dates::DateReader;
use super::options::TableOptions;
use super::source::Source;
use super::split::Dialect;
use super::workbook::uncomputed_formula;
use super::{dialect, plain};
use crate::input::InputError;
use crate::scalar::NumberReader;

/// A table, whose rows can be gone through any number of times.
pub(crate) struct Table<'a> {
    pub(super) source: Source<'a>,
    origin: Origin,
    dialect: Dialect,
    /// Where the rows begin.
    start: usize,
    pub numbers: NumberReader,
}

/// Where a table's text came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// It is the file's own.
    Delimited,
    Markdown,
    /// Its cells had spaces between them, so that a blank one left no trace.
    Spaced,
    Workbook {
        epoch_1904: bool,
        has_uncomputed: bool,
    },
}

impl<'a> Table<'a> {
    pub(super) fn new(source: Source<'a>, origin: Origin, options: &TableOptions) -> Self {
        let (dialect, start) = match origin {
            Origin::Delimited => dialect::detect(source.head()),
            _ => (plain::TABS, 0),
        };
        let sample = dialect::sample(&source.head()[start..], dialect);
        let cells = sample.iter().flat_map(|record| &record.cells).map(String::as_str);
        let numbers = NumberReader::new(cells, dialect.delimiter, options.decimal);
        Self { source, origin, dialect, start, numbers }
    }

    /// The rows that are not empty, for a reader that needs only a few.
    pub fn records(&self) -> impl Iterator<Item = Result<Record, InputError>> {
        self.records_from(self.start)
    }

    pub fn records_from(&self, offset: usize) -> impl Iterator<Item = Result<Record, InputError>> {
        self.blocks_from(offset).records()
    }

    /// The text from the row that starts at `offset` on.
    pub fn blocks_from(&self, offset: usize) -> Blocks<'_> {
        Blocks::new(&self.source, offset, self.dialect)
    }

    /// The number of the line that starts at `offset`, and how it begins.
    pub fn line_at(&self, offset: usize) -> (usize, String) {
        self.source.line_at(offset, self.dialect.line_end)
    }

    /// A workbook does not record the blank cells that end a row. In text, they are missing.
    pub fn is_workbook(&self) -> bool {
        matches!(self.origin, Origin::Workbook { .. })
    }

    /// Whether there is no telling, in a row that is short, which of its cells are blank.
    pub fn loses_blanks(&self) -> bool {
        matches!(self.origin, Origin::Spaced)
    }

    /// Whether some cell is a formula with no result.
    pub fn has_uncomputed(&self) -> bool {
        matches!(self.origin, Origin::Workbook { has_uncomputed: true, .. })
    }

    /// Refuses a row in which any cell is.
    pub fn require_computed(&self, record: &Record) -> Result<(), InputError> {
        (0..record.cells.len()).try_for_each(|column| self.require_computed_cell(record, column))
    }

    pub fn require_computed_cell(&self, record: &Record, column: usize) -> Result<(), InputError> {
        match uncomputed_formula(record.cell(column)) {
            Some(problem) if self.has_uncomputed() => Err(problem.on_row(record.offset)),
            _ => Ok(()),
        }
    }

    pub fn dates(&self) -> DateReader {
        DateReader { epoch_1904: matches!(self.origin, Origin::Workbook { epoch_1904: true, .. }) }
    }
}
