//! What the labels in a history stand for: states, events, or a facility that is still operating.

use std::cmp::Reverse;

use itertools::Itertools;

use super::options::FitOptions;
use crate::diagnostics::ErrorKind::{BadValue, TooLarge};
use crate::diagnostics::{Problem, quoted, say, setting, unknown};
use crate::history::{OPERATING, PAPER_STATES, States, class_of, code_or_label, is_usual_state};
use crate::input::InputError;
use crate::table::{find_name, is_missing, without_zero_decimals};

pub(super) const MAX_STATES: usize = 25;
pub(super) const MAX_EVENTS: usize = 10;

/// What an observation says. In one period, an event outweighs a state, which outweighs `Operating`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Outcome {
    /// Still operating, in a state that was not seen.
    Operating,
    /// A state or an event, by its column in [Q R].
    Seen(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Labels {
    pub states: Vec<String>,
    pub events: Vec<String>,
    pub origin: Origin,
    /// The offset of the first row of each state, if they are whatever the records hold.
    pub offsets: Vec<usize>,
}

/// Where the states and their order come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    Given,
    /// They are the FDA's classes.
    Classes,
    /// They are whatever else the records hold, in the order of their numbers or the paper's names.
    Names,
    /// The same, in the order in which facilities tend to pass through them.
    Drift,
}

/// A label as it is written, and how the records use it.
pub(super) struct LabelUsage<'a> {
    pub label: &'a str,
    pub count: f64,
    /// The sum, over its uses, of how far into its facility's history each is.
    pub lateness: f64,
    /// The offset of its first row.
    pub offset: usize,
}

impl<'a> LabelUsage<'a> {
    /// A label with no use counted yet.
    pub fn new(label: &'a str, offset: usize) -> Self {
        Self { label, count: 0.0, lateness: 0.0, offset }
    }

    fn mean_lateness(&self) -> f64 {
        self.lateness / self.count
    }
}

impl Outcome {
    /// Its column in [Q R], unless nothing was seen.
    pub fn column(self) -> Option<usize> {
        match self {
            Self::Operating => None,
            Self::Seen(column) => Some(column),
        }
    }
}

impl Labels {
    pub fn new(states: Vec<String>, events: Vec<String>) -> Self {
        Self { states, events, origin: Origin::Given, offsets: Vec::new() }
    }

    /// Those that the options name. There are no states, if the records are to give them.
    pub fn given(options: &FitOptions) -> Self {
        match &options.model {
            Some(model) => Self::new(model.states().to_vec(), model.events().to_vec()),
            None => {
                let events = options.penalties.iter().map(|(event, _)| event.clone()).unique();
                Self::new(options.states.clone(), events.collect())
            }
        }
    }

    /// The same, with the states that the records hold if none were given.
    pub fn completed(self, usages: Vec<LabelUsage>) -> Result<Self, InputError> {
        if !self.states.is_empty() {
            return Ok(self);
        }
        let mut usages =
            usages.into_iter().filter(|usage| self.may_be_state(usage.label)).collect_vec();
        // The commonest spelling of a state names it.
        usages.sort_by_key(|usage| (Reverse(usage.count as u64), usage.label));
        let (classes, others): (Vec<_>, Vec<_>) =
            usages.iter().partition(|usage| class_of(usage.label).is_some());
        let total = |usages: &[&LabelUsage]| usages.iter().map(|usage| usage.count).sum::<f64>();
        if total(&classes) > total(&others) {
            let codes = classes.iter().map(|usage| code_or_label(usage.label)).unique();
            let states = codes.sorted_by_key(|code| class_of(code)).map(str::to_owned).collect();
            return Ok(Self { states, origin: Origin::Classes, ..self });
        }
        let mut states = merge_spellings(usages)?;
        let origin = put_in_order(&mut states);
        let (states, offsets) =
            states.iter().map(|state| (state.label.to_owned(), state.offset)).unzip();
        Ok(Self { states, origin, offsets, ..self })
    }

    fn may_be_state(&self, label: &str) -> bool {
        label != OPERATING && !is_blank(label) && find_name(&self.events, label).is_none()
    }

    /// Whether a cell shows that its column holds states.
    pub fn recognises(&self, cell: &str) -> bool {
        find_name(&self.names(), cell).is_some() || is_usual_state(cell)
    }

    /// The states and then the events: the columns of [Q R].
    pub fn names(&self) -> Vec<String> {
        [self.states.as_slice(), &self.events].concat()
    }

    pub fn width(&self) -> usize {
        self.states.len() + self.events.len()
    }

    pub fn is_event(&self, outcome: Outcome) -> bool {
        outcome >= Outcome::Seen(self.states.len())
    }

    /// The state that was seen, if one was.
    pub fn state(&self, outcome: Outcome) -> Option<usize> {
        match outcome {
            Outcome::Seen(column) if column < self.states.len() => Some(column),
            _ => None,
        }
    }

    pub fn name(&self, outcome: Outcome) -> &str {
        match outcome {
            Outcome::Operating => OPERATING,
            Outcome::Seen(column) => {
                self.states.iter().chain(&self.events).nth(column).map_or("", |name| name)
            }
        }
    }

    /// What each label stands for.
    pub fn read<'a>(
        &self,
        labels: impl Iterator<Item = &'a str>,
    ) -> Vec<Result<Outcome, Box<Problem>>> {
        let names = self.names();
        let known = States::new(&names);
        labels.map(|label| self.outcome_of(label, &known, &names)).collect()
    }

    /// `known` finds a label among `names`, which are the columns of [Q R].
    fn outcome_of(
        &self,
        label: &str,
        known: &States,
        names: &[String],
    ) -> Result<Outcome, Box<Problem>> {
        match known.read(label) {
            Ok(column) => Ok(Outcome::Seen(column)),
            Err(_) if label == OPERATING => Ok(Outcome::Operating),
            Err(_) if is_blank(label) => Err(missing_state(label)),
            Err(problem) if class_of(label).is_some() => Err(problem),
            Err(_) => {
                let mut problem = unknown(label, "a state or an event", names);
                if self.origin == Origin::Classes {
                    problem.remedy =
                        say!(problem.remedy, "; ", setting("penalty"), " names an event");
                }
                Err(problem)
            }
        }
    }
}

fn missing_state(label: &str) -> Box<Problem> {
    let mut remedy =
        say!(format!("give it, or write `{OPERATING}` for a facility that is still operating"));
    if !label.is_empty() {
        let named = format!("; if {} is the name of a state, list them all with ", quoted(label));
        remedy = say!(remedy, named, setting("states"));
    }
    BadValue.because("the state is missing", remedy)
}

fn is_blank(label: &str) -> bool {
    label.is_empty() || is_missing(label) || matches!(label, "." | "-" | "?")
}

/// One usage for each state, however it is spelled.
fn merge_spellings(usages: Vec<LabelUsage>) -> Result<Vec<LabelUsage>, InputError> {
    let mut states: Vec<LabelUsage> = Vec::new();
    for usage in usages {
        let names = states.iter().map(|state| state.label).collect_vec();
        match find_name(&names, usage.label) {
            Some(at) => {
                states[at].count += usage.count;
                states[at].lateness += usage.lateness;
            }
            None if states.len() == MAX_STATES => {
                let cause = format!(
                    "with {}, there are more than {MAX_STATES} states",
                    quoted(usage.label)
                );
                let remedy =
                    say!("merge some, or name the right column with ", setting("state_column"));
                return Err(TooLarge.because(cause, remedy).on_row(usage.offset));
            }
            None => states.push(LabelUsage { label: without_zero_decimals(usage.label), ..usage }),
        }
    }
    Ok(states)
}

/// From best to worst, as far as that can be told. The alphabet would put `Fair` before `Good`.
fn put_in_order(states: &mut [LabelUsage]) -> Origin {
    let places: Option<Vec<_>> = states.iter().map(|state| place(state.label)).collect();
    let has_order = places.is_some_and(|places| places.iter().map(|(kind, _)| kind).all_equal());
    if has_order {
        states.sort_by_key(|state| place(state.label));
        Origin::Names
    } else {
        states.sort_by(|a, b| a.mean_lateness().total_cmp(&b.mean_lateness()));
        Origin::Drift
    }
}

/// The series that a label is of, and its place in that, as for `S2`, `3` and the paper's `V`.
fn place(label: &str) -> Option<(Option<&str>, usize)> {
    if let Some(at) = PAPER_STATES.iter().position(|&state| state == label) {
        return Some((None, at));
    }
    let series = label.trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((Some(series), label[series.len()..].parse().ok()?))
}
