//! A table that another program holds in memory, such as a data frame.
//!
//! Its cells are written out as text, a block at a time, and read by the same rules as a file's.
//! In place of an offset in a text, a row has its number: the headings are row 0.

use std::ops::Range;

use super::options::TableOptions;
use super::split::Cuts;
use crate::problem::ErrorKind::{Ambiguous, Empty, TooLarge};
use crate::problem::{Problem, say, setting};
use crate::scalar::{DecimalMark, push_shortest, push_whole};

/// The most rows in a frame.
const MAX_HEIGHT: usize = 100_000_000;
/// The most text in the few thousand rows of one block.
const MAX_BLOCK_BYTES: usize = 1 << 30;

/// Headings, and rows of as many cells.
pub trait Frame: Send + Sync {
    /// One for each column.
    fn headings(&self) -> &[String];

    /// How many rows there are below the headings.
    fn height(&self) -> usize;

    /// Writes the rows at these positions.
    fn write_rows(&self, positions: Range<usize>, cells: &mut Cells);
}

/// A block of rows, as it is written.
pub struct Cells {
    pub(super) text: Vec<u8>,
    pub(super) cuts: Cuts,
}

pub(super) fn require_readable(
    frame: &dyn Frame,
    options: &TableOptions,
) -> Result<(), Box<Problem>> {
    if frame.height() == 0 || frame.headings().is_empty() {
        Err(Empty.because("is empty", "check the step that made it"))
    } else if frame.height() > MAX_HEIGHT {
        Err(TooLarge.because(format!("has more than {MAX_HEIGHT} rows"), "split it"))
    } else if options.decimal == Some(DecimalMark::Comma) {
        // The float 1.125 would be read as a thousand and more.
        let remedy = say!("leave out ", setting("decimal"), ", and convert such texts to numbers");
        Err(Ambiguous.because("cannot have decimal commas, since its floats have points", remedy))
    } else {
        Ok(())
    }
}

impl Cells {
    /// The rows of these numbers.
    pub(super) fn of(frame: &dyn Frame, rows: Range<usize>) -> Result<Self, Box<Problem>> {
        let count = rows.len() * frame.headings().len();
        let mut cuts = Cuts { cells: vec![0], rows: vec![0], escaped: Vec::new(), broken: false };
        cuts.cells.reserve(count);
        let mut cells = Self { text: Vec::with_capacity(8 * count), cuts };
        if rows.start == 0 {
            frame.headings().iter().for_each(|heading| cells.push_text(heading));
            cells.end_row();
        }
        frame.write_rows(rows.start.saturating_sub(1)..rows.end - 1, &mut cells);
        if cells.text.len() > MAX_BLOCK_BYTES {
            let cause = format!("{} of its rows have more than 1 GB of text", rows.len());
            return Err(TooLarge.because(cause, "leave out its long columns"));
        }
        Ok(cells)
    }

    /// A missing value is an empty text.
    #[inline(always)]
    pub fn push_text(&mut self, text: &str) {
        if text.bytes().any(|byte| byte == b'"') {
            // One pair of quotes is taken off a cell as it is read.
            self.text.extend(format!("\"{text}\"").bytes());
        } else {
            self.text.extend_from_slice(text.as_bytes());
        }
        self.end_cell();
    }

    /// A float means its shortest decimal form, and NaN is a missing value.
    #[inline(always)]
    pub fn push_float(&mut self, number: f64) {
        if !number.is_nan() {
            push_shortest(&mut self.text, number);
        }
        self.end_cell();
    }

    /// An integer keeps all its digits, which a float might not.
    #[inline(always)]
    pub fn push_integer(&mut self, number: i64) {
        if number < 0 {
            self.text.push(b'-');
        }
        push_whole(&mut self.text, number.unsigned_abs());
        self.end_cell();
    }

    /// Follows the last cell of each row.
    #[inline(always)]
    pub fn end_row(&mut self) {
        self.cuts.rows.push(self.cuts.cells.len() as u32 - 1);
    }

    /// A block that is too long for these offsets is refused before they are used.
    #[inline(always)]
    fn end_cell(&mut self) {
        self.text.push(b',');
        self.cuts.cells.push(self.text.len() as u32);
    }
}
