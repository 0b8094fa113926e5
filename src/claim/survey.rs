//! What can be known of a claim without a model: what it reads, and how much work it is.

use super::formula::{Formula, Term};
use super::number::{Constant, Operation};
use super::quantity::{Quantity, Reads};
use super::slots::{FIRST_VARIABLE, HORIZON, ONE_STEP_PERIOD, OPTIMAL_PERIOD};
use crate::search::candidate::Sizes;

/// A *step* is a visit to one part of a formula. This is its work apart from its arithmetic, in
/// the units of a [`Meter`](super::number::Meter).
pub(super) const WORK_PER_STEP: f64 = 15.0;

/// What some formulas mention.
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

impl Survey {
    pub fn of<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let mut survey = Self::default();
        formulas.into_iter().for_each(|formula| survey.note_formula(formula));
        survey
    }

    pub fn names_a_best_period(&self) -> bool {
        self.names[OPTIMAL_PERIOD] || self.names[ONE_STEP_PERIOD]
    }

    /// Whether some number in it changes with the horizon.
    pub fn depends_on_the_horizon(&self) -> bool {
        self.names_a_best_period() || self.counts_to_the_horizon()
    }

    pub fn counts_to_the_horizon(&self) -> bool {
        self.names[HORIZON] || self.sums_over_time
    }

    fn note_formula(&mut self, formula: &Formula) {
        match formula {
            Formula::Compare(comparison) => {
                let known = self.constants.len();
                comparison.sides.iter().for_each(|side| self.note_term(&side.term));
                if comparison.is_guard {
                    let counts = self.constants[known..].iter().copied();
                    self.largest_count = counts.fold(self.largest_count, f64::max);
                }
            }
            Formula::Recovers(_) => self.reads = self.reads.and(Reads::START),
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().for_each(|part| self.note_formula(part));
            }
            Formula::Unless(excuse, conclusion) => {
                self.note_formula(excuse);
                self.note_formula(conclusion);
            }
            Formula::For(_, body) | Formula::Exists(_, body) => self.note_formula(body),
        }
    }

    fn note_term(&mut self, term: &Term) {
        match term {
            Term::Constant(constant) => self.note_constant(constant),
            Term::Count(slot) => self.note_slot(*slot),
            Term::Quantity(quantity, indices) => {
                self.reads = self.reads.and(quantity.reads());
                for index in indices {
                    let count = index.constant.abs() as f64;
                    self.constants.push(count);
                    self.largest_count = self.largest_count.max(count);
                    index.terms.iter().for_each(|&(slot, _)| self.note_slot(slot));
                }
            }
            Term::Chain(first, rest) => {
                self.note_term(first);
                for (operation, term) in rest {
                    self.note_term(term);
                    if let (Operation::Divide, Term::Constant(divisor)) = (operation, term) {
                        self.denominators.extend(u32::try_from(divisor.exact.numerator()));
                    }
                }
            }
            Term::Sum(variable, body) => {
                self.sums_over_time |= variable.kind.is_time();
                self.note_term(body);
            }
        }
    }

    fn note_constant(&mut self, constant: &Constant) {
        self.constants.push(constant.float);
        self.denominators.extend(u32::try_from(constant.exact.denominator()));
    }

    fn note_slot(&mut self, slot: usize) {
        if let Some(period) = Quantity::ALL.iter().find(|quantity| quantity.slot() == Some(slot)) {
            self.names[slot] = true;
            self.reads = self.reads.and(period.reads());
        }
    }
}

/// About as many steps as the beliefs take: a pass over [Q R] in each period, and a few sums.
pub(super) fn belief_steps(sizes: Sizes) -> f64 {
    (sizes.periods * (sizes.states + 2) * (sizes.states + sizes.events)) as f64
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
                variable.kind.count(sizes) * body.steps(sizes)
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
            Self::Sum(variable, body) => variable.kind.count(sizes) * body.steps(sizes),
        }
    }
}
