//! A model in Cassandra's .POMDP format, which has only plain decimals.

use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::scalar::{Scalar, decimal, weigh, whole};
use crate::{Model, TooMuchWork};

const PLACES: usize = 15;
/// The most transitions that are written out.
const MAX_ENTRIES: usize = 5_000_000;

/// The model for pomdp-solve and its like, with numbers rounded to 15 decimals.
///
/// The format has no deadline, so under a horizon there is a copy of each state for each period.
pub fn to_pomdp(model: &Model) -> Result<String, TooMuchWork> {
    let states = model.states().len();
    let periods = model.horizon().unwrap_or(1);
    let entries = model
        .transitions()
        .iter()
        .chain(model.event_chances())
        .flatten()
        .filter(|chance| !chance.is_zero())
        .count();
    if periods * (entries + 4 * states) > MAX_ENTRIES {
        return Err(TooMuchWork::new(format!(
            "a copy of each state for each of {periods} periods is too much to write"
        )));
    }
    // The prefix keeps a name distinct, and clear of keywords such as `O`.
    let name = |prefix: String, name: &String| {
        prefix
            + "_"
            + &name
                .chars()
                .take(20)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
                .collect::<String>()
    };
    let state = |at: usize, period: usize| {
        name(
            model.horizon().map_or_else(|| format!("s{at}"), |_| format!("s{at}t{period}")),
            &model.states()[at],
        )
    };
    let events = model
        .events()
        .iter()
        .enumerate()
        .map(|(at, event)| name(format!("e{at}"), event))
        .collect_vec();
    let operating = || iproduct!(1..=periods, 0..states);

    let mut lines = vec![
        "# The value of the start, with no discount, is that of the best inspection plan."
            .to_owned(),
    ];
    lines.extend(
        model.states().iter().enumerate().map(|(at, name)| format!("# s{at} is the state {name}.")),
    );
    lines.extend(
        model.events().iter().enumerate().map(|(at, name)| format!("# e{at} is the event {name}.")),
    );
    let ends = events.iter().map(String::as_str).chain(["inspected"]).collect_vec();
    lines.push("\ndiscount: 1.0\nvalues: reward".to_owned());
    lines.push(format!(
        "states: {} {}",
        operating().map(|(period, at)| state(at, period)).join(" "),
        ends.join(" ")
    ));
    lines.push(format!(
        "actions: wait inspect\nobservations: no_report {}",
        ends.iter().map(|end| format!("saw_{end}")).join(" ")
    ));
    let later = itertools::repeat_n("0.0".to_owned(), (periods - 1) * states + ends.len());
    lines.push(format!(
        "start: {}\n",
        distribution(model.start()).into_iter().chain(later).join(" ")
    ));

    let rows = (0..states)
        .map(|at| {
            distribution(&[model.transitions()[at].as_slice(), &model.event_chances()[at]].concat())
        })
        .collect_vec();
    let loss = |at: usize| weigh(&model.event_chances()[at], model.penalties());
    let reward = |cost: BigRational| real(&(BigRational::one() - cost));
    let rewards = (0..states)
        .map(|at| {
            (reward(loss(at)), reward(&model.closure_chances()[at] * model.closure_penalty()))
        })
        .collect_vec();
    for (period, at) in operating() {
        let from = state(at, period);
        let (waiting, inspecting) = &rewards[at];
        // At the horizon, both actions inspect.
        let inspect = if model.horizon() == Some(period) { "*" } else { "inspect" };
        lines.push(format!(
            "T: {inspect} : {from} : inspected 1.0\nR: {inspect} : {from} : * : * {inspecting}"
        ));
        if inspect != "*" {
            let targets = (0..states).map(|to| state(to, period + 1)).chain(events.iter().cloned());
            lines.extend(
                targets
                    .zip(&rows[at])
                    .filter(|(_, chance)| *chance != "0.0")
                    .map(|(to, chance)| format!("T: wait : {from} : {to} {chance}")),
            );
            lines.push(format!("R: wait : {from} : * : * {waiting}"));
        }
        lines.push(format!("O: * : {from} : no_report 1.0"));
    }
    lines.extend(
        ends.iter().map(|end| format!("T: * : {end} : {end} 1.0\nO: * : {end} : saw_{end} 1.0")),
    );
    Ok(lines.join("\n") + "\n")
}

/// Rounded chances that still sum to exactly 1: the largest takes up the difference.
fn distribution(chances: &[BigRational]) -> Vec<String> {
    let unit = whole(10u64.pow(PLACES as u32));
    let mut rounded = chances.iter().map(|chance| (chance * &unit).round() / &unit).collect_vec();
    let missing = BigRational::one() - rounded.iter().sum::<BigRational>();
    if let Some(largest) = rounded.iter_mut().max_by(|a, b| a.compare(b)) {
        *largest += missing;
    }
    rounded.iter().map(real).collect()
}

fn real(number: &BigRational) -> String {
    let text = decimal(number, PLACES);
    let text = text.trim_end_matches('0');
    if text.ends_with('.') { format!("{text}0") } else { text.to_owned() }
}
