//! A sheet's cells as text.

use std::fmt::Write;

use calamine::{Data, Dimensions, Range};

use super::merges;
use super::parsed::{MAX_BYTES, Parsed};
use crate::diagnostics::ErrorKind::Uncomputed;
use crate::diagnostics::{NoteKind, Notes, Problem, counted};
use crate::table::plain::push_cell;

/// The most cells, blank ones included, in the formats whose sheets are held whole.
pub(super) const MAX_HELD_CELLS: usize = 20_000_000;
/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
/// A formula with no result is this and then its address. No other cell has a control character.
const UNCOMPUTED: char = '\u{1}';
/// No address within Excel's limits is longer.
const MAX_ADDRESS: usize = "XFD1048576".len();
/// The counts of days that are taken as dates. One below 1 is a time of day, and the year 9999
/// ends shortly before the last.
const DATES: std::ops::Range<f64> = 1.0..3e6;
/// A spreadsheet keeps fifteen digits, so a number of this size may have lost some.
const INEXACT: f64 = 1e15;

#[derive(Default)]
pub(in crate::table) struct Sheet {
    pub text: String,
    pub epoch_1904: bool,
    pub has_uncomputed: bool,
    /// The row and the column of the last cell, counting from 0.
    last: Option<(u32, u32)>,
    merged_cells: usize,
    hidden_rows: usize,
}

/// What a sheet does with its cells, besides holding them.
#[derive(Default)]
pub(super) struct Arrangement {
    pub merges: Vec<Dimensions>,
    /// In order, counting from 0.
    pub hidden_rows: Vec<std::ops::Range<u32>>,
}

/// The problem, if a workbook's cell stands for a formula whose result was never stored.
pub(crate) fn uncomputed_formula(cell: &str) -> Option<Box<Problem>> {
    let address = cell.strip_prefix(UNCOMPUTED).filter(|address| address.len() <= MAX_ADDRESS)?;
    Some(Uncomputed.because(
        format!("the cell {address} is a formula with no computed result"),
        "open the workbook in Excel or LibreOffice, recalculate it, and save it; \
         or write values in place of formulas",
    ))
}

impl Sheet {
    /// A sheet that calamine holds whole. A formula is uncomputed if its value `is_no_result`.
    pub(super) fn of_ranges(
        values: &Range<Data>,
        formulas: &Range<String>,
        is_no_result: impl Fn(&Data) -> bool,
    ) -> Parsed<Self> {
        let mut sheet = Self::default();
        for place in itertools::merge(used(values), used(formulas)) {
            let value = values.get_value(place).unwrap_or(&Data::Empty);
            let is_formula = formulas.get_value(place).is_some_and(|formula| !formula.is_empty());
            // A formula that has a value comes twice.
            if sheet.last == Some(place) {
                continue;
            }
            if is_formula && is_no_result(value) {
                sheet.push_uncomputed(place)?;
            } else {
                sheet.push(place, value)?;
            }
        }
        Ok(sheet)
    }

    /// Adds a cell that comes after all those so far.
    pub(super) fn push(&mut self, place: (u32, u32), value: &Data) -> Parsed<()> {
        if *value == Data::Empty {
            return Ok(());
        }
        self.move_to(place)?;
        let text = &mut self.text;
        match value {
            Data::String(cell) | Data::DateTimeIso(cell) | Data::DurationIso(cell) => {
                push_cell(text, cell);
            }
            Data::DateTime(moment) if moment.is_datetime() && DATES.contains(&moment.as_f64()) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                write!(text, "{year:04}-{month:02}-{day:02}")?;
            }
            Data::DateTime(moment) => write!(text, "{} days", moment.as_f64())?,
            Data::Float(large) if large.abs() >= INEXACT => {
                *text += &format!("{large:E}").replace('E', "E+");
            }
            // A float is the shortest decimal that gives it: what was typed, if anything was.
            other => push_cell(text, &other.to_string()),
        }
        Ok(())
    }

    pub(super) fn push_uncomputed(&mut self, (row, column): (u32, u32)) -> Parsed<()> {
        self.move_to((row, column))?;
        self.has_uncomputed = true;
        Ok(write!(self.text, "{UNCOMPUTED}{}{}", column_letters(column), row + 1)?)
    }

    fn move_to(&mut self, (row, column): (u32, u32)) -> Parsed<()> {
        let is_too_far = row >= MAX_ROWS || column >= MAX_COLUMNS || self.text.len() > MAX_BYTES;
        if is_too_far || self.last >= Some((row, column)) {
            return Err("its cells are out of order, or too many".into());
        }
        let (last_row, last_column) = self.last.replace((row, column)).unwrap_or_default();
        let skipped = column - if row == last_row { last_column } else { 0 };
        self.text.extend(std::iter::repeat_n('\n', (row - last_row) as usize));
        self.text.extend(std::iter::repeat_n('\t', skipped as usize));
        Ok(())
    }

    /// Fills in merged cells, and counts the hidden rows that have anything in them.
    pub(super) fn arranged(mut self, arrangement: &Arrangement) -> Parsed<Self> {
        let Arrangement { merges, hidden_rows } = arrangement;
        if !merges.is_empty() {
            (self.text, self.merged_cells) = merges::fill(&self.text, merges)?;
        }
        let is_hidden = |row: u32| {
            let first_not_above = hidden_rows.partition_point(|rows| rows.end <= row);
            hidden_rows.get(first_not_above).is_some_and(|rows| rows.contains(&row))
        };
        let lines = self.text.split('\n').zip(0..);
        self.hidden_rows = lines.filter(|&(line, row)| !line.is_empty() && is_hidden(row)).count();
        Ok(self)
    }

    pub(super) fn tell(&self, file: &str, notes: &mut Notes) {
        if self.merged_cells > 0 {
            notes.tell(
                NoteKind::File,
                format!("{file} has merged cells, which hold their value throughout"),
            );
        }
        if self.hidden_rows > 0 {
            let rows = counted(self.hidden_rows, "hidden row");
            notes.tell(
                NoteKind::File,
                format!("read {rows} of {file} too; delete a row to leave it out"),
            );
        }
    }
}

/// The places of a range's cells that are not empty, in order.
fn used<T: calamine::CellType>(range: &Range<T>) -> impl Iterator<Item = (u32, u32)> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(move |(row, column, _)| (top + row as u32, left + column as u32))
}

/// `A` for column 0, and `AA` for column 26.
fn column_letters(column: u32) -> String {
    let earlier = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{earlier}{}", char::from(b'A' + (column % 26) as u8))
}

/// The row and the column, counting from 0, of an address such as `B3`.
pub(super) fn place_of(address: &str) -> Option<(u32, u32)> {
    let (letters, digits) = address.split_at(address.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0u32, |column, letter| {
        // In base 36 `A` is 10, and here it is 1.
        column.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_have_the_letters_that_a_spreadsheet_shows() {
        for (column, letters) in [(0, "A"), (25, "Z"), (26, "AA"), (701, "ZZ"), (16_383, "XFD")] {
            assert_eq!(column_letters(column), letters);
            assert_eq!(place_of(&format!("{letters}7")), Some((6, column)));
        }
    }
}
