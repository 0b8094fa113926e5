//! A table of inspections or facilities, such as the FDA's export, as a portfolio.

use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;

use super::attributes::Attributes;
use super::latest::{Reading, keep_latest};
use super::members::Portfolio;
use super::newcomers;
pub use super::options::PortfolioOptions;
pub(crate) use super::options::{RankingOptions, Task};
use super::part_reader::PartReader;
use super::twins::Twins;
use crate::Model;
use crate::calendar::{Calendar, iso, parts};
use crate::diagnostics::ErrorKind::Empty;
use crate::diagnostics::{Loaded, NoteKind, Notes, Problem, quoted, say, setting};
use crate::history::{self, HistoryOptions, Ledger, Tally};
use crate::input::InputError;
use crate::table::{Frame, Purpose, Table};

/// How many project areas an error suggests.
const SUGGESTED_AREAS: usize = 5;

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

/// Reads a table of inspections or facilities: delimited text, or a workbook.
pub fn read_portfolio(
    path: &Path,
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    read_inspections(path, model, &RankingOptions::of(options))
}

/// The same from the contents of a file, which errors call `name`.
pub fn portfolio_from_bytes(
    name: &str,
    bytes: &[u8],
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    with_purpose(model, &RankingOptions::of(options), |purpose| purpose.read_bytes(name, bytes))
}

pub(crate) fn read_inspections(
    path: &Path,
    model: &Model,
    options: &RankingOptions,
) -> Result<Loaded<Inspections>, InputError> {
    with_purpose(model, options, |purpose| purpose.read_file(path))
}

pub(crate) fn inspections_from_frame(
    name: &str,
    frame: &dyn Frame,
    model: &Model,
    options: &RankingOptions,
) -> Result<Loaded<Inspections>, InputError> {
    with_purpose(model, options, |purpose| purpose.read_frame(name, frame))
}

fn with_purpose(
    model: &Model,
    options: &RankingOptions,
    open: impl FnOnce(Purpose<Inspections>) -> Result<Loaded<Inspections>, InputError>,
) -> Result<Loaded<Inspections>, InputError> {
    history::with_purpose(
        &options.history,
        &|table, notes| read(table, model, options, notes),
        open,
    )
}

fn read(
    table: &Table,
    model: &Model,
    options: &RankingOptions,
    notes: &mut Notes,
) -> Result<Inspections, InputError> {
    let calendar = Calendar::new(options.history.as_of, options.period)?;
    model.tell_if_periods_differ(options.period, notes);
    // Rows that are dated after today are left out too, where no day is given.
    let as_of = parts(calendar.as_of());
    let history = HistoryOptions { as_of: Some(as_of), ..options.history.clone() };
    let options = RankingOptions { history, ..*options };

    let reader = PartReader::new(table, model, &options, calendar, notes)?;
    let sites = reader.rows.sites.as_ref();
    let registered = sites.map(|sites| reader.registered_parts(sites)).transpose()?;
    let (parts, mut ledger) =
        reader.rows.read_blocks(|block, ledger| reader.part(block, ledger))?;
    let PartReader { rows, states, overrides, groups, own, visit_keys, .. } = reader;
    let mut portfolio = Portfolio {
        parts,
        has_names: rows.columns.name.is_some(),
        has_dates: rows.columns.has_dates(),
        own_numbers: own.sentences.clone(),
        visit_keys,
        ..Portfolio::empty(overrides, calendar)
    };
    if let Some(sites) = &rows.sites {
        sites.tell(&ledger.matches, notes)?;
        portfolio.has_names |= sites.name_column.is_some();
        portfolio.attributes =
            Attributes::of(sites, &own.register_columns, groups.is_some(), notes);
    }
    let own_columns = own.table_columns(groups.as_ref()).into_iter();
    let reading = Reading {
        task: options.task,
        has_register: rows.sites.is_some(),
        states: &states,
        are_numbers: rows.columns.is_fei,
        own_headings: own_columns.map(|column| rows.header.record.cell(column)).collect(),
    };
    keep_latest(&mut portfolio, &reading, &mut ledger.tally, notes)?;
    drop_impossible(&mut portfolio, &mut ledger);
    ledger.conditions.warn_of_blanks(&rows.header, notes);
    ledger.unmatched.warn_of_events(model.events(), kept_facilities(&portfolio), notes);
    if let Some((sites, registered)) = rows.sites.as_ref().zip(registered) {
        newcomers::admit(&mut portfolio, registered, sites, options.task, notes);
    }
    if portfolio.parts.iter().any(|part| part.has_float_excess) {
        notes.tell(
            NoteKind::Numbers,
            "some facilities' chances sum to 1 only as nearly as floating-point arithmetic gives, \
             so they were divided by their sums",
        );
    }
    let tally = ledger.close(|offset| table.row_at(offset).0, notes)?;
    if tally.kept == 0 {
        let present =
            rows.last_period.map_or_else(|| iso(as_of), |period| rows.step.written(period));
        return Err(nothing_left(options.task, tally, &rows.areas, &ledger, &present).into());
    }
    if let Some(groups) = &groups {
        groups.tell(&mut portfolio, notes);
        portfolio.attributes.add_groups(model, &portfolio.parts);
        portfolio.twins = Twins::find(&portfolio.overrides);
    }
    let Portfolio { has_names, has_dates, .. } = portfolio;
    Ok(Inspections { portfolio, tally, as_of, has_names, has_dates })
}

fn kept_facilities(portfolio: &Portfolio) -> impl Iterator<Item = &str> {
    portfolio.parts.iter().flat_map(|part| part.kept().map(|row| part.names(&part.labels[row]).0))
}

/// Only a facility's latest row need be possible in the model.
fn drop_impossible(Portfolio { parts, overrides, .. }: &mut Portfolio, ledger: &mut Ledger) {
    let faults: Vec<_> =
        parts.par_iter_mut().map(|part| part.drop_impossible(overrides, 0)).collect();
    for (part, faults) in parts.iter().zip(faults) {
        for (row, problem) in faults {
            ledger.refuse(part.offset(row), problem);
        }
    }
}

fn nothing_left(
    task: Task,
    tally: Tally,
    kept_areas: &[&str],
    ledger: &Ledger,
    as_of: &str,
) -> Box<Problem> {
    let all_areas = setting("project_area").set_to("all");
    let remedy = match tally {
        Tally { other_areas: 1.., too_late: 0, bad: 0, .. } => {
            let kept = kept_areas.iter().map(|area| quoted(area)).join(" or ");
            let others = ledger.areas.others.iter().take(SUGGESTED_AREAS);
            let others = others.map(|area| quoted(area)).join(", ");
            say!(
                format!("no row has the `Project Area` {kept}; pass "),
                all_areas,
                format!(", or name one such as {others}"),
            )
        }
        Tally { blank_area: 1.., too_late: 0, bad: 0, .. } => {
            say!("fill in the `Project Area`, or pass ", all_areas)
        }
        Tally { too_late: 1.., .. } => {
            say!("pass an ", setting("as_of"), " that is later than ", as_of)
        }
        Tally { ended: 1.., .. } => "give it the facilities that are still operating".into(),
        _ => "give it a valid row for each facility, below the header".into(),
    };
    Empty.because(format!("no facility is left to {}: {tally}", task.verb()), remedy)
}
