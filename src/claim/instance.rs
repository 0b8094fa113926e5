//! The value of a term, once its variables have values.

use super::formula::{Comparison, Index, Term, Variable};
use super::number::{Number, Operation};
use super::slots::{FIRST_VARIABLE, HORIZON, MAX_VARIABLES, ONE_STEP_PERIOD, OPTIMAL_PERIOD};
use super::survey::Survey;
use super::table::QuantityTable;

/// A model, and a value for each variable in scope.
pub(super) struct Instance<'a, N> {
    pub table: &'a QuantityTable<'a, N>,
    pub slots: [i64; FIRST_VARIABLE + MAX_VARIABLES],
}

/// Why a term has no value.
enum Undefined {
    /// It names a period, a state or an event that there is not. A sum leaves such a term out.
    OutOfRange,
    DivisionByZero,
}

impl<'a, N: Number> Instance<'a, N> {
    pub fn new(table: &'a QuantityTable<'a, N>, survey: &Survey) -> Self {
        let mut slots = [0; _];
        slots[HORIZON] = table.sizes.periods as i64;
        // These take work, so they are found only for a claim that names them.
        if survey.names[OPTIMAL_PERIOD] {
            slots[OPTIMAL_PERIOD] = table.optimal_period() as i64;
        }
        if survey.names[ONE_STEP_PERIOD] {
            slots[ONE_STEP_PERIOD] = table.one_step_period() as i64;
        }
        Self { table, slots }
    }

    pub fn with(&self, slot: usize, count: i64) -> Self {
        let mut slots = self.slots;
        slots[slot] = count;
        Self { table: self.table, slots }
    }

    /// The instances for each value of one more variable.
    pub fn each(&self, variable: &Variable) -> impl Iterator<Item = Self> {
        variable.kind.range(self.table.sizes).map(|count| self.with(variable.slot, count))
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
                self.table.look_up(*quantity, arguments).cloned().ok_or(Undefined::OutOfRange)
            }
            Term::Chain(first, rest) => {
                rest.iter().try_fold(self.value(first)?, |left, (operation, term)| {
                    let right = self.value(term)?;
                    if *operation == Operation::Divide && right.is_zero() {
                        return Err(Undefined::DivisionByZero);
                    }
                    Ok(self.table.meter.apply(left, *operation, right))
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
                    Some(self.table.meter.apply(total, Operation::Add, term))
                }
                (total, Err(Undefined::OutOfRange)) => total,
                (_, Err(Undefined::DivisionByZero)) => return Err(Undefined::DivisionByZero),
            };
        }
        total.ok_or(Undefined::OutOfRange)
    }

    /// The value of an argument, unless it is negative.
    fn count(&self, index: &Index) -> Option<usize> {
        let shift: i64 = index.terms.iter().map(|&(slot, factor)| self.slots[slot] * factor).sum();
        usize::try_from(index.constant + shift).ok()
    }
}
