//! Splitting delimited text into rows and cells.
//!
//! A library would do, but for two things: a quote that never closes must be an error, and not the
//! rest of the file in one cell; and this is several times as fast (see docs/performance.md).
//!
//! The text is taken a window at a time, as masks with a bit for each byte. Delimiters and line
//! ends give the ends of cells, once those within quoted cells have been struck out.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::masks::{Searcher, WINDOW, bits_from, push_for_bits};

/// A split ends early rather than pass this many rows.
pub const MAX_ROWS: usize = 1 << 16;

/// What ends a cell, and what ends a row.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub delimiter: u8,
    pub line_end: u8,
}

/// Where the cells of some whole rows are.
pub struct Cuts {
    /// Where each cell starts, and then where one more would.
    pub cells: Vec<u32>,
    /// The first cell of each row, and then that of one more.
    pub rows: Vec<u32>,
    /// The quoted cells that [`unescape`] must rewrite.
    pub escaped: Vec<Range<usize>>,
    /// Whether the next row has a quote that closes in the middle of a cell.
    pub broken: bool,
}

/// What a quote turns out to begin.
enum Quote {
    /// Nothing: it is part of its cell's text.
    Literal,
    /// A quoted cell. It `is_escaped` if it has more to be removed than a quote at each end.
    Cell { span: Range<usize>, is_escaped: bool },
    /// A cell that the text ends in.
    Open,
    /// A cell that goes on after its closing quote.
    Broken,
}

/// A split, to be compiled for each processor: a newer one counts bits in one instruction.
struct Splitting<'a>(Dialect, &'a [u8]);

impl WithSimd for Splitting<'_> {
    type Output = Cuts;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Cuts {
        self.0.split_rows(self.1)
    }
}

impl Dialect {
    /// Finds the cells of the whole rows with which the text begins.
    pub fn split(self, text: &[u8]) -> Cuts {
        pulp::Arch::new().dispatch(Splitting(self, text))
    }

    #[inline(always)]
    fn split_rows(self, text: &[u8]) -> Cuts {
        let text = &text[..memchr::memrchr(self.line_end, text).map_or(0, |last| last + 1)];
        let mut cuts = Cuts { cells: vec![0], rows: vec![0], escaped: Vec::new(), broken: false };
        // A guess: with its delimiter, a cell seldom has fewer than four bytes.
        cuts.cells.reserve(text.len() / 4);
        let searcher = Searcher::new();
        let mut first = Some(0);
        while let Some(at) =
            first.filter(|&at| at < text.len() && cuts.rows.len() + WINDOW < MAX_ROWS)
        {
            first = self.split_window(searcher, text, at, &mut cuts);
        }
        // The cells of an unfinished row are left for the next split.
        cuts.cells.truncate(cuts.rows[cuts.rows.len() - 1] as usize + 1);
        let length = cuts.length();
        cuts.escaped.retain(|cell| cell.end <= length);
        cuts
    }

    /// Cuts the window that starts at `first`, and says where the next starts, if there can be one.
    #[inline(always)]
    fn split_window(
        self,
        searcher: Searcher,
        text: &[u8],
        first: usize,
        cuts: &mut Cuts,
    ) -> Option<usize> {
        let [delimiters, lines, mut quotes] =
            searcher.find(&text[first..], [self.delimiter, self.line_end, b'"']);
        let mut ends = delimiters | lines;
        let mut next = Some(first + WINDOW);
        if quotes != 0 {
            let starts = ends << 1 | u64::from(first == 0 || self.ends_cell(text[first - 1]));
            let covered = simply_quoted(quotes, starts, ends);
            ends &= !covered;
            quotes &= !covered;
        }
        while quotes != 0 {
            let bit = quotes.trailing_zeros() as usize;
            let covered = match self.read_quote(text, first + bit) {
                Quote::Literal => 1 << bit,
                Quote::Cell { span, is_escaped } => {
                    next = next.max(Some(span.end));
                    cuts.escaped.extend(is_escaped.then(|| span.clone()));
                    bits_from(bit) & !bits_from(span.end - first)
                }
                unfinished => {
                    next = None;
                    cuts.broken = matches!(unfinished, Quote::Broken);
                    bits_from(bit)
                }
            };
            ends &= !covered;
            quotes &= !covered;
        }
        // A block is far shorter than 4 GB, so nothing wraps.
        let cells = cuts.cells.len() as u32;
        let cells_before = |bit: u32| (ends & !bits_from(bit as usize)).count_ones();
        // A window usually has up to two rows, and up to sixteen cells.
        push_for_bits::<2>(&mut cuts.rows, lines & ends, |bit| {
            cells.wrapping_add(cells_before(bit))
        });
        push_for_bits::<16>(&mut cuts.cells, ends, |bit| bit.wrapping_add(first as u32 + 1));
        next
    }

    /// A quote opens a cell if only spaces come before it, or `=` as in Excel's `="0012"`.
    #[inline(always)]
    fn read_quote(self, text: &[u8], at: usize) -> Quote {
        let has_equals = text[..at].ends_with(b"=");
        let start = at - usize::from(has_equals);
        let before = text[..start].iter().rfind(|&&byte| !self.is_padding(byte));
        if before.is_some_and(|&byte| !self.ends_cell(byte)) {
            return Quote::Literal;
        }
        let Some((end, has_quotes)) = closing_quote(text, at + 1) else {
            return if has_equals { Quote::Literal } else { Quote::Open };
        };
        let is_whole = self.ends_cell(text[end]) || self.is_blank_from(&text[end..]);
        match (has_equals, is_whole) {
            (false, true) => Quote::Cell { span: start..end, is_escaped: has_quotes },
            (false, false) => Quote::Broken,
            (true, true) if !text[at..end].contains(&self.line_end) => {
                Quote::Cell { span: start..end, is_escaped: true }
            }
            (true, _) => Quote::Literal,
        }
    }

    #[inline(always)]
    fn ends_cell(self, byte: u8) -> bool {
        byte == self.delimiter || byte == self.line_end
    }

    #[inline(always)]
    fn is_padding(self, byte: u8) -> bool {
        byte == b' ' && self.delimiter != b' '
    }

    /// Whether there is only white space before the cell ends.
    fn is_blank_from(self, rest: &[u8]) -> bool {
        let length = rest.iter().take_while(|&&byte| !self.ends_cell(byte)).count();
        str::from_utf8(&rest[..length]).is_ok_and(|rest| rest.trim().is_empty())
    }
}

impl Cuts {
    /// How much of the text the rows take up.
    pub fn length(&self) -> usize {
        self.cells[self.cells.len() - 1] as usize
    }
}

/// The place after the quote that closes a cell, and whether doubled quotes came before it.
#[inline(always)]
fn closing_quote(text: &[u8], mut from: usize) -> Option<(usize, bool)> {
    let mut has_quotes = false;
    loop {
        from += memchr::memchr(b'"', &text[from..])? + 1;
        // The text ends with a line end, so some byte follows every quote.
        if text[from] != b'"' {
            return Some((from, has_quotes));
        }
        from += 1;
        has_quotes = true;
    }
}

/// Rewrites a quoted cell so that just its text is between its quotes. Spaces keep its length.
pub fn unescape(cell: &mut [u8]) {
    let inside = &cell[usize::from(cell[0] == b'=') + 1..cell.len() - 1];
    let mut plain = vec![b'"'];
    let mut bytes = inside.iter();
    while let Some(&byte) = bytes.next() {
        plain.push(byte);
        if byte == b'"' {
            bytes.next();
        }
    }
    plain.push(b'"');
    plain.resize(cell.len(), b' ');
    cell.copy_from_slice(&plain);
}

/// The bits of a window's quoted cells, if each has just a quote at its start and one at its end.
/// Otherwise none. A last cell that the window cuts short is not among them.
#[inline(always)]
fn simply_quoted(quotes: u64, starts: u64, ends: u64) -> u64 {
    // Of an odd number of quotes, the last is set aside.
    let unpaired = u64::from(quotes.count_ones() % 2) << (63 - quotes.leading_zeros());
    let quotes = quotes ^ unpaired;
    // Each bit becomes the parity of those up to it, so it is set from a quote to just before the next.
    let inside = [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, shift| bits ^ bits << shift);
    let opening = quotes & inside;
    let closing = quotes & !inside;
    let misplaced = opening & !starts | closing & !(ends >> 1);
    if misplaced == 0 { inside | quotes } else { 0 }
}
