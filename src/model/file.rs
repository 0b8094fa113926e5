//! A model as a file that reads back the same.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::keys::string;
use super::{Interval, Model, Place, dotted_key, key};
use crate::calendar::PeriodLength;
use crate::scalar::plain;

/// The text of a model file. Every number is written exactly.
pub fn to_toml(model: &Model) -> String {
    let mut sections = Vec::new();
    let length = model.period_length().map(PeriodLength::in_words);
    sections.extend(length.map(|length| format!("period_length = \"{length}\"")));
    sections.extend(model.horizon().map(|horizon| format!("horizon = {horizon}")));
    if !model.warnings().is_empty() {
        let lines = model.warnings().iter().map(|warning| format!("  {},\n", string(warning)));
        sections.push(format!("warnings = [\n{}]", lines.format("")));
    }

    let targets = model.states().iter().chain(model.events());
    let rows = itertools::izip!(model.states(), model.transitions(), model.event_chances()).map(
        |(state, moves, ends)| {
            format!(
                "{} = {{ {} }}",
                key(state),
                nonzero(targets.clone(), moves.iter().chain(ends)).join(", ")
            )
        },
    );
    sections.push(format!("[transitions]\n{}", rows.format("\n")));
    if !model.events().is_empty() {
        let penalties = model.events().iter().zip(model.penalties()).map(assignment);
        sections.push(format!("[penalties]\n{}", penalties.format("\n")));
    }
    let harm = nonzero(model.states(), &model.harm()).join("\n");
    if !harm.is_empty() {
        sections.push(format!("[harm]\n{harm}"));
    }
    let inspection = inspection(model);
    if !inspection.is_empty() {
        sections.push(format!("[inspection]\n{}", inspection.join("\n")));
    }
    if !model.start()[0].is_one() {
        sections.push(format!("[start]\n{}", nonzero(model.states(), model.start()).join("\n")));
    }
    if model.intervals().next().is_some() {
        sections.push(format!("[intervals]\n{}", model.intervals().map(range).format("\n")));
    }
    sections.join("\n\n") + "\n"
}

/// The lines of `[inspection]`.
fn inspection(model: &Model) -> Vec<String> {
    let mut lines = Vec::new();
    if model.has_closure() {
        let closure = model.states().iter().zip(model.closure_chances()).map(assignment);
        lines.push(format!("penalty = {}", number(model.closure_penalty())));
        lines.push(format!("closure = {{ {} }}", closure.format(", ")));
    }
    if !model.visit_cost().is_zero() {
        lines.push(format!("cost = {}", number(model.visit_cost())));
    }
    if model.min_gap() > 1 {
        lines.push(format!("min_gap = {}", model.min_gap()));
    }
    lines.extend(model.max_gap().map(|gap| format!("max_gap = {gap}")));
    for (found, row) in model.changed_by_visits() {
        let chances = nonzero(model.states(), row).join(", ");
        lines.push(format!("after.{} = {{ {chances} }}", key(found)));
    }
    lines
}

fn range((place, Interval { low, high }): (Place, &Interval)) -> String {
    format!("{} = [{}, {}]", dotted_key(&place), number(low), number(high))
}

fn nonzero<'a>(
    names: impl IntoIterator<Item = &'a String>,
    numbers: impl IntoIterator<Item = &'a BigRational>,
) -> impl Iterator<Item = String> {
    names.into_iter().zip(numbers).filter(|(_, number)| !number.is_zero()).map(assignment)
}

fn assignment((name, value): (&String, &BigRational)) -> String {
    format!("{} = {}", key(name), number(value))
}

/// What other TOML readers could round or refuse goes in quotes.
fn number(value: &BigRational) -> String {
    let text = plain(value);
    if text.contains('/') || text.len() > 15 { format!("\"{text}\"") } else { text }
}
