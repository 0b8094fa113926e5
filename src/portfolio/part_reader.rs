//! Making a part of a portfolio from each block of a table.

use itertools::Itertools;

use super::group_column::GroupColumn;
use super::headings::OwnKey;
use super::options::RankingOptions;
use super::override_values::OverrideValues;
use super::overrides::{Faults, Overrides};
use super::own_numbers::{CellReader, OwnNumber, OwnNumbers};
use super::part::{Finding, Part, Sighting};
use super::units;
use super::visit_keys::{VisitKey, check_gaps};
use crate::Model;
use crate::calendar::Calendar;
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};
use crate::history::{
    Clock, InspectionRow, Ledger, OPERATING, RowReader, Sites, States, Step, Time, are_years,
    refuse_packed_dates,
};
use crate::input::InputError;
use crate::model::in_group;
use crate::scalar::{Compact, MANY_PLACES};
use crate::table::{Block, MAX_ROWS, Row, Table, find_name};

pub(super) struct PartReader<'a> {
    pub rows: RowReader<'a>,
    pub states: States<'a>,
    pub overrides: Overrides,
    pub groups: Option<GroupColumn<'a>>,
    pub own: OwnNumbers,
    pub visit_keys: Vec<VisitKey>,
    calendar: Calendar,
}

/// One of the facilities' own numbers, in the rows of one part.
struct OwnColumn<'a> {
    key: OwnKey,
    own: &'a OwnNumber,
    /// The value for a facility that has none of its own, for each value in the column of groups.
    usual: Vec<Compact>,
    rows: &'a [Row<'a>],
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
        if rows.step.is_one() {
            refuse_packed_dates(periods.iter().copied())
                .map_err(|problem| rows.header.error(problem))?;
        }
        if rows.last_period.is_none() {
            rows.last_period = present_period(&periods, rows.step, calendar, notes)
                .map_err(|problem| rows.header.error(problem))?;
        }
        let groups = GroupColumn::find(&rows, model, notes)?;
        let own = OwnNumbers::find(&rows, groups.as_ref(), model, options, notes)?;
        for column in own.table_columns(groups.as_ref()) {
            rows.need(column);
        }
        let parameters = own.parameters.iter().map(|&(parameter, _)| parameter).collect();
        let overrides = Overrides::new(model, parameters, options.normalize)
            .map_err(|problem| rows.header.error(problem))?;
        let visit_keys = own.visits.iter().map(|&(key, _)| key).collect();
        Ok(Self { rows, states, overrides, groups, own, visit_keys, calendar })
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
                if let Some(site) = inspection.site {
                    part.sites.push(site as u32);
                }
                Ok(())
            },
        );
        for (at, problem) in self.fill(&mut part, &rows) {
            ledger.refuse(rows[at].offset(), problem);
        }
        part
    }

    /// A row for each site of the register, in order, as if it had had no visit. So a site's numbers
    /// are judged by themselves, and a fault in them is shown where it is.
    pub fn registered_parts(&self, sites: &Sites) -> Result<Vec<Part>, InputError> {
        let mut parts = Vec::new();
        for first in (0..sites.len()).step_by(MAX_ROWS) {
            let mut part = Part::default();
            for site in (first..sites.len()).take(MAX_ROWS) {
                let sighting = Sighting {
                    facility: sites.identifier(site),
                    name: sites.name(site),
                    horizon: self.registered_horizon(Some(site)).or(self.overrides.model.horizon()),
                    finding: Finding::Operating,
                    ..Sighting::default()
                };
                part.push(sighting).map_err(|problem| sites.register.error_at(site, problem))?;
                part.sites.push(site as u32);
            }
            if let Some((at, problem)) = self.fill(&mut part, &[]).into_iter().next() {
                return Err(sites.register.error_at(first + at, problem));
            }
            parts.push(part);
        }
        Ok(parts)
    }

    /// Gives a part its own numbers, from the register and from its rows in the table, if it has any.
    fn fill(&self, part: &mut Part, rows: &[Row]) -> Faults {
        let mut faults = Vec::new();
        if let Some(groups) = &self.groups {
            part.membership = groups.read(part, rows);
        }
        let mut values = self.parameter_values(part, rows, &mut faults);
        let horizon = &self.own.horizon;
        let blank = horizon.column.map(|column| {
            let blank = rows.iter().positions(|row| row.cell(column).is_empty());
            blank.map(|row| row as u16).collect()
        });
        note_blanks(part, horizon, blank.unwrap_or_default());
        let visit_values = self.visit_values(part, rows, &mut faults);
        let model_of = |row: usize| &self.overrides.of(part.membership.group(row)).model;
        check_gaps(&self.visit_keys, &visit_values, model_of, &mut faults);
        part.visit_values.append(0, visit_values);
        if let Some(groups) = &self.groups {
            note_blank_groups(part, groups);
            let places = self.admit_by_group(part, &mut values, &mut faults);
            part.store(values, places, &mut faults);
        } else {
            units::to_written(&self.overrides, &mut values, &mut faults);
            part.fill(&self.overrides, values, &mut faults);
        }
        faults
    }

    /// Judges each group's rows by that group's numbers, and gives the places of all their gains.
    fn admit_by_group(
        &self,
        part: &mut Part,
        values: &mut [OverrideValues],
        faults: &mut Faults,
    ) -> Vec<u8> {
        let mut places = vec![0; part.labels.len()];
        for (group, rows) in &part.membership.members {
            let overrides = self.overrides.of(*group);
            let mut own = values.iter().map(|all| all.select(rows)).collect_vec();
            let mut found = Vec::new();
            units::to_written(overrides, &mut own, &mut found);
            let own_places =
                overrides.admit(&own, rows.len(), &mut part.has_float_excess, &mut found);
            for (&row, most) in rows.iter().zip(own_places) {
                places[usize::from(row)] = most;
            }
            values.iter_mut().zip(own).for_each(|(all, own)| all.put_back(rows, own));
            for (at, mut problem) in found {
                if let Some(name) =
                    group.position().and_then(|it| self.overrides.model.groups().nth(it))
                {
                    problem.cause = in_group(name, problem.cause);
                }
                faults.push((rows[at].into(), problem));
            }
        }
        places
    }

    /// A number of the model, for each of a part's values in the column of groups.
    fn usual(&self, part: &Part, number: impl Fn(&Model) -> Compact) -> Vec<Compact> {
        part.membership.for_each_value(|group| number(&self.overrides.of(group).model))
    }

    #[inline(always)]
    fn registered_horizon(&self, site: Option<usize>) -> Option<usize> {
        self.own.horizon.in_register(site)?.whole()
    }

    #[inline(always)]
    fn sighting<'b>(
        &'b self,
        inspection: &InspectionRow<'b>,
    ) -> Result<Sighting<'b>, Box<Problem>> {
        let InspectionRow { row, facility, name, state, time, site } = *inspection;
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
        let horizon = match row.filled(self.own.horizon.column) {
            Some(column) => Some(self.rows.count(row, column, 1)?),
            None => self.overrides.model.horizon(),
        };
        let mut sighting = Sighting {
            facility,
            name,
            state,
            elapsed,
            day,
            horizon,
            finding,
            offset: row.offset(),
        };
        if let Some((sites, site)) = self.rows.sites.as_ref().zip(site) {
            sighting.horizon = self.registered_horizon(Some(site)).or(horizon);
            sighting.name = Some(sites.name(site)).filter(|name| !name.is_empty()).unwrap_or(name);
        }
        Ok(sighting)
    }

    /// A part's numbers, for each overridden parameter.
    fn parameter_values(
        &self,
        part: &mut Part,
        rows: &[Row],
        faults: &mut Faults,
    ) -> Vec<OverrideValues> {
        let cells = self.short_cells(rows);
        let mut all = Vec::with_capacity(self.own.parameters.len());
        for (at, (parameter, own)) in self.own.parameters.iter().enumerate() {
            let usual = self.usual(part, |model| Compact::of(model.get(*parameter)));
            let column = OwnColumn { key: OwnKey::Parameter(*parameter), own, usual, rows };
            // The short decimals are read all at once, and then the others one by one.
            let words = &cells[at * rows.len()..][..rows.len()];
            let (floats, places) = self.rows.table.numbers.short_column(words);
            all.push(self.complete(OverrideValues::new(floats, places), &column, part, faults));
        }
        all
    }

    /// The same for each key on visits. Every cell is read alone, to be checked.
    fn visit_values(
        &self,
        part: &mut Part,
        rows: &[Row],
        faults: &mut Faults,
    ) -> Vec<OverrideValues> {
        let mut all = Vec::new();
        for (key, own) in &self.own.visits {
            let usual = self.usual(part, |model| Compact::of(&key.usual(model)));
            let column = OwnColumn { key: OwnKey::Visit(*key), own, usual, rows };
            all.push(self.complete(OverrideValues::unread(rows.len()), &column, part, faults));
        }
        all
    }

    /// The cells of each overriding column, one column after another. They are taken row by row,
    /// as they lie in memory.
    fn short_cells(&self, rows: &[Row]) -> Vec<u64> {
        // The parameters that only the register has come last, and their cells stay 0.
        let columns = self.own.parameters.iter().map_while(|(_, own)| own.column).collect_vec();
        let mut cells = vec![0; rows.len() * self.own.parameters.len()];
        for (at, &row) in rows.iter().enumerate() {
            let mut slot = at;
            for &column in &columns {
                cells[slot] = row.short_cell(column);
                slot += rows.len();
            }
        }
        cells
    }

    /// Reads the cells whose values have [`MANY_PLACES`], and puts in what the register has.
    /// A cell that is blank, or at fault, has the usual value.
    fn complete(
        &self,
        mut values: OverrideValues,
        &OwnColumn { key, own, ref usual, rows }: &OwnColumn,
        part: &mut Part,
        faults: &mut Faults,
    ) -> OverrideValues {
        let mut blank = Vec::new();
        let usual_for = |row: usize| usual[part.membership.value(row)].clone();
        if let Some(column) = own.column.filter(|_| !rows.is_empty()) {
            let numbers = &self.rows.table.numbers;
            let reader = CellReader { header: &self.rows.header, numbers, column, key };
            for at in memchr::memchr_iter(MANY_PLACES, &values.places).collect_vec() {
                let cell = rows[at].cell(column);
                if cell.is_empty() {
                    blank.push(at as u16);
                }
                let number = reader.read(cell).unwrap_or_else(|problem| {
                    faults.push((at, problem));
                    None
                });
                values.set(at, number.unwrap_or_else(|| usual_for(at)));
            }
        } else {
            values = OverrideValues::unread(part.labels.len());
            (0..part.labels.len()).for_each(|row| values.set(row, usual_for(row)));
        }
        own.overlay(&mut values, &part.sites);
        note_blanks(part, own, blank);
        values
    }
}

/// Records the rows that are blank in the table's next column of own numbers, and in the register.
fn note_blanks(part: &mut Part, own: &OwnNumber, mut blank: Vec<u16>) {
    let site = |row: u16| part.sites.get(usize::from(row)).map(|&site| site as usize);
    blank.retain(|&row| own.in_register(site(row)).is_none());
    if own.column.is_some() {
        part.blanks.push(blank);
    }
}

/// The same for the table's column of groups, which comes after those.
fn note_blank_groups(part: &mut Part, groups: &GroupColumn) {
    if groups.in_table.is_some() {
        let is_blank = |&row: &usize| part.membership.values[part.membership.value(row)].is_empty();
        let blank = (0..part.labels.len()).filter(is_blank).map(|row| row as u16).collect();
        part.blanks.push(blank);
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
    step: Step,
    calendar: Calendar,
    notes: &mut Notes,
) -> Result<Option<i64>, Box<Problem>> {
    if step.is_one() && are_years(periods.iter().copied(), Some(calendar.period), notes) {
        return Ok(Some(calendar.as_of().year().into()));
    }
    if let [only] = periods {
        let only = step.written(*only);
        let cause =
            format!("every row is in period {only}, and nothing says how long ago that was");
        return Err(Ambiguous
            .because(cause, say!("give the present period's number to ", setting("as_of"))));
    }
    let Some(&latest) = periods.iter().max() else { return Ok(None) };
    let now = step.written(latest);
    let guess = format!("it was taken to be period {now} now, which is the table's latest; ");
    notes.warn(NoteKind::Time, say!(guess, setting("as_of"), " takes the number of a period too"));
    Ok(Some(latest))
}
