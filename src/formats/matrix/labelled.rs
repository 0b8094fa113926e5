//! A matrix with names along its header and down its side.

use itertools::Itertools;

use super::cells::{CellReader, is_number, is_remark, tell_remarks};
use super::names::without_r_index;
use super::written::{MAX_NAMES, MAX_TITLE_ROWS, Matrix, require_size};
use crate::diagnostics::ErrorKind::Malformed;
use crate::diagnostics::{NoteKind, Notes, quoted};
use crate::input::InputError;
use crate::table::{Record, Table, find_name, folded, whole_number};

/// What people put in the corner, folded.
const CORNERS: [&str; 7] = ["", "from", "fromto", "state", "states", "prev", "name"];

pub(super) struct Labelled {
    /// Which of the records is the header.
    header: usize,
    /// The column that names the rows.
    names: usize,
}

/// How many columns are empty on the left.
pub(super) fn margin<'a>(records: impl IntoIterator<Item = &'a Record>) -> usize {
    let first_filled = |record: &Record| record.cells.iter().position(|cell| !cell.is_empty());
    records.into_iter().filter_map(first_filled).min().unwrap_or(0)
}

/// Whether a row is too wide to be a title. One that is merged across the matrix says just one thing.
pub(super) fn could_head(record: &Record, width: usize) -> bool {
    record.width() >= width && !record.cells.iter().filter(|cell| !cell.is_empty()).all_equal()
}

impl Labelled {
    /// The first row that names at least half of the states which those below it do.
    pub fn find(table: &Table, records: &[Record]) -> Option<Self> {
        let has_numbers = records.iter().map(|record| !is_remark(table, record)).collect_vec();
        for (at, header) in records.iter().enumerate().take(MAX_TITLE_ROWS) {
            // With no numbers at all below it, the header is still wanted, to say what is wrong.
            let takes_all = !has_numbers[at + 1..].contains(&true);
            let below = (at + 1..records.len()).filter(|&row| takes_all || has_numbers[row]);
            let rows = below.map(|row| &records[row]).collect_vec();
            let first = margin(rows.iter().copied());
            if has_numbers[at]
                && records[..at].iter().any(|above| could_head(above, header.width()))
            {
                return None;
            } else if !is_all_numbers(table, header) {
                if let Some(names) = column_of_names(table, header, &rows, first) {
                    return Some(Self { header: at, names });
                }
            } else if has_numbered_states(header, &rows, first) {
                return Some(Self { header: at, names: first });
            } else if rows.first().is_some_and(|next| header.cells.len() >= next.cells.len()) {
                // The numbers have begun.
                return None;
            }
        }
        None
    }

    pub fn read(
        self,
        table: &Table,
        records: &[Record],
        notes: &mut Notes,
    ) -> Result<Matrix, InputError> {
        let header = &records[self.header];
        table.require_computed(header)?;
        let headings = headings(header);
        let is_named = |record: &Record| names_a_column(&headings, record.cell(self.names));
        let (body, remarks): (Vec<_>, Vec<_>) = records[self.header + 1..]
            .iter()
            .partition(|record| is_named(record) || !is_remark(table, record));
        let first_heading =
            if self.names == 0 && is_cornerless(header, &body) { 0 } else { self.names + 1 };
        let mut columns = header.cells.iter().skip(first_heading).cloned().collect_vec();
        while columns.pop_if(|name| name.is_empty()).is_some() {}
        // A column of totals may have no heading.
        if body.iter().all(|row| !row.cell(self.names + 1 + columns.len()).is_empty()) {
            columns.push(String::new());
        }
        require_size(columns.len().max(body.len()), header.offset)?;
        require_all_read(table, records)?;

        let mut reader = CellReader::new(table);
        let mut rows = Vec::new();
        for record in body {
            let name = record.cell(self.names);
            table.require_computed_cell(record, self.names)?;
            require_headed(record, name, self.names + 1 + columns.len())?;
            require_complete(table, record, name, self.names + 1 + columns.len())?;
            rows.push(reader.row(name, record, self.names + 1, &columns)?);
        }
        reader.tell(notes);
        tell_remarks(&remarks, notes);
        if self.names > margin(&records[self.header + 1..]) {
            notes.tell(NoteKind::Layout, "left out what is to the left of the rows' names");
        }
        Ok(Matrix { rows, columns, offset: header.offset })
    }
}

/// Refuses a table that goes on past the records that were looked at.
pub(super) fn require_all_read(table: &Table, records: &[Record]) -> Result<(), InputError> {
    match records.last().and_then(|last| table.records_from(last.end).next()) {
        Some(more) => require_size(usize::MAX, more?.offset),
        None => Ok(()),
    }
}

/// Refuses a row with anything in column `end`, or after it.
pub(super) fn require_headed(record: &Record, name: &str, end: usize) -> Result<(), InputError> {
    if record.cells.iter().skip(end).all(String::is_empty) {
        return Ok(());
    }
    let cause = format!("row {} has more cells than the header", quoted(name));
    let remedy = "head every column; if commas mark decimals, save the file with semicolons";
    Err(Malformed.because(cause, remedy).on_row(record.offset))
}

fn require_complete(
    table: &Table,
    record: &Record,
    name: &str,
    cells: usize,
) -> Result<(), InputError> {
    if record.cells.len() >= cells || !table.loses_blanks() {
        return Ok(());
    }
    let cause = format!("row {} has fewer cells than the header", quoted(name));
    let remedy = "write 0 for each blank, and put quotes around a name that has a space";
    Err(Malformed.because(cause, remedy).on_row(record.offset))
}

fn headings(header: &Record) -> Vec<&str> {
    header.cells.iter().take(2 * MAX_NAMES).map(|cell| without_r_index(cell)).collect()
}

fn names_a_column(headings: &[&str], name: &str) -> bool {
    let name = without_r_index(name);
    !name.is_empty()
        && (find_name(headings, name).is_some()
            || whole_number(name).is_some() && headings.contains(&format!("V{name}").as_str()))
}

/// How many of the rows have, in one column, a name that is in the header.
fn shared_names(header: &Record, rows: &[&Record], column: usize) -> usize {
    let headings = headings(header);
    rows.iter().filter(|row| names_a_column(&headings, row.cell(column))).count()
}

/// The column in which the rows have the header's names. It is the `first`, unless that has row
/// numbers or a label such as `From`.
fn column_of_names(
    table: &Table,
    header: &Record,
    rows: &[&Record],
    first: usize,
) -> Option<usize> {
    let has_names = |column: usize| {
        // A column of zeros is no list of states, even if one is called 0.
        let are_names = has_distinct_names(rows, column)
            || rows.iter().any(|row| !is_number(table, row.cell(column)));
        are_names && 2 * shared_names(header, rows, column) >= rows.len().max(1)
    };
    let second = first + 1;
    let heading = header.cell(first + 1);
    let are_words = rows.iter().all(|row| !is_number(table, row.cell(second)));
    let is_corner = CORNERS.contains(&folded(heading).as_str());
    let order = if are_words || is_corner { vec![second, first] } else { vec![first] };
    order.into_iter().find(|&column| header.filled() > 1 && has_names(column))
}

fn has_distinct_names(rows: &[&Record], column: usize) -> bool {
    rows.iter().map(|row| row.cell(column)).all_unique()
}

fn is_all_numbers(table: &Table, record: &Record) -> bool {
    record.filled() > 1 && record.cells.iter().all(|cell| cell.is_empty() || is_number(table, cell))
}

/// A header of numbers could be a matrix's first row. It is not if the rows bear it out.
fn has_numbered_states(header: &Record, rows: &[&Record], names: usize) -> bool {
    let corner = header.cell(names);
    let has_corner =
        !corner.is_empty() && rows.iter().any(|row| row.cells.len() <= header.cells.len());
    let headings = header.cells.iter().skip(names + usize::from(has_corner));
    let headings = headings.filter(|cell| !cell.is_empty()).collect_vec();
    let shared = shared_names(header, rows, names);
    if !headings.iter().all_unique() || !has_distinct_names(rows, names) {
        return false;
    } else if !has_corner {
        return 2 * shared >= rows.len().max(1);
    }
    // Small counts can do all this by chance, unless there are three rows or more.
    let mut entries = rows.iter().flat_map(|row| &row.cells);
    let are_chances =
        entries.any(|cell| cell.contains(['.', ',', '%']) && whole_number(cell).is_none());
    let are_whole = headings.iter().all(|heading| whole_number(heading).is_some());
    are_whole && shared == rows.len() && (shared > 2 || are_chances && corner == "0")
}

/// R leaves the corner cell out, so that its header is one short.
fn is_cornerless(header: &Record, body: &[&Record]) -> bool {
    let first = header.cell(0);
    let is_a_name = body.iter().any(|row| row.cell(0) == first)
        || !CORNERS.contains(&folded(first).as_str())
            && body.iter().any(|row| !row.cell(header.cells.len()).is_empty());
    is_a_name && body.iter().all(|row| row.cells.len() == header.cells.len() + 1)
}
