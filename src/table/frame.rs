//! A table that another program holds in memory, such as a data frame.
//!
//! Its cells are written out as text, a block at a time, and read by the same rules as a file's.
//! In place of an offset in a text, a row has its number: the headings are row 0.

use std::ops::Range;

use itertools::izip;
use pulp::{Simd, WithSimd};

use super::options::TableOptions;
use super::split::Cuts;
use crate::diagnostics::ErrorKind::{Ambiguous, Empty, TooLarge, Unreadable};
use crate::diagnostics::{Problem, quoted, say, setting};
use crate::scalar::{DecimalMark, push_shortest, push_whole, shortest_word};

/// The most rows in a frame.
const MAX_HEIGHT: usize = 100_000_000;
/// The most text in the few thousand rows of one block.
const MAX_BLOCK_BYTES: usize = 1 << 30;
/// A copy of this fixed length is quicker than a shorter one whose length is not known.
const COPIED_AT_ONCE: usize = 16;

/// Headings, and a column under each.
pub trait Frame: Send + Sync {
    /// One for each column.
    fn headings(&self) -> &[String];

    /// How many rows there are below the headings.
    fn height(&self) -> usize;

    /// Adds the cells that a column has at these positions, or says why it cannot.
    ///
    /// Every column is asked for a few hundred rows, and only those that are used for more.
    fn write_column(
        &self,
        column: usize,
        positions: Range<usize>,
        cells: &mut Cells,
    ) -> Result<(), String>;

    /// Whether a column has floats that are too large to tell whole numbers apart.
    fn has_rounded_integers(&self, column: usize) -> bool;
}

/// A frame, and the columns that are wanted of it, unless they all are.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub(super) frame: &'a dyn Frame,
    pub(super) columns: Option<&'a [usize]>,
}

/// The cells of some rows, a column at a time.
pub struct Cells {
    /// For each, its text as the low bytes of a word, or 0 if its text is in `spilled` instead.
    words: Vec<u64>,
    spilled: Vec<u8>,
    /// Where the text of each spilled cell starts, and then where one more would.
    starts: Vec<usize>,
}

/// Floats, and the words to append them to. It is compiled for each processor.
struct ShortFloats<'a>(&'a [f64], &'a mut Vec<u64>);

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

/// The rows of these numbers as a text, with where its cells are.
pub(super) fn write_rows(
    Selection { frame, columns: wanted }: Selection,
    rows: Range<usize>,
) -> Result<(Vec<u8>, Cuts), Box<Problem>> {
    let mut columns = Vec::new();
    for column in 0..frame.headings().len() {
        let is_wanted = wanted.is_none_or(|wanted| wanted.contains(&column));
        columns.push(if is_wanted {
            Cells::of_column(frame, column, &rows)?
        } else {
            Cells::blank(rows.len())
        });
    }
    // A word has up to eight bytes, and a delimiter follows it.
    let room = columns.iter().map(|cells| 9 * rows.len() + cells.spilled.len()).sum();
    if room > MAX_BLOCK_BYTES {
        let cause = format!("{} of its rows have more than 1 GB of text", rows.len());
        return Err(TooLarge.because(cause, "leave out its long columns"));
    }
    Ok(interleave(&columns, rows.len(), room))
}

/// Lays the columns out row by row, in a text of at most `room` bytes.
fn interleave(columns: &[Cells], height: usize, room: usize) -> (Vec<u8>, Cuts) {
    let mut text = vec![0; room];
    let mut length = 0;
    let width = columns.len();
    let mut cells = vec![0; width * height + 1];
    let mut spills_taken = vec![0; width];
    for (row, ends) in cells[1..].chunks_exact_mut(width).enumerate() {
        for (column, taken, end) in izip!(columns, &mut spills_taken, ends) {
            length += column.copy_cell(row, taken, &mut text[length..]);
            text[length] = b',';
            length += 1;
            *end = length as u32;
        }
    }
    text.truncate(length);
    let rows = (0..=height).map(|row| (row * width) as u32).collect();
    (text, Cuts { cells, rows, escaped: Vec::new(), broken: false })
}

impl Cells {
    /// A column's cells in the rows of these numbers.
    fn of_column(
        frame: &dyn Frame,
        column: usize,
        rows: &Range<usize>,
    ) -> Result<Self, Box<Problem>> {
        let words = Vec::with_capacity(rows.len());
        let mut cells = Self { words, spilled: Vec::new(), starts: vec![0] };
        if rows.start == 0 {
            cells.push_text(&frame.headings()[column]);
        }
        let positions = rows.start.saturating_sub(1)..rows.end - 1;
        frame.write_column(column, positions, &mut cells).map_err(|why| {
            let heading = quoted(&frame.headings()[column]);
            let cause = format!("the column {heading} cannot be read: {why}");
            Unreadable.because(cause, "convert it to text or numbers, or leave it out")
        })?;
        // The copy of the last cell may run past its end.
        cells.spilled.extend([0; COPIED_AT_ONCE]);
        Ok(cells)
    }

    fn blank(height: usize) -> Self {
        Self {
            words: vec![0; height],
            spilled: vec![0; COPIED_AT_ONCE],
            starts: vec![0; height + 1],
        }
    }

    /// A missing value is an empty text.
    #[inline(always)]
    pub fn push_text(&mut self, text: &str) {
        if text.bytes().any(|byte| byte == b'"') {
            // One pair of quotes is taken off a cell as it is read.
            self.spilled.extend(format!("\"{text}\"").bytes());
        } else {
            self.spilled.extend_from_slice(text.as_bytes());
        }
        self.words.push(0);
        self.starts.push(self.spilled.len());
    }

    /// An integer keeps all its digits, which a float might not.
    #[inline(always)]
    pub fn push_integer(&mut self, number: i64) {
        if number < 0 {
            self.spilled.push(b'-');
        }
        push_whole(&mut self.spilled, number.unsigned_abs());
        self.words.push(0);
        self.starts.push(self.spilled.len());
    }

    /// A float means its shortest decimal form, and NaN is a missing value.
    pub fn push_floats(&mut self, numbers: &[f64]) {
        let first = self.words.len();
        pulp::Arch::new().dispatch(ShortFloats(numbers, &mut self.words));
        let unwritten = numbers.iter().zip(&self.words[first..]).filter(|(_, word)| **word == 0);
        for (&number, _) in unwritten {
            if !number.is_nan() {
                push_shortest(&mut self.spilled, number);
            }
            self.starts.push(self.spilled.len());
        }
    }

    /// Copies a row's text, perhaps with some bytes to spare, and gives its length.
    /// `taken` counts the spilled cells above it.
    #[inline(always)]
    fn copy_cell(&self, row: usize, taken: &mut usize, text: &mut [u8]) -> usize {
        let word = self.words[row];
        if word != 0 {
            text[..8].copy_from_slice(&word.to_le_bytes());
            return 8 - word.leading_zeros() as usize / 8;
        }
        let start = self.starts[*taken];
        let end = self.starts[*taken + 1];
        *taken += 1;
        if end - start <= COPIED_AT_ONCE {
            text[..COPIED_AT_ONCE].copy_from_slice(&self.spilled[start..][..COPIED_AT_ONCE]);
        } else {
            text[..end - start].copy_from_slice(&self.spilled[start..end]);
        }
        end - start
    }
}

impl WithSimd for ShortFloats<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self(numbers, words) = self;
        let first = words.len();
        words.resize(first + numbers.len(), 0);
        for (word, &number) in words[first..].iter_mut().zip(numbers) {
            *word = shortest_word(number);
        }
    }
}
