//! Cuts a history, fits the earlier part, and tests that on the later.

use std::path::Path;

use itertools::{Itertools, izip};

use super::answer::{Backtest, Verdict};
use super::cases::{Case, cases, grades};
use super::scoring::{Predictions, Rankings};
use crate::calendar::{date_of, parts};
use crate::diagnostics::ErrorKind::{Empty, Malformed};
use crate::diagnostics::{Loaded, NoteKind, Notes, Problem, counted, listed, say, setting};
use crate::fit::answer::Fit;
use crate::fit::groups::name_in;
use crate::fit::labels::{Labels, Origin};
use crate::fit::observations;
use crate::fit::options::FitOptions;
use crate::fit::records::checked_gap;
use crate::fit::sources::{Contents, fit_visits, from_history, with_purpose};
use crate::history::{History, Moment, States};
use crate::input::{InputError, text};
use crate::table::{Frame, is_same_name};

/// What to fit, where to cut, and what to look for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BacktestOptions {
    /// The fit sees the records up to the end of the period that holds this.
    pub cut: Moment,
    /// This state and any worse are bad findings, as events are. The default is the worst state.
    pub bad: Option<String>,
    /// How to fit.
    pub fit: FitOptions,
}

impl BacktestOptions {
    /// A plain fit, up to `cut`.
    pub fn new(cut: Moment) -> Self {
        Self { cut, bad: None, fit: FitOptions::default() }
    }
}

/// Fits the earlier part of a history, and tests whether that picks out later bad findings better
/// than simple rules do. Each facility is tested at its first visit after the cut.
///
/// To fit groups, the history must have been read with their column among its attributes.
pub fn backtest(
    history: &History,
    options: &BacktestOptions,
) -> Result<Loaded<Backtest>, InputError> {
    from_history(history, &options.fit, |notes| run(history, options, notes)).map(of_a_test)
}

pub(crate) fn backtest_file(
    path: &Path,
    options: &BacktestOptions,
) -> Result<Loaded<Backtest>, InputError> {
    let interpret = |contents, notes: &mut Notes| of_contents(contents, options, notes);
    with_purpose(&text::name_of(path), &options.fit, &interpret, |purpose| purpose.read_file(path))
        .map(of_a_test)
}

pub(crate) fn backtest_frame(
    name: &str,
    frame: &dyn Frame,
    options: &BacktestOptions,
) -> Result<Loaded<Backtest>, InputError> {
    let interpret = |contents, notes: &mut Notes| of_contents(contents, options, notes);
    with_purpose(name, &options.fit, &interpret, |purpose| purpose.read_frame(name, frame))
        .map(of_a_test)
}

/// A test needs no chances of events, so it does not ask for them as a fit does.
fn of_a_test(tested: Loaded<Backtest>) -> Loaded<Backtest> {
    tested.without(NoteKind::Unfinished)
}

fn of_contents(
    contents: Contents,
    options: &BacktestOptions,
    notes: &mut Notes,
) -> Result<Backtest, InputError> {
    match contents {
        Contents::Visits(history) => run(&history, options, notes),
        Contents::Counts(_) => {
            let cause = "a table of counts has no times, so it cannot be cut";
            Err(Malformed.because(cause, "give the history that it was counted from").into())
        }
    }
}

fn run(
    history: &History,
    options: &BacktestOptions,
    notes: &mut Notes,
) -> Result<Backtest, InputError> {
    let (earlier, last_period) = cut(history, options)?;
    let fit = fit_visits(&earlier, &options.fit, notes)?;
    let records = &fit.estimator.records;
    warn_if_order_is_guessed(&records.labels, notes);
    let is_bad = bad_columns(&records.labels, options.bad.as_deref())?;
    let bad_findings = izip!(records.labels.names(), &is_bad).filter(|&(_, &is_bad)| is_bad);
    let bad_findings = bad_findings.map(|(name, _)| name).collect_vec();

    let findings = observations::findings(history, &records.labels, &options.fit, notes)?;
    let (cases, untested) = cases(&findings, &records.labels, last_period);
    for case in &cases {
        checked_gap(case.gap as u64).map_err(|problem| problem.on_row(case.last_row))?;
    }
    let are_bad = cases.iter().map(|case| is_bad[case.found]).collect_vec();
    let bad = are_bad.iter().filter(|&&is_bad| is_bad).count();
    require_both_kinds(cases.len(), bad, &bad_findings)?;

    let groups = groups_of(&cases, history, &fit, notes)?;
    let predictions = Predictions::new(&fit, &cases, &groups, &is_bad);
    warn_of_impossible(&predictions, notes);
    let rankings = Rankings::new(&fit, &cases, &predictions.of_bad, &are_bad);
    let lead = rankings.lead();
    Ok(Backtest {
        verdict: Verdict::of(lead, bad, cases.len()),
        facilities: cases.len(),
        bad,
        bad_findings,
        untested,
        rules: rankings.scores().collect(),
        lead,
        log_loss: predictions.log_loss(records, &cases),
        fit,
    })
}

/// The visits up to the end of the period that holds the cut, and the number of that period.
fn cut(history: &History, options: &BacktestOptions) -> Result<(History, i64), InputError> {
    let length = options.fit.period;
    let end = match options.cut {
        Moment::Day(day) => {
            Moment::Day(date_of(day).map_or(day, |day| parts(length.last_day_with(day))))
        }
        period => period,
    };
    let last_period = history.time_of(end, "the cut", setting("cut").into())?.period(length);
    let (earlier, later) = history.cut(end)?;
    let nothing = |side: &str, direction: &str| {
        let remedy = say!("make ", setting("cut"), format!(" {direction}"));
        Err(Empty.because(format!("no visit is {side} the cut"), remedy).into())
    };
    if earlier.is_empty() {
        return nothing("before", "later");
    }
    if later.is_empty() {
        return nothing("after the period of", "earlier");
    }
    Ok((earlier, last_period))
}

/// A fit hardly depends on the order of the states. Here it says what is bad, and so decides all.
fn warn_if_order_is_guessed(labels: &Labels, notes: &mut Notes) {
    if labels.origin == Origin::Drift {
        let doubt = format!(
            "the verdict rests on a guess that the states run {} from best to worst; give their order with ",
            listed(&labels.states)
        );
        notes.warn(NoteKind::States, say!(doubt, setting("states")));
    }
}

/// Whether each column of [Q R] is a bad finding.
fn bad_columns(labels: &Labels, least_bad: Option<&str>) -> Result<Vec<bool>, Box<Problem>> {
    let grades = grades(labels);
    let least = match least_bad {
        Some(name) => grades[States::new(&labels.states).read(name)?],
        None => labels.states.len() - 1,
    };
    Ok(grades.iter().map(|&grade| grade >= least).collect())
}

fn require_both_kinds(tested: usize, bad: usize, findings: &[String]) -> Result<(), Box<Problem>> {
    if tested == 0 {
        let cause = "no facility has both a visit by the cut and a finding after it";
        return Err(Empty.because(cause, say!("move ", setting("cut"))));
    }
    let (cause, state) = match bad {
        0 => ("no finding at a first visit after the cut is bad", "a better"),
        _ if bad == tested => ("every finding at a first visit after the cut is bad", "a worse"),
        _ => return Ok(()),
    };
    let cause = format!("{cause} ({}), so no order is better than another", listed(findings));
    Err(Empty.because(
        cause,
        say!("move ", setting("cut"), ", or give ", setting("bad"), format!(" {state} state")),
    ))
}

/// Each case's place among the fitted groups, by its last row before the cut.
fn groups_of(
    cases: &[Case],
    history: &History,
    fit: &Fit,
    notes: &mut Notes,
) -> Result<Vec<Option<usize>>, InputError> {
    let Some(grouping) = &fit.grouping else { return Ok(vec![None; cases.len()]) };
    let attribute = history.attribute(&grouping.column)?;
    let name = |case: &Case| name_in(history.attribute_in_row(attribute, case.last_row));
    let place = |name| grouping.groups.keys().position(|known| is_same_name(known, name));
    let places: foldhash::HashMap<_, _> =
        cases.iter().map(name).unique().map(|name| (name, place(name))).collect();
    let groups = cases.iter().map(|case| places[name(case)]).collect_vec();
    let pooled = groups.iter().filter(|group| group.is_none()).count();
    if pooled > 0 {
        let note =
            format!("facilities in no fitted group were tested by the pooled model: {pooled}");
        notes.tell(NoteKind::Fit, note);
    }
    Ok(groups)
}

fn warn_of_impossible(predictions: &Predictions, notes: &mut Notes) {
    let impossible = predictions.of_found.iter().filter(|&&chance| chance == 0.0).count();
    if impossible > 0 {
        let findings = counted(impossible, "later finding");
        let doubt = format!("the model gave no chance to {findings}, so its log loss is infinite");
        notes.warn(NoteKind::Fit, doubt);
    }
}
