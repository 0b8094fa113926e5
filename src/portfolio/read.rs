//! A table of inspections or facilities, such as the FDA's export, as a portfolio.

use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;

use super::headings::OwnColumns;
use super::members::Portfolio;
use super::override_values::OverrideValues;
use super::overrides::{Faults, Overrides};
use super::part::{Part, Sighting};
use super::{latest, units};
use crate::Model;
use crate::calendar::{Calendar, PeriodLength, iso, parts};
use crate::diagnostics::ErrorKind::{Empty, Malformed};
use crate::diagnostics::{Loaded, NoteKind, Notes, Problem, quoted, say, setting};
use crate::history::{Header, HistoryOptions, Ledger, Observation, RowReader, States, Tally, Time};
use crate::input::InputError;
use crate::model::Parameter;
use crate::scalar::{Compact, MANY_PLACES};
use crate::table::{Block, DateOrder, Purpose, Row, Table, TableOptions, is_missing};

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
#[derive(Debug)]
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

/// Makes parts of a portfolio from the blocks of a history.
struct PartReader<'a> {
    history: RowReader<'a>,
    states: States<'a>,
    calendar: Calendar,
    overrides: Overrides,
    own: OwnColumns,
}

/// Reads a table of inspections or facilities: delimited text, or a workbook.
pub fn read_portfolio(
    path: &Path,
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    with_purpose(model, options, |purpose| purpose.read_file(path))
}

/// The same from the contents of a file, which errors call `name`.
pub fn portfolio_from_bytes(
    name: &str,
    bytes: &[u8],
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    with_purpose(model, options, |purpose| purpose.read_bytes(name, bytes))
}

pub(crate) fn portfolio_from_frame(
    name: &str,
    frame: &dyn crate::table::Frame,
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    with_purpose(model, options, |purpose| purpose.read_frame(name, frame))
}

fn with_purpose<T>(
    model: &Model,
    options: &PortfolioOptions,
    open: impl FnOnce(Purpose<Inspections>) -> T,
) -> T {
    open(Purpose {
        options: &options.table,
        fits: &|table| Header::is_in(table, options.facility_column.as_deref()),
        interpret: &|table, notes| read(table, model, options, notes),
    })
}

fn read(
    table: &Table,
    model: &Model,
    options: &PortfolioOptions,
    notes: &mut Notes,
) -> Result<Inspections, InputError> {
    let calendar = Calendar::new(options.as_of, options.period)?;
    model.tell_if_periods_differ(options.period, notes);
    let as_of = calendar.as_of();
    let states = States::new(model.states());
    let history_options = options.of_history(as_of);
    let mut history =
        RowReader::new(table, &history_options, &|cell| states.read(cell).is_ok(), notes)?;
    if history.columns.period.is_some() {
        return Err(history.header.error(numbered_periods()));
    }
    let is_taken = |column: usize| history.columns.all().contains(&column);
    let own = OwnColumns::find(&history.header, is_taken, model, options.no_closure, notes)?;
    let (columns, parameters): (Vec<_>, _) = own.parameters.iter().copied().unzip();
    columns.into_iter().chain(own.horizon).for_each(|column| history.need(column));
    let overrides = Overrides::new(model, parameters, options.normalize)
        .map_err(|error| history.header.error(error))?;

    let reader = PartReader { history, states, calendar, overrides, own };
    let (parts, mut ledger) =
        reader.history.read_blocks(|block, ledger| reader.part(block, ledger))?;
    let PartReader { history, states, overrides, own, .. } = reader;
    let has_names = history.columns.name.is_some();
    let has_dates = history.columns.date.is_some();
    let mut portfolio =
        Portfolio { overrides, parts, calendar, has_names, has_dates, own_numbers: own.note };
    ledger.tally.merged =
        latest::keep_latest(&mut portfolio, &states, history.columns.is_fei, notes)?;
    drop_impossible(&mut portfolio, &mut ledger);
    if portfolio.parts.iter().any(|part| part.has_float_excess) {
        notes.tell(
            NoteKind::Numbers,
            "some facilities' chances sum to 1 only as nearly as floating-point arithmetic gives, \
             so they were divided by their sums",
        );
    }
    let tally = ledger.close(table, notes)?;
    if tally.kept == 0 {
        return Err(nothing_left(tally, &history.areas, &ledger, as_of).into());
    }
    Ok(Inspections { portfolio, tally, as_of, has_names, has_dates })
}

/// Only a facility's latest row need be possible in the model.
fn drop_impossible(Portfolio { parts, overrides, .. }: &mut Portfolio, ledger: &mut Ledger) {
    let impossible: Vec<_> =
        parts.par_iter_mut().map(|part| part.drop_impossible(overrides, 0)).collect();
    for (part, rows) in parts.iter().zip(impossible) {
        rows.into_iter()
            .for_each(|(row, problem)| ledger.refuse(part.offsets[row] as usize, problem));
    }
}

fn nothing_left(
    tally: Tally,
    kept_areas: &[&str],
    ledger: &Ledger,
    as_of: (i16, i8, i8),
) -> Box<Problem> {
    let remedy = match tally {
        Tally { other_areas: 1.., too_late: 0, bad: 0, .. } => say!(
            format!(
                "no row has the `Project Area` {}; pass ",
                kept_areas.iter().map(|area| quoted(area)).join(" or ")
            ),
            setting("project_area").set_to("all"),
            format!(
                ", or name one such as {}",
                ledger.areas.iter().take(5).map(|area| quoted(area)).join(", ")
            ),
        ),
        Tally { blank_area: 1.., too_late: 0, bad: 0, .. } => {
            say!("fill in the `Project Area`, or pass ", setting("project_area").set_to("all"))
        }
        Tally { too_late: 1.., .. } => {
            say!("pass an ", setting("as_of"), " that is later than ", iso(as_of))
        }
        _ => "give it a valid row for each facility, below the header".into(),
    };
    Empty.because(format!("no facility is left to rank: {tally}"), remedy)
}

impl PartReader<'_> {
    fn part(&self, block: &Block, ledger: &mut Ledger) -> Part {
        let mut part = Part::with_capacity(block.lines());
        let mut rows = Vec::with_capacity(block.lines());
        self.history.observe(
            block,
            ledger,
            #[inline(always)]
            |seen| part.push(self.sighting(&seen)?).map(|()| rows.push(seen.row)),
        );
        let mut faults = Vec::new();
        let cells = self.short_cells(&rows);
        let mut values: Vec<_> = (self.own.parameters.iter().enumerate())
            .map(|(at, &own)| {
                self.values(&rows, own, &cells[at * rows.len()..][..rows.len()], &mut faults)
            })
            .collect();
        units::to_written(&self.overrides, &mut values, &mut faults);
        part.fill(&self.overrides, values, &mut faults);
        faults.into_iter().for_each(|(at, problem)| ledger.refuse(rows[at].offset(), problem));
        part
    }

    /// The cells of each overriding column, taken row by row, as they lie in memory.
    fn short_cells(&self, rows: &[Row]) -> Vec<u64> {
        let mut cells = vec![0; rows.len() * self.own.parameters.len()];
        for (at, &row) in rows.iter().enumerate() {
            let mut slot = at;
            for &(column, _) in &self.own.parameters {
                cells[slot] = row.short_cell(column);
                slot += rows.len();
            }
        }
        cells
    }

    /// One column's numbers: the short decimals all at once, and then the others one by one.
    fn values(
        &self,
        rows: &[Row],
        (column, parameter): (usize, Parameter),
        words: &[u64],
        faults: &mut Faults,
    ) -> OverrideValues {
        let (floats, places) = self.history.table.numbers.short_column(words);
        let unread = memchr::memchr_iter(MANY_PLACES, &places).collect_vec();
        let mut values = OverrideValues::new(floats, places);
        let default = Compact::of(self.overrides.model.get(parameter));
        for at in unread {
            let number = self.history.number(rows[at], column).map_err(|mut problem| {
                if is_missing(rows[at].cell(column)) {
                    problem.remedy =
                        "leave it blank to keep the model's own; in R, write with na = \"\"".into();
                }
                faults.push((at, problem));
            });
            values.set(at, number.ok().flatten().unwrap_or_else(|| default.clone()));
        }
        values
    }

    #[inline(always)]
    fn sighting<'b>(&self, seen: &Observation<'b>) -> Result<Sighting<'b>, Box<Problem>> {
        let Observation { row, facility, name, state, time } = *seen;
        let (elapsed, day) = match time {
            Time::On(day) => (self.calendar.periods_from(day), Some(parts(day))),
            Time::Ago(periods) => (periods, None),
            Time::In(_) => return Err(numbered_periods()),
        };
        let state = self.states.read(state)?;
        let horizon = match row.filled(self.own.horizon) {
            Some(column) => Some(self.history.count(row, column, 1)?),
            None => self.overrides.model.horizon(),
        };
        Ok(Sighting { facility, name, state, elapsed, day, horizon, offset: row.offset() })
    }
}

/// A period's number does not say how long ago it was.
fn numbered_periods() -> Box<Problem> {
    let remedy =
        say!("name the column with ", setting("date_column"), " or ", setting("elapsed_column"));
    Malformed.because("the header has no column `date`, `Inspection End Date` or `elapsed`", remedy)
}

impl PortfolioOptions {
    fn of_history(&self, as_of: (i16, i8, i8)) -> HistoryOptions {
        let ours = self.clone();
        HistoryOptions {
            as_of: Some(as_of),
            project_areas: ours.project_areas,
            facility_column: ours.facility_column,
            name_column: ours.name_column,
            state_column: ours.state_column,
            date_column: ours.date_column,
            elapsed_column: ours.elapsed_column,
            period_column: None,
            date_order: ours.date_order,
            skip_bad_rows: ours.skip_bad_rows,
            table: ours.table,
        }
    }
}
