//! A transition matrix in a table.
//!
//! Its shape is found, and gives rows of named numbers. That is tidied in steps, each of which
//! leaves a note, and then becomes a model.

mod cells;
mod labelled;
mod list;
mod names;
mod rounded;
mod totals;
mod unlabelled;
mod written;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use self::written::{MAX_NAMES, MAX_TITLE_ROWS, Matrix};
use super::options::ModelOptions;
use super::sums::Scales;
use crate::Model;
use crate::diagnostics::ErrorKind::{Ambiguous, Malformed};
use crate::diagnostics::{NoteKind, Notes, listed, quoted, say, setting, switch};
use crate::input::InputError;
use crate::table::{Record, Table, find_name};

/// How a table holds its matrix.
enum Shape {
    List(list::List),
    Labelled(labelled::Labelled),
    Unlabelled(unlabelled::Unlabelled),
}

/// Whether the table looks as if it holds a matrix.
pub(super) fn fits(table: &Table) -> bool {
    first_records(table).is_ok_and(|records| Shape::of(table, &records).is_some())
}

pub(super) fn read(
    file: &str,
    table: &Table,
    options: &ModelOptions,
    notes: &mut Notes,
) -> Result<Model, InputError> {
    let mut matrix = read_matrix(table, options, notes)?;
    if options.transpose {
        matrix = matrix.transposed();
    }
    matrix.clear_float_residue(notes)?;
    names::match_rows_to_columns(&mut matrix, notes)?;
    let options = spelled_as_in(&matrix, options);
    totals::leave_out(&mut matrix, &options, notes)?;
    if !options.transpose {
        refuse_transposed(&matrix)?;
    }
    names::require_real_names(&matrix, notes)?;
    refuse_priced_state(&matrix, &options)?;
    names::admit_states_never_entered(&mut matrix, &options, notes)?;
    refuse_harm_without_row(&matrix, &options)?;
    matrix.drop_absorbing_rows(options.normalize, |name| options.harms(name));
    let model = build(&matrix, &options, notes)?;
    if model.events().is_empty() && !model.has_harm() {
        let rule = "an event is an absorbing state, or a column with no row";
        notes.warn(
            NoteKind::States,
            format!("{file} has no event, so nothing can go wrong; {rule}"),
        );
    }
    if !options.start_is_unused {
        tell_start(&model, options.start.is_some(), notes);
    }
    Ok(model)
}

fn first_records(table: &Table) -> Result<Vec<Record>, InputError> {
    table.records().take(2 * MAX_TITLE_ROWS + MAX_NAMES + 2).collect()
}

impl Shape {
    fn of(table: &Table, records: &[Record]) -> Option<Self> {
        (list::List::find(table, records).map(Self::List))
            .or_else(|| labelled::Labelled::find(table, records).map(Self::Labelled))
            .or_else(|| unlabelled::Unlabelled::find(table, records).map(Self::Unlabelled))
    }
}

fn read_matrix(
    table: &Table,
    options: &ModelOptions,
    notes: &mut Notes,
) -> Result<Matrix, InputError> {
    let records = first_records(table)?;
    match Shape::of(table, &records) {
        Some(Shape::List(list)) => list.read(table, &records, notes),
        Some(Shape::Labelled(labelled)) => labelled.read(table, &records, notes),
        Some(Shape::Unlabelled(unlabelled)) => unlabelled.read(table, &records, options, notes),
        None => {
            records.iter().try_for_each(|record| table.require_computed(record))?;
            let cause = "no row names the states that the first column does";
            let remedy = "name the states along the header and down the first column, \
                          as in `from,N,V,D` and `N,0.9,0.1,0`";
            Err(Malformed.because(cause, remedy).on_row(records[0].offset))
        }
    }
}

/// The options, with the matrix's own spelling of each name.
fn spelled_as_in(matrix: &Matrix, options: &ModelOptions) -> ModelOptions {
    let rows = matrix.rows.iter().map(|row| &row.name);
    let mut options = options.clone();
    let known = matrix.columns.iter().chain(rows).unique().collect_vec();
    let numbered = options.penalties.iter_mut().chain(&mut options.harm);
    for name in numbered.map(|(name, _)| name).chain(&mut options.start) {
        if let Some(at) = find_name(&known, name) {
            name.clone_from(known[at]);
        }
    }
    options
}

fn refuse_transposed(matrix: &Matrix) -> Result<(), InputError> {
    if !matrix.looks_transposed() {
        return Ok(());
    }
    let cause = "the matrix looks transposed: its columns sum to 1, and its rows do not";
    let purpose = ", to read each column as the moves from a state";
    Err(Ambiguous.because(cause, say!("pass ", switch("transpose"), purpose)).on_row(matrix.offset))
}

fn refuse_priced_state(matrix: &Matrix, options: &ModelOptions) -> Result<(), InputError> {
    let Some(row) = matrix
        .rows
        .iter()
        .find(|row| options.prices(&row.name) && !matrix.absorbs(row, options.normalize))
    else {
        return Ok(());
    };
    let cause = say!(
        setting("penalty"),
        format!(" names {}, which is not an event: it can be left", quoted(&row.name))
    );
    let remedy = say!(
        "make its row absorbing, or pass ",
        switch("transpose"),
        " if the moves are the other way round"
    );
    Err(Malformed.because(cause, remedy).on_row(row.offset))
}

/// Its row may have been forgotten, so it is not taken to be never left.
fn refuse_harm_without_row(matrix: &Matrix, options: &ModelOptions) -> Result<(), InputError> {
    let has_no_moves = |name: &&String| matrix.row(name).is_none_or(|row| row.is_empty());
    let Some(state) = matrix.columns.iter().filter(has_no_moves).find(|name| options.harms(name))
    else {
        return Ok(());
    };
    let cause = say!(setting("harm"), format!(" names {}, which has no moves", quoted(state)));
    let remedy = "give it a row; if it is never left, put all of that row in its own column";
    Err(Malformed.because(cause, remedy).on_row(matrix.offset))
}

fn build(matrix: &Matrix, options: &ModelOptions, notes: &mut Notes) -> Result<Model, InputError> {
    let mut builder = Model::builder();
    for row in &matrix.rows {
        for (to, chance) in matrix.columns.iter().zip(&row.chances) {
            builder.transition(&row.name, to, chance.clone());
        }
    }
    for event in matrix.columns_without_rows() {
        builder.penalty(event, BigRational::zero());
    }
    let model =
        options.build(builder, Scales::OneOrHundred, notes, |error| matrix.locate(error))?;
    let Some(event) = matrix.columns_without_rows().find(|event| !options.prices(event)) else {
        return Ok(model);
    };
    let fault = "is absorbing or has no row, so it is an event, and it has no penalty";
    let example = setting("penalty").for_event(event);
    let remedy = say!(
        say!("pass ", example, ", with X its cost in operating periods; "),
        say!("if it is a state that does harm in each period, name it with ", setting("harm"))
    );
    Err(Malformed.because(format!("{} {fault}", quoted(event)), remedy).on_row(matrix.offset))
}

/// A program sorts its labels, so the first row need not be where a facility starts.
fn tell_start(model: &Model, was_named: bool, notes: &mut Notes) {
    let states = model.states();
    let reached = model.reachable();
    let start = model.start().iter().position(|chance| !chance.is_zero()).unwrap_or(0);
    let starts = format!("the facility starts in {}", quoted(&states[start]));
    let unreached = (0..states.len()).filter(|state| !reached.contains(state)).collect_vec();
    if was_named {
        notes.tell(NoteKind::Start, starts);
    } else if unreached.is_empty() {
        notes.tell(
            NoteKind::Start,
            say!(starts, ", the first row; ", setting("start"), " names another"),
        );
    } else {
        let unreached = listed(unreached.iter().map(|&state| &states[state]));
        let doubt = format!(", the first row, and from there it can never reach {unreached}; ");
        notes.warn(
            NoteKind::Start,
            say!(starts, doubt, setting("start"), " names the state to start in"),
        );
    }
}
