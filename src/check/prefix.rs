//! Every period up to a cut-off, one by one.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::arithmetic::{ALLOCATION, Budget, ClearedMoves, dot, longest, rewards};
use super::cutoff::{AtCutoff, states_ahead};
use super::fault::{Checked, Fault::*};
use super::format::Remainder;
use super::numbers::integer;
use crate::model::{Model, quoted};
use crate::scalar::{Cleared, Scalar, contrast, words};

/// The model, followed up to the cut-off.
pub(super) struct Prefix<'a> {
    /// Over `denominator`, the product of its mass with the gain's numerators is x·g.
    pub end: AtCutoff<'a>,
    pub gain: Cleared,
    /// Positive, and the denominator of every value here.
    pub denominator: BigInt,
    /// V(cutoff).
    pub last: BigInt,
    /// The first period with the highest value, and that value.
    best_period: usize,
    pub best: BigInt,
    /// The value of the claimed period.
    claimed: BigInt,
}

impl<'a> Prefix<'a> {
    /// Computes V(1) = b·(1 − c̃ π) and V(t + 1) = V(t) + x_t·g, up to the cut-off.
    pub fn follow(
        model: &'a Model,
        cutoff: usize,
        shift: usize,
        claimed_period: usize,
        budget: &mut Budget,
    ) -> Checked<Self> {
        let matrix = ClearedMoves::new(model);
        let (gain, inspection) = rewards(model);
        let Cleared { numerators: mut mass, denominator } = Cleared::new(model.start());
        let mut denominator = denominator * &gain.denominator;
        let gain_words = model.reachable().into_iter().map(|state| words(&gain.numerators[state]));
        let weight = matrix.weight + gain_words.sum::<u64>();
        // Numbers gain Q's denominator in each period. This is their length in words, half-way.
        let mean_length = (&matrix.denominator - 1u8).bits() * cutoff as u64 / 128
            + words(&denominator)
            + ALLOCATION;
        budget.spend(&[weight, cutoff as u64, mean_length])?;

        let mut last = dot(&mass, &inspection);
        let mut best_period = 1;
        let mut best = last.clone();
        let mut claimed = BigInt::zero();
        let mut earlier_mass = Vec::new();
        for period in 1..=cutoff {
            if period > 1 {
                last += dot(&mass, &gain.numerators);
                mass = matrix.after(&mass);
                for number in [&mut last, &mut best, &mut claimed, &mut denominator] {
                    *number *= &matrix.denominator;
                }
            }
            if last > best {
                best_period = period;
                best.clone_from(&last);
            }
            if period == claimed_period {
                claimed = last.clone();
            }
            if period == cutoff - shift {
                earlier_mass.clone_from(&mass);
            }
        }
        let ahead = states_ahead(model, &earlier_mass);
        let end = AtCutoff { model, matrix: matrix.into(), cutoff, mass, earlier_mass, ahead };
        Ok(Self { end, gain, denominator, last, best_period, best, claimed })
    }

    pub fn first_of_the_best(&self, period: usize, value: &BigRational) -> Checked {
        let name = format!("V({period})");
        let actual = self.value(&self.claimed);
        WrongValue.unless(actual.compare(value).is_eq(), || {
            contrast("the claimed value", value, &name, &actual)
        })?;
        let fault = if self.claimed == self.best { EarlierTie } else { BetterPeriod };
        fault.unless(period == self.best_period, || {
            contrast(&name, &actual, &self.best_name(), &self.value(&self.best))
        })
    }

    pub fn best_reaches(&self, name: &str, bound: &BigRational) -> Checked {
        let best = self.value(&self.best);
        TailNotShown
            .unless(best.compare(bound).is_ge(), || contrast(&self.best_name(), &best, name, bound))
    }

    /// Reads w, and checks that w = g + Q w wherever the facility can be.
    pub fn remainder(&self, written: &Remainder, budget: &mut Budget) -> Checked<Cleared> {
        let numerators = self.end.by_state(&written.numerators, budget)?;
        let denominator = integer(&written.denominator, budget)?;
        WrongRemainder
            .unless(denominator.is_positive(), || "w needs a positive denominator".into())?;
        let sizes = [
            longest(&self.end.mass) + words(&self.denominator),
            longest(&numerators) + words(&denominator),
        ];
        budget.spend(&[numerators.len() as u64, sizes[0], sizes[1]])?;

        let drops = self.end.matrix.difference(
            &numerators,
            &BigRational::from_integer(1.into()),
            budget,
        )?;
        for state in self.end.model.reachable() {
            let drop =
                BigRational::new_raw(-&drops[state], &denominator * &self.end.matrix.denominator);
            let gain = BigRational::new_raw(
                self.gain.numerators[state].clone(),
                self.gain.denominator.clone(),
            );
            let name = format!("in state {}, w − Q w", quoted(&self.end.model.states()[state]));
            WrongRemainder
                .unless(drop.compare(&gain).is_eq(), || contrast(&name, &drop, "g", &gain))?;
        }
        Ok(Cleared { numerators, denominator })
    }

    /// V(cutoff) + x·u.
    pub fn last_plus(&self, u: &Cleared) -> BigRational {
        let sum = &self.last * &u.denominator
            + dot(&self.end.mass, &u.numerators) * &self.gain.denominator;
        BigRational::new_raw(sum, &self.denominator * &u.denominator)
    }

    pub fn value(&self, numerator: &BigInt) -> BigRational {
        BigRational::new_raw(numerator.clone(), self.denominator.clone())
    }

    pub fn best_name(&self) -> String {
        format!("V({})", self.best_period)
    }
}
