//! A wide table: a row for each facility, a column for each time, and states in the cells.

use itertools::Itertools;

use super::dates::{DateColumn, DateDoubts};
use super::header::Header;
use super::headings::{is_beside_a_period, is_beside_a_year};
use super::options::HistoryOptions;
use super::periods::LIKELY_YEARS;
use super::step::Step;
use super::time::Time;
use crate::diagnostics::ErrorKind::{Ambiguous, BadValue, TooLarge};
use crate::diagnostics::{NoteKind, Notes, Problem, counted, listed, say};
use crate::input::InputError;
use crate::table::{DateForm, Table, folded};

/// The most columns of visits. A row's visits must fit in one block.
const MAX_COLUMNS: usize = 10_000;
/// What people and programs write in a cell for no visit. `None` could be what a visit found.
const NO_VISIT: [&str; 13] =
    ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", ".", "-", "–", "—"];

/// The columns that each hold the visits of one time.
pub(super) struct WideColumns {
    pub columns: Vec<VisitColumn>,
    /// What their headings leave in doubt, if those are dates.
    pub doubts: DateDoubts,
    /// The marks for no visit that are not the names of states.
    no_visit: Vec<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) struct VisitColumn {
    pub column: usize,
    pub time: Time,
}

/// A heading that gives a time.
struct TimeHeading<'a> {
    column: usize,
    /// The date or the number, without any words around it.
    time: &'a str,
    series: Series,
}

/// What the headings of one run of columns have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Series {
    Dates,
    /// Numbers, with these words beside them, folded.
    Numbers(String),
}

impl WideColumns {
    /// Those of a table, if at least two of its headings are times. `is_state` knows the states.
    pub fn find(
        table: &Table,
        header: &Header,
        options: &HistoryOptions,
        is_state: &dyn Fn(&str) -> bool,
    ) -> Result<Option<Self>, InputError> {
        let headings = the_series(table, header)?;
        if headings.is_empty() {
            return Ok(None);
        }
        let step = Step::new(options.step.as_ref())?;
        let mut doubts = DateDoubts::default();
        let dates = DateColumn::new(table, header, headings[0].column, options);
        let order =
            headings.iter().find_map(|heading| table.dates().read(heading.time).ok()?.order());
        let mut columns = Vec::new();
        for &TimeHeading { column, time, ref series } in &headings {
            let time = match series {
                Series::Dates => dates.read_cell(time, |_| order, &mut doubts).map(Time::On),
                Series::Numbers(_) => period(table, step, time).map(Time::In),
            };
            let time = time.map_err(|mut problem| {
                problem.cause =
                    say!(format!("the heading {} ", header.quoted(column)), problem.cause);
                header.error(problem)
            })?;
            columns.push(VisitColumn { column, time });
        }
        columns.sort_by_key(|column| column.time.order());
        require_distinct(header, &columns)?;
        let no_visit = NO_VISIT.into_iter().filter(|mark| !is_state(mark)).collect();
        Ok(Some(Self { columns, doubts, no_visit }))
    }

    pub fn has_dates(&self) -> bool {
        self.columns[0].time.is_date()
    }

    /// Whether a cell of these columns records a visit.
    pub fn is_visit(&self, cell: &str) -> bool {
        !cell.is_empty() && !self.no_visit.contains(&cell)
    }

    /// Says how the table was read, and warns of other columns that may be of visits too.
    pub fn tell(&self, header: &Header, is_used: impl Fn(usize) -> bool, notes: &mut Notes) {
        let note = format!(
            "read {} from {} to {} as visits, each column at the {} that heads it; \
             a cell that is blank or `NA` is no visit, and any other counts as a row",
            counted(self.columns.len(), "column"),
            header.quoted(self.columns[0].column),
            header.quoted(self.columns[self.columns.len() - 1].column),
            if self.has_dates() { "date" } else { "period" },
        );
        notes.tell(NoteKind::Columns, note);
        let headings = header.record.cells.iter().enumerate();
        let doubtful = headings.filter(|&(at, heading)| may_be_time(heading) && !is_used(at));
        let doubtful = doubtful.map(|(_, heading)| heading).collect_vec();
        if !doubtful.is_empty() {
            let doubt = format!(
                "no visits were read under {}; if there are any, head them as the other columns are",
                listed(doubtful)
            );
            notes.warn(NoteKind::Columns, doubt);
        }
    }
}

/// The headings of the only series that has several, or none if there is no such series.
fn the_series<'a>(table: &Table, header: &'a Header) -> Result<Vec<TimeHeading<'a>>, InputError> {
    let headings = header.record.cells.iter().enumerate();
    let times = headings.filter_map(|(column, heading)| TimeHeading::read(table, column, heading));
    let all = times.into_group_map_by(|heading| heading.series.clone()).into_values();
    let mut several =
        all.filter(|series| series.len() > 1).sorted_by_key(|series| series[0].column);
    let chosen = several.next().unwrap_or_default();
    if let Some(rival) = several.next() {
        let [one, other] = [&chosen, &rival].map(|series| header.quoted(series[0].column));
        let cause = format!(
            "columns such as {one}, and others such as {other}, could each hold the visits"
        );
        return Err(header.error(Ambiguous.because(cause, "remove or rename those that do not")));
    }
    if chosen.len() > MAX_COLUMNS {
        let cause = format!("more than {MAX_COLUMNS} columns are headed by times");
        return Err(header.error(TooLarge.because(cause, "give the table a row for each visit")));
    }
    Ok(chosen)
}

impl<'a> TimeHeading<'a> {
    fn read(table: &Table, column: usize, heading: &'a str) -> Option<Self> {
        // R puts an X before a heading that begins with a digit.
        let heading =
            heading.strip_prefix('X').filter(|rest| rest.starts_with(is_digit)).unwrap_or(heading);
        if is_date(table, heading) {
            return Some(Self { column, time: heading, series: Series::Dates });
        }
        if is_number(heading.strip_prefix('-').unwrap_or(heading)) {
            return Some(Self { column, time: heading, series: Series::Numbers(String::new()) });
        }
        let (before, rest) = heading.split_at(heading.find(is_digit)?);
        let (time, after) = rest.split_at(rest.rfind(is_digit)? + 1);
        let words = format!("{before} {after}");
        // `t-1` counts backwards.
        let is_period = is_number(time) && !before.contains('-') && is_beside_a_period(&words);
        let is_time = is_period || is_year(time) && is_beside_a_year(&words);
        is_time.then(|| Self { column, time, series: Series::Numbers(folded(&words)) })
    }
}

fn period(table: &Table, step: Step, time: &str) -> Result<i64, Box<Problem>> {
    let periods = step.periods(table.numbers.exact(time)?)?;
    let too_large = || BadValue.because("is too large for a period's number", "correct it");
    periods.to_integer().try_into().map_err(|_| too_large())
}

/// The columns are in order of time.
fn require_distinct(header: &Header, columns: &[VisitColumn]) -> Result<(), InputError> {
    let Some((one, other)) =
        columns.iter().tuple_windows().find(|(one, other)| one.time == other.time)
    else {
        return Ok(());
    };
    let [one, other] = [one, other].map(|visits| header.quoted(visits.column));
    let cause = format!("the columns {one} and {other} are of the same time");
    Err(header.error(Ambiguous.because(cause, "remove or rename one")))
}

/// As `2023 (draft)`, `Jan 2023` and `2O23` may be.
fn may_be_time(heading: &str) -> bool {
    heading.starts_with(is_digit) || heading.split(|letter| !is_digit(letter)).any(is_year)
}

/// A spreadsheet's count of days is one, unless it is so early that it is likelier a number such as
/// 20214, for a year and its quarter.
fn is_date(table: &Table, heading: &str) -> bool {
    const FIRST_COUNTED_YEAR: i16 = 1970;
    table.dates().read(heading).is_ok_and(|date| {
        date.form != DateForm::DayCount
            || date.year_first.is_some_and(|day| day.year() >= FIRST_COUNTED_YEAR)
    })
}

fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year| LIKELY_YEARS.contains(&year))
}

/// Whether it is digits, with at most one decimal mark among them.
fn is_number(text: &str) -> bool {
    let mut parts = text.splitn(2, ['.', ',']);
    parts.all(|part| !part.is_empty() && part.chars().all(is_digit))
}

fn is_digit(letter: char) -> bool {
    letter.is_ascii_digit()
}
