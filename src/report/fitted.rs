//! A fit in words and tables, for the terminal and the page alike.

use itertools::Itertools;

use crate::Period;
use crate::diagnostics::quoted;
use crate::fit::{Agreement, Entry, Fit, GroupFit, Grouping};

/// What the counts by gap are.
pub const AGREEMENT_NOTE: &str =
    "Observed counts, and in brackets those that the fitted model expects:";

/// What the entries of `after` are.
pub const AFTER_NOTE: &str = "What a visit changes, from the state that it finds:";

/// What the tables after that of the groups are.
pub const POOLED_NOTE: &str = "The pooled model, which is that of any other group. Each group's chances are in the model file:";

/// The answer, and the sentences that go with it.
pub fn answer(fit: &Fit) -> (String, Vec<String>) {
    let model = if fit.grouping.is_some() { "pooled" } else { "fitted" };
    let headline = match fit.period {
        _ if !fit.converged => "The fit did not converge.".to_owned(),
        None if fit.model.has_harm() => "The moves between states are fitted. For when to visit, give the model to `policy`.".to_owned(),
        None => "The moves between states are fitted, but the chances of events must come from elsewhere.".to_owned(),
        Some(Period::At(period)) => format!("By the {model} model, inspect in period {period}."),
        Some(Period::Never) => format!("By the {model} model, never inspect."),
        Some(Period::Undecided) => format!("The {model} model's best period is past the work limit."),
    };
    let mut sentences = Vec::new();
    if let (Some(low), Some(high)) = (fit.period_low, fit.period_high) {
        let given =
            if fit.has_recorded_events() { "" } else { ", if the chances of events are as given" };
        sentences.push(format!(
            "The best period's 95% interval is {low} to {high}, from {} resamples{given}.",
            fit.resamples
        ));
    }
    sentences.extend(fit.grouping.as_ref().map(whether_groups_differ));
    let converged = if fit.converged { "converged" } else { "stopped" };
    sentences.push(format!(
        "The fit to {} {converged} at a log-likelihood of ≈{:.4}.",
        fit.size(),
        fit.log_likelihood
    ));
    sentences
        .extend(fit.period_length().map(|length| format!("A period is {}.", length.in_words())));
    (headline, sentences)
}

fn whether_groups_differ(grouping: &Grouping) -> String {
    let groups = format!("The groups by {}", quoted(&grouping.column));
    if grouping.differ {
        let gain = grouping.held_out_gain;
        format!(
            "{groups} really differ: their own models make held-out facilities likelier, \
             by {gain:.1} in the logarithm."
        )
    } else {
        format!("{groups} are not shown to differ, so one model may do for all.")
    }
}

pub fn groups(grouping: &Grouping) -> super::wording::TextTable {
    let row = |(name, group): (&String, &GroupFit)| {
        vec![
            name.clone(),
            group.facilities.to_string(),
            group.pairs.to_string(),
            format!("{:.0}", group.borrowed),
            group.period.map_or_else(String::new, |period| period.to_string()),
        ]
    };
    let header = &["group", "facilities", "pairs", "pairs borrowed", "period"];
    let has_periods = grouping.groups.values().any(|group| group.period.is_some());
    let columns = header.len() - usize::from(!has_periods);
    super::wording::TextTable {
        alignment: &"lrrrr"[..columns],
        header: &header[..columns],
        rows: grouping.groups.iter().map(|group| row(group)[..columns].to_vec()).collect(),
    }
}

pub fn entries(entries: &[Entry]) -> super::wording::TextTable {
    let row = |entry: &Entry| {
        let remark = match (entry.undetermined, entry.held) {
            (true, _) => "undetermined",
            (_, true) => "as given",
            _ => "",
        };
        let is_fixed = entry.held && !entry.undetermined;
        let [low, high] =
            [entry.low, entry.high].map(|end| if is_fixed { String::new() } else { chance(end) });
        vec![
            entry.from.clone(),
            entry.to.clone(),
            chance(entry.estimate),
            low,
            high,
            remark.to_owned(),
        ]
    };
    super::wording::TextTable {
        alignment: "llrrrl",
        header: &["from", "to", "≈ chance", "95% low", "95% high", ""],
        rows: entries.iter().map(row).collect(),
    }
}

fn chance(number: f64) -> String {
    match number {
        0.0 => "0".to_owned(),
        ..1e-5 => format!("{number:.1e}"),
        _ => format!("{number:.6}"),
    }
}

/// The counts from one state across one band of gaps, for each such pair.
pub(super) fn bands(fit: &Fit) -> impl Iterator<Item = &[Agreement]> {
    fit.by_gap.chunk_by(|one, next| (&one.from, one.longest_gap) == (&next.from, next.longest_gap))
}

pub(super) fn gaps(cell: &Agreement) -> String {
    [cell.shortest_gap, cell.longest_gap].iter().dedup().join("–")
}

/// The counts by gap: the columns' alignment, their headings, and the rows.
pub fn agreement(fit: &Fit) -> (String, Vec<String>, Vec<Vec<String>>) {
    let targets =
        bands(fit).next().unwrap_or_default().iter().map(|cell| format!("to {}", cell.to));
    let header = ["from".to_owned(), "gap".to_owned()].into_iter().chain(targets).collect_vec();
    let row = |band: &[Agreement]| {
        let counts = band.iter().map(|cell| format!("{} ({:.1})", cell.observed, cell.expected));
        [band[0].from.clone(), gaps(&band[0])].into_iter().chain(counts).collect()
    };
    (format!("l{}", "r".repeat(header.len() - 1)), header, bands(fit).map(row).collect())
}
