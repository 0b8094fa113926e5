//! Reading each row of a table of inspections.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use indexmap::IndexSet;
use itertools::Itertools;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::columns::{Columns, StateColumns};
use super::damage::has_swallowed_rows;
use super::dates::DateColumn;
use super::filters::{Conditions, Filter, is_blank, suggest_a_kind};
use super::header::{Header, wrong_width};
use super::identifiers::{require_intact, rounded_identifiers};
use super::ledger::Ledger;
use super::options::HistoryOptions;
use super::roles;
use super::sites::Sites;
use super::step::Step;
use super::time::Time;
use super::wide::{VisitColumn, WideColumns};
use crate::calendar;
use crate::diagnostics::ErrorKind::{Ambiguous, BadValue, Malformed};
use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};
use crate::input::InputError;
use crate::scalar::Compact;
use crate::table::{Block, MAX_ROWS, Row, Table, uncomputed_formula};

const DEFAULT_AREA: &str = "Drug Quality Assurance";
/// The most periods that a cell can count.
const MAX_COUNT: usize = 100_000;

pub(crate) struct RowReader<'a> {
    pub table: &'a Table<'a>,
    pub(super) options: &'a HistoryOptions,
    pub header: Header,
    pub columns: Columns,
    /// The project areas to keep, or none to keep all.
    pub areas: Vec<&'a str>,
    /// The user's own filters, before any row has met them.
    conditions: Conditions,
    dates: Option<DateColumn<'a>>,
    pub step: Step<'a>,
    /// The columns that others read.
    also_used: Vec<usize>,
    /// The last column that is read, which a row must reach.
    last_needed: usize,
    /// Rows of later periods are left out, where the table numbers them.
    pub last_period: Option<i64>,
    /// Rows of other facilities are left out, if there is a register.
    pub sites: Option<Sites<'a>>,
}

/// What a row says of its facility.
pub(crate) struct InspectionRow<'a> {
    pub row: Row<'a>,
    pub facility: &'a str,
    pub name: &'a str,
    pub state: &'a str,
    pub time: Time,
    /// The facility's place in the register, if there is one.
    pub site: Option<usize>,
}

impl<'a> RowReader<'a> {
    /// `is_state` tells the column of states from others that look like it.
    pub fn new(
        table: &'a Table,
        options: &'a HistoryOptions,
        is_state: &dyn Fn(&str) -> bool,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let header = Header::find(table, options.facility_column.as_deref())?;
        table.require_computed(&header.record)?;
        let mut columns = roles::settle(table, &header, options, is_state, notes)?;
        check_time_options(options, &columns, notes)?;
        let step = Step::new(options.step.as_ref())?;
        step.tell(notes);
        if table.has_rounded_integers(columns.facility) {
            return Err(header.error(rounded_identifiers(&header.quoted(columns.facility))));
        }
        let register = options.register.as_deref();
        let sites = register
            .map(|register| Sites::new(register, &header, &columns, options))
            .transpose()?;
        columns.is_fei |= sites.as_ref().is_some_and(|sites| sites.is_fei);
        let conditions = Conditions::new(&header, options)?;
        let filtered: Vec<_> = conditions.columns().collect();
        let areas = areas_to_keep(options, &header, &columns, &filtered, notes)?;
        let is_used = |column| filtered.contains(&column) || columns.all().contains(&column);
        suggest_a_kind(table, &header, is_used, notes);
        let last_needed = last_needed(table, &header, &columns);
        let dates = columns.date.map(|column| DateColumn::new(table, &header, column, options));
        let mut reader = Self {
            table,
            options,
            header,
            columns,
            areas,
            conditions,
            dates,
            step,
            also_used: Vec::new(),
            last_needed,
            last_period: options.as_of_period,
            sites,
        };
        for column in filtered {
            reader.need(column);
        }
        Ok(reader)
    }

    pub(super) fn date_column(&self, column: usize) -> DateColumn<'a> {
        DateColumn::new(self.table, &self.header, column, self.options)
    }

    /// The different numbers that the rows give their periods, as they first appear.
    pub fn periods(&self) -> Vec<i64> {
        if let Some(wide) = self.columns.wide().filter(|wide| !wide.has_dates()) {
            return wide.columns.iter().map(|visits| visits.time.order()).collect();
        }
        let Some(column) = self.columns.period else { return Vec::new() };
        let columns = [column];
        let mut periods = IndexSet::<_, foldhash::fast::RandomState>::default();
        for block in self.table.blocks_with(self.header.record.end, &columns).map_while(Result::ok)
        {
            periods.extend(block.rows().filter_map(|row| self.period(row, column).ok()));
        }
        periods.into_iter().collect()
    }

    /// Says that a column is read too, so that a row which stops short of it is a bad one.
    pub fn need(&mut self, column: usize) {
        self.also_used.push(column);
        self.last_needed = self.last_needed.max(column);
    }

    /// Whether the table numbers its periods, and another column gives the time though no option chose it.
    pub(super) fn passes_over_periods(&self) -> bool {
        let is_chosen = self.options.date_column.is_some() || self.options.elapsed_column.is_some();
        let has_periods = self.header.folded.iter().any(|heading| heading == "period");
        has_periods && !is_chosen && self.columns.period.is_none()
    }

    /// What `read` makes of each block, in order. Threads take blocks as they come free.
    /// No block has more than [`MAX_ROWS`] visits.
    pub fn read_blocks<T: Send>(
        &self,
        read: impl Fn(&Block, &mut Ledger) -> T + Sync,
    ) -> Result<(Vec<T>, Ledger), InputError> {
        let failed = AtomicBool::new(false);
        let read_one = |block: Block| {
            let mut ledger = self.new_ledger();
            let made = match self.columns.wide() {
                None => vec![read(&block, &mut ledger)],
                Some(wide) => {
                    let pieces = block.pieces(MAX_ROWS / wide.columns.len());
                    pieces.map(|piece| read(&piece, &mut ledger)).collect()
                }
            };
            ledger.check().inspect_err(|_| failed.store(true, Relaxed))?;
            Ok((made, ledger))
        };
        // Every block before a failed one has been taken, so the first error is always the same.
        let used: Vec<_> = self.columns.all().chain(self.also_used.iter().copied()).collect();
        let blocks = self
            .table
            .blocks_with(self.header.record.end, &used)
            .drafts()
            .take_while(|_| !failed.load(Relaxed));
        let mut outcomes: Vec<_> = blocks
            .enumerate()
            .par_bridge()
            .map(|(at, draft)| (at, draft.finish().and_then(read_one)))
            .collect();
        outcomes.sort_unstable_by_key(|&(at, _)| at);

        let mut all = Vec::new();
        let mut total = self.new_ledger();
        if let Some(wide) = self.columns.wide() {
            total.dates.add(&wide.doubts);
        }
        for (_, outcome) in outcomes {
            let (made, ledger) = outcome?;
            all.extend(made);
            total.add(ledger);
        }
        total.conditions.require_met(&self.header)?;
        Ok((all, total))
    }

    fn new_ledger(&self) -> Ledger {
        let mut ledger = Ledger::new(self.options.skip_bad_rows);
        ledger.areas = Filter::keeping(&self.areas);
        ledger.conditions = self.conditions.clone();
        ledger
    }

    /// Gives `take` each visit of a block that is not left out, and accounts for them all.
    #[inline(always)]
    pub fn observe<'b>(
        &self,
        block: &'b Block,
        ledger: &mut Ledger,
        mut take: impl FnMut(InspectionRow<'b>) -> Result<(), Box<Problem>>,
    ) {
        if block.has_line_break_in_a_cell() {
            self.look_for_swallowed_rows(block, ledger);
        }
        let state_column = match &self.columns.states {
            &StateColumns::One(column) => column,
            StateColumns::Wide(wide) => return self.observe_wide(wide, block, ledger, &mut take),
        };
        for row in block.rows() {
            if self.table.has_uncomputed() && self.is_waiting_for_data(row) {
                continue;
            }
            ledger.tally.read += 1;
            if let Err(problem) = self.observe_visit(row, state_column, None, ledger, &mut take) {
                refuse(row, state_column, problem, ledger);
            }
        }
    }

    /// Each cell that records a visit is read, and counted, as a row of its own would be.
    #[inline(never)]
    fn observe_wide<'b>(
        &self,
        wide: &WideColumns,
        block: &'b Block,
        ledger: &mut Ledger,
        take: &mut impl FnMut(InspectionRow<'b>) -> Result<(), Box<Problem>>,
    ) {
        for row in block.rows() {
            let earlier = ledger.tally.read;
            for &VisitColumn { column, time } in &wide.columns {
                if !wide.is_visit(row.cell(column)) {
                    continue;
                }
                ledger.tally.read += 1;
                if let Err(problem) = self.observe_visit(row, column, Some(time), ledger, take) {
                    refuse(row, column, problem, ledger);
                }
            }
            ledger.unvisited += usize::from(ledger.tally.read == earlier);
        }
    }

    #[cold]
    fn look_for_swallowed_rows(&self, block: &Block, ledger: &mut Ledger) {
        let width = self.header.record.cells.len();
        // A wide table's rows have no time to be known by, so any piece of the right place will do.
        let time = self.columns.time().map(|time| time.column);
        let is_time = |cell: &str| {
            time.is_none() || self.table.dates().read(cell).is_ok() || cell.parse::<f64>().is_ok()
        };
        let has_swallowed = |row: &Row| {
            (0..width).any(|column| {
                has_swallowed_rows(
                    row.cell(column),
                    width,
                    (width + time.unwrap_or(column) - column) % width,
                    is_time,
                )
            })
        };
        if let Some(row) = block.rows().find(has_swallowed) {
            ledger.damage.see_swallowing(row.offset());
        }
    }

    #[inline(always)]
    fn is_too_late(&self, time: Time) -> bool {
        match time {
            Time::On(day) => self.options.as_of.is_some_and(|last| calendar::parts(day) > last),
            Time::In(period) => self.last_period.is_some_and(|last| period > last),
            Time::Ago(_) => false,
        }
    }

    /// The visit whose state is in this column. Its time is the heading's, or else the row's own.
    #[inline(always)]
    fn observe_visit<'b>(
        &self,
        row: Row<'b>,
        state_column: usize,
        headed_time: Option<Time>,
        ledger: &mut Ledger,
        take: &mut impl FnMut(InspectionRow<'b>) -> Result<(), Box<Problem>>,
    ) -> Result<(), Box<Problem>> {
        let columns = &self.columns;
        self.require_width(row)?;
        if !self.passes_filters(row, state_column, ledger)? {
            return Ok(());
        }
        // A row with no state, such as one of totals, is a bad row whatever else it has.
        if self.table.has_uncomputed() && !row.cell(state_column).is_empty() {
            self.require_computed(row)?;
        }
        let time = match headed_time {
            Some(time) => time,
            None => self.time(row, ledger)?,
        };
        if self.is_too_late(time) {
            ledger.tally.too_late += 1;
            return Ok(());
        }
        let facility = row.cell(columns.facility);
        let state = row.cell(state_column);
        require_intact(facility)?;
        let facility = columns.identifier(facility);
        let name = columns.name.map_or("", |column| row.cell(column));
        ledger.damage.see_name(facility, name);
        let site = match &self.sites {
            None => None,
            Some(sites) => {
                let Some(site) = sites.find(facility, &mut ledger.matches) else {
                    ledger.tally.unregistered += 1;
                    return Ok(());
                };
                Some(site)
            }
        };
        take(InspectionRow { row, facility, name, state, time, site })
    }

    /// Refuses a row that stops short of a column which is read, or runs on past the header.
    #[inline(always)]
    fn require_width(&self, row: Row) -> Result<(), Box<Problem>> {
        let width = self.header.record.cells.len();
        let is_short = row.width() <= self.last_needed && !self.table.is_workbook();
        if is_short || row.is_filled_from(width) {
            return Err(wrong_width(row.width(), width));
        }
        Ok(())
    }

    /// Whether the row has the values and the project area that are kept. If not, it is counted.
    #[inline(always)]
    fn passes_filters(
        &self,
        row: Row,
        state_column: usize,
        ledger: &mut Ledger,
    ) -> Result<bool, Box<Problem>> {
        let is_matched = self.conditions.is_empty()
            || ledger.conditions.admit(&self.header, |column| row.cell(column))?;
        if let Some(column) = self.columns.area
            && !ledger.areas.admits(&self.header, column, row.cell(column))?
        {
            if is_blank(row.cell(column)) {
                ledger.tally.blank_area += 1;
            } else {
                ledger.tally.other_areas += 1;
            }
            return Ok(false);
        }
        if !is_matched {
            ledger.tally.unmatched += 1;
            ledger.unmatched.see(row.cell(self.columns.facility), row.cell(state_column));
        }
        Ok(is_matched)
    }

    /// The row's periods elapsed if it gives those, or else its date or its period.
    #[inline(always)]
    fn time(&self, row: Row, ledger: &mut Ledger) -> Result<Time, Box<Problem>> {
        let columns = &self.columns;
        match (row.filled(columns.elapsed), &self.dates) {
            (None, Some(dates)) => {
                let day = dates.read(row, &mut ledger.dates);
                day.map(Time::On).map_err(|why| self.in_cell(row, dates.column, why))
            }
            (None, None) if columns.period.is_some() => {
                self.period(row, columns.period.unwrap_or_default()).map(Time::In)
            }
            // With neither of the others, a table has a column of periods elapsed.
            _ => self.elapsed(row, columns.elapsed.unwrap_or_default()).map(Time::Ago),
        }
    }

    /// Refuses a formula with no result, in any cell of the row that is used.
    #[cold]
    fn require_computed(&self, row: Row) -> Result<(), Box<Problem>> {
        let unused_date = row.filled(self.columns.elapsed).and(self.columns.date);
        let used = self.columns.all().filter(|&column| Some(column) != unused_date);
        let mut cells = used.chain(self.also_used.iter().copied()).map(|column| row.cell(column));
        cells.find_map(uncomputed_formula).map_or(Ok(()), Err)
    }

    /// Whether the row has nothing but formulas in columns that are not used, as a template's do.
    #[cold]
    fn is_waiting_for_data(&self, row: Row) -> bool {
        let mut cells = (0..row.width()).map(|column| row.cell(column));
        cells.all(|cell| cell.is_empty() || uncomputed_formula(cell).is_some())
            && self.require_computed(row).is_ok()
    }

    /// The number in a cell, unless that is blank.
    fn number(&self, row: Row, column: usize) -> Result<Option<Compact>, Box<Problem>> {
        let cell = Some(row.cell(column)).filter(|cell| !cell.is_empty());
        cell.map(|cell| self.table.numbers.compact(cell))
            .transpose()
            .map_err(|why| self.in_cell(row, column, why))
    }

    /// A whole number of periods, which is at least `least`.
    #[inline(always)]
    pub fn count(&self, row: Row, column: usize, least: usize) -> Result<usize, Box<Problem>> {
        let count = match self.table.numbers.short_count(row.short_cell(column)) {
            None => self.number(row, column)?.and_then(|number| number.whole()),
            short => short,
        };
        require_count(count, least).map_err(|why| self.in_cell(row, column, why))
    }

    /// How many periods ago a row's visit was.
    #[inline(always)]
    pub(super) fn elapsed(&self, row: Row, column: usize) -> Result<usize, Box<Problem>> {
        let count = match self.short_time(row, column) {
            None => self.long_elapsed(row, column)?,
            short => short,
        };
        require_count(count, 0).map_err(|why| self.in_cell(row, column, why))
    }

    fn long_elapsed(&self, row: Row, column: usize) -> Result<Option<usize>, Box<Problem>> {
        let Some(number) = self.number(row, column)? else { return Ok(None) };
        if let Some(whole) = number.whole().filter(|_| self.step.is_one()) {
            return Ok(Some(whole));
        }
        let time = self.table.numbers.exact(row.cell(column));
        let periods = time.and_then(|time| self.step.periods(time));
        Ok(periods.map_err(|why| self.in_cell(row, column, why))?.to_usize())
    }

    /// The number of a row's period, which may be negative.
    pub(super) fn period(&self, row: Row, column: usize) -> Result<i64, Box<Problem>> {
        if let Some(period) = self.short_time(row, column) {
            return Ok(period as i64);
        }
        let no_period = || {
            let remedy =
                say!("number the periods, or name a column of dates with ", setting("date_column"));
            let fault = if self.step.is_one() { "is not a whole number" } else { "is not a time" };
            BadValue.because(fault, remedy)
        };
        let time = self.table.numbers.exact(row.cell(column));
        time.map_err(|why| if why.kind == Ambiguous { why } else { no_period() })
            .and_then(|time| self.step.periods(time)?.to_i64().ok_or_else(no_period))
            .map_err(|why| self.in_cell(row, column, why))
    }

    /// A time that is just a few digits, and needs no dividing.
    #[inline(always)]
    fn short_time(&self, row: Row, column: usize) -> Option<usize> {
        self.table.numbers.short_count(row.short_cell(column)).filter(|_| self.step.is_one())
    }

    #[cold]
    fn in_cell(&self, row: Row, column: usize, problem: Box<Problem>) -> Box<Problem> {
        self.header.in_cell(column, row.cell(column), problem)
    }
}

#[cold]
fn refuse(row: Row, state_column: usize, problem: Box<Problem>, ledger: &mut Ledger) {
    if row.cell(state_column).is_empty() {
        ledger.refuse_stateless(row.offset(), problem);
    } else {
        ledger.refuse(row.offset(), problem);
    }
}

/// A whole number of periods, which is at least `least`. The cause of a problem follows the cell.
#[inline(always)]
pub(crate) fn require_count(count: Option<usize>, least: usize) -> Result<usize, Box<Problem>> {
    count.filter(|count| (least..=MAX_COUNT).contains(count)).ok_or_else(|| {
        let fault = format!("is not a whole number from {least} to {MAX_COUNT}");
        BadValue.because(fault, "count whole periods")
    })
}

/// Refuses an option that the table's times would give another meaning, and warns of one that they
/// give none.
fn check_time_options(
    options: &HistoryOptions,
    columns: &Columns,
    notes: &mut Notes,
) -> Result<(), Box<Problem>> {
    if options.as_of_period.is_some() && !columns.numbers_periods() {
        let cause = say!(setting("as_of"), " is the number of a period, and the table has none");
        return Err(Malformed.because(cause, "give it a date, such as 2026-03-19"));
    }
    if options.step.is_some() && !columns.numbers_periods() && columns.elapsed.is_none() {
        let cause =
            say!(setting("step"), " is for times that are numbers, and the table has dates");
        let remedy = say!("leave it out, and say how long a period is with ", setting("period"));
        return Err(Malformed.because(cause, remedy));
    }
    if options.date_order.is_some() && !columns.has_dates() {
        notes.warn_unused(setting("date_order"), "no dates were read");
    }
    Ok(())
}

/// The last column that every row must reach. A name may be missing.
fn last_needed(table: &Table, header: &Header, columns: &Columns) -> usize {
    if table.loses_blanks() {
        // In a short row, any cell could be the one that is missing.
        return header.record.cells.len() - 1;
    }
    columns.required().fold(0, usize::max)
}

/// The project areas to keep, or none to keep all. The user's own filters are on the columns
/// `filtered`, and one on the areas takes the place of the default.
fn areas_to_keep<'a>(
    options: &'a HistoryOptions,
    header: &Header,
    columns: &Columns,
    filtered: &[usize],
    notes: &mut Notes,
) -> Result<Vec<&'a str>, InputError> {
    let named: Vec<&str> = options.project_areas.iter().map(|area| area.trim()).collect();
    match (named.is_empty(), columns.area) {
        _ if named.iter().any(|area| area.eq_ignore_ascii_case("all")) => Ok(Vec::new()),
        (true, Some(column)) if !filtered.contains(&column) => {
            let kept = format!("keeping the project area `{DEFAULT_AREA}`; ");
            notes
                .tell(NoteKind::Rows, say!(kept, setting("project_area"), " names others, or all"));
            Ok(vec![DEFAULT_AREA])
        }
        (false, None) => Err(header.error(Malformed.because(
            "the header has no column `Project Area`",
            say!("leave out ", setting("project_area")),
        ))),
        _ => Ok(named),
    }
}
