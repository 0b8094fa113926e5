//! A matrix with no names, or with names on one side alone.

use itertools::Itertools;

use super::cells::{CellReader, is_number, is_remark, tell_remarks};
use super::labelled::{could_head, margin, require_all_read, require_headed};
use super::written::{MAX_NAMES, MAX_TITLE_ROWS, Matrix, ROUNDED_SUM, require_size};
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, say, setting};
use crate::formats::ModelOptions;
use crate::input::InputError;
use crate::table::{Record, Table, find_name, is_missing, whole_number};

pub(super) struct Unlabelled {
    /// Which records hold the numbers, and in which of their columns.
    rows: std::ops::Range<usize>,
    columns: std::ops::Range<usize>,
    names: Names,
}

#[derive(Clone, Copy, PartialEq)]
enum Names {
    Nowhere,
    /// In the record before the first row.
    Above,
    /// In the column before the first.
    Beside,
}

impl Unlabelled {
    /// A block of numbers with at least as many columns as rows, and nothing but remarks around it.
    pub fn find(table: &Table, records: &[Record]) -> Option<Self> {
        let top = records.iter().take(MAX_TITLE_ROWS).position(|record| is_row(table, record))?;
        let bottom = records.iter().rposition(|record| is_row(table, record))? + 1;
        let block = &records[top..bottom];
        let left = margin(block);
        let right = block.iter().map(Record::width).max()?;
        let header = top
            .checked_sub(1)
            .map(|above| &records[above])
            .filter(|above| could_head(above, right - 1));
        let names = match header {
            Some(header) if margin([header]) == left && header.filled() >= right - left => {
                Names::Above
            }
            Some(_) => return None,
            None => names_within(table, block, left, right)?,
        };
        let found = Self {
            rows: top + usize::from(names == Names::Above && header.is_none())..bottom,
            columns: left + usize::from(names == Names::Beside)..right,
            names,
        };
        found.is_matrix(table, &records[found.rows.clone()]).then_some(found)
    }

    fn is_matrix(&self, table: &Table, rows: &[Record]) -> bool {
        let is_full = |row: &Record| {
            (table.is_workbook() || row.cells.len() >= self.columns.end)
                && self.columns.clone().all(|column| is_entry(table, row.cell(column)))
        };
        let has_right_size = match (rows, self.columns.len()) {
            ([], _) | (_, 0..2) => false,
            _ if self.names == Names::Beside => rows.len() == self.columns.len(),
            // A cover sheet may have a number or two, but no row of them that sums to 1.
            ([only], _) => sums_to_one(table, only),
            (_, columns) => rows.len() <= columns,
        };
        has_right_size && rows.iter().all(is_full)
    }

    pub fn read(
        self,
        table: &Table,
        records: &[Record],
        options: &ModelOptions,
        notes: &mut Notes,
    ) -> Result<Matrix, InputError> {
        let body = &records[self.rows.clone()];
        let offset = records[self.rows.start].offset;
        require_size(self.columns.len(), offset)?;
        require_all_read(table, records)?;
        body.iter().try_for_each(|record| table.require_computed(record))?;
        let columns = self.column_names(table, records, notes)?;
        let names = row_names(&columns, body.len(), options).ok_or_else(|| {
            let cause = format!(
                "the matrix has {} rows for {} columns, and its rows have no names",
                body.len(),
                columns.len()
            );
            let price = say!("give a ", setting("penalty"), " for each column that has no row");
            Ambiguous.because(cause, say!("name the rows, or ", price)).on_row(offset)
        })?;
        let mut reader = CellReader::new(table);
        let mut rows = Vec::new();
        for (name, record) in names.into_iter().zip(body) {
            require_headed(record, name, self.columns.end)?;
            rows.push(reader.row(name, record, self.columns.start, &columns)?);
        }
        reader.tell(notes);
        tell_remarks(&records[self.rows.end..].iter().collect_vec(), notes);
        Ok(Matrix { rows, columns, offset })
    }

    fn column_names(
        &self,
        table: &Table,
        records: &[Record],
        notes: &mut Notes,
    ) -> Result<Vec<String>, InputError> {
        Ok(match self.names {
            Names::Nowhere => {
                notes.tell(
                    NoteKind::Layout,
                    "the matrix has no names, so its states are numbered from 1",
                );
                (1..=self.columns.len()).map(|number| number.to_string()).collect()
            }
            Names::Above => {
                let header = &records[self.rows.start - 1];
                table.require_computed(header)?;
                notes.tell(
                    NoteKind::Layout,
                    "the matrix's rows have no names, so they take those of its columns, in order",
                );
                // numpy writes its header as a comment.
                let cells = header.cells.iter().map(|cell| cell.trim_start_matches(['#', ' ']));
                cells.filter(|name| !name.is_empty()).map(str::to_owned).collect()
            }
            Names::Beside => {
                notes.tell(
                    NoteKind::Layout,
                    "the matrix's columns have no names, so they take those of its rows, in order",
                );
                let body = &records[self.rows.clone()];
                body.iter().map(|record| record.cell(self.columns.start - 1).to_owned()).collect()
            }
        })
    }
}

/// Where a block has names, unless they could as well be counts.
fn names_within(table: &Table, block: &[Record], left: usize, right: usize) -> Option<Names> {
    let side = || block.iter().map(|record| record.cell(left));
    let mut cells = block.iter().flat_map(|record| &record.cells);
    let are_counts =
        cells.all(|cell| !table.numbers.could_read(cell) || whole_number(cell).is_some());
    if !side().any(|cell| is_entry(table, cell)) {
        Some(Names::Beside)
    } else if is_numbering((left..right).map(|column| block[0].cell(column))) {
        (!are_counts || block.len() > right - left).then_some(Names::Above)
    } else if is_numbering(side()) {
        (!are_counts).then_some(Names::Beside)
    } else {
        Some(Names::Nowhere)
    }
}

fn is_entry(table: &Table, cell: &str) -> bool {
    cell.is_empty() || is_number(table, cell) || is_missing(cell)
}

/// The columns that have rows: all of them, or else those that are not events.
fn row_names<'a>(
    columns: &'a [String],
    rows: usize,
    options: &ModelOptions,
) -> Option<Vec<&'a String>> {
    let events =
        options.penalties.iter().filter_map(|(event, _)| find_name(columns, event)).collect_vec();
    let has_row = |at: &usize| rows == columns.len() || !events.contains(at);
    let names = (0..columns.len()).filter(has_row).map(|at| &columns[at]).collect_vec();
    (names.len() == rows).then_some(names)
}

/// Whether the cells count up from 0 or 1, as a data frame's default labels do, to more than a chance can be.
fn is_numbering<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let number = |cell| Some(whole_number(cell)?.parse::<usize>().unwrap_or(0));
    let Some(numbers) = cells.map(number).collect::<Option<Vec<_>>>() else { return false };
    matches!(numbers[..], [0 | 1, .., last] if last > 1)
        && numbers.iter().tuple_windows().all(|(a, b)| b.checked_sub(1) == Some(*a))
}

/// With blanks for zeros a row may have just one number, and with `NA` it may have none.
fn is_row(table: &Table, record: &Record) -> bool {
    match record.filled() {
        1 => is_number(table, record.cell(margin([record]))),
        _ => !is_remark(table, record) || record.cells.iter().skip(1).all(|cell| is_missing(cell)),
    }
}

fn sums_to_one(table: &Table, record: &Record) -> bool {
    let numbers =
        record.cells.iter().take(MAX_NAMES).filter_map(|cell| table.numbers.exact(cell).ok());
    (numbers.map(|number| crate::scalar::to_float(&number)).sum::<f64>() - 1.0).abs() < ROUNDED_SUM
}
