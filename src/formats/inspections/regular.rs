//! Reading a stretch of regular rows, with their numbers a column at a time.
//!
//! This is only a shortcut. At a quote, an uneven or bad row, or a number that is not a short
//! decimal, it gives up, and the stretch is read row by row.

use super::rows::{Chunk, RowReader};
use crate::formats::table::{Cells, Grid, GridRow};
use crate::portfolio::{Decimals, Part};

impl RowReader<'_> {
    /// Reads the whole of `text`, which is at `offset` in its file.
    pub(super) fn read_regular(&self, text: &str, offset: usize) -> Option<Chunk> {
        let grid = Grid::new(text, offset, self.table.delimiter, self.columns.headings.len())?;
        let count = grid.rows().len();
        let mut numbers = Decimals::new(&self.overrides)?;
        let mut chunk = Chunk { end: offset + text.len(), ..Chunk::default() };
        chunk.tally.read = count;
        let (mut part, mut kept) = (Part::with_capacity(count)?, Vec::with_capacity(count));
        for row in grid.rows() {
            match self.sighting(&row, &mut chunk).ok()? {
                Some(sighting) => {
                    sighting.check().ok()?;
                    part.push_sighting(&sighting);
                    kept.push(row);
                }
                // It may be an empty row, which is not to be counted.
                None if row.cell(self.columns.facility).is_empty() => return None,
                None => {}
            }
        }
        for &(column, _) in &self.columns.overrides {
            let blank = numbers.next_default();
            numbers.push_column(kept.iter().map(|row| {
                let plain = self.table.numbers.short_digits(row.untrimmed(column));
                plain.or_else(|| self.padded_number(row, column, blank))
            }))?;
        }
        if !kept.is_empty() {
            chunk.parts.push(part.with_numbers(&self.overrides, numbers)?);
        }
        Some(chunk)
    }

    #[cold]
    fn padded_number(&self, row: &GridRow, column: usize, blank: (u64, u8)) -> Option<(u64, u8)> {
        match row.cell(column) {
            "" => Some(blank),
            cell => self.table.numbers.short_digits(cell.as_bytes()),
        }
    }
}
