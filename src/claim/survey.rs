//! What can be known of a claim without a model: what it reads, and how much work it is.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::formula::{FIRST_VARIABLE, Formula, HORIZON, ONE_STEP_PERIOD, OPTIMAL_PERIOD, Term};
use super::number::{Constant, Operation};
use super::quantity::{Kind, Quantity, Reads};

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Sizes {
    pub states: usize,
    pub events: usize,
    pub periods: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    pub reads: Reads,
    /// Which of the horizon, the optimal period and the one-step period it names.
    pub names: [bool; FIRST_VARIABLE],
    pub sums_over_time: bool,
    /// The largest number that it compares with a count, or has in an argument.
    pub largest_count: f64,
    /// Numbers that it mentions, near which its truth is likely to turn.
    pub constants: Vec<f64>,
    /// Their denominators, and what it divides by.
    pub denominators: Vec<u32>,
}

impl Sizes {
    pub fn range(self, kind: Kind) -> RangeInclusive<i64> {
        let last = match kind {
            Kind::Period | Kind::Offset => self.periods,
            Kind::Wait => self.periods - 1,
            Kind::State => self.states,
            Kind::Event => self.events,
            Kind::Gap => self.states.max(self.events),
        };
        kind.first()..=last as i64
    }

    fn count(self, kind: Kind) -> f64 {
        (self.range(kind).end() + 1 - kind.first()) as f64
    }

    /// The steps that the beliefs take.
    pub fn walk(self) -> f64 {
        (self.periods * (self.states + 2) * (self.states + self.events)) as f64
    }
}

impl Survey {
    pub fn of<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let mut survey = Self::default();
        formulas.into_iter().for_each(|formula| survey.formula(formula));
        survey
    }

    /// Whether it names the optimal period, and the one-step period.
    pub fn best_periods(&self) -> [bool; 2] {
        [self.names[OPTIMAL_PERIOD], self.names[ONE_STEP_PERIOD]]
    }

    pub fn names_a_best_period(&self) -> bool {
        self.best_periods().contains(&true)
    }

    /// Whether some number in it changes with the horizon.
    pub fn depends_on_the_horizon(&self) -> bool {
        self.names_a_best_period() || self.counts_to_the_horizon()
    }

    pub fn counts_to_the_horizon(&self) -> bool {
        self.names[HORIZON] || self.sums_over_time
    }

    fn formula(&mut self, formula: &Formula) {
        match formula {
            Formula::Compare(comparison) => {
                let known = self.constants.len();
                comparison.sides.iter().for_each(|side| self.term(&side.term));
                if comparison.is_guard {
                    let counts = self.constants[known..].iter().copied();
                    self.largest_count = counts.fold(self.largest_count, f64::max);
                }
            }
            Formula::Recovers(_) => self.reads = self.reads.and(Reads::START),
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().for_each(|part| self.formula(part));
            }
            Formula::Unless(excuse, conclusion) => {
                self.formula(excuse);
                self.formula(conclusion);
            }
            Formula::For(_, body) | Formula::Exists(_, body) => self.formula(body),
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Constant(constant) => self.constant(constant),
            Term::Count(slot) => self.slot(*slot),
            Term::Quantity(quantity, indices) => {
                self.reads = self.reads.and(quantity.reads());
                for index in indices {
                    let count = index.constant.abs() as f64;
                    self.constants.push(count);
                    self.largest_count = self.largest_count.max(count);
                    index.terms.iter().for_each(|&(slot, _)| self.slot(slot));
                }
            }
            Term::Chain(first, rest) => {
                self.term(first);
                for (operation, term) in rest {
                    self.term(term);
                    if let (Operation::Divide, Term::Constant(divisor)) = (operation, term) {
                        self.denominators.extend(u32::try_from(divisor.exact.numerator()));
                    }
                }
            }
            Term::Sum(variable, body) => {
                self.sums_over_time |= variable.kind.is_time();
                self.term(body);
            }
        }
    }

    fn constant(&mut self, constant: &Constant) {
        self.constants.push(constant.rough);
        self.denominators.extend(u32::try_from(constant.exact.denominator()));
    }

    fn slot(&mut self, slot: usize) {
        if let Some(period) = Quantity::ALL.iter().find(|quantity| quantity.slot() == Some(slot)) {
            self.names[slot] = true;
            self.reads = self.reads.and(period.reads());
        }
    }
}

impl Formula {
    /// How many parts are visited in evaluating it on a model of some size.
    pub fn steps(&self, sizes: Sizes) -> f64 {
        1.0 + match self {
            Self::Compare(comparison) => {
                comparison.sides.iter().map(|side| side.term.steps(sizes)).sum()
            }
            Self::Recovers(_) => 0.0,
            Self::All(parts) | Self::Any(parts) => parts.iter().map(|part| part.steps(sizes)).sum(),
            Self::Unless(excuse, conclusion) => excuse.steps(sizes) + conclusion.steps(sizes),
            Self::For(variable, body) | Self::Exists(variable, body) => {
                sizes.count(variable.kind) * body.steps(sizes)
            }
        }
    }
}

impl Term {
    fn steps(&self, sizes: Sizes) -> f64 {
        1.0 + match self {
            Self::Constant(_) | Self::Count(_) => 0.0,
            Self::Quantity(_, indices) => {
                indices.iter().map(|index| index.terms.len() as f64).sum()
            }
            Self::Chain(first, rest) => {
                first.steps(sizes) + rest.iter().map(|(_, term)| term.steps(sizes)).sum::<f64>()
            }
            Self::Sum(variable, body) => sizes.count(variable.kind) * body.steps(sizes),
        }
    }
}
