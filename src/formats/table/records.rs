//! Splitting delimited text into rows and cells.
//!
//! This is not left to a library because a large file is read in parallel from arbitrary lines, and
//! because a quote that never closes must be an error, and not the rest of the file in one cell.

use std::borrow::Cow;

/// A row, with its cells trimmed.
#[derive(Clone, Default)]
pub(crate) struct Record<'a> {
    /// Where it starts in the text.
    pub offset: usize,
    pub cells: Vec<Cow<'a, str>>,
}

/// The rows that are not empty. An error is the offset of a row with an unclosed quote.
pub(crate) struct Records<'a> {
    text: &'a str,
    /// Where the next row starts.
    pub position: usize,
    /// No row is read that starts here or later.
    end: usize,
    delimiter: u8,
}

impl Record<'_> {
    /// The cell in a column, which is blank past the row's end.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

/// A row, however it was split.
pub(crate) trait Cells {
    /// The cell in a column, trimmed.
    fn cell(&self, column: usize) -> &str;
    /// Where the row starts in the text.
    fn offset(&self) -> usize;
}

impl Cells for Record<'_> {
    #[inline]
    fn cell(&self, column: usize) -> &str {
        Record::cell(self, column)
    }

    fn offset(&self) -> usize {
        self.offset
    }
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, position: usize, delimiter: u8) -> Self {
        Self { text, position, end: text.len(), delimiter }
    }

    pub fn until(self, end: usize) -> Self {
        Self { end, ..self }
    }

    /// Reads the next row into `record`, reusing its memory, and says whether there was one.
    #[inline]
    pub fn read(&mut self, record: &mut Record<'a>) -> Result<bool, usize> {
        while self.position < self.end {
            record.offset = self.position;
            record.cells.clear();
            let rest = &self.text.as_bytes()[self.position..];
            match memchr::memchr2(b'\n', b'"', rest) {
                Some(at) if rest[at] == b'"' => {
                    self.split_quoted(&mut record.cells).ok_or(record.offset)?
                }
                line_end => self.split_plain(line_end.unwrap_or(rest.len()), &mut record.cells),
            }
            if record.cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Cells are short, so delimiters are found eight bytes at a time and without a call.
    #[inline]
    fn split_plain(&mut self, length: usize, cells: &mut Vec<Cow<'a, str>>) {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
        let line = &self.text[self.position..][..length];
        self.position += length + 1;
        let mut start = 0;
        let mut cut = |end: usize| {
            cells.push(Cow::Borrowed(trim(&line[std::mem::replace(&mut start, end + 1)..end])))
        };
        let (words, tail) = line.as_bytes().as_chunks::<8>();
        for (at, word) in words.iter().enumerate() {
            let differences = u64::from_le_bytes(*word) ^ u64::from_le_bytes([self.delimiter; 8]);
            let mut matches = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
            while matches != 0 {
                cut(8 * at + matches.trailing_zeros() as usize / 8);
                matches &= matches - 1;
            }
        }
        (length - tail.len()..length)
            .filter(|&at| line.as_bytes()[at] == self.delimiter)
            .for_each(&mut cut);
        cut(length);
    }

    fn split_quoted(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Option<()> {
        loop {
            let rest = &self.text[self.position..];
            // Excel keeps leading zeros in a cell written as ="0012".
            let opened = rest.trim_start_matches(' ');
            let quoted = opened
                .strip_prefix('"')
                .map(|inside| (inside, true))
                .or_else(|| opened.strip_prefix("=\"").map(|inside| (inside, false)));
            let closed = quoted.and_then(|(inside, _)| {
                let (cell, after) = unquote(inside)?;
                let end = self.cell_end(after);
                after[..end].trim().is_empty().then(|| (cell, rest.len() - after.len() + end))
            });
            let (cell, length) = match (closed, quoted) {
                (Some(closed), _) => closed,
                (None, Some((_, true))) => return None,
                (None, _) => {
                    (Cow::Borrowed(trim(&rest[..self.cell_end(rest)])), self.cell_end(rest))
                }
            };
            cells.push(cell);
            self.position += length + 1;
            if rest.as_bytes().get(length) != Some(&self.delimiter) {
                return Some(());
            }
        }
    }

    fn cell_end(&self, text: &str) -> usize {
        memchr::memchr2(self.delimiter, b'\n', text.as_bytes()).unwrap_or(text.len())
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, usize>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        let read = self.read(&mut record).inspect_err(|_| self.position = self.end);
        read.map(|found| found.then_some(record)).transpose()
    }
}

/// The contents of a cell whose opening quote has been read, and what follows its closing one.
fn unquote(inside: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut end = inside.find('"')?;
    while inside[end + 1..].starts_with('"') {
        end += 2 + inside[end + 2..].find('"')?;
    }
    let cell = trim(&inside[..end]);
    Some((
        if cell.contains('"') {
            Cow::Owned(cell.replace("\"\"", "\""))
        } else {
            Cow::Borrowed(cell)
        },
        &inside[end + 1..],
    ))
}

#[inline(always)]
pub(super) fn trim(cell: &str) -> &str {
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
