//! A matrix as a list of moves: from, to, and a chance or a count.

use std::collections::HashSet;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::cells::{CellReader, is_number, is_remark, tell_remarks};
use super::labelled::margin;
use super::written::{MAX_TITLE_ROWS, Matrix, Row, require_size};
use crate::diagnostics::ErrorKind::{Ambiguous, BadValue};
use crate::diagnostics::{NoteKind, Notes, quoted};
use crate::input::InputError;
use crate::table::{Record, Table, find_name, is_missing, whole_number, words};

/// Words by which a heading tells what its column holds.
const FROM: [&str; 9] =
    ["from", "old", "last", "prev", "previous", "source", "origin", "before", "lag"];
const TO: [&str; 6] = ["to", "new", "next", "target", "destination", "after"];
const CHANCE: [&str; 8] =
    ["p", "prob", "probability", "chance", "share", "prop", "proportion", "percent"];

pub(super) struct List {
    /// Which of the records is the first move.
    first: usize,
    from: usize,
    to: usize,
    number: usize,
}

impl List {
    pub fn find(table: &Table, records: &[Record]) -> Option<Self> {
        let has_number = |record: &Record| !is_remark(table, record);
        let top = records.iter().take(MAX_TITLE_ROWS).position(has_number)?;
        let moves = records[top..].iter().filter(|record| has_number(record)).collect_vec();
        // The first moves may have no number that can be read. They must be refused, and not pass for titles.
        let named: HashSet<_> =
            moves.iter().flat_map(|record| &record.cells).filter(|cell| !cell.is_empty()).collect();
        let is_move = |record: &Record| {
            record.filled() > 1
                && record.cells.iter().any(|cell| named.contains(cell) || is_missing(cell))
        };
        let first =
            records[..top].iter().rposition(|record| !is_move(record)).map_or(0, |title| title + 1);
        let header = records[..first].last().filter(|header| header.filled() > 2);
        let by_headings = header.and_then(|header| Self::by_headings(header, first, &moves));
        let mut readings =
            by_headings.into_iter().chain(Self::by_contents(table, header, first, &moves));
        readings.find(|list| list.has_states(table, &moves))
    }

    /// Whether its two columns hold labels, and have one in common.
    fn has_states(&self, table: &Table, moves: &[&Record]) -> bool {
        let [origins, targets] = [self.from, self.to]
            .map(|at| moves.iter().map(|record| record.cell(at)).unique().collect_vec());
        let is_label =
            |cell: &&str| whole_number(cell).is_some() || !table.numbers.could_read(cell);
        origins.iter().chain(&targets).all(is_label)
            && targets.iter().any(|to| find_name(&origins, to).is_some())
    }

    /// Columns that are headed `from` and `to`, in any order, and among any others.
    fn by_headings(header: &Record, first: usize, moves: &[&Record]) -> Option<Self> {
        let to = headed(header, &TO)?;
        let from = headed(header, &FROM)
            .or_else(|| to.checked_sub(1).filter(|&at| !header.cell(at).is_empty()))?;
        let others = (0..header.cells.len())
            .filter(|&at| at != from && at != to && !header.cell(at).is_empty());
        let number = others.exactly_one().ok().or_else(|| headed(header, &CHANCE))?;
        let shift = unheaded(header, moves);
        (from != to).then_some(Self {
            first,
            from: from + shift,
            to: to + shift,
            number: number + shift,
        })
    }

    /// Two columns of labels and one of numbers, after any row numbers.
    fn by_contents(
        table: &Table,
        header: Option<&Record>,
        first: usize,
        moves: &[&Record],
    ) -> Option<Self> {
        let left = moves.iter().map(|record| record.width()).max()?.checked_sub(3)?;
        let column = |at: usize| moves.iter().map(move |record| record.cell(at));
        let is_numbered = match left.checked_sub(margin(moves.iter().copied()))? {
            0 => false,
            1 if column(left - 1).all(|cell| whole_number(cell).is_some()) => true,
            _ => return None,
        };
        // With numbers for labels, only its length tells a list from a matrix that is as wide.
        let is_long = header.is_some()
            && !column(left).all_unique()
            && moves.len() > 3 + usize::from(is_numbered);
        if !is_long && column(left + 1).any(|cell| is_number(table, cell)) {
            return None;
        }
        let is_reversed = header.is_some_and(|header| {
            let heads =
                |words: &[&str]| headed(header, words).map(|at| at + unheaded(header, moves));
            heads(&TO) == Some(left) || heads(&FROM) == Some(left + 1)
        });
        let (from, to) = if is_reversed { (left + 1, left) } else { (left, left + 1) };
        Some(Self { first, from, to, number: left + 2 })
    }

    /// Whether a row with no number is a move that is at fault, and no footnote.
    fn is_meant_as_move(&self, record: &Record, moves: &Moves) -> bool {
        let [from, to, number] =
            [self.from, self.to, self.number].map(|column| record.cell(column));
        !to.is_empty()
            && (moves.knows(from)
                || !from.contains(':') && number != to && (!number.is_empty() || from == to))
    }

    pub fn read(
        self,
        table: &Table,
        records: &[Record],
        notes: &mut Notes,
    ) -> Result<Matrix, InputError> {
        let offset = records[self.first].offset;
        let mut moves = Moves {
            matrix: Matrix { columns: Vec::new(), offset, rows: Vec::new() },
            seen: HashSet::new(),
            denominators: Vec::new(),
        };
        let mut reader = CellReader::new(table);
        let mut remarks = Vec::new();
        for record in table.records_from(offset) {
            let record = record?;
            if !is_remark(table, &record) || self.is_meant_as_move(&record, &moves) {
                moves.add(&self, table, &record, &mut reader)?;
            } else {
                require_size(remarks.len(), record.offset)?;
                remarks.push(record);
            }
        }
        let [from, to, number] = [self.from, self.to, self.number].map(|column| column + 1);
        notes.tell(
            NoteKind::Layout,
            format!(
                "read a list of moves: from the state in column {from}, to that in column {to}, \
             by the number in column {number}"
            ),
        );
        reader.tell(notes);
        tell_remarks(&remarks.iter().collect_vec(), notes);
        let Moves { mut matrix, .. } = moves;
        matrix
            .rows
            .iter_mut()
            .for_each(|row| row.chances.resize(matrix.columns.len(), BigRational::default()));
        Ok(matrix)
    }
}

/// The matrix so far, in which a row may be short.
struct Moves {
    matrix: Matrix,
    /// The rows and columns that have been given.
    seen: HashSet<(usize, usize)>,
    /// The common denominator of each row.
    denominators: Vec<BigInt>,
}

impl Moves {
    fn knows(&self, name: &str) -> bool {
        self.matrix.row(name).is_some() || self.matrix.columns.iter().any(|column| column == name)
    }

    fn add(
        &mut self,
        list: &List,
        table: &Table,
        record: &Record,
        reader: &mut CellReader,
    ) -> Result<(), InputError> {
        for column in [list.from, list.to] {
            table.require_computed_cell(record, column)?;
            if record.cell(column).is_empty() || is_missing(record.cell(column)) {
                return Err(BadValue
                    .because("this move lacks one of its states", "name both, or remove it")
                    .on_row(record.offset));
            }
        }
        let from = record.cell(list.from);
        let to = record.cell(list.to);
        let row = self.row_of(from, record.offset);
        let column = self.column_of(to);
        require_size(row.max(column) + 1, record.offset)?;
        if !self.seen.insert((row, column)) {
            let cause = format!("the move from {} to {} is there twice", quoted(from), quoted(to));
            return Err(Ambiguous.because(cause, "keep one, or add them up").on_row(record.offset));
        }
        let cell = record.cell(list.number);
        let chance = reader
            .entry(from, to, cell, &mut self.denominators[row])
            .map_err(|why| why.on_row(record.offset))?;
        let chances = &mut self.matrix.rows[row].chances;
        chances.resize(chances.len().max(column + 1), BigRational::default());
        chances[column] = chance;
        Ok(())
    }

    fn row_of(&mut self, name: &str, offset: usize) -> usize {
        self.matrix.rows.iter().position(|row| row.name == name).unwrap_or_else(|| {
            self.matrix.rows.push(Row { name: name.to_owned(), offset, chances: Vec::new() });
            self.denominators.push(BigInt::one());
            self.matrix.rows.len() - 1
        })
    }

    fn column_of(&mut self, name: &str) -> usize {
        self.matrix.columns.iter().position(|column| column == name).unwrap_or_else(|| {
            self.matrix.columns.push(name.to_owned());
            self.matrix.columns.len() - 1
        })
    }
}

/// The only column whose heading has one of the words.
fn headed(header: &Record, wanted: &[&str]) -> Option<usize> {
    let has_one = |heading: &String| {
        words(heading).iter().any(|word| wanted.contains(&word.trim_end_matches(char::is_numeric)))
    };
    header.cells.iter().positions(has_one).exactly_one().ok()
}

/// 1 if the rows begin with a number that has no heading, as R prints them.
fn unheaded(header: &Record, moves: &[&Record]) -> usize {
    let is_longer = |record: &&Record| {
        record.cells.len() == header.cells.len() + 1 && !record.cell(header.cells.len()).is_empty()
    };
    usize::from(moves.iter().all(is_longer))
}
