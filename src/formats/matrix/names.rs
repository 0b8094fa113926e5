//! Matching a matrix's rows to its columns by name.

use itertools::Itertools;
use num_rational::BigRational;

use super::written::{Matrix, Row};
use crate::diagnostics::ErrorKind::{Ambiguous, Malformed, UnknownName};
use crate::diagnostics::{NoteKind, Notes, listed, quoted};
use crate::formats::ModelOptions;
use crate::input::InputError;
use crate::table::{find_name, is_missing, is_r_name_for, is_same_name, without_zero_decimals};

/// The number in R's label for a row or a column that has no name: `[3,]` or `[,3]`.
pub(super) fn without_r_index(label: &str) -> &str {
    let inside = label.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    inside
        .and_then(|index| index.strip_prefix(',').or_else(|| index.strip_suffix(',')))
        .filter(|index| index.bytes().all(|byte| byte.is_ascii_digit()))
        .unwrap_or(label)
}

/// Gives a row and its column one name. A row may be left with no column.
pub(super) fn match_rows_to_columns(
    matrix: &mut Matrix,
    notes: &mut Notes,
) -> Result<(), InputError> {
    undo_default_labels(matrix);
    if let Some(name) = matrix.columns.iter().duplicates().next() {
        let cause = format!("two columns are headed {}", quoted(name));
        return Err(Ambiguous.because(cause, "give each its own name").on_row(matrix.offset));
    }
    let headings = matrix.columns.clone();
    let mut respelled = None;
    for row in &mut matrix.rows {
        let Some(at) = find_name(&headings, &row.name) else { continue };
        if !is_same_name(&row.name, &headings[at]) {
            respelled.get_or_insert((row.name.clone(), headings[at].clone()));
        }
        // Of the two spellings, the one that a program has not changed is kept.
        if is_r_name_for(&headings[at], &row.name) && matrix.columns[at] == headings[at] {
            matrix.columns[at] = row.name.clone();
        } else if without_zero_decimals(&headings[at]) != headings[at] && row.name != headings[at] {
            matrix.columns[at] = without_zero_decimals(&headings[at]).to_owned();
        }
        row.name.clone_from(&matrix.columns[at]);
    }
    if let Some((row, column)) = respelled {
        let [row, column] = [row, column].map(|name| quoted(&name));
        notes.tell(
            NoteKind::States,
            format!(
                "took the row {row} and the column {column} for one state, and any others likewise"
            ),
        );
    }
    match matrix.rows.iter().duplicates_by(|row| &row.name).next() {
        Some(Row { name, offset, .. }) => Err(Ambiguous
            .because(format!("row {} is there twice", quoted(name)), "keep one")
            .on_row(*offset)),
        None => Ok(()),
    }
}

/// Where states have no names R numbers them: `[1,]` and `[,1]`, or `1` and `V1`.
fn undo_default_labels(matrix: &mut Matrix) {
    for name in matrix.columns.iter_mut().chain(matrix.rows.iter_mut().map(|row| &mut row.name)) {
        *name = without_r_index(name).to_owned();
    }
    let are_columns_default =
        matrix.columns.iter().zip(1..).all(|(name, at)| *name == format!("V{at}"));
    if are_columns_default
        && matrix.rows.iter().zip(1..).all(|(row, at)| row.name == at.to_string())
    {
        matrix.columns = (1..=matrix.columns.len()).map(|number| number.to_string()).collect();
    }
}

/// Refuses a column with no name, and warns of a state that may only stand for missing values.
pub(super) fn require_real_names(matrix: &Matrix, notes: &mut Notes) -> Result<(), InputError> {
    if matrix.columns.iter().any(String::is_empty) {
        let remedy = "head every column; if commas mark decimals, save the file with semicolons";
        return Err(Malformed.because("a column has no heading", remedy).on_row(matrix.offset));
    }
    let mut names = matrix.columns.iter().chain(matrix.rows.iter().map(|row| &row.name));
    if let Some(name) = names.find(|name| is_missing(name)) {
        notes.warn(
            NoteKind::States,
            format!("{} was read as a state; if it counts missing values, remove it", quoted(name)),
        );
    }
    Ok(())
}

/// A crosstab has no column for a state that nothing moves to, so one is added.
///
/// A row that is misspelled has none either, but it leaves a column that no penalty explains.
pub(super) fn admit_states_never_entered(
    matrix: &mut Matrix,
    options: &ModelOptions,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let strays = matrix.rows.iter().filter(|row| !matrix.columns.contains(&row.name)).collect_vec();
    let Some(first) = strays.first() else { return Ok(()) };
    let is_unexplained = matrix.columns_without_rows().any(|column| !options.prices(column));
    let has_cost = matrix.columns.iter().any(|name| options.prices(name) || options.harms(name));
    let is_no_state = |row: &&&Row| row.name.is_empty() || row.is_empty();
    let doubted =
        strays.iter().find(is_no_state).or((is_unexplained || !has_cost).then_some(first));
    if let Some(row) = doubted {
        let remedy = "spell it as in the header, give it a column, or remove a row that is no state; \
                      if it is a state that is never entered, give each event its penalty";
        let cause = format!("row {} has no column", quoted(&row.name));
        return Err(UnknownName.because(cause, remedy).on_row(row.offset));
    }
    let names = strays.iter().map(|row| row.name.clone()).collect_vec();
    notes.tell(
        NoteKind::States,
        format!("there is no column for {}, so nothing moves there", listed(&names)),
    );
    for row in &mut matrix.rows {
        row.chances.resize(matrix.columns.len() + names.len(), BigRational::default());
    }
    matrix.columns.extend(names);
    Ok(())
}
