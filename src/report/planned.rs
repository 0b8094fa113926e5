//! A plan in sentences and tables, for the terminal, a page or a workbook.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::wording::TextTable;
use crate::calendar::{iso, parts};
use crate::diagnostics::{counted, counted_as, shortlist};
use crate::plan::{Plan, PlannedFacility, Reason, Rule, Simulated};
use crate::scalar::{Scalar, brief, plain, significant};

/// The significant digits of a cost.
const DIGITS: i32 = 5;

pub const RESTS_ON: &str = "All of it rests on the model, and above all on `after`: \
    if visits mend less than the model says, they save less.";

pub const COLUMNS: &str = "State is what the last visit found, and elapsed is the periods since. \
    Period is that of the next visit, from 0 for now, and date is the day on which it begins; both are \
    blank if the visit is beyond the plan. Deadline is the last period that the limit on gaps allows. \
    Priority is what a visit now gains over the best later one, for each unit of effort, and beyond \
    what that effort is worth elsewhere.";

/// Each reason's word, and what it means.
pub const REASONS: [(Reason, &str); 4] = [
    (Reason::Deadline, "it has reached its deadline, or has never been visited"),
    (Reason::BroughtForward, "its deadline is later, but too many fall together"),
    (Reason::Priority, "by then, the visit gains more than that effort is worth elsewhere"),
    (Reason::SpareCapacity, "there is room, and the visit still repays its own cost"),
];

pub fn headline(plan: &Plan) -> String {
    let as_of = iso(parts(plan.roster.calendar.as_of()));
    let all = counted_as(plan.facilities().len(), "facility", "facilities");
    format!("As of {as_of}, visit {} of {all} now.", plan.periods[0].visits)
}

/// What the later periods hold, and how firm that is.
pub fn outlook(plan: &Plan) -> String {
    let named: usize = plan.periods.iter().map(|period| period.visits).sum();
    let held: f64 = plan.periods.iter().map(|period| period.held).sum();
    let room = if has_efforts(plan) {
        format!("an effort of {held:.1} is held for follow-up visits")
    } else {
        format!("room is held for about {}", counted(held.round() as usize, "follow-up visit"))
    };
    format!(
        "Over {} of {}, {named} have a visit by name, and {room}. \
         Only the first period is firm: later ones depend on what is found.",
        counted(plan.periods.len(), "period"),
        plan.roster.calendar.period.in_words()
    )
}

pub fn proved(plan: &Plan) -> String {
    let more =
        if has_efforts(plan) { "One more unit of capacity" } else { "One more visit a period" };
    let saving = if plan.price.is_zero() {
        "would not lower that".to_owned()
    } else {
        format!("would lower that by up to {}", plain(&-significant(&-&plan.price, DIGITS - 2)))
    };
    format!(
        "Proved: no plan within a capacity of {} can cost less than {} a period, in the long run. {more} {saving}.",
        brief(&plan.capacity),
        bound(&plan.bound)
    )
}

pub fn simulated(plan: &Plan) -> Option<String> {
    let (own, others) = plan.rules.split_first()?;
    let above = excess(own.cost, f64::from_exact(&plan.bound));
    let others =
        others.iter().map(|other| format!("{} {}", name_of(other.rule), beside(other, own)));
    Some(format!(
        "Simulated: this plan costs {} a period, which is {above} than the bound. Beside it, {}.",
        with_error(own),
        shortlist(others.collect())
    ))
}

/// A difference of under two standard errors may be the simulation's luck.
fn beside(other: &Simulated, own: &Simulated) -> String {
    let rounding = 1e-9 * own.cost.abs();
    let is_luck =
        (other.cost - own.cost).abs() <= 2.0 * other.cost_se.hypot(own.cost_se) + rounding;
    if is_luck { "about the same".to_owned() } else { excess(other.cost, own.cost) }
}

/// The case for the plan: what is proved, what is simulated, and what both rest on.
pub fn case(plan: &Plan) -> Vec<String> {
    [Some(proved(plan)), simulated(plan), Some(RESTS_ON.to_owned())].into_iter().flatten().collect()
}

pub fn periods(plan: &Plan) -> TextTable {
    let rows = plan.periods.iter().enumerate().map(|(at, period)| {
        let date = period.date.map(iso).unwrap_or_default();
        let mut cells = vec![at.to_string(), date, period.visits.to_string()];
        cells.extend(has_efforts(plan).then(|| period.effort.to_string()));
        cells.push(format!("{:.1}", period.held));
        cells
    });
    let (alignment, header): (_, &[_]) = if has_efforts(plan) {
        ("rlrrr", &["period", "from", "named visits", "their effort", "held"])
    } else {
        ("rlrr", &["period", "from", "named visits", "held"])
    };
    TextTable { alignment, header, rows: rows.collect() }
}

/// A line for each period.
pub fn periods_in_words(plan: &Plan) -> impl Iterator<Item = String> {
    plan.periods.iter().enumerate().map(|(at, period)| {
        let from = period.date.map(|date| format!(", from {}", iso(date))).unwrap_or_default();
        let visits = counted(period.visits, "named visit");
        format!(
            "Period {at}{from}: {visits} with an effort of {}, and {:.1} held.",
            period.effort, period.held
        )
    })
}

pub fn rules(plan: &Plan) -> TextTable {
    let least = f64::from_exact(&plan.bound);
    let row = |simulated: &Simulated| {
        vec![simulated.rule.to_string(), with_error(simulated), excess(simulated.cost, least)]
    };
    let header = &["rule", "simulated cost", "beside the bound"];
    TextTable { alignment: "lrr", header, rows: plan.rules.iter().map(row).collect() }
}

/// The plan's own is among them.
pub fn capacities(plan: &Plan) -> TextTable {
    let others = plan.capacities.iter().map(|other| (&other.capacity, &other.bound, ""));
    let all = others.chain([(&plan.capacity, &plan.bound, "this plan's")]);
    let all = all.sorted_by(|one, other| one.0.compare(other.0));
    let rows =
        all.map(|(capacity, least, mark)| vec![brief(capacity), bound(least), mark.to_owned()]);
    TextTable { alignment: "rrl", header: &["capacity", "proved bound", ""], rows: rows.collect() }
}

/// Some facilities, each with when it is visited and why.
pub fn list<'a>(plan: &Plan, sites: impl Iterator<Item = PlannedFacility<'a>>) -> TextTable {
    let printable = |text: &str| text.replace(char::is_control, " ");
    let row = |site: PlannedFacility| {
        let mut cells = vec![when(plan, &site), printable(site.facility)];
        cells.extend(plan.roster.has_names.then(|| printable(site.name)));
        cells.push(site.state.unwrap_or("no visit").to_owned());
        cells.push(site.elapsed.map(|elapsed| elapsed.to_string()).unwrap_or_default());
        cells.push(why(&site));
        cells
    };
    let (alignment, header): (_, &[_]) = if plan.roster.has_names {
        ("llllrl", &["visit", "facility", "name", "state", "elapsed", "why"])
    } else {
        ("lllrl", &["visit", "facility", "state", "elapsed", "why"])
    };
    TextTable { alignment, header, rows: sites.map(row).collect() }
}

/// What may be wrong with the plan, beyond its inputs.
pub fn doubts(plan: &Plan) -> Vec<String> {
    let mut doubts = Vec::new();
    if plan.late() > 0 {
        let late = counted_as(plan.late(), "facility", "facilities");
        doubts.push(format!(
            "there is a backlog: the plan reaches {late} only after the deadline, and takes the longest overdue first"
        ));
    }
    if let Some(own) = plan.rules.first().filter(|own| own.overdue > 0.0) {
        doubts.push(format!(
            "in simulation the plan did not always meet the deadlines, which the bound takes to be met: \
             on average, {:.3} facilities were overdue",
            own.overdue
        ));
    }
    if plan.usable.compare(&plan.capacity).is_lt() {
        doubts.push(format!(
            "whole visits can use only {} of the capacity of {}, though the bound allows for all of it",
            brief(&plan.usable),
            brief(&plan.capacity)
        ));
    }
    doubts
}

/// Whether some visit takes an effort other than 1.
pub fn has_efforts(plan: &Plan) -> bool {
    !plan.roster.kinds.iter().all(|kind| kind.effort.is_one())
}

fn when(plan: &Plan, site: &PlannedFacility) -> String {
    match site.period {
        Some(0) => "now".to_owned(),
        Some(period) => plan.date_of(site).map_or_else(|| format!("period {period}"), iso),
        None => "later".to_owned(),
    }
}

fn why(site: &PlannedFacility) -> String {
    let deadline =
        || site.deadline.map(|period| format!("deadline in period {period}")).unwrap_or_default();
    match site.reason {
        _ if site.is_late && site.state.is_none() => "first visit, late".to_owned(),
        _ if site.is_late => format!("late: {}", deadline()),
        Some(Reason::Deadline) if site.state.is_none() => "first visit".to_owned(),
        Some(Reason::Deadline) => "deadline".to_owned(),
        Some(Reason::BroughtForward) => format!("brought forward: {}", deadline()),
        Some(Reason::SpareCapacity) => "spare capacity".to_owned(),
        Some(_) => "priority".to_owned(),
        None => "lower priority".to_owned(),
    }
}

fn name_of(rule: Rule) -> &'static str {
    match rule {
        Rule::OldestFirst => "the longest unseen first costs",
        Rule::WorstFirst => "the worst last result first",
        Rule::Rank => "the order of `rank`",
        Rule::Plan => "the plan",
    }
}

/// Rounded down, so that it is still a bound.
fn bound(least: &BigRational) -> String {
    plain(&significant(least, DIGITS))
}

/// With places enough to show the error, unless that is too small to matter.
fn with_error(simulated: &Simulated) -> String {
    let places_for = |number: f64, digits: i32| {
        let size = if number > 0.0 { number.log10().floor() as i32 } else { 0 };
        (digits - 1 - size).max(0) as usize
    };
    let usual = places_for(simulated.cost, DIGITS);
    let places = places_for(simulated.cost_se, 1).clamp(usual, usual + 2);
    let cost = format!("{:.places$}", simulated.cost);
    if simulated.cost_se.is_nan() {
        cost
    } else {
        format!("{cost} ± {:.places$}", simulated.cost_se)
    }
}

/// As in "22.4% more".
fn excess(cost: f64, base: f64) -> String {
    let direction = if cost < base { "less" } else { "more" };
    let percent = 100.0 * (cost / base - 1.0).abs();
    match percent {
        _ if base <= 0.0 => format!("{:.3} {direction}", (cost - base).abs()),
        ..0.1 => format!("under 0.1% {direction}"),
        _ => format!("{percent:.1}% {direction}"),
    }
}
