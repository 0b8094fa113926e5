//! A table of inspections or facilities, such as the FDA's export, as a portfolio.

mod calendar;
mod columns;
mod merge;
mod regular;
mod rows;
mod states;
mod stream;

use std::fmt;

pub use calendar::PeriodLength;
use itertools::Itertools;
use rayon::prelude::*;
pub(super) use stream::read_clean_file;

use self::rows::{Chunk, RowReader};
use super::table::Table;
use super::{DateOrder, InputError, Loaded, TableOptions};
use crate::Model;
use crate::portfolio::Portfolio;

/// The text that one thread reads at a time. It is fixed, so that threads cannot change a result.
const CHUNK_BYTES: usize = 1 << 18;

/// How to read a table of inspections.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PortfolioOptions {
    /// The year, month and day up to which periods are counted. The default is today.
    pub as_of: Option<(i16, i8, i8)>,
    /// How long a period is. The default is a calendar month.
    pub period: PeriodLength,
    /// The values of `Project Area` to keep, or `all`. The default is `Drug Quality Assurance`.
    pub project_areas: Vec<String>,
    /// The heading of the column that identifies facilities, if it is not a usual one.
    pub facility_column: Option<String>,
    /// The same for their names.
    pub name_column: Option<String>,
    /// The same for their states or classes.
    pub state_column: Option<String>,
    /// The same for the dates of inspections.
    pub date_column: Option<String>,
    /// The same for the periods elapsed.
    pub elapsed_column: Option<String>,
    /// The order of dates, where the table does not show it.
    pub date_order: Option<DateOrder>,
    /// Count bad rows and go on, instead of stopping at the first.
    pub skip_bad_rows: bool,
    /// Divide a facility's own rows of chances by their sums.
    pub normalize: bool,
    /// Ignore columns that say how an inspection can close a facility.
    pub no_closure: bool,
    /// The file's conventions.
    pub table: TableOptions,
}

/// A portfolio, and what became of each row of its table.
#[non_exhaustive]
pub struct Inspections {
    /// One entry for each facility, from its latest inspection.
    pub portfolio: Portfolio,
    /// The count of rows.
    pub tally: Tally,
    /// The year, month and day up to which periods were counted.
    pub as_of: (i16, i8, i8),
    /// Whether the table has a column of names.
    pub has_names: bool,
    /// Whether it has a column of dates.
    pub has_dates: bool,
}

/// What became of a table's rows. It displays as a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// All of them: the sum of the rest.
    pub read: usize,
    /// Those that stand for a facility.
    pub kept: usize,
    /// Those that gave way to a later inspection of their facility, or a worse class on the same day.
    pub merged: usize,
    /// Those of other project areas.
    pub other_areas: usize,
    /// Those dated after the day up to which periods are counted.
    pub too_late: usize,
    /// Those skipped as bad.
    pub bad: usize,
}

/// Reads a table from the contents of a file, which errors call `name`.
pub fn portfolio_from_bytes(
    name: &str,
    bytes: &[u8],
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    let mut notes = Vec::new();
    let table = Table::open(name, bytes, &options.table, &mut notes)?;
    let reader = RowReader::new(&table, model, options, &mut notes)?;
    let rows = read_rows(&table, &reader)?;
    assemble(&table, reader, rows, notes)
}

/// Makes a portfolio of each facility's latest row.
fn assemble(
    table: &Table,
    reader: RowReader,
    rows: Chunk,
    mut notes: Vec<String>,
) -> Result<Loaded<Inspections>, InputError> {
    let (Chunk { mut parts, mut tally, mut first_bad, areas, .. }, name, as_of) =
        (rows, table.file, reader.as_of);
    tally.merged = merge::keep_latest(table, &mut parts, &reader.states)?;
    for part in &mut parts {
        let impossible = part
            .fleeting
            .iter()
            .copied()
            .filter(|&row| part.is_kept(row))
            .filter_map(|row| Some((row, part.require_belief(&reader.overrides, row).err()?)))
            .collect_vec();
        for (row, error) in impossible {
            reader
                .refuse(
                    rows::Bad::from_model(part.offsets[row] as usize, &error),
                    &mut tally,
                    &mut first_bad,
                )
                .map_err(|bad| bad.error(table))?;
            part.leave_out(row);
        }
    }
    tally.kept = tally.read - tally.merged - tally.other_areas - tally.too_late - tally.bad;
    if let Some(bad) = first_bad {
        let line = bad.error(table).line().unwrap_or_default();
        notes.push(format!("the first bad row is on line {line}: {}", bad.cause));
    }
    if tally.kept == 0 {
        let remedy = match tally {
            Tally { other_areas: 1.., too_late: 0, bad: 0, .. } => format!(
                "no row has the `Project Area` {}; pass --project-area all, or name one such as {}",
                reader.areas.iter().map(|area| crate::model::quoted(area)).join(" or "),
                areas.iter().map(|area| crate::model::quoted(area)).join(", "),
            ),
            Tally { too_late: 1.., .. } => format!("pass an --as-of that is later than {as_of}"),
            _ => "give it a valid row for each facility, below the header".to_owned(),
        };
        return Err(InputError::new(name, format!("no facility is left to rank: {tally}"), remedy));
    }
    let (has_names, has_dates) = (reader.columns.name.is_some(), reader.columns.date.is_some());
    let portfolio = Portfolio { overrides: reader.overrides, parts };
    Ok(Loaded {
        content: Inspections {
            portfolio,
            tally,
            as_of: calendar::parts(as_of),
            has_names,
            has_dates,
        },
        notes,
    })
}

/// Reads chunks in parallel, each from the start of a line. Where such a line turns out to be inside
/// a quoted cell, that chunk is read again from where the one before it really ended.
fn read_rows(table: &Table, reader: &RowReader) -> Result<Chunk, InputError> {
    let text = table.text.as_bytes();
    let next_line =
        |from: usize| memchr::memchr(b'\n', &text[from..]).map_or(text.len(), |at| from + at + 1);
    let next_start = |&start: &usize| {
        (start < text.len()).then(|| next_line(text.len().min(start + CHUNK_BYTES)))
    };
    let spans =
        std::iter::successors(Some(reader.columns.body), next_start).tuple_windows().collect_vec();
    let guesses: Vec<_> =
        spans.par_iter().map(|&(start, end)| reader.read(&table.text, start, end)).collect();

    let mut all = Chunk { end: reader.columns.body, ..Chunk::default() };
    for ((start, end), guess) in spans.into_iter().zip(guesses) {
        all.append(
            if start == all.end { guess } else { reader.read(&table.text, all.end, end) }
                .map_err(|bad| bad.error(table))?,
        );
    }
    Ok(all)
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { read, kept, merged, other_areas, too_late, bad } = *self;
        write!(
            f,
            "read {read} rows, and kept {kept} facilities; merged {merged} into a later or worse inspection of the same facility"
        )?;
        let reasons = [
            (other_areas, "of other project areas"),
            (too_late, "dated after the as-of day"),
            (bad, "skipped as bad"),
        ];
        let reasons = reasons
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, reason)| format!("{count} {reason}"))
            .join(", ");
        write!(f, "; left out {}", if reasons.is_empty() { "0" } else { &reasons })
    }
}
