//! Reading a stretch of regular rows, with their numbers a column at a time.
//!
//! This is only a shortcut. At a quote, an uneven or bad row, or a number that is not a short
//! decimal, it gives up, and the stretch is read row by row.

use super::rows::{Chunk, RowReader};
use crate::formats::table::{Cells, Grid};
use crate::portfolio::{Decimals, Part};

impl RowReader<'_> {
    /// Reads the whole of `text`, which is at `offset` in its file.
    pub(super) fn read_regular(&self, text: &str, offset: usize) -> Option<Chunk> {
        let grid = Grid::new(text, offset, self.table.delimiter, self.columns.headings.len())?;
        let count = grid.height();
        let mut numbers = Decimals::new(&self.overrides)?;
        let mut chunk = Chunk { end: offset + text.len(), ..Chunk::default() };
        chunk.tally.read = count;
        let (mut part, mut kept) = (Part::with_capacity(count)?, Vec::with_capacity(count));
        for at in 0..count {
            let row = grid.row(at);
            match self.sighting(&row, &mut chunk).ok()? {
                Some(sighting) => {
                    sighting.check().ok()?;
                    part.push_sighting(&sighting);
                    kept.push(at as u32);
                }
                // It may be an empty row, which is not to be counted.
                None if row.cell(self.columns.facility).is_empty() => return None,
                None => {}
            }
        }
        let columns: Vec<usize> =
            self.columns.overrides.iter().map(|&(column, _)| column).collect();
        for (&column, words) in columns.iter().zip(grid.words(&kept, &columns)) {
            let blank = numbers.next_default();
            let other = |at: usize| match grid.row(kept[at] as usize).cell(column) {
                "" => Some(blank),
                cell => self.table.numbers.short_digits(cell.as_bytes()),
            };
            let (digits, places) = self.table.numbers.short_column(&words, other)?;
            numbers.push_column(&digits, places);
        }
        if !kept.is_empty() {
            chunk.parts.push(part.with_numbers(&self.overrides, numbers)?);
        }
        Some(chunk)
    }
}
