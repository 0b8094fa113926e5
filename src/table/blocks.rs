//! A table's text in blocks of whole rows, so that a large file is never held at once.

use std::ops::Range;

use encoding_rs::UTF_8;
use itertools::Itertools;

use super::frame::{Selection, write_rows};
use super::source::TextSource;
use super::split::{Cuts, Dialect, unescape};
use crate::diagnostics::ErrorKind::{Malformed, TooLarge};
use crate::input::InputError;
use crate::input::text::{not_valid, unreadable};

/// The text that one thread takes at a time. It fits the cache, with what is made of it.
const BLOCK_BYTES: usize = 1 << 18;
/// The same for a reader that needs only a few rows.
const FEW_BYTES: usize = 1 << 14;
/// A longer row is most likely a quote that never closes.
const MAX_ROW_BYTES: usize = 16 << 20;
/// About how long the row of a frame is, as text.
const USUAL_ROW_BYTES: usize = 64;

/// What blocks are made from.
#[derive(Clone, Copy)]
pub(super) enum BlockSource<'a> {
    Text(&'a TextSource<'a>, Dialect),
    Frame(Selection<'a>),
}

pub(crate) struct Blocks<'a> {
    rows: BlockSource<'a>,
    /// Where the next block starts, and how long it is meant to be.
    offset: usize,
    size: usize,
}

/// A block that is yet to be made, if any thread can do that. A text's must be read in order.
pub(crate) enum Draft<'a> {
    Read(Result<Block, InputError>),
    /// The rows of these numbers.
    OfFrame(Selection<'a>, Range<usize>),
}

/// Some whole rows, split into cells.
pub(crate) struct Block {
    text: String,
    offset: usize,
    cuts: Cuts,
    /// Whether offsets count rows, as in a frame, and not bytes.
    counts_rows: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// The block's text.
    text: &'a str,
    offset: usize,
    /// Where each cell starts in the block, and then where one more would.
    starts: &'a [u32],
}

/// A row that is kept, for a reader that needs only a few.
#[derive(Clone)]
pub(crate) struct Record {
    /// Where it starts in the text, and where the next does.
    pub offset: usize,
    pub end: usize,
    pub cells: Vec<String>,
}

impl<'a> Blocks<'a> {
    /// The text from `offset` on, where a row starts.
    pub(super) fn new(rows: BlockSource<'a>, offset: usize) -> Self {
        Self { rows, offset, size: BLOCK_BYTES }
    }

    pub(super) fn records(self) -> impl Iterator<Item = Result<Record, InputError>> {
        Self { size: FEW_BYTES, ..self }
            .map_ok(|block| (0..block.lines()).filter_map(move |at| block.record(at)))
            .flatten_ok()
    }

    /// The whole rows in the next `size` bytes, or in more if the first row is longer.
    fn read_block(
        &self,
        source: &TextSource,
        dialect: Dialect,
        size: usize,
    ) -> Result<Block, InputError> {
        let mut text = source.read(self.offset, size).map_err(unreadable)?;
        let is_last = text.len() < size;
        if is_last {
            // The last row may have no line end of its own.
            text.push(dialect.line_end);
        }
        let cuts = dialect.split(&text);
        if cuts.length() > 0 {
            text.truncate(cuts.length());
            cuts.escaped.iter().for_each(|cell| unescape(&mut text[cell.clone()]));
            let text = String::from_utf8(text).map_err(|_| not_valid(UTF_8))?;
            return Ok(Block { text, offset: self.offset, cuts, counts_rows: false });
        }
        let problem = if cuts.broken || is_last {
            let cause = "a quote that opens in this row is not closed at the end of a cell";
            Malformed.because(cause, "close it, and double any quote inside the cell")
        } else if size >= MAX_ROW_BYTES {
            TooLarge.because(
                "this row is longer than the limit of 16 MB",
                "close any quote that is open in it",
            )
        } else {
            return self.read_block(source, dialect, 2 * size);
        };
        Err(problem.on_row(self.offset))
    }

    pub fn drafts(mut self) -> impl Iterator<Item = Draft<'a>> {
        std::iter::from_fn(move || self.next_draft())
    }

    fn next_draft(&mut self) -> Option<Draft<'a>> {
        crate::diagnostics::interrupt::poll();
        match self.rows {
            BlockSource::Text(source, dialect) if self.offset < source.len() => {
                let block = self.read_block(source, dialect, self.size);
                // Nothing is read after an error.
                self.offset =
                    block.as_ref().map_or(usize::MAX, |read| read.offset_of(read.lines()));
                Some(Draft::Read(block))
            }
            BlockSource::Frame(selection @ Selection { frame, .. })
                if self.offset <= frame.height() =>
            {
                let first = self.offset;
                self.offset = (first + self.size / USUAL_ROW_BYTES).min(frame.height() + 1);
                Some(Draft::OfFrame(selection, first..self.offset))
            }
            _ => None,
        }
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Block, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_draft().map(Draft::finish)
    }
}

impl Draft<'_> {
    pub fn finish(self) -> Result<Block, InputError> {
        match self {
            Self::Read(block) => block,
            Self::OfFrame(selection, rows) => {
                let offset = rows.start;
                let (text, cuts) = write_rows(selection, rows)?;
                let text = String::from_utf8(text).map_err(|_| not_valid(UTF_8))?;
                Ok(Block { text, offset, cuts, counts_rows: true })
            }
        }
    }
}

impl Block {
    /// The rows that are not empty.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.lines()).filter_map(
            #[inline(always)]
            |at| self.row(at),
        )
    }

    pub fn has_line_break_in_a_cell(&self) -> bool {
        let text = self.text.as_bytes();
        match text.last() {
            // Each row ends in one such byte.
            Some(&line_end) if !self.counts_rows => {
                memchr::memchr_iter(line_end, text).count() > self.lines()
            }
            _ => memchr::memchr2(b'\n', b'\r', text).is_some(),
        }
    }

    /// Its rows, in blocks of at most so many.
    pub fn pieces(&self, most: usize) -> impl Iterator<Item = Self> {
        let firsts = (0..self.lines()).step_by(most);
        firsts.map(move |first| self.piece(first..self.lines().min(first + most)))
    }

    fn piece(&self, lines: Range<usize>) -> Self {
        let rows = &self.cuts.rows[lines.start..=lines.end];
        let cells = &self.cuts.cells[rows[0] as usize..=rows[lines.len()] as usize];
        let text = &self.text[cells[0] as usize..cells[cells.len() - 1] as usize];
        let from_zero = |places: &[u32]| places.iter().map(|place| place - places[0]).collect();
        Self {
            text: text.to_owned(),
            offset: self.offset_of(lines.start),
            cuts: Cuts {
                cells: from_zero(cells),
                rows: from_zero(rows),
                escaped: Vec::new(),
                broken: false,
            },
            counts_rows: self.counts_rows,
        }
    }

    /// How many rows there are, with the empty ones.
    pub fn lines(&self) -> usize {
        self.cuts.rows.len() - 1
    }

    #[inline(always)]
    fn row(&self, at: usize) -> Option<Row<'_>> {
        let Cuts { cells, rows, .. } = &self.cuts;
        let row = Row {
            text: &self.text,
            offset: self.offset_of(at),
            starts: &cells[rows[at] as usize..=rows[at + 1] as usize],
        };
        row.is_filled_from(0).then_some(row)
    }

    /// Where a row starts in the table, or where one more would.
    #[inline(always)]
    fn offset_of(&self, at: usize) -> usize {
        let Cuts { cells, rows, .. } = &self.cuts;
        self.offset + if self.counts_rows { at } else { cells[rows[at] as usize] as usize }
    }

    fn record(&self, at: usize) -> Option<Record> {
        let row = self.row(at)?;
        let cells = (0..row.width()).map(|column| row.cell(column).to_owned()).collect();
        Some(Record { offset: row.offset, end: self.offset_of(at + 1), cells })
    }
}

impl<'a> Row<'a> {
    /// The cell in a column, without its quotes or the spaces around it. Past the end it is blank.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &'a str {
        let Some(&[start, next, ..]) = self.starts.get(column..) else { return "" };
        let cell = trim(&self.text[start as usize..next as usize - 1]);
        match cell.as_bytes() {
            [b'"', .., b'"'] => trim(&cell[1..cell.len() - 1]),
            _ => cell,
        }
    }

    /// A cell of one to eight bytes, quoted or not, as the highest bytes of a word that the digit 0
    /// fills up. Any other gives a word that is no number.
    #[inline(always)]
    pub fn short_cell(&self, column: usize) -> u64 {
        let Some(&[start, next, ..]) = self.starts.get(column..) else { return 0 };
        let text = self.text.as_bytes();
        // A cell ends before the next starts, so nothing wraps.
        let mut start = start as usize;
        let mut end = (next as usize).wrapping_sub(1);
        if let Some([.., b'\r' | b'"']) = text.get(..end) {
            end -= usize::from(text[start..end].ends_with(b"\r"));
            if let [b'"', .., b'"'] = text[start..end] {
                start += 1;
                end -= 1;
            }
        }
        let length = end.wrapping_sub(start);
        let (Some(&bytes), 1..=8) = (text[..end].last_chunk(), length) else { return 0 };
        // Those are the eight bytes that end with the cell. The ones before it give way to zeros.
        let own_bytes = u64::MAX << (64 - 8 * length);
        u64::from_le_bytes(bytes) & own_bytes | u64::from_le_bytes([b'0'; 8]) & !own_bytes
    }

    /// The column, if there is one and the row is not blank there.
    #[inline(always)]
    pub fn filled(&self, column: Option<usize>) -> Option<usize> {
        if self.cell(column?).is_empty() { None } else { column }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is anything in this column, or a later one.
    #[inline(always)]
    pub fn is_filled_from(&self, column: usize) -> bool {
        for column in column..self.width() {
            if !self.cell(column).is_empty() {
                return true;
            }
        }
        false
    }

    /// Where it starts in the table's text.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl Record {
    /// The cell in a column, which is blank past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The column after the last that is not blank.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// How many cells are not blank.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Most cells begin and end with a visible ASCII character, and need no more than that look.
#[inline(always)]
fn trim(cell: &str) -> &str {
    match (cell.as_bytes().first(), cell.as_bytes().last()) {
        (Some(b'!'..=b'~'), Some(b'!'..=b'~')) => cell,
        _ => trim_spaces(cell),
    }
}

/// A byte-order mark, a zero-width space and the end-of-file mark of DOS count as spaces.
fn trim_spaces(cell: &str) -> &str {
    cell.trim_matches(|letter: char| {
        letter.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&letter)
    })
}
