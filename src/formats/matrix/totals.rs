//! Telling a crosstab's totals from its states, by their arithmetic.
//!
//! A name such as `Total` only settles what arithmetic leaves open.

use itertools::Itertools;

use super::rounded::{Blend, RoundedRows};
use super::written::Matrix;
use crate::diagnostics::ErrorKind::{Ambiguous, BadSum};
use crate::diagnostics::{Message, NoteKind, Notes, Problem, quoted, say, setting};
use crate::formats::ModelOptions;
use crate::input::InputError;
use crate::table::words;

/// The words in the usual names for totals.
const USUAL: [&str; 12] = [
    "total", "totals", "sum", "all", "margin", "overall", "gesamt", "summe", "totaal", "totale",
    "suma", "σ",
];

/// What a row or a column turns out to be.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    State,
    Totals,
    /// It could be either.
    Unsure,
    /// It looks like totals, but the others do not add up to it.
    Wrong,
}

/// Leaves out a column of totals or of sample sizes, and a row of totals.
pub(super) fn leave_out(
    matrix: &mut Matrix,
    options: &ModelOptions,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let rows = matrix.rows.len();
    if let Some(at) = column_of_sample_sizes(matrix, options) {
        notes.tell(
            NoteKind::Layout,
            format!("left out {}, which counts each row's cases", remove(matrix, at)),
        );
    }
    if let Some(at) = column_of_totals(matrix, options)? {
        notes
            .tell(NoteKind::Layout, format!("left out {}, which holds totals", remove(matrix, at)));
    }
    warn_of_priced_totals(matrix, options, notes);
    if matrix.rows.len() == rows
        && let Some(at) = row_of_totals(matrix, options)?
    {
        let name = quoted(&matrix.rows.remove(at).name);
        notes.tell(NoteKind::Layout, format!("left out the row {name}, which holds totals"));
    }
    Ok(())
}

/// A column that has a penalty is kept, even if it is named as totals are and adds up as they do.
fn warn_of_priced_totals(matrix: &Matrix, options: &ModelOptions, notes: &mut Notes) {
    let rounded = RoundedRows::of(matrix);
    let rows = rounded.rows_but(None);
    for (at, name) in matrix.columns.iter().enumerate() {
        let adds_up =
            || !rounded.are_chances(&rows) && rows.iter().all(|&row| rounded.is_total(row, at));
        if options.prices(name) && is_usual(name) && adds_up() {
            let doubt =
                "was kept as an event, since it has a penalty, but it is the sum of the others";
            notes.warn(NoteKind::Layout, format!("the column {} {doubt}", quoted(name)));
        }
    }
}

/// Removes a column, with any row of the same name, and says what that was.
fn remove(matrix: &mut Matrix, column: usize) -> String {
    let what =
        if matrix.row(&matrix.columns[column]).is_some() { "row and the column" } else { "column" };
    match matrix.remove_state(column).as_str() {
        "" => format!("the {what} with no name"),
        name => format!("the {what} {}", quoted(name)),
    }
}

fn column_of_totals(matrix: &Matrix, options: &ModelOptions) -> Result<Option<usize>, InputError> {
    let rounded = RoundedRows::of(matrix);
    let verdicts = (0..matrix.columns.len()).map(|at| judge_column(matrix, &rounded, options, at));
    totals_among(verdicts).map_err(|(at, verdict)| {
        let keep = say!("write the rows as chances, and give an event its ", setting("penalty"));
        doubt(format!("the column {}", quoted(&matrix.columns[at])), verdict, keep)
            .on_row(matrix.offset)
    })
}

fn row_of_totals(matrix: &Matrix, options: &ModelOptions) -> Result<Option<usize>, InputError> {
    let rounded = RoundedRows::of(matrix);
    let verdicts = (0..matrix.rows.len()).map(|at| judge_row(matrix, &rounded, options, at));
    totals_among(verdicts).map_err(|(at, verdict)| {
        let row = &matrix.rows[at];
        let keep = say!("give it a column of zeros, or name it with ", setting("start"));
        doubt(format!("the row {}", quoted(&row.name)), verdict, keep).on_row(row.offset)
    })
}

/// Published chances often have, beside each row, the number of cases that it rests on.
fn column_of_sample_sizes(matrix: &Matrix, options: &ModelOptions) -> Option<usize> {
    let rounded = RoundedRows::of(matrix);
    let rows = rounded.rows_but(None);
    matrix.columns.iter().enumerate().position(|(at, name)| {
        let own = matrix.rows.iter().position(|row| row.name == *name);
        !options.prices(name)
            && rounded.are_counts(&rows, at)
            && own.is_none_or(|own| is_usual(name) && rounded.is_sum_of_column(own, at))
            && rounded.are_chances_without(&rows, at)
            && !rounded.are_chances(&rows)
            && !rows.iter().all(|&row| rounded.is_total(row, at))
    })
}

fn judge_column(
    matrix: &Matrix,
    rounded: &RoundedRows,
    options: &ModelOptions,
    column: usize,
) -> Verdict {
    let name = &matrix.columns[column];
    let is_priced = options.prices(name);
    // A penalty shows that `Total loss` is an event. One for `Total` may only follow our own advice.
    let is_usual = if is_priced { is_just_usual(name) } else { is_usual(name) };
    let own = matrix.rows.iter().position(|row| row.name == *name && !row.is_empty());
    let others = rounded.rows_but(own);
    // Where a row and a column of totals meet, the cell may be blank.
    let own_if_filled = own.filter(|&own| !rounded.is_zero(own, column));
    let adds_up = others.iter().chain(&own_if_filled).all(|&row| rounded.is_total(row, column));
    // Counts with totals of 50 sum to 100, as percentages do.
    let are_counts = options.normalize && !rounded.has_fractions();
    let may_be_totals = adds_up && (is_usual || are_counts) && !is_priced;
    if others.is_empty() || rounded.are_chances(&others) && !may_be_totals {
        return Verdict::State;
    }
    if !adds_up {
        let is_largest = others.iter().all(|&row| rounded.is_largest(row, column));
        return if is_usual && is_largest || own.is_some() && is_just_usual(name) {
            Verdict::Wrong
        } else {
            Verdict::State
        };
    }
    let looks_like_totals = is_usual || rounded.are_chances_without(&others, column);
    let is_first = column == 0 && own.is_none_or(|own| own == 0);
    let is_last =
        column + 1 == matrix.columns.len() && own.is_none_or(|own| own + 1 == matrix.rows.len());
    let is_event =
        |other: &String| other != name && (options.prices(other) || matrix.row(other).is_none());
    match own.map(|own| rounded.blend(own, Some(column))) {
        _ if is_priced && looks_like_totals => Verdict::Unsure,
        _ if is_priced => Verdict::State,
        Some(Blend::Not) if looks_like_totals => Verdict::Wrong,
        Some(Blend::Not) => Verdict::State,
        _ if looks_like_totals => Verdict::Totals,
        _ if !(is_first || is_last) || is_one_of_a_series(matrix, name) => Verdict::Unsure,
        Some(Blend::Likely | Blend::Surely) => Verdict::Totals,
        // Otherwise it could be the only event, whose penalty was forgotten.
        None if matrix.columns.iter().any(is_event) || others.len() > 2 => Verdict::Totals,
        _ => Verdict::Unsure,
    }
}

/// A row of totals with no column could also be a state that is never entered.
fn judge_row(
    matrix: &Matrix,
    rounded: &RoundedRows,
    options: &ModelOptions,
    row: usize,
) -> Verdict {
    let name = &matrix.rows[row].name;
    if matrix.columns.contains(name)
        || matrix.rows[row].is_empty()
        || options.start.as_ref() == Some(name)
        || options.harms(name)
    {
        return Verdict::State;
    }
    // Only as the start could a state that is never entered change an answer.
    let is_start = row == 0 && options.start.is_none() && !options.start_is_unused;
    match rounded.blend(row, None) {
        Blend::Not if is_usual(name) && !name.is_empty() => Verdict::Wrong,
        Blend::Not => Verdict::State,
        _ if is_usual(name) => Verdict::Totals,
        _ if is_one_of_a_series(matrix, name) => Verdict::State,
        Blend::Surely => Verdict::Totals,
        _ if is_start => Verdict::Unsure,
        Blend::Likely => Verdict::Totals,
        Blend::Perhaps => Verdict::State,
    }
}

fn is_usual(name: &str) -> bool {
    name.is_empty() || words(name).iter().any(|word| USUAL.contains(&word.as_str()))
}

/// Whether it is `Total` or `Grand Total`, and not `Total loss`.
fn is_just_usual(name: &str) -> bool {
    words(name).iter().all(|word| word == "grand" || USUAL.contains(&word.as_str()))
}

/// Whether another state has the same name but for its number, as `S1` and `S2` have.
fn is_one_of_a_series(matrix: &Matrix, name: &str) -> bool {
    let stem = |name: &str| name.replace(|letter: char| !letter.is_alphabetic(), "");
    let mut names = matrix.columns.iter().chain(matrix.rows.iter().map(|row| &row.name));
    name.contains(char::is_numeric) && names.any(|other| other != name && stem(other) == stem(name))
}

/// Which one holds totals, or which is in doubt.
fn totals_among(
    verdicts: impl Iterator<Item = Verdict>,
) -> Result<Option<usize>, (usize, Verdict)> {
    let suspects =
        verdicts.enumerate().filter(|&(_, verdict)| verdict != Verdict::State).collect_vec();
    match suspects.iter().filter(|&&(_, verdict)| verdict == Verdict::Totals).collect_vec()[..] {
        [&(only, _)] => Ok(Some(only)),
        [.., &(last, _)] => Err((last, Verdict::Unsure)),
        [] => suspects.last().map_or(Ok(None), |&suspect| Err(suspect)),
    }
}

/// `keep` says how to show that the subject is a state.
fn doubt(subject: String, verdict: Verdict, keep: Message) -> Box<Problem> {
    if verdict == Verdict::Wrong {
        let cause = format!("{subject} looks like totals, but is not the sum of all the others");
        return BadSum.because(cause, "remove all totals, or correct the numbers");
    }
    Ambiguous.because(
        format!("{subject} could be a state, or the total of the others"),
        say!("if it holds totals, remove it; if it is a state, ", keep),
    )
}
