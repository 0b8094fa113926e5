//! A model as a file that reads back the same.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::keys::string;
use super::{Description, Interval, Model, Named, Place, dotted_key, key};
use crate::calendar::PeriodLength;
use crate::scalar::plain;

/// The text of a model file. Every number is written exactly.
pub fn to_toml(model: &Model) -> String {
    let mut sections = Vec::new();
    let length = model.period_length().map(PeriodLength::in_words);
    sections.extend(length.map(|length| format!("period_length = \"{length}\"")));
    sections.extend(model.horizon().map(|horizon| format!("horizon = {horizon}")));
    sections.extend(model.group_by().map(|column| format!("group_by = {}", string(column))));
    if !model.warnings().is_empty() {
        let lines = model.warnings().iter().map(|warning| format!("  {},\n", string(warning)));
        sections.push(format!("warnings = [\n{}]", lines.format("")));
    }
    let mut own = model.description();
    if model.start()[0].is_one() {
        own.start.clear();
    }
    for (table, lines) in tables(&own) {
        sections.push(format!("[{table}]\n{}", lines.join("\n")));
    }
    sections.extend(model.described_groups().map(group));
    sections.join("\n\n") + "\n"
}

/// A group has one table, so each of its lines begins with the name of the model's.
fn group((name, numbers): (&String, &Description)) -> String {
    let mut section = format!("[groups.{}]", key(name));
    for (table, lines) in tables(numbers) {
        section.extend(lines.iter().map(|line| format!("\n{table}.{line}")));
    }
    section
}

/// The name and the lines of each table that has any.
fn tables(numbers: &Description) -> impl Iterator<Item = (&'static str, Vec<String>)> {
    let all = [
        ("transitions", numbers.rows.iter().map(row).collect()),
        ("penalties", numbers.penalties.iter().map(assignment).collect()),
        ("harm", numbers.visits.harm.iter().map(assignment).collect()),
        ("inspection", inspection(numbers)),
        ("start", nonzero(&numbers.start).collect()),
        ("intervals", numbers.intervals.iter().map(range).collect()),
    ];
    all.into_iter().filter(|(_, lines)| !lines.is_empty())
}

/// The lines of `[inspection]`.
fn inspection(numbers: &Description) -> Vec<String> {
    let Description { closure_penalty, closure_chances, visits, .. } = numbers;
    let mut lines = Vec::new();
    lines.extend(closure_penalty.iter().map(|penalty| format!("penalty = {}", number(penalty))));
    if !closure_chances.is_empty() {
        let closure = closure_chances.iter().map(assignment);
        lines.push(format!("closure = {{ {} }}", closure.format(", ")));
    }
    lines.extend(visits.cost.iter().map(|cost| format!("cost = {}", number(cost))));
    lines.extend(visits.min_gap.map(|gap| format!("min_gap = {gap}")));
    lines.extend(visits.max_gap.map(|gap| format!("max_gap = {gap}")));
    lines.extend(visits.after.iter().map(|found| format!("after.{}", row(found))));
    lines
}

fn row((state, chances): (&String, &Named)) -> String {
    format!("{} = {{ {} }}", key(state), nonzero(chances).format(", "))
}

fn range((place, Interval { low, high }): (&Place, &Interval)) -> String {
    format!("{} = [{}, {}]", dotted_key(place), number(low), number(high))
}

fn nonzero(numbers: &Named) -> impl Iterator<Item = String> {
    numbers.iter().filter(|(_, number)| !number.is_zero()).map(assignment)
}

fn assignment((name, value): (&String, &BigRational)) -> String {
    format!("{} = {}", key(name), number(value))
}

/// What other TOML readers could round or refuse goes in quotes.
fn number(value: &BigRational) -> String {
    let text = plain(value);
    if text.contains('/') || text.len() > 15 { format!("\"{text}\"") } else { text }
}
