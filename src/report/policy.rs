//! A policy, in sentences and in a table.

use std::cmp::Ordering;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Signed;

use super::wording::TextTable;
use crate::Model;
use crate::diagnostics::{counted, shortlist};
use crate::policy::{Gap, Policy};
use crate::scalar::{Scalar, decimal, long, readable};

/// A sentence with more gaps would not be read.
const MAX_CLAUSES: usize = 5;

/// When to come back, and what that costs.
pub(crate) fn answer(model: &Model, best: &Policy) -> (String, String) {
    let limits = model.gap_limits();
    let rivals = match (limits.min, limits.max) {
        (1, None) => "any rule".to_owned(),
        (min, None) => format!("any rule with gaps of {min} or more"),
        (min, Some(max)) => format!("any rule with gaps of {min} to {max}"),
    };
    let cost = readable(&best.cost);
    (instruction(best), format!("That costs {cost} a period, the least of {rivals}."))
}

/// What the given rule costs beside the best, in all, in harm and in visits.
pub(crate) fn comparison(best: &Policy, given: &Policy) -> String {
    let subject = match given.gaps_by_result().into_iter().all_equal_value() {
        Ok(Gap::Never) => "Never visiting".to_owned(),
        Ok(Gap::Periods(1)) => "A visit every period".to_owned(),
        Ok(gap) => format!("A visit every {gap} periods"),
        Err(_) => "The given rule".to_owned(),
    };
    format!(
        "{subject} costs {}, which is {}. Its harm is {}, and its number of visits is {}.",
        readable(&given.cost),
        beside(&given.cost, &best.cost),
        beside(&given.harm, &best.harm),
        beside(&given.visits, &best.visits),
    )
}

pub(crate) fn table(best: &Policy, given: Option<&Policy>) -> TextTable {
    let columns = [Some(best), given].into_iter().flatten().map(figures).collect_vec();
    let row = |(at, label): (usize, String)| {
        [label].into_iter().chain(columns.iter().map(|column| column[at].clone())).collect()
    };
    let rows = labels(best).into_iter().enumerate().map(row).collect();
    match given {
        Some(_) => TextTable { header: &["", "best", "given"], alignment: "lrr", rows },
        None => TextTable { header: &["", "best"], alignment: "lr", rows },
    }
}

/// Each result, and its gap. Without events, the gap after one is only that before the first visit.
pub(crate) fn named_gaps(policy: &Policy) -> Vec<(String, Gap)> {
    let event =
        (!policy.events.is_empty()).then(|| ("an event".to_owned(), policy.gap_after_event));
    policy.gaps.iter().cloned().chain(event).collect()
}

/// As in "Come back 10 periods after NAI or an event, and 3 after VAI or OAI."
fn instruction(policy: &Policy) -> String {
    let gaps = named_gaps(policy);
    let distinct = gaps.iter().map(|&(_, gap)| gap).unique().collect_vec();
    match distinct[..] {
        [Gap::Never] => return "Never visit: it does not repay its cost.".to_owned(),
        [Gap::Periods(gap)] => {
            return format!("Come back after {}, whatever is found.", counted(gap, "period"));
        }
        _ => {}
    }
    let mut has_unit = false;
    let clauses = distinct.iter().map(|&gap| {
        let results = gaps.iter().filter(|(_, own)| *own == gap).map(|(name, _)| name.clone());
        let results = alternatives(results.collect());
        match gap {
            Gap::Periods(periods) if !std::mem::replace(&mut has_unit, true) => {
                format!("{} after {results}", counted(periods, "period"))
            }
            _ => format!("{gap} after {results}"),
        }
    });
    let mut clauses = clauses.collect_vec();
    if clauses.len() > MAX_CLAUSES {
        return "Come back after the gaps in the table.".to_owned();
    }
    let last = clauses.pop().unwrap_or_default();
    format!("Come back {}, and {last}.", clauses.join(", "))
}

/// As in "a, b or c".
fn alternatives(mut names: Vec<String>) -> String {
    const SHOWN: usize = 4;
    if names.len() > SHOWN {
        return format!("any of {}", shortlist(names));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) }
}

/// As in "53.8% higher".
fn beside(own: &BigRational, best: &BigRational) -> String {
    let direction = match own.compare(best) {
        Ordering::Equal => return "the same".to_owned(),
        Ordering::Less => "lower",
        Ordering::Greater => "higher",
    };
    let Some(share) = long::relative_difference(own, best) else { return direction.to_owned() };
    let percent = BigRational::new_raw(share.numer().abs() * 100, share.denom().clone());
    match decimal(&percent, 1).as_str() {
        "0.0" => format!("under 0.1% {direction}"),
        shown => format!("{shown}% {direction}"),
    }
}

fn labels(policy: &Policy) -> Vec<String> {
    let gaps = named_gaps(policy).into_iter().map(|(result, _)| format!("gap after {result}"));
    let totals = ["cost a period", "cost of harm and events", "cost of visits", "visits a period"];
    let events = policy.events.iter().map(|(event, _)| format!("{event} a period"));
    gaps.chain(totals.map(str::to_owned)).chain(events).collect()
}

/// In the order of [`labels`].
fn figures(policy: &Policy) -> Vec<String> {
    let gaps = named_gaps(policy).into_iter().map(|(_, gap)| gap.to_string());
    let totals = [&policy.cost, &policy.harm, &policy.cost_of_visits, &policy.visits];
    let events = policy.events.iter().map(|(_, rate)| rate);
    gaps.chain(totals.into_iter().chain(events).map(readable)).collect()
}
