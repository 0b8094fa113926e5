//! A stretch of text with no quotes and equally wide rows, split into cells all at once.

use super::records::{Cells, trim};
use super::words::Words;

/// How many bytes are searched together: one for each bit of a word.
const BLOCK: usize = 64;
/// How many rows stay in the nearest cache while each of their columns is visited.
const TILE: usize = 128;

pub(crate) struct Grid<'a> {
    text: &'a str,
    /// Where the text starts in its file.
    offset: usize,
    width: usize,
    /// Where each cell starts, and then where one more would.
    starts: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct GridRow<'a> {
    grid: &'a Grid<'a>,
    first_cell: usize,
}

impl<'a> Grid<'a> {
    /// The grid, if the text has no quote and is whole lines of `width` cells.
    pub fn new(text: &'a str, offset: usize, delimiter: u8, width: usize) -> Option<Self> {
        let bytes = text.as_bytes();
        if !text.ends_with('\n') || memchr::memchr(b'"', bytes).is_some() {
            return None;
        }
        let cells = memchr::memchr_iter(b'\n', bytes).count().checked_mul(width)?;
        if cells > bytes.len() {
            return None;
        }
        let starts = crate::fast::vectorized(
            #[inline(always)]
            || cell_starts(bytes, delimiter, cells),
        )?;
        let ends_line = |&next: &u32| bytes[next as usize - 1] == b'\n';
        let is_even = starts[width..].iter().step_by(width).all(ends_line);
        is_even.then_some(Self { text, offset, width, starts })
    }

    pub fn height(&self) -> usize {
        (self.starts.len() - 1) / self.width
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> GridRow<'_> {
        GridRow { grid: self, first_cell: row * self.width }
    }

    /// The cells of some rows in each of some columns, untrimmed.
    pub fn words(&self, rows: &[u32], columns: &[usize]) -> Vec<Words> {
        let blank = |_| Words { words: vec![0; rows.len()], lengths: vec![0; rows.len()] };
        let mut all: Vec<Words> = columns.iter().map(blank).collect();
        for (tile, rows) in rows.chunks(TILE).enumerate() {
            for (Words { words, lengths }, &column) in all.iter_mut().zip(columns) {
                self.fill(rows, column, &mut words[tile * TILE..], &mut lengths[tile * TILE..]);
            }
        }
        all
    }

    fn fill(&self, rows: &[u32], column: usize, words: &mut [u64], lengths: &mut [u8]) {
        let (bytes, starts, width) = (self.text.as_bytes(), &self.starts[column..], self.width);
        for ((word, length), &row) in words.iter_mut().zip(lengths).zip(rows) {
            // `new` has made sure that nothing wraps.
            let at = (row as usize).wrapping_mul(width);
            let (start, end) = (starts[at] as usize, (starts[at + 1] as usize).wrapping_sub(1));
            if let Some(last) = bytes[..end].last_chunk()
                && end.wrapping_sub(start) <= 8
            {
                (*word, *length) = (u64::from_le_bytes(*last), end.wrapping_sub(start) as u8);
            }
        }
    }
}

impl GridRow<'_> {
    #[inline(always)]
    fn span(&self, column: usize) -> std::ops::Range<usize> {
        let at = self.first_cell + column;
        let starts = &self.grid.starts[at..at + 2];
        starts[0] as usize..starts[1] as usize - 1
    }
}

impl Cells for GridRow<'_> {
    #[inline(always)]
    fn cell(&self, column: usize) -> &str {
        trim(&self.grid.text[self.span(column)])
    }

    #[inline(always)]
    fn offset(&self) -> usize {
        self.grid.offset + self.grid.starts[self.first_cell] as usize
    }
}

/// 0, and the place after each delimiter or line break, if there are just `cells` of those.
#[inline(always)]
fn cell_starts(bytes: &[u8], delimiter: u8, cells: usize) -> Option<Vec<u32>> {
    let (blocks, tail) = bytes.as_chunks::<BLOCK>();
    let mut last = [0; BLOCK];
    last[..tail.len()].copy_from_slice(tail);
    let (mut starts, mut found) = (vec![0; 1 + cells + BLOCK], 1);
    for (at, block) in blocks.iter().chain([&last]).enumerate() {
        let (mut ends, after_first) = (cell_ends(block, delimiter), (at * BLOCK + 1) as u32);
        let room = starts.get_mut(found..found + BLOCK)?;
        found += ends.count_ones() as usize;
        // Four at a time makes the loop's length predictable. Any surplus is overwritten or cut.
        for four in room.as_chunks_mut::<4>().0 {
            for start in four {
                *start = after_first.wrapping_add(ends.trailing_zeros());
                ends &= ends.wrapping_sub(1);
            }
            if ends == 0 {
                break;
            }
        }
    }
    starts.truncate(found);
    (found == 1 + cells).then_some(starts)
}

/// A bit for each byte that ends a cell.
#[inline(always)]
fn cell_ends(block: &[u8; BLOCK], delimiter: u8) -> u64 {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; BLOCK];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = u8::from((byte == delimiter) | (byte == b'\n'));
    }
    // The barrier keeps the comparisons above in vector instructions.
    let words = std::hint::black_box(&flags).as_chunks::<8>().0.iter().enumerate();
    words.fold(0, |all, (at, word)| {
        all | (u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56) << (8 * at)
    })
}
