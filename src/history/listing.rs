//! A history as a plain list of its rows.

use std::collections::HashMap;
use std::path::Path;

use itertools::Itertools;

use super::attribute::Attribute;
use super::options::HistoryOptions;
use super::read::with_purpose;
use super::rows::RowReader;
use super::states::{class_of, code_or_label};
use super::time::Time;
use super::value::History;
use crate::calendar;
use crate::diagnostics::{Loaded, Notes};
use crate::input::{InputError, text};
use crate::table::Table;

/// One row of a table: what a facility was found to be, and when.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// The facility's identifier. An FEI number has one spelling throughout.
    pub facility: String,
    /// Its name, if the table has names, and else empty.
    pub name: String,
    /// The year, month and day, unless the row has `elapsed` or `period` instead.
    pub date: Option<(i16, i8, i8)>,
    /// The periods since the visit, if the row gives those.
    pub elapsed: Option<usize>,
    /// The number of its period, if the table numbers them.
    pub period: Option<i64>,
    /// The state as it is written, or `NAI`, `VAI` or `OAI` for any spelling of the FDA's classes.
    pub state: String,
}

/// Reads every row of delimited text or a workbook, in order. A note counts any that are left out.
pub fn read_history(
    path: &Path,
    options: &HistoryOptions,
) -> Result<Loaded<Vec<Visit>>, InputError> {
    let name = text::name_of(path);
    with_purpose(options, &|table, notes| list(&name, table, options, notes), |purpose| {
        purpose.read_file(path)
    })
}

/// The same from the contents of a file, which errors call `name`.
pub fn history_from_bytes(
    name: &str,
    bytes: &[u8],
    options: &HistoryOptions,
) -> Result<Loaded<Vec<Visit>>, InputError> {
    with_purpose(options, &|table, notes| list(name, table, options, notes), |purpose| {
        purpose.read_bytes(name, bytes)
    })
}

fn list(
    name: &str,
    table: &Table,
    options: &HistoryOptions,
    notes: &mut Notes,
) -> Result<Vec<Visit>, InputError> {
    let reader = RowReader::new(table, options, &|cell| class_of(cell).is_some(), notes)?;
    reader.warn_of_other_times(None, notes);
    // A history has no need of identifiers as they are spelled, or of names, so they are attributes.
    let columns = &reader.columns;
    let attributes = std::iter::once(columns.facility).chain(columns.name);
    let attributes = attributes.map(Attribute::of_the_table).collect_vec();
    let history = History::gather(name, &reader, &attributes, notes)?;
    history.tell_of_rows(notes)?;

    let store = &history.visits;
    let spellings = &store.attributes[0];
    let names = store.attributes.get(1);
    let states = history.states().map(code_or_label).collect_vec();
    let mut first_spellings = HashMap::new();
    let mut listed = Vec::with_capacity(history.len());
    for (at, visit) in history.visits().enumerate() {
        let facility = first_spellings
            .entry(visit.facility)
            .or_insert_with(|| columns.identifier(spellings.text(at)));
        let name = names.map_or("", |names| names.text(at));
        listed.push(Visit::new(facility, name, states[visit.state], visit.time));
    }
    Ok(listed)
}

impl Visit {
    fn new(facility: &str, name: &str, state: &str, time: Time) -> Self {
        let (date, elapsed, period) = match time {
            Time::On(day) => (Some(calendar::parts(day)), None, None),
            Time::Ago(periods) => (None, Some(periods), None),
            Time::In(period) => (None, None, Some(period)),
        };
        let [facility, name, state] = [facility, name, state].map(str::to_owned);
        Self { facility, name, date, elapsed, period, state }
    }
}
