//! Making a part of a portfolio from each block of a table.

use itertools::Itertools;

use super::headings::OwnColumns;
use super::options::RankingOptions;
use super::override_values::OverrideValues;
use super::overrides::{Faults, Overrides};
use super::part::{Finding, Part, Sighting};
use super::units;
use crate::Model;
use crate::calendar::Calendar;
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};
use crate::history::{
    Clock, InspectionRow, Ledger, OPERATING, RowReader, States, Time, are_years,
    refuse_packed_dates,
};
use crate::input::InputError;
use crate::model::Parameter;
use crate::scalar::{Compact, MANY_PLACES};
use crate::table::{Block, Row, Table, find_name, is_missing};

pub(super) struct PartReader<'a> {
    pub rows: RowReader<'a>,
    pub states: States<'a>,
    pub overrides: Overrides,
    pub own: OwnColumns,
    calendar: Calendar,
}

impl<'a> PartReader<'a> {
    /// Finds what each of the table's columns holds.
    pub fn new(
        table: &'a Table,
        model: &'a Model,
        options: &'a RankingOptions,
        calendar: Calendar,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let states = States::new(model.states());
        let is_known =
            |cell: &str| states.read(cell).is_ok() || other_finding(cell, model).is_some();
        let mut rows = RowReader::new(table, &options.history, &is_known, notes)?;
        rows.warn_of_other_times(
            Some(Clock { length: calendar.period, now: Some(calendar.as_of()) }),
            notes,
        );
        let periods = rows.periods();
        refuse_packed_dates(periods.iter().copied())
            .map_err(|problem| rows.header.error(problem))?;
        if rows.last_period.is_none() {
            rows.last_period = present_period(&periods, calendar, notes)
                .map_err(|problem| rows.header.error(problem))?;
        }
        let is_taken = |column: usize| rows.columns.all().contains(&column);
        let own = OwnColumns::find(&rows.header, is_taken, model, options.no_closure, notes)?;
        let (columns, parameters): (Vec<_>, _) = own.parameters.iter().copied().unzip();
        for column in columns.into_iter().chain(own.horizon) {
            rows.need(column);
        }
        let overrides = Overrides::new(model, parameters, options.normalize)
            .map_err(|problem| rows.header.error(problem))?;
        Ok(Self { rows, states, overrides, own, calendar })
    }

    pub fn part(&self, block: &Block, ledger: &mut Ledger) -> Part {
        let mut part = Part::with_capacity(block.lines());
        let mut rows = Vec::with_capacity(block.lines());
        self.rows.observe(
            block,
            ledger,
            #[inline(always)]
            |inspection| {
                part.push(self.sighting(&inspection)?)?;
                rows.push(inspection.row);
                Ok(())
            },
        );
        let mut faults = Vec::new();
        let mut values = self.own_values(&rows, &mut part.blanks, &mut faults);
        if let Some(column) = self.own.horizon {
            let blank = rows.iter().positions(|row| row.cell(column).is_empty());
            part.blanks.push(blank.map(|row| row as u16).collect());
        }
        units::to_written(&self.overrides, &mut values, &mut faults);
        part.fill(&self.overrides, values, &mut faults);
        for (at, problem) in faults {
            ledger.refuse(rows[at].offset(), problem);
        }
        part
    }

    #[inline(always)]
    fn sighting<'b>(&self, inspection: &InspectionRow<'b>) -> Result<Sighting<'b>, Box<Problem>> {
        let InspectionRow { row, facility, name, state, time } = *inspection;
        let (elapsed, day) = match time {
            Time::On(day) => (self.calendar.periods_from(day), Some(day)),
            Time::Ago(periods) => (periods, None),
            Time::In(period) => {
                let present = self.rows.last_period.unwrap_or(period);
                (present.abs_diff(period) as usize, None)
            }
        };
        let (state, finding) = match self.states.read(state) {
            Ok(state) => (state, Finding::State),
            // Such a row is never ranked, so any state will do.
            Err(problem) => (0, other_finding(state, &self.overrides.model).ok_or(problem)?),
        };
        let horizon = match row.filled(self.own.horizon) {
            Some(column) => Some(self.rows.count(row, column, 1)?),
            None => self.overrides.model.horizon(),
        };
        Ok(Sighting { facility, name, state, elapsed, day, horizon, finding, offset: row.offset() })
    }

    /// The rows' numbers, for each overridden parameter. `blanks` gains the rows that have none.
    fn own_values(
        &self,
        rows: &[Row],
        blanks: &mut Vec<Vec<u16>>,
        faults: &mut Faults,
    ) -> Vec<OverrideValues> {
        let cells = self.short_cells(rows);
        let mut values = Vec::with_capacity(self.own.parameters.len());
        for (at, &(column, parameter)) in self.own.parameters.iter().enumerate() {
            let words = &cells[at * rows.len()..][..rows.len()];
            let (numbers, blank) = self.column_values(rows, column, parameter, words, faults);
            values.push(numbers);
            blanks.push(blank);
        }
        values
    }

    /// The cells of each overriding column, one column after another. They are taken row by row,
    /// as they lie in memory.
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
    /// A cell that is blank, or at fault, has the model's own. It also gives the blank rows.
    fn column_values(
        &self,
        rows: &[Row],
        column: usize,
        parameter: Parameter,
        words: &[u64],
        faults: &mut Faults,
    ) -> (OverrideValues, Vec<u16>) {
        let (floats, places) = self.rows.table.numbers.short_column(words);
        let unread = memchr::memchr_iter(MANY_PLACES, &places).collect_vec();
        let mut values = OverrideValues::new(floats, places);
        let default = Compact::of(self.overrides.model.get(parameter));
        let mut blank = Vec::new();
        for at in unread {
            if rows[at].cell(column).is_empty() {
                blank.push(at as u16);
            }
            let number = self.number(rows[at], column).unwrap_or_else(|problem| {
                faults.push((at, problem));
                None
            });
            values.set(at, number.unwrap_or_else(|| default.clone()));
        }
        (values, blank)
    }

    /// The number in a cell, unless that is blank.
    fn number(&self, row: Row, column: usize) -> Result<Option<Compact>, Box<Problem>> {
        self.rows.number(row, column).map_err(|mut problem| {
            if is_missing(row.cell(column)) {
                problem.remedy =
                    "leave it blank to keep the model's own; in R, write with na = \"\"".into();
            }
            problem
        })
    }
}

/// What a cell that is no state says, if it is an event of the model or `*`.
#[cold]
fn other_finding(cell: &str, model: &Model) -> Option<Finding> {
    if cell == OPERATING {
        return Some(Finding::Operating);
    }
    find_name(model.events(), cell).map(|_| Finding::Event)
}

/// The number of the period that it is now, for a table whose rows are in these periods.
fn present_period(
    periods: &[i64],
    calendar: Calendar,
    notes: &mut Notes,
) -> Result<Option<i64>, Box<Problem>> {
    if are_years(periods.iter().copied(), Some(calendar.period), notes) {
        return Ok(Some(calendar.as_of().year().into()));
    }
    if let [only] = periods {
        let cause =
            format!("every row is in period {only}, and nothing says how long ago that was");
        return Err(Ambiguous
            .because(cause, say!("give the present period's number to ", setting("as_of"))));
    }
    let Some(&latest) = periods.iter().max() else { return Ok(None) };
    let guess = format!("it was taken to be period {latest} now, which is the table's latest; ");
    notes.warn(NoteKind::Time, say!(guess, setting("as_of"), " takes the number of a period too"));
    Ok(Some(latest))
}
