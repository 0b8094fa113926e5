//! The rows of a table of observations, as numbers: which facility, in which period, with which label.

use indexmap::IndexSet;
use itertools::Itertools;

use super::labels::Labels;
use super::options::{FitOptions, Moment};
use crate::calendar::to_date;
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, say, setting};
use crate::history::{HistoryOptions, Ledger, Observation, RowReader, Time, facility_key};
use crate::input::InputError;
use crate::table::{Block, Table};

type Names = IndexSet<Box<str>, foldhash::fast::RandomState>;

#[derive(Clone, Copy)]
pub(super) struct Sighting {
    pub period: i64,
    /// Places in the lists of facilities and of labels.
    pub facility: u32,
    pub label: u32,
    pub offset: usize,
}

#[derive(Default)]
pub(super) struct Sightings {
    pub rows: Vec<Sighting>,
    facilities: Names,
    pub labels: Names,
    /// The offset of a row that has a date, and of one that has none.
    dated: Option<usize>,
    undated: Option<usize>,
}

impl Sightings {
    /// The rows of a table, grouped by facility and in order of period, and the account of them all.
    pub fn read(
        table: &Table,
        options: &FitOptions,
        known: &Labels,
        notes: &mut Notes,
    ) -> Result<(Self, Ledger), InputError> {
        let reader =
            RowReader::new(table, &options.history, &|cell| known.recognises(cell), notes)?;
        let (blocks, ledger) =
            reader.read_blocks(|block, ledger| Self::in_block(block, &reader, options, ledger))?;
        let mut all = blocks.into_iter().reduce(Self::followed_by).unwrap_or_default();
        if let (Some(dated), Some(undated)) = (all.dated, all.undated) {
            let remedy =
                say!("choose one with ", setting("date_column"), " or ", setting("elapsed_column"));
            let cause = "some rows have a date, and others the periods elapsed";
            return Err(Ambiguous.because(cause, remedy).on_row(dated.max(undated)));
        }
        if reader.columns.period.is_some() {
            all.refuse_packed_dates()?;
        } else if has_unchosen_periods(&reader, &options.history) {
            let unused = "the column `period` is not used, since another says when; ";
            notes.tell(
                NoteKind::Columns,
                say!(unused, setting("period_column"), " can name it instead"),
            );
        }
        all.rows.sort_by_key(|row| (row.facility, row.period));
        Ok((all, ledger))
    }

    fn in_block(
        block: &Block,
        reader: &RowReader,
        options: &FitOptions,
        ledger: &mut Ledger,
    ) -> Self {
        let mut found = Self::default();
        reader.observe(block, ledger, |Observation { row, facility, state, time, .. }| {
            let (period, kind) = match time {
                Time::On(day) => (options.period.holding(day), &mut found.dated),
                Time::In(period) => (period, &mut found.undated),
                Time::Ago(periods) => (-(periods as i64), &mut found.undated),
            };
            kind.get_or_insert(row.offset());
            let facility = facility_key(facility, reader.columns.is_fei);
            found.rows.push(Sighting {
                period,
                facility: place_in(&mut found.facilities, &facility),
                label: place_in(&mut found.labels, state),
                offset: row.offset(),
            });
            Ok(())
        });
        found
    }

    fn followed_by(mut self, later: Self) -> Self {
        let facilities = merge(&mut self.facilities, later.facilities);
        let labels = merge(&mut self.labels, later.labels);
        self.rows.extend(later.rows.into_iter().map(|row| Sighting {
            facility: facilities[row.facility as usize],
            label: labels[row.label as usize],
            ..row
        }));
        Self { dated: self.dated.or(later.dated), undated: self.undated.or(later.undated), ..self }
    }

    /// Numbers such as 202412 and 202501 are months, and one period apart, not 89.
    fn refuse_packed_dates(&self) -> Result<(), InputError> {
        // What the year is multiplied by, and the most that is added: quarters, weeks or months, days.
        let is_packed = |(unit, most): (i64, i64)| {
            let years = || self.rows.iter().map(|row| row.period / unit);
            years().all(|year| (1900..2200).contains(&year))
                && self.rows.iter().all(|row| (1..=most).contains(&(row.period % unit)))
                && !years().all_equal()
        };
        let Some(first) = self
            .rows
            .first()
            .filter(|_| [(10, 4), (100, 53), (10_000, 1231)].into_iter().any(is_packed))
        else {
            return Ok(());
        };
        let cause = format!("periods such as {} look like a year and a part of it", first.period);
        Err(Ambiguous
            .because(cause, "number the periods consecutively, or give dates")
            .on_row(first.offset))
    }

    /// Each facility's rows.
    pub fn histories(&self) -> impl Iterator<Item = &[Sighting]> {
        self.rows.chunk_by(|one, next| one.facility == next.facility)
    }

    pub fn has_dates(&self) -> bool {
        self.dated.is_some()
    }

    /// The period in which follow-up ended, if that is given.
    pub fn last_period(&self, options: &FitOptions) -> Result<Option<i64>, InputError> {
        let (given, needed) = match options.followed_until {
            None => return Ok(None),
            Some(Moment::Day(day)) if self.undated.is_none() => {
                return Ok(Some(options.period.holding(to_date("the end of follow-up", day)?)));
            }
            Some(Moment::Period(period)) if self.dated.is_none() => return Ok(Some(period)),
            Some(Moment::Day(_)) => ("a date", "the number of a period"),
            Some(Moment::Period(_)) => ("a number", "a date, such as 2026-03-19"),
        };
        let cause =
            say!(setting("followed_until"), format!(" is {given}, and the table's times are not"));
        Err(Ambiguous.because(cause, format!("give it {needed}")).into())
    }
}

/// Whether the table numbers its periods, and no option says which column gives the time.
fn has_unchosen_periods(reader: &RowReader, options: &HistoryOptions) -> bool {
    let is_chosen = options.date_column.is_some() || options.elapsed_column.is_some();
    !is_chosen && reader.header.folded.iter().any(|heading| heading == "period")
}

fn place_in(names: &mut Names, name: &str) -> u32 {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0) as u32
}

/// Adds the later names, and gives the place that each has now.
fn merge(names: &mut Names, later: Names) -> Vec<u32> {
    later.into_iter().map(|name| names.insert_full(name).0 as u32).collect()
}
