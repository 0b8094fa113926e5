//! A table's text in blocks of whole rows, so that a large file is never held at once.

use std::io::Read;

use encoding_rs::UTF_8;
use itertools::Itertools;

use super::source::{Cursor, Source};
use super::split::{Cuts, Dialect, unescape};
use crate::input::InputError;
use crate::input::text::{not_valid, unreadable};
use crate::problem::ErrorKind::{Malformed, TooLarge};

/// The text that one thread takes at a time. It fits the cache, with what is made of it.
const BLOCK_BYTES: usize = 1 << 18;
const MAX_ROW_BYTES: usize = 16 << 20;

pub(crate) struct Blocks<'a> {
    /// `None` once all is read.
    source: Option<Cursor<'a>>,
    dialect: Dialect,
    /// What has been read but is in no block yet, and where it starts in the table's text.
    pending: Vec<u8>,
    offset: usize,
}

pub(crate) struct Block {
    text: String,
    offset: usize,
    cuts: Cuts,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    block: &'a Block,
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
    pub(super) fn new(source: &'a Source<'a>, offset: usize, dialect: Dialect) -> Self {
        Self { source: Some(source.from(offset)), dialect, pending: Vec::new(), offset }
    }

    pub(super) fn records(self) -> impl Iterator<Item = Result<Record, InputError>> {
        self.map_ok(|block| {
            (0..block.lines()).filter_map(move |at| block.row(at).map(Row::to_record))
        })
        .flatten_ok()
    }

    /// Reads up to a block's worth, or twice what is pending if that has no `whole_row`.
    fn read_more(&mut self, whole_row: bool) -> Result<(), InputError> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let pending = self.pending.len();
        let wanted = if whole_row { BLOCK_BYTES.saturating_sub(pending) } else { pending };
        self.pending.reserve_exact(wanted + 1);
        if source.take(wanted as u64).read_to_end(&mut self.pending).map_err(unreadable)? < wanted {
            self.source = None;
            self.pending.push(self.dialect.line_end);
        }
        Ok(())
    }

    fn read_block(&mut self) -> Result<Block, InputError> {
        self.read_more(true)?;
        let mut cuts = self.dialect.split(&self.pending);
        while cuts.length() == 0 {
            if cuts.broken || self.source.is_none() {
                let cause = "a quote that opens in this row is not closed at the end of a cell";
                let remedy = "close it, and double any quote inside the cell";
                return Err(Malformed.because(cause, remedy).on_row(self.offset));
            }
            if self.pending.len() > MAX_ROW_BYTES {
                let cause = "this row is longer than the limit of 16 MB";
                return Err(TooLarge
                    .because(cause, "close any quote that is left open in it")
                    .on_row(self.offset));
            }
            self.read_more(false)?;
            cuts = self.dialect.split(&self.pending);
        }
        let rest = self.pending.split_off(cuts.length());
        let mut text = std::mem::replace(&mut self.pending, rest);
        cuts.escaped.iter().for_each(|cell| unescape(&mut text[cell.clone()]));
        let (text, offset) = (String::from_utf8(text).map_err(|_| not_valid(UTF_8))?, self.offset);
        self.offset += text.len();
        Ok(Block { text, offset, cuts })
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Block, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.source.is_none() && self.pending.is_empty() {
            return None;
        }
        Some(self.read_block().inspect_err(|_| (self.source, self.pending) = (None, Vec::new())))
    }
}

impl Block {
    /// The rows that are not empty.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.lines()).filter_map(|at| self.row(at))
    }

    /// How many rows there are, with the empty ones.
    pub fn lines(&self) -> usize {
        self.cuts.rows.len() - 1
    }

    #[inline(always)]
    fn row(&self, at: usize) -> Option<Row<'_>> {
        let Cuts { cells, rows, .. } = &self.cuts;
        let row = Row { block: self, starts: &cells[rows[at] as usize..=rows[at + 1] as usize] };
        row.is_filled_from(0).then_some(row)
    }
}

impl<'a> Row<'a> {
    /// The cell in a column, without its quotes or the spaces around it. Past the end it is blank.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &'a str {
        let Some(&[start, next, ..]) = self.starts.get(column..) else { return "" };
        let cell = trim(&self.block.text[start as usize..next as usize - 1]);
        match cell.as_bytes() {
            [b'"', .., b'"'] => trim(&cell[1..cell.len() - 1]),
            _ => cell,
        }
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
        (column..self.width()).any(|column| !self.cell(column).is_empty())
    }

    /// Where it starts in the table's text.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.block.offset + self.starts[0] as usize
    }

    fn to_record(self) -> Record {
        let cells = (0..self.width()).map(|column| self.cell(column).to_owned()).collect();
        Record {
            offset: self.offset(),
            end: self.block.offset + self.starts[self.width()] as usize,
            cells,
        }
    }
}

impl Record {
    /// The cell in a column, which is blank past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// How many cells are not blank.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

#[inline(always)]
fn trim(cell: &str) -> &str {
    match (cell.as_bytes().first(), cell.as_bytes().last()) {
        (Some(b'!'..=b'~'), Some(b'!'..=b'~')) => cell,
        _ => trim_spaces(cell),
    }
}

fn trim_spaces(cell: &str) -> &str {
    cell.trim_matches(|letter: char| {
        letter.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&letter)
    })
}
