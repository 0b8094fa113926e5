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
    let file = File::of(model);
    file.require_size()?;
    let mut lines = file.comments();
    lines.extend(file.preamble());
    let rows = (0..model.states().len()).map(|state| Row::of(model, state)).collect_vec();
    for (period, state) in file.operating() {
        lines.extend(file.entries(state, period, &rows[state]));
    }
    for end in file.ends() {
        lines.push(format!("T: * : {end} : {end} 1.0\nO: * : {end} : saw_{end} 1.0"));
    }
    Ok(lines.join("\n") + "\n")
}

struct File<'a> {
    model: &'a Model,
    /// How many copies there are of each state.
    periods: usize,
    events: Vec<String>,
}

/// A state's numbers, as they are written.
struct Row {
    /// Of each state, and then of each event.
    chances: Vec<String>,
    waiting: String,
    inspecting: String,
}

impl<'a> File<'a> {
    fn of(model: &'a Model) -> Self {
        let events = model.events().iter().enumerate();
        Self {
            model,
            periods: model.horizon().unwrap_or(1),
            events: events.map(|(number, name)| identifier(&format!("e{number}"), name)).collect(),
        }
    }

    fn require_size(&self) -> Result<(), TooMuchWork> {
        let Self { model, periods, .. } = self;
        let chances = model.transitions().iter().chain(model.event_chances()).flatten();
        let transitions = chances.filter(|chance| !chance.is_zero()).count();
        // Each state also has a line for inspecting, two for rewards and one for what is seen.
        if periods * (transitions + 4 * model.states().len()) <= MAX_ENTRIES {
            return Ok(());
        }
        Err(TooMuchWork::new(format!(
            "a copy of each state for each of {periods} periods is too much to write"
        )))
    }

    fn comments(&self) -> Vec<String> {
        let purpose =
            "# The value of the start, with no discount, is that of the best inspection plan.";
        let mut lines = vec![purpose.to_owned()];
        lines
            .extend(self.model.exported_warnings().map(|warning| format!("# Warning: {warning}.")));
        for (number, name) in self.model.states().iter().enumerate() {
            lines.push(format!("# s{number} is the state {name}."));
        }
        for (number, name) in self.model.events().iter().enumerate() {
            lines.push(format!("# e{number} is the event {name}."));
        }
        lines
    }

    fn preamble(&self) -> [String; 4] {
        let operating = self.operating().map(|(period, state)| self.state(state, period)).join(" ");
        let sights = self.ends().map(|end| format!("saw_{end}")).join(" ");
        let later = (self.periods - 1) * self.model.states().len() + self.ends().count();
        let mut start = distribution(self.model.start());
        start.resize(start.len() + later, "0.0".to_owned());
        [
            "\ndiscount: 1.0\nvalues: reward".to_owned(),
            format!("states: {operating} {}", self.ends().join(" ")),
            format!("actions: wait inspect\nobservations: no_report {sights}"),
            format!("start: {}\n", start.join(" ")),
        ]
    }

    /// The transitions, rewards and observation of a state in a period.
    fn entries(&self, state: usize, period: usize, row: &Row) -> Vec<String> {
        let from = self.state(state, period);
        let may_wait = self.model.horizon() != Some(period);
        // At the horizon, both actions inspect.
        let inspect = if may_wait { "inspect" } else { "*" };
        let mut lines = vec![
            format!("T: {inspect} : {from} : inspected 1.0"),
            format!("R: {inspect} : {from} : * : * {}", row.inspecting),
        ];
        if may_wait {
            let states = (0..self.model.states().len()).map(|to| self.state(to, period + 1));
            let moves = states.chain(self.events.iter().cloned()).zip(&row.chances);
            for (to, chance) in moves.filter(|(_, chance)| *chance != "0.0") {
                lines.push(format!("T: wait : {from} : {to} {chance}"));
            }
            lines.push(format!("R: wait : {from} : * : * {}", row.waiting));
        }
        lines.push(format!("O: * : {from} : no_report 1.0"));
        lines
    }

    /// Each period, with each state.
    fn operating(&self) -> impl Iterator<Item = (usize, usize)> {
        iproduct!(1..=self.periods, 0..self.model.states().len())
    }

    /// The ways in which a run ends.
    fn ends(&self) -> impl Iterator<Item = &str> {
        self.events.iter().map(String::as_str).chain(["inspected"])
    }

    fn state(&self, state: usize, period: usize) -> String {
        let prefix = match self.model.horizon() {
            Some(_) => format!("s{state}t{period}"),
            None => format!("s{state}"),
        };
        identifier(&prefix, &self.model.states()[state])
    }
}

impl Row {
    fn of(model: &Model, state: usize) -> Self {
        let events = &model.event_chances()[state];
        let closure = &model.closure_chances()[state] * model.closure_penalty();
        Self {
            chances: distribution(&[model.transitions()[state].as_slice(), events].concat()),
            waiting: real(&(BigRational::one() - weigh(events, model.penalties()))),
            inspecting: real(&(BigRational::one() - closure)),
        }
    }
}

/// The prefix keeps a name distinct, and clear of keywords such as `O`.
fn identifier(prefix: &str, name: &str) -> String {
    const SHOWN: usize = 20;
    let letters = name.chars().take(SHOWN);
    let plain = letters.map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
    format!("{prefix}_{}", plain.collect::<String>())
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
