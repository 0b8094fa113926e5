//! Settling which column has each role. Every reader of inspections comes through here.
//!
//! An option settles a role outright. Otherwise the headings and the first rows choose a column,
//! and any other that could fill the role is compared with it. If they differ, the user is told.

use std::borrow::Cow;

use itertools::Itertools;

use super::agreement::ColumnPair;
use super::columns::{Columns, StateColumns, TimeColumn, TimeKind};
use super::header::Header;
use super::headings::{self, CLASS, DATE, FACILITY, NAME};
use super::identifiers::identity;
use super::options::HistoryOptions;
use super::states::{class_of, class_or_paper_state};
use super::wide::WideColumns;
use crate::diagnostics::ErrorKind::{Ambiguous, Malformed};
use crate::diagnostics::{Message, NoteKind, Notes, say, setting};
use crate::input::InputError;
use crate::table::{Record, SAMPLE, Table};

/// What the choices go by.
struct Chooser<'a> {
    table: &'a Table<'a>,
    header: &'a Header,
    options: &'a HistoryOptions,
    sample: Vec<Record>,
    /// Whether a cell is known to be a state.
    is_state: &'a dyn Fn(&str) -> bool,
    notes: &'a mut Notes,
    /// Whether some role could have been filled by another column.
    had_a_choice: bool,
}

/// The columns that say when a visit was.
#[derive(Default)]
struct Times {
    date: Option<usize>,
    elapsed: Option<usize>,
    period: Option<usize>,
    others: Vec<TimeColumn>,
}

pub(super) fn settle(
    table: &Table,
    header: &Header,
    options: &HistoryOptions,
    is_state: &dyn Fn(&str) -> bool,
    notes: &mut Notes,
) -> Result<Columns, InputError> {
    let sample = table.records_from(header.record.end).take(SAMPLE).map_while(Result::ok).collect();
    let mut chooser =
        Chooser { table, header, options, sample, is_state, notes, had_a_choice: false };
    let (facility, displaced_name) = chooser.facility()?;
    let is_fei = header.folded[facility].starts_with("fei");
    let (states, times) = match chooser.wide()? {
        Some(wide) => (StateColumns::Wide(wide), Times::default()),
        None => (StateColumns::One(chooser.state(facility, is_fei)?), chooser.times(facility)?),
    };
    let Times { date, elapsed, period, others } = times;
    let name = chooser.named(&options.name_column)?;
    let name = if name.is_some() { name } else { header.first_headed(NAME)?.or(displaced_name) };
    let had_a_choice = chooser.had_a_choice || !others.is_empty();
    let area = header.headed("projectarea")?;
    let columns = Columns {
        facility,
        states,
        name,
        date,
        elapsed,
        period,
        area,
        is_fei,
        other_times: others,
    };
    columns.tell(header, had_a_choice, notes);
    if let Some(wide) = columns.wide() {
        wide.tell(header, |column| columns.all().contains(&column), notes);
    }
    Ok(columns)
}

/// Which rows are one facility.
impl Chooser<'_> {
    /// The column that says so, and any column of names that it has displaced.
    fn facility(&mut self) -> Result<(usize, Option<usize>), InputError> {
        if let Some(named) = self.named(&self.options.facility_column)? {
            return Ok((named, None));
        }
        let Some(usual) = self.header.first_headed(FACILITY)? else {
            let remedy = say!("name the column with ", setting("facility_column"));
            return Err(self.missing("`facility` or `FEI Number`", remedy));
        };
        // Under this heading there may be names, which two sites of one firm can share.
        let may_be_names = self.header.folded[usual] == "facility";
        let mut rivals = self.headed_by(headings::identifies_facility);
        let identifiers = rivals.len();
        if may_be_names {
            rivals.extend(self.headed_by(headings::is_of_a_register));
            let bare = self.headed_by(headings::is_bare_identifier).into_iter();
            rivals.extend(bare.filter(|&column| !self.cells(column).all_unique()));
        }
        self.had_a_choice |= rivals.iter().any(|&rival| rival != usual);
        let differs = |&rival: &usize| {
            rival != usual && self.pair(usual, rival).groups_rows_differently(identity)
        };
        let Some((at, &rival)) = rivals.iter().find_position(|rival| differs(rival)) else {
            return Ok((usual, None));
        };
        let question = "which rows are one facility";
        if may_be_names && at < identifiers {
            self.warn_of_rival([rival, usual], question, "facility_column");
            return Ok((rival, Some(usual)));
        }
        self.warn_of_rival([usual, rival], question, "facility_column");
        Ok((usual, None))
    }
}

/// Whether a row is one visit, or has a column for each time.
impl Chooser<'_> {
    /// Such columns are looked for only where nothing suggests that a row is one visit.
    fn wide(&self) -> Result<Option<WideColumns>, InputError> {
        let HistoryOptions { state_column, date_column, elapsed_column, period_column, .. } =
            self.options;
        let named = [state_column, date_column, elapsed_column, period_column];
        let has_time = self.header.folded.iter().any(|heading| headings::is_usual_time(heading));
        if has_time || named.iter().any(|name| name.is_some()) {
            return Ok(None);
        }
        let found = WideColumns::find(self.table, self.header, self.options, self.is_state)?;
        Ok(found.filter(|wide| !self.has_states_elsewhere(wide)))
    }

    /// As where each year's column has a facility's output, and another has its state.
    fn has_states_elsewhere(&self, wide: &WideColumns) -> bool {
        let mut cells = wide.columns.iter().flat_map(|visits| self.cells(visits.column));
        !cells.any(self.is_state) && self.columns().any(|column| self.holds_states(column))
    }
}

/// What each visit found.
impl Chooser<'_> {
    fn state(&mut self, facility: usize, is_fda: bool) -> Result<usize, InputError> {
        if let Some(named) = self.named(&self.options.state_column)? {
            return Ok(named);
        }
        let chosen = self.likeliest_state(facility, is_fda)?;
        if self.is_of_another_visit(chosen) {
            let heading = self.header.quoted(chosen);
            let doubt = format!(
                "the states were taken from {heading}, which seems to be about another visit; "
            );
            self.notes.warn(
                NoteKind::Columns,
                say!(doubt, setting("state_column"), " names the right column"),
            );
            return Ok(chosen);
        }
        let others = self.columns().filter(|&column| column != chosen && column != facility);
        let rivals = others.filter(|&column| self.could_be_states(column, chosen)).collect_vec();
        self.had_a_choice |= !rivals.is_empty();
        if let Some(&rival) = rivals.iter().find(|&&rival| self.states_differ(chosen, rival)) {
            self.warn_of_rival([chosen, rival], "what a visit found", "state_column");
        }
        Ok(chosen)
    }

    /// In the FDA's files `State` is geography. Elsewhere it is the state, if it holds states.
    fn likeliest_state(&self, facility: usize, is_fda: bool) -> Result<usize, InputError> {
        let holds_states = |&column: &usize| self.holds_states(column);
        let state = self.header.headed("state")?;
        let class = self.header.first_headed(CLASS)?;
        let sound_state = state.filter(holds_states);
        let by_heading = class.filter(holds_states).or(sound_state.filter(|_| !is_fda)).or(class);
        if let Some(column) = by_heading {
            return Ok(column);
        }
        let last_resort = if is_fda { sound_state } else { state };
        self.state_by_contents(facility, state)?.or(last_resort).ok_or_else(|| {
            let remedy = say!(
                "name the column with ",
                setting("state_column"),
                ", or head a column for each time as `2021` or `2021-03-19`"
            );
            self.missing("`state` or `Classification`", remedy)
        })
    }

    /// The first column of the FDA's classes, or of results that are states. Any others must agree.
    fn state_by_contents(
        &self,
        facility: usize,
        headed_state: Option<usize>,
    ) -> Result<Option<usize>, InputError> {
        let holds_results = |column: usize| {
            Some(column) != headed_state && self.is_of_results(column) && self.holds_states(column)
        };
        let free = self.columns().filter(|&column| column != facility);
        let found = free.filter(|&column| self.holds_classes(column) || holds_results(column));
        let (of_others, own): (Vec<_>, Vec<_>) =
            found.partition(|&column| self.is_of_another_visit(column));
        let columns = if own.is_empty() { of_others } else { own };
        let agrees =
            |row: &Record| columns.iter().map(|&at| spelled_alike(row.cell(at))).all_equal();
        if self.sample.iter().all(agrees) {
            return Ok(columns.first().copied());
        }
        let headings = columns.iter().map(|&column| self.header.quoted(column)).join(" and ");
        let remedy = say!("name one with ", setting("state_column"));
        Err(self.header.error(Ambiguous.because(format!("{headings} each hold classes"), remedy)))
    }

    fn could_be_states(&self, column: usize, chosen: usize) -> bool {
        if self.is_of_another_visit(column) {
            false
        } else if self.holds_classes(column) {
            true
        } else if self.header.folded[column] == "state" {
            // It is most often geography, where a code or two may match by chance.
            self.holds_states(column)
        } else {
            // With no model, nothing shows that the chosen column holds states either.
            self.is_of_results(column)
                && (self.cells(column).any(self.is_state) || !self.holds_states(chosen))
        }
    }

    /// Labels that match one to one, as codes and their words do, are the same states.
    fn states_differ(&self, one: usize, other: usize) -> bool {
        let pair = self.pair(one, other);
        let names_two_states = |cells: [&str; 2]| {
            cells[0] != cells[1]
                && cells.iter().all(|cell| (self.is_state)(cell))
                && spelled_alike(cells[0]) != spelled_alike(cells[1])
        };
        pair.any(|row| names_two_states(pair.columns.map(|column| row.cell(column))))
            || pair.groups_rows_differently(spelled_alike)
    }

    fn holds_states(&self, column: usize) -> bool {
        self.is_mostly(column, self.is_state)
    }

    fn holds_classes(&self, column: usize) -> bool {
        self.is_mostly(column, &|cell| class_of(cell).is_some())
    }

    fn is_of_results(&self, column: usize) -> bool {
        headings::is_of_results(self.header.record.cell(column))
    }

    fn is_of_another_visit(&self, column: usize) -> bool {
        headings::is_of_another_visit(self.header.record.cell(column))
    }
}

/// When each visit was.
impl Chooser<'_> {
    /// Once a column is named, no other is looked for. Periods' numbers are the last resort.
    fn times(&mut self, facility: usize) -> Result<Times, InputError> {
        let mut times = Times {
            date: self.named(&self.options.date_column)?,
            elapsed: self.named(&self.options.elapsed_column)?,
            period: self.named(&self.options.period_column)?,
            others: Vec::new(),
        };
        if times.period.is_some() && times.date.or(times.elapsed).is_some() {
            let other = if times.date.is_some() { "date_column" } else { "elapsed_column" };
            let cause = say!(setting("period_column"), " cannot be used with ", setting(other));
            return Err(Malformed.because(cause, "leave one out").into());
        }
        if times.date.or(times.elapsed).or(times.period).is_none() {
            times = self.usual_times(facility)?;
        }
        if times.date.is_some() && times.elapsed.is_some() {
            let rule = "a row's date is used only if its `elapsed` is blank; ";
            self.notes.tell(
                NoteKind::Columns,
                say!(rule, setting("date_column"), " uses the dates alone"),
            );
        }
        Ok(times)
    }

    fn usual_times(&self, facility: usize) -> Result<Times, InputError> {
        let date = self.header.first_headed(DATE)?;
        let elapsed = self.header.headed("elapsed")?;
        let period = self.header.folded.iter().position(|heading| heading == "period");
        let used_date = date.filter(|_| elapsed.is_none());
        let dates = self.headed_by(headings::is_of_visit_dates).into_iter().chain(date).unique();
        let mut others = dates
            .filter(|&column| Some(column) != used_date)
            .map(|column| TimeColumn { column, kind: TimeKind::Date })
            .collect_vec();
        if let Some(elapsed) = elapsed {
            let rivals = self.headed_by(headings::counts_periods_back).into_iter();
            let rivals = rivals.filter(|&column| column != elapsed);
            others.extend(rivals.map(|column| TimeColumn { column, kind: TimeKind::Elapsed }));
        }
        if date.or(elapsed).is_some() {
            others.extend(period.map(|column| TimeColumn { column, kind: TimeKind::Period }));
            return Ok(Times { date, elapsed, period: None, others });
        }
        match self.header.headed("period")? {
            None => Err(self.no_time(facility)),
            period => Ok(Times { period, others, ..Times::default() }),
        }
    }

    /// Taking numbers for periods elapsed would run a history backwards. So that is offered only
    /// where a heading says so, or where each facility has one row.
    fn no_time(&self, facility: usize) -> InputError {
        let mut remedy = say!(
            "name a column of dates with ",
            setting("date_column"),
            ", or one that numbers the periods from earlier to later with ",
            setting("period_column")
        );
        if self.cells(facility).all_unique() || !self.headed_by(headings::counts_back).is_empty() {
            let back = ", or one that says how many periods ago each visit was with ";
            remedy = say!(remedy, back, setting("elapsed_column"));
        }
        self.missing("`date`, `Inspection End Date`, `period` or `elapsed`", remedy)
    }
}

/// Looking at columns.
impl<'a> Chooser<'a> {
    fn named(&self, name: &Option<String>) -> Result<Option<usize>, InputError> {
        name.as_ref().map(|name| self.header.named(name)).transpose()
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.header.folded.len()
    }

    fn headed_by(&self, test: fn(&str) -> bool) -> Vec<usize> {
        self.header.record.cells.iter().positions(|heading| test(heading)).collect()
    }

    /// Those of the first rows that are not blank.
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    fn is_mostly(&self, column: usize, test: &dyn Fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() > self.cells(column).count()
    }

    fn pair(&self, one: usize, other: usize) -> ColumnPair<'a> {
        ColumnPair { table: self.table, header: self.header, columns: [one, other] }
    }

    fn warn_of_rival(&mut self, columns: [usize; 2], question: &str, remedy: &'static str) {
        self.notes.warn(NoteKind::Columns, disagreement(self.header, columns, question, remedy));
    }

    fn missing(&self, headings: &str, remedy: Message) -> InputError {
        self.header.error(Malformed.because(format!("the header has no column {headings}"), remedy))
    }
}

/// That the first column was used, though the second answers the question otherwise.
/// `remedy` is the setting that would name the second.
pub(super) fn disagreement(
    header: &Header,
    columns: [usize; 2],
    question: &str,
    remedy: &'static str,
) -> Message {
    let [chosen, rival] = columns.map(|column| header.quoted(column));
    let doubt = format!("{chosen} and {rival} disagree on {question}, and {chosen} was used; ");
    say!(doubt, setting(remedy), format!(" can name {rival} instead"))
}

/// What is the same in all the spellings of a state.
fn spelled_alike(cell: &str) -> Cow<'_, str> {
    match class_or_paper_state(cell) {
        Some(code) => code.into(),
        None => identity(cell).to_lowercase().into(),
    }
}
