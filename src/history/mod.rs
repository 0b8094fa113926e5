//! Tables of inspections, such as the FDA's export, row by row. Nothing here needs a model.
//!
//! ```
//! use tstar::history::{HistoryOptions, history_from_bytes};
//!
//! let table = b"facility,date,state\nnorth,2024-03-01,NAI\nnorth,2025-06-17,VAI\n";
//! let history = history_from_bytes("sites.csv", table, &HistoryOptions::default())?.content;
//! let found: Vec<_> = history.iter().map(|visit| (visit.date, visit.state.as_str())).collect();
//! assert_eq!(found, [(Some((2024, 3, 1)), "NAI"), (Some((2025, 6, 17)), "VAI")]);
//! # Ok::<(), tstar::formats::InputError>(())
//! ```

mod columns;
mod dates;
mod identifiers;
mod ledger;
mod options;
mod rows;
mod states;

use std::collections::HashMap;
use std::path::Path;

pub(crate) use columns::Header;
pub(crate) use identifiers::{facility_key, identity, require_facility};
pub(crate) use ledger::Ledger;
pub use ledger::Tally;
pub use options::HistoryOptions;
pub(crate) use rows::{Observation, RowReader, Time};
pub(crate) use states::{States, class_of, code_or_label};

use crate::calendar;
use crate::diagnostics::{Loaded, NoteKind, Notes};
use crate::input::InputError;
use crate::table::{Block, Purpose, Table};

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
    with_purpose(options, |purpose| purpose.read_file(path))
}

/// The same from the contents of a file, which errors call `name`.
pub fn history_from_bytes(
    name: &str,
    bytes: &[u8],
    options: &HistoryOptions,
) -> Result<Loaded<Vec<Visit>>, InputError> {
    with_purpose(options, |purpose| purpose.read_bytes(name, bytes))
}

fn with_purpose<T>(options: &HistoryOptions, open: impl FnOnce(Purpose<Vec<Visit>>) -> T) -> T {
    open(Purpose {
        options: &options.table,
        fits: &|table| Header::is_in(table, options.facility_column.as_deref()),
        interpret: &|table, notes| read(table, options, notes),
    })
}

fn read(
    table: &Table,
    options: &HistoryOptions,
    notes: &mut Notes,
) -> Result<Vec<Visit>, InputError> {
    let reader = RowReader::new(table, options, &|cell| class_of(cell).is_some(), notes)?;
    let (visits, ledger) = reader.read_blocks(|block, ledger| visits_in(block, &reader, ledger))?;
    let tally = ledger.close(table, notes)?;
    if tally.kept < tally.read {
        notes.tell(
            NoteKind::Rows,
            format!("read {} rows; left out {}", tally.read, tally.left_out()),
        );
    }
    let mut visits: Vec<Visit> = visits.into_iter().flatten().collect();
    spell_alike(&mut visits, reader.columns.is_fei);
    Ok(visits)
}

/// Gives each facility its first spelling.
fn spell_alike(visits: &mut [Visit], is_fei: bool) {
    let mut first = HashMap::new();
    for Visit { facility, .. } in visits {
        let spelling = first
            .entry(facility_key(facility, is_fei).into_owned())
            .or_insert_with(|| facility.clone());
        facility.clone_from(spelling);
    }
}

fn visits_in(block: &Block, reader: &RowReader, ledger: &mut Ledger) -> Vec<Visit> {
    let mut visits = Vec::new();
    reader.observe(block, ledger, |Observation { facility, name, state, time, .. }| {
        let (date, elapsed, period) = match time {
            Time::On(day) => (Some(calendar::parts(day)), None, None),
            Time::Ago(periods) => (None, Some(periods), None),
            Time::In(period) => (None, None, Some(period)),
        };
        let [facility, name, state] = [facility, name, code_or_label(state)].map(str::to_owned);
        visits.push(Visit { facility, name, date, elapsed, period, state });
        Ok(())
    });
    visits
}
