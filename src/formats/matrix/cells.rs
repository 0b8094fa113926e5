//! What the cells of a matrix hold: numbers, or the ways of writing that there is none.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::written::Row;
use crate::diagnostics::ErrorKind::{BadValue, TooLarge};
use crate::diagnostics::{NoteKind, Notes, Problem, quoted, say};
use crate::input::InputError;
use crate::model::{MAX_COMMON_BITS, Place};
use crate::table::{Record, Table, is_missing, uncomputed_formula};

/// What printed tables put for 0.
const DASHES: [&str; 7] = ["-", "--", "–", "—", "−", ".", "·"];

/// Whether a cell is meant as a number, whatever the table's conventions turn out to be.
pub(super) fn is_number(table: &Table, cell: &str) -> bool {
    table.numbers.could_read(cell) || DASHES.contains(&cell) || uncomputed_formula(cell).is_some()
}

/// Reads rows, and remembers what there is to say about them.
pub(super) struct CellReader<'a> {
    table: &'a Table<'a>,
    dash: Option<String>,
    missing_rows: Vec<String>,
}

impl<'a> CellReader<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self { table, dash: None, missing_rows: Vec::new() }
    }

    /// The row whose cells, from column `first` of the record on, are for `columns`.
    pub fn row(
        &mut self,
        name: &str,
        record: &Record,
        first: usize,
        columns: &[String],
    ) -> Result<Row, InputError> {
        let cells = (first..first + columns.len()).map(|column| record.cell(column));
        let mut row = Row { name: name.to_owned(), offset: record.offset, chances: Vec::new() };
        // Dividing a row of no counts by its sum gives this, for a state that was never left.
        if cells.clone().all(is_missing) {
            self.missing_rows.push(name.to_owned());
            row.chances.resize(columns.len(), BigRational::zero());
            return Ok(row);
        }
        let mut common = BigInt::one();
        for (cell, to) in cells.zip(columns) {
            let chance = self.entry(name, to, cell, &mut common);
            row.chances.push(chance.map_err(|why| why.on_row(record.offset))?);
        }
        Ok(row)
    }

    /// `common` is the denominator of the row so far, which must stay short enough to work with.
    pub fn entry(
        &mut self,
        from: &str,
        to: &str,
        cell: &str,
        common: &mut BigInt,
    ) -> Result<BigRational, Box<Problem>> {
        uncomputed_formula(cell).map_or(Ok(()), Err)?;
        self.number(cell, common).map_err(|why| {
            let entry = format!("{}, {}, ", Place::Entry(from.into(), to.into()), quoted(cell));
            why.kind.because(say!(entry, why.cause), why.remedy)
        })
    }

    fn number(&mut self, cell: &str, common: &mut BigInt) -> Result<BigRational, Box<Problem>> {
        if cell.is_empty() {
            return Ok(BigRational::zero());
        } else if DASHES.contains(&cell) {
            self.dash = Some(cell.to_owned());
            return Ok(BigRational::zero());
        } else if is_missing(cell) {
            return Err(BadValue.because("is not a number", "write 0 if that move cannot happen"));
        }
        let number = self.table.numbers.exact(cell)?;
        *common = crate::scalar::lcm(std::mem::take(common), number.denom());
        if common.bits() > MAX_COMMON_BITS {
            let fault = "takes the row's common denominator past 5,000 digits";
            return Err(TooLarge.because(fault, "round the numbers to decimals"));
        }
        Ok(number)
    }

    pub fn tell(self, notes: &mut Notes) {
        if let Some(dash) = self.dash {
            notes.tell(NoteKind::Numbers, format!("{} in the matrix was read as 0", quoted(&dash)));
        }
        for name in &self.missing_rows {
            notes.tell(
                NoteKind::States,
                format!("row {} has no numbers, so it is taken never to be left", quoted(name)),
            );
        }
    }
}

/// Says that rows of text, such as a footnote, are no part of the matrix.
pub(super) fn tell_remarks(remarks: &[&Record], notes: &mut Notes) {
    let Some(first) = remarks.first() else { return };
    let text = first.cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| cell);
    let others = match remarks.len() - 1 {
        0 => String::new(),
        more => format!(" and {more} more like it"),
    };
    notes.tell(
        NoteKind::Layout,
        format!("left out the remark {}{others}, as no part of the matrix", quoted(text)),
    );
}

/// Whether a row has no number after its first cell, or only such as a line `Source: …` may have.
pub(super) fn is_remark(table: &Table, record: &Record) -> bool {
    let mut filled = record.cells.iter().filter(|cell| !cell.is_empty());
    let first = filled.next().map_or("", |cell| cell);
    let numbers = filled.clone().filter(|cell| is_number(table, cell)).count();
    let others = filled.count();
    numbers == 0 || first.contains(": ") && others == 1 || first.ends_with(':') && others > numbers
}
