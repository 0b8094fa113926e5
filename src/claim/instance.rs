//! The value of a term, once its variables have values.

use super::course::Course;
use super::formula::{
    Comparison, FIRST_VARIABLE, HORIZON, Index, ONE_STEP_PERIOD, OPTIMAL_PERIOD, Term, Variable,
};
use super::language::MAX_VARIABLES;
use super::number::{Number, Operation};
use super::survey::Survey;

/// A model, and a value for each variable in scope.
pub(super) struct Instance<'a, N> {
    pub course: &'a Course<'a, N>,
    pub slots: [i64; FIRST_VARIABLE + MAX_VARIABLES],
}

/// Why a term has no value.
enum Undefined {
    /// It names a period, a state or an event that there is not. A sum leaves such a term out.
    OutOfRange,
    DivisionByZero,
}

impl<'a, N: Number> Instance<'a, N> {
    pub fn new(course: &'a Course<'a, N>, survey: &Survey) -> Self {
        let mut slots = [0; _];
        slots[HORIZON] = course.sizes.periods as i64;
        if survey.names[OPTIMAL_PERIOD] {
            slots[OPTIMAL_PERIOD] = course.optimal_period() as i64;
        }
        if survey.names[ONE_STEP_PERIOD] {
            slots[ONE_STEP_PERIOD] = course.one_step_period() as i64;
        }
        Self { course, slots }
    }

    pub fn with(&self, slot: usize, count: i64) -> Self {
        let mut slots = self.slots;
        slots[slot] = count;
        Self { course: self.course, slots }
    }

    /// The instances for each value of one more variable.
    pub fn each(&self, variable: &Variable) -> impl Iterator<Item = Self> {
        self.course.sizes.range(variable.kind).map(|count| self.with(variable.slot, count))
    }

    /// Both sides, if both are defined.
    pub fn sides(&self, comparison: &Comparison) -> Option<[N; 2]> {
        let [left, right] = &comparison.sides;
        Some([self.value(&left.term).ok()?, self.value(&right.term).ok()?])
    }

    fn value(&self, term: &Term) -> Result<N, Undefined> {
        match term {
            Term::Constant(constant) => Ok(N::constant(constant)),
            Term::Count(slot) => Ok(N::whole(self.slots[*slot])),
            Term::Quantity(quantity, indices) => {
                let mut arguments = [0; 2];
                for (argument, index) in arguments.iter_mut().zip(indices) {
                    *argument = self.count(index).ok_or(Undefined::OutOfRange)?;
                }
                self.course.look_up(*quantity, arguments).cloned().ok_or(Undefined::OutOfRange)
            }
            Term::Chain(first, rest) => {
                rest.iter().try_fold(self.value(first)?, |left, (operation, term)| {
                    let right = self.value(term)?;
                    if *operation == Operation::Divide && right.is_zero() {
                        return Err(Undefined::DivisionByZero);
                    }
                    Ok(self.course.meter.apply(left, *operation, right))
                })
            }
            Term::Sum(variable, body) => self.sum(variable, body),
        }
    }

    /// It is undefined if it has no term.
    fn sum(&self, variable: &Variable, body: &Term) -> Result<N, Undefined> {
        let mut total = None;
        for instance in self.each(variable) {
            total = match (total, instance.value(body)) {
                (None, Ok(term)) => Some(term),
                (Some(total), Ok(term)) => {
                    Some(self.course.meter.apply(total, Operation::Add, term))
                }
                (total, Err(Undefined::OutOfRange)) => total,
                (_, Err(Undefined::DivisionByZero)) => return Err(Undefined::DivisionByZero),
            };
        }
        total.ok_or(Undefined::OutOfRange)
    }

    fn count(&self, index: &Index) -> Option<usize> {
        let shift: i64 = index.terms.iter().map(|&(slot, factor)| self.slots[slot] * factor).sum();
        usize::try_from(index.constant + shift).ok()
    }
}
