//! A table of counts: `from`, `to`, `gap` and `count`.

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::labels::{LabelUsage, Labels, Outcome};
use super::observations::tell_of_reopenings;
use super::options::FitOptions;
use super::records::{Collector, Pair, Records, checked_gap, tell_of_repeated_events};
use crate::diagnostics::ErrorKind::{BadValue, Malformed, TooLarge};
use crate::diagnostics::{Notes, Problem, quoted, say, setting, switch};
use crate::history::{Conditions, Header, HistoryOptions, Ledger, Step};
use crate::input::InputError;
use crate::table::{Record, Table, find_name, uncomputed_formula};

/// The most pairs that one row can count.
const MAX_COUNT: u64 = 1_000_000_000;
/// The headings of each column, folded. R and pandas have their own words for a count.
const HEADINGS: [&[&str]; 4] = [&["from"], &["to"], &["gap"], &["count", "n", "freq", "size"]];

/// A row whose count is not 0.
struct CountedRow {
    from: String,
    to: String,
    gap: usize,
    count: f64,
    offset: usize,
}

enum RowMeaning {
    Pair(Pair),
    RepeatedEvent,
    /// It counts visits after an event.
    Reopening,
}

/// Whether it heads a table of counts, complete or not.
pub(super) fn is_header(header: &Header) -> bool {
    let has = |heading: &str| header.folded.iter().any(|known| known == heading);
    has("from") && has("to") && (has("gap") || !header.has_facilities(None))
}

pub(super) fn read(
    table: &Table,
    header: &Header,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Records, InputError> {
    if options.followed_until.is_some() {
        let cause =
            say!(setting("followed_until"), " needs facilities, and this is a table of counts");
        return Err(header.error(
            Malformed.because(cause, "count those still operating in rows whose `to` is `*`"),
        ));
    }
    if options.history.register.is_some() {
        let cause = say!(setting("sites"), " needs facilities, and this is a table of counts");
        return Err(header.error(Malformed.because(cause, "leave it out")));
    }
    warn_of_unused(&options.history, notes);
    let columns = columns(header)?;
    let step = Step::new(options.history.step.as_ref())?;
    step.tell(notes);
    let mut ledger = Ledger::new(options.history.skip_bad_rows);
    ledger.conditions = Conditions::new(header, &options.history)?;
    let mut rows = Vec::new();
    for record in table.records_from(header.record.end) {
        let record = record?;
        ledger.tally.read += 1;
        let row = match ledger.conditions.admit(header, |column| record.cell(column)) {
            Ok(true) => counted_row(table, header, columns, step, &record),
            Ok(false) => {
                ledger.tally.unmatched += 1;
                continue;
            }
            Err(problem) => Err(problem),
        };
        match row {
            Ok(row) => rows.extend(row),
            Err(problem) => ledger.refuse(record.offset, problem),
        }
        ledger.check()?;
    }
    ledger.conditions.require_met(header)?;
    ledger.conditions.warn_of_blanks(header, notes);
    let usages = usages(&rows, &Labels::given(options).events);
    let written: Vec<&str> = usages.keys().copied().collect();
    let labels = Labels::given(options).completed(usages.into_values().collect())?;
    let meanings: IndexMap<_, _> =
        written.iter().copied().zip(labels.read(written.iter().copied())).collect();

    let mut collector = Collector::default();
    let mut repeated_events = 0;
    let mut reopenings = 0;
    for row in &rows {
        let from = meanings[row.from.as_str()].clone();
        let to = meanings[row.to.as_str()].clone();
        match from.and_then(|from| meaning(&labels, from, to?, row.gap)) {
            Ok(RowMeaning::Pair(pair)) => {
                collector.add(pair, row.count, row.offset);
            }
            Ok(RowMeaning::RepeatedEvent) => repeated_events += 1,
            Ok(RowMeaning::Reopening) if options.reopens => reopenings += 1,
            Ok(RowMeaning::Reopening) => ledger.refuse(row.offset, after_an_event(&row.from)),
            Err(problem) => ledger.refuse(row.offset, problem),
        }
    }
    let tally = ledger.close(|offset| table.row_at(offset).0, notes)?;
    if tally.unmatched > 0 {
        tally.tell_if_left_out(notes);
    }
    tell_of_repeated_events(repeated_events, notes);
    if options.reopens {
        tell_of_reopenings(reopenings, notes);
    }
    let mut records = collector.finish(labels);
    records.period = options.stated_period();
    Ok(records)
}

/// Warns of each option that only a table of visits can use.
fn warn_of_unused(options: &HistoryOptions, notes: &mut Notes) {
    let given = [
        ("facility_column", options.facility_column.is_some()),
        ("name_column", options.name_column.is_some()),
        ("state_column", options.state_column.is_some()),
        ("date_column", options.date_column.is_some()),
        ("elapsed_column", options.elapsed_column.is_some()),
        ("period_column", options.period_column.is_some()),
        ("date_order", options.date_order.is_some()),
        ("project_area", !options.project_areas.is_empty()),
        ("as_of", options.as_of_period.is_some()),
    ];
    for (name, _) in given.into_iter().filter(|&(_, is_given)| is_given) {
        notes.warn_unused(setting(name), "this is a table of counts");
    }
}

fn columns(header: &Header) -> Result<[usize; 4], InputError> {
    let mut columns = [0; 4];
    for (column, headings) in columns.iter_mut().zip(HEADINGS) {
        *column = header.first_headed(headings)?.ok_or_else(|| {
            let cause = format!("the header has no column `{}`", headings[0]);
            header.error(
                Malformed.because(cause, "a table of counts has `from`, `to`, `gap` and `count`"),
            )
        })?;
    }
    Ok(columns)
}

/// What a row counts, unless that is nothing.
fn counted_row(
    table: &Table,
    header: &Header,
    columns: [usize; 4],
    step: Step,
    record: &Record,
) -> Result<Option<CountedRow>, Box<Problem>> {
    if record.width() > header.record.cells.len() {
        let cause = format!(
            "the row has {} cells, and the header has {}",
            record.width(),
            header.record.cells.len()
        );
        return Err(Malformed.because(cause, "put quotes around a cell that holds the delimiter"));
    }
    let cells @ [from, to, gap, count] = columns.map(|column| record.cell(column));
    cells.into_iter().find_map(uncomputed_formula).map_or(Ok(()), Err)?;
    let count = whole("count", count, table.numbers.exact(count), 0)?;
    if count > MAX_COUNT {
        return Err(
            TooLarge.because(format!("the count is past the limit of {MAX_COUNT}"), "correct it")
        );
    }
    if count == 0 {
        return Ok(None);
    }
    let periods = table.numbers.exact(gap).and_then(|time| step.periods(time));
    let gap = checked_gap(whole("gap", gap, periods, 1)?)?;
    Ok(Some(CountedRow {
        from: from.to_owned(),
        to: to.to_owned(),
        gap,
        count: count as f64,
        offset: record.offset,
    }))
}

/// The `number` that a cell gave, if it is whole and at least `least`. One too large for the type
/// becomes its largest.
fn whole(
    what: &str,
    cell: &str,
    number: Result<BigRational, Box<Problem>>,
    least: u64,
) -> Result<u64, Box<Problem>> {
    let subject = if cell.is_empty() {
        format!("a blank {what} ")
    } else {
        format!("the {what} {} ", quoted(cell))
    };
    let number = number.map_err(|mut problem| {
        problem.cause = say!(subject.as_str(), problem.cause);
        problem
    })?;
    let whole =
        (number.is_integer() && !number.is_negative()).then(|| number.to_u64().unwrap_or(u64::MAX));
    whole.filter(|&whole| whole >= least).ok_or_else(|| {
        BadValue.because(format!("{subject}is not a whole number of {least} or more"), "correct it")
    })
}

fn usages<'a>(rows: &'a [CountedRow], events: &[String]) -> IndexMap<&'a str, LabelUsage<'a>> {
    let mut usages = IndexMap::new();
    for row in rows {
        // A pair is a history of two visits, of which the second is one step in, unless it begins a run.
        let steps = if find_name(events, &row.from).is_some() { 0.0 } else { row.count };
        for (label, lateness) in [(row.from.as_str(), 0.0), (row.to.as_str(), steps)] {
            let usage = usages.entry(label).or_insert(LabelUsage::new(label, row.offset));
            usage.count += row.count;
            usage.lateness += lateness;
        }
    }
    usages
}

fn after_an_event(event: &str) -> Box<Problem> {
    BadValue.because(
        format!("the row counts visits after the event {}, which ends a history", quoted(event)),
        say!("remove it, or pass ", switch("reopens"), " if facilities reopen"),
    )
}

fn meaning(
    labels: &Labels,
    from: Outcome,
    to: Outcome,
    gap: usize,
) -> Result<RowMeaning, Box<Problem>> {
    match from {
        Outcome::Seen(state) if !labels.is_event(from) => {
            Ok(RowMeaning::Pair(Pair { gap, from: state, to }))
        }
        Outcome::Seen(_) if from == to => Ok(RowMeaning::RepeatedEvent),
        Outcome::Seen(_) => Ok(RowMeaning::Reopening),
        Outcome::Operating => Err(BadValue.because(
            "a pair cannot begin in a state that was not seen",
            "count it from the last state that was",
        )),
    }
}
