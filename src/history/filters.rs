//! Keeping only the rows that have certain values: a project area, or any that the user chooses.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::header::Header;
use super::headings::is_of_visit_kinds;
use super::options::HistoryOptions;
use crate::diagnostics::ErrorKind::{BadValue, Empty, UnknownName};
use crate::diagnostics::{NoteKind, Notes, Problem, counted, listed, quoted, say, setting};
use crate::input::InputError;
use crate::table::{
    Table, folded, is_missing, is_same_name, uncomputed_formula, without_zero_decimals,
};

/// How many of a column's values are remembered. The FDA has a few dozen project areas.
const MAX_VALUES: usize = 100;

/// The values to keep in one column, and what the rows so far have had there.
#[derive(Clone, Default)]
pub(crate) struct Filter {
    kept: Vec<String>,
    /// Those to keep that no row has had.
    pub(super) unmet: Vec<String>,
    /// The values that were left out, to suggest in place of one that is unmet.
    pub others: BTreeSet<String>,
}

/// The user's own filters, all of which a row must pass.
#[derive(Clone, Default)]
pub(crate) struct Conditions {
    columns: Vec<Condition>,
    has_failed: bool,
    has_passed: bool,
}

#[derive(Clone)]
struct Condition {
    column: usize,
    filter: Filter,
    /// The rows that were left out only because they are blank in this column.
    blank_rows: usize,
}

impl Filter {
    /// With no value, it keeps every row.
    pub(super) fn keeping(values: &[&str]) -> Self {
        let kept = values.iter().map(|&value| value.to_owned()).collect_vec();
        Self { unmet: kept.clone(), kept, others: BTreeSet::new() }
    }

    /// Whether a row with this cell is kept. It is an error if the cell's value is not known.
    #[inline(always)]
    pub(super) fn admits(
        &mut self,
        header: &Header,
        column: usize,
        cell: &str,
    ) -> Result<bool, Box<Problem>> {
        if self.kept.is_empty() || self.kept.iter().any(|kept| is_same_value(kept, cell)) {
            self.unmet.retain(|unmet| !is_same_value(unmet, cell));
            return Ok(true);
        }
        uncomputed_formula(cell).map_or(Ok(()), Err)?;
        if is_missing(cell) && cell.starts_with('#') {
            let fault = BadValue.because("is a spreadsheet's error", "correct it");
            return Err(header.in_cell(column, cell, fault));
        }
        let is_needed = !self.unmet.is_empty() && self.others.len() < MAX_VALUES;
        if is_needed && !is_blank(cell) && !self.others.contains(cell) {
            self.others.insert(cell.to_owned());
        }
        Ok(false)
    }

    /// Adds what a later block of rows had.
    pub(super) fn add(&mut self, later: Self) {
        self.others.extend(later.others.into_iter().take(MAX_VALUES - self.others.len()));
        self.unmet.retain(|value| later.unmet.contains(value));
    }

    /// The values that some row had, as far as they were remembered.
    fn met(&self) -> impl Iterator<Item = &String> {
        self.kept.iter().filter(|value| !self.unmet.contains(value)).chain(&self.others)
    }
}

impl Conditions {
    pub fn new(header: &Header, options: &HistoryOptions) -> Result<Self, InputError> {
        let mut wanted = Vec::new();
        for (heading, value) in &options.conditions {
            let column = header.headed(&folded(heading))?;
            wanted.push((column.ok_or_else(|| no_column(header, heading))?, value.trim()));
        }
        let by_column = wanted.into_iter().into_group_map().into_iter().sorted();
        let columns = by_column.map(|(column, values)| Condition {
            column,
            filter: Filter::keeping(&values),
            blank_rows: 0,
        });
        Ok(Self { columns: columns.collect(), ..Self::default() })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|condition| condition.column)
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Whether a row is kept. `cell` gives its cell in a column.
    pub fn admit<'a>(
        &mut self,
        header: &Header,
        cell: impl Fn(usize) -> &'a str,
    ) -> Result<bool, Box<Problem>> {
        // Every filter sees every row, so that a value is unmet only if no row at all has it.
        let mut failures = 0;
        let mut blank = None;
        for (at, Condition { column, filter, .. }) in self.columns.iter_mut().enumerate() {
            if !filter.admits(header, *column, cell(*column))? {
                failures += 1;
                blank = is_blank(cell(*column)).then_some(at);
            }
        }
        if let Some(at) = blank.filter(|_| failures == 1) {
            self.columns[at].blank_rows += 1;
        }
        self.has_failed |= failures > 0;
        self.has_passed |= failures == 0;
        Ok(failures == 0)
    }

    /// Adds what a later block of rows had.
    pub(super) fn add(&mut self, later: Self) {
        for (condition, later) in self.columns.iter_mut().zip(later.columns) {
            condition.filter.add(later.filter);
            condition.blank_rows += later.blank_rows;
        }
        self.has_failed |= later.has_failed;
        self.has_passed |= later.has_passed;
    }

    /// Once every row is read, refuses a value that none had, and filters that none passed together.
    pub fn require_met(&self, header: &Header) -> Result<(), InputError> {
        for Condition { column, filter, .. } in &self.columns {
            let Some(unmet) = filter.unmet.first() else { continue };
            let value = if unmet.is_empty() { "a blank".to_owned() } else { quoted(unmet) };
            let cause = format!("no row has {value} in the column {}", header.quoted(*column));
            let remedy = match choices(filter.met()) {
                Some(values) => say!("give ", setting("where"), " one of its values: ", values),
                None => say!("it has no values, so give ", setting("where"), " another column"),
            };
            return Err(header.error(UnknownName.because(cause, remedy)));
        }
        if self.has_failed && !self.has_passed {
            let headings = listed(self.columns().map(|column| header.record.cell(column)));
            let cause = format!("no row has the values that were chosen in all of {headings}");
            let remedy = say!("give ", setting("where"), " other values, or fewer columns");
            return Err(header.error(Empty.because(cause, remedy)));
        }
        Ok(())
    }

    /// A row that is blank in a column may be of the kind that was chosen.
    pub fn warn_of_blanks(&self, header: &Header, notes: &mut Notes) {
        for condition in self.columns.iter().filter(|condition| condition.blank_rows > 0) {
            let rows = counted(condition.blank_rows, "row");
            let left_out =
                format!(" left out {rows} whose {} is blank", header.quoted(condition.column));
            notes.warn(NoteKind::Rows, say!(setting("where"), left_out, "; fill it in"));
        }
    }
}

/// Points out a column that seems to tell several kinds of visit apart, unless it `is_used`.
pub(super) fn suggest_a_kind(
    table: &Table,
    header: &Header,
    is_used: impl Fn(usize) -> bool,
    notes: &mut Notes,
) {
    let columns = header.record.cells.iter().positions(|heading| is_of_visit_kinds(heading));
    for column in columns.filter(|&column| !is_used(column)) {
        let Some(kinds) = two_values(table, header, column) else { continue };
        let mixed = format!(
            "the column {} has several values, such as {}, and visits of them all were read; ",
            header.quoted(column),
            listed(kinds)
        );
        notes.tell(NoteKind::Rows, say!(mixed, setting("where"), " keeps one kind"));
    }
}

/// The first two different values of a column, if it has two.
fn two_values(table: &Table, header: &Header, column: usize) -> Option<[String; 2]> {
    let mut first = None;
    for block in table.blocks_with(header.record.end, &[column]).map_while(Result::ok) {
        for cell in block.rows().map(|row| row.cell(column)).filter(|cell| !is_blank(cell)) {
            let first: &String = first.get_or_insert_with(|| cell.to_owned());
            if !is_same_value(first, cell) {
                return Some([first.clone(), cell.to_owned()]);
            }
        }
    }
    None
}

pub(super) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || is_missing(cell)
}

/// Case and spacing do not matter, and nor does the `.0` of a column of floats.
#[inline(always)]
fn is_same_value(one: &str, other: &str) -> bool {
    one == other || is_same_name(without_zero_decimals(one), without_zero_decimals(other))
}

fn no_column(header: &Header, heading: &str) -> InputError {
    let cause = format!("there is no column {}", quoted(heading));
    let headings = choices(header.record.cells.iter()).unwrap_or_default();
    let remedy = say!("give ", setting("where"), " one of the table's columns: ", headings);
    header.error(UnknownName.because(cause, remedy))
}

/// The names that are not blank, as a list to choose from, if there are any.
fn choices<'a>(names: impl Iterator<Item = &'a String>) -> Option<String> {
    const SHOWN: usize = 40;
    let mut names = names.filter(|name| !name.is_empty());
    let shown = names.by_ref().take(SHOWN).map(|name| quoted(name)).join(", ");
    let more = if names.next().is_some() { ", …" } else { "" };
    (!shown.is_empty()).then(|| shown + more)
}
