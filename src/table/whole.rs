//! A whole table, and the conventions that it is read by.

use super::blocks::{BlockSource, Blocks, Record};
use super::dates::DateReader;
use super::finder::{RowFinder, place_in_frame};
use super::frame::{Frame, Selection};
use super::options::TableOptions;
use super::source::TextSource;
use super::split::Dialect;
use super::workbook::uncomputed_formula;
use super::{dialect, plain};
use crate::input::{InputError, RowPlace};
use crate::scalar::NumberReader;

/// A table, whose rows can be gone through any number of times.
pub(crate) struct Table<'a> {
    pub(super) body: Body<'a>,
    saved_as: SavedAs,
    /// Where the rows begin.
    start: usize,
    pub numbers: NumberReader,
}

pub(super) enum Body<'a> {
    Text(TextSource<'a>, Dialect),
    Frame(&'a dyn Frame),
}

/// The form in which a table was saved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SavedAs {
    /// Its text is the file's own.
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
    pub(super) fn new(source: TextSource<'a>, saved_as: SavedAs, options: &TableOptions) -> Self {
        let (dialect, start) = match saved_as {
            SavedAs::Delimited => dialect::detect(source.head()),
            _ => (plain::TABS, 0),
        };
        let sample = dialect::sample(&source.head()[start..], dialect);
        let cells = sample.iter().flat_map(|record| &record.cells).map(String::as_str);
        let numbers = NumberReader::new(cells, dialect.delimiter, options.decimal);
        Self { body: Body::Text(source, dialect), saved_as, start, numbers }
    }

    /// Its numbers are written with points, whatever its texts have.
    pub(super) fn of_frame(frame: &'a dyn Frame, options: &TableOptions) -> Self {
        let numbers = NumberReader::new(std::iter::empty(), b',', options.decimal);
        Self { body: Body::Frame(frame), saved_as: SavedAs::Delimited, start: 0, numbers }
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
        self.blocks(offset, None)
    }

    /// The same for a reader of only these columns. A frame's others are left blank, and never read.
    pub fn blocks_with<'b>(&'b self, offset: usize, columns: &'b [usize]) -> Blocks<'b> {
        self.blocks(offset, Some(columns))
    }

    fn blocks<'b>(&'b self, offset: usize, columns: Option<&'b [usize]>) -> Blocks<'b> {
        let rows = match &self.body {
            Body::Text(source, dialect) => BlockSource::Text(source, *dialect),
            &Body::Frame(frame) => BlockSource::Frame(Selection { frame, columns }),
        };
        Blocks::new(rows, offset)
    }

    /// Whether a column has floats that are too large to tell whole numbers apart.
    pub fn has_rounded_integers(&self, column: usize) -> bool {
        matches!(self.body, Body::Frame(frame) if frame.has_rounded_integers(column))
    }

    /// Where the row that starts at `offset` is, and how it begins.
    pub fn row_at(&self, offset: usize) -> (RowPlace, String) {
        if let Body::Text(source, dialect) = &self.body {
            return source.row_at(offset, dialect.line_end);
        }
        let record = self.records_from(offset).next().and_then(Result::ok);
        let text = record.map(|record| record.cells.join(", ")).unwrap_or_default();
        (place_in_frame(offset), text)
    }

    /// What can find its rows once it is gone. That takes a copy of a text which is in memory.
    pub fn row_finder(&self) -> RowFinder {
        RowFinder(match &self.body {
            Body::Text(source, dialect) => Some((source.detached(), dialect.line_end)),
            Body::Frame(_) => None,
        })
    }

    /// A workbook does not record the blank cells that end a row. In text, they are missing.
    pub fn is_workbook(&self) -> bool {
        matches!(self.saved_as, SavedAs::Workbook { .. })
    }

    /// Whether there is no telling, in a row that is short, which of its cells are blank.
    pub fn loses_blanks(&self) -> bool {
        matches!(self.saved_as, SavedAs::Spaced)
    }

    /// Whether some cell is a formula with no result.
    pub fn has_uncomputed(&self) -> bool {
        matches!(self.saved_as, SavedAs::Workbook { has_uncomputed: true, .. })
    }

    /// Refuses a row in which any cell is such a formula.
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
        DateReader {
            epoch_1904: matches!(self.saved_as, SavedAs::Workbook { epoch_1904: true, .. }),
        }
    }
}
