//! Checking that x_t·u is never negative from the cut-off on: by a ladder, or by a cone.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};

use super::arithmetic::{Budget, dot, longest, most_words};
use super::cutoff::AtCutoff;
use super::fault::{Checked, Fault::*};
use super::format::{Cone, Ladder, Signs};
use super::numbers::{fraction, integer};
use crate::scalar::{Cleared, words};

/// What must be shown of x_t·u.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    NeverNegative,
    Positive,
}

impl AtCutoff<'_> {
    /// `name` is what messages call u.
    pub(super) fn keeps_sign(
        &self,
        name: &str,
        u: Cleared,
        wanted: Wanted,
        signs: Signs,
        budget: &mut Budget,
    ) -> Checked {
        match signs {
            Signs::Ladder(ladder) => self.ladder(name, u.numerators, wanted, ladder, budget),
            Signs::Cone(cone) => self.cone(name, &u, wanted, cone, budget),
        }
    }

    /// Only signs matter, so denominators are dropped.
    fn ladder(
        &self,
        name: &str,
        mut u: Vec<BigInt>,
        wanted: Wanted,
        ladder: &Ladder,
        budget: &mut Budget,
    ) -> Checked {
        let unshown = |inequality: String| {
            format!(
                "{inequality}, for the differences u_r of u_0 = {name}: later periods are not covered"
            )
        };
        let mut is_strict = false;
        for (rung, root) in ladder.roots.iter().enumerate() {
            let root = fraction(root, budget)?;
            NegativeRoot
                .unless(!root.numer().is_negative(), || format!("root {} is negative", rung + 1))?;
            let product = paid_dot(&self.mass, &u, budget)?;
            TailNotShown.unless(!product.is_negative(), || {
                unshown(format!("x_{}·u_{rung} < 0", self.cutoff))
            })?;
            // What is positive keeps at least λ_1 of itself.
            is_strict |= rung == 0 && product.is_positive() && root.numer().is_positive();
            u = self.matrix.difference(&u, &root, budget)?;
        }
        let top = self.shifted(u, ladder.shift, budget)?;
        if let Some(state) = self.state_where(|state| top[state].is_negative()) {
            let top = format!("Q^{} u_{}", ladder.shift, ladder.roots.len());
            return Err(TailNotShown.because(unshown(format!("{top} < 0 in state {state}"))));
        }
        TailNotShown.unless(is_strict || wanted != Wanted::Positive, || {
            format!(
                "without a positive first root and x_{}·{name} > 0, a later x_t·{name} may be 0",
                self.cutoff
            )
        })
    }

    fn cone(
        &self,
        name: &str,
        u: &Cleared,
        wanted: Wanted,
        cone: &Cone,
        budget: &mut Budget,
    ) -> Checked {
        let count = cone.vectors.len();
        let scale = integer(&cone.scale, budget)?;
        let denominator = integer(&cone.denominator, budget)?;
        let is_square = count > 0
            && cone.weights.len() == count
            && cone.weights.iter().all(|row| row.len() == count);
        UnsuitableProof.unless(is_square && scale.is_positive() && denominator.is_positive(), || {
            "a cone needs a vector, a weight for each pair of them, and a positive scale and denominator".into()
        })?;
        let vectors = cone
            .vectors
            .iter()
            .map(|vector| self.by_state(vector, budget))
            .collect::<Checked<Vec<_>>>()?;
        budget.spend(&[
            u.numerators.len() as u64,
            longest(&u.numerators) + words(&u.denominator),
            words(&scale) + longest(&vectors[0]),
        ])?;
        let exceeds =
            |state: usize| &vectors[0][state] * &u.denominator > &u.numerators[state] * &scale;
        if let Some(state) = self.state_where(exceeds) {
            return Err(TailNotShown.because(format!(
                "in state {state}, the cone's first vector is above its multiple of {name}"
            )));
        }
        for (at, row) in cone.weights.iter().enumerate() {
            let weights =
                row.iter().map(|weight| integer(weight, budget)).collect::<Checked<Vec<_>>>()?;
            NegativeRoot.unless(!weights.iter().any(Signed::is_negative), || {
                format!("a weight in row {} is negative", at + 1)
            })?;
            let must_stay_positive = at == 0 && wanted == Wanted::Positive;
            TailNotShown.unless(!must_stay_positive || weights[0].is_positive(), || {
                format!("with a first weight of 0, a later x_t·{name} may be 0")
            })?;
            let weights = Cleared { numerators: weights, denominator: denominator.clone() };
            self.require_covered(&vectors, at, &weights, cone.stride, budget)?;
        }
        self.require_inside(&vectors, wanted, cone.stride, budget)
    }

    /// Q^stride v_at ≥ Σ_j weight_j v_j, on the states ahead.
    fn require_covered(
        &self,
        vectors: &[Vec<BigInt>],
        at: usize,
        weights: &Cleared,
        stride: usize,
        budget: &mut Budget,
    ) -> Checked {
        let later = self.shifted(vectors[at].clone(), stride, budget)?;
        let growth = Pow::pow(&self.matrix.denominator, stride);
        let longest_entry = vectors.iter().map(|vector| longest(vector)).max().unwrap_or(0);
        let size = longest_entry + most_words(&weights.numerators) + words(&weights.denominator);
        budget.spend(&[
            later.len() as u64,
            size,
            vectors.len() as u64 * longest_entry + words(&growth) + longest(&later),
        ])?;
        let falls_short = |state: usize| {
            let sum: BigInt = vectors
                .iter()
                .zip(&weights.numerators)
                .map(|(vector, weight)| weight * &vector[state])
                .sum();
            &later[state] * &weights.denominator < sum * &growth
        };
        self.state_where(falls_short).map_or(Ok(()), |state| {
            Err(TailNotShown.because(format!(
                "in state {state}, Q^{stride} v_{} is below its sum of the cone's vectors",
                at + 1
            )))
        })
    }

    /// x_t·v ≥ 0 for every vector, in each of the last `stride` periods up to the cut-off.
    fn require_inside(
        &self,
        vectors: &[Vec<BigInt>],
        wanted: Wanted,
        stride: usize,
        budget: &mut Budget,
    ) -> Checked {
        let mut mass = self.earlier_mass.clone();
        for period in self.cutoff + 1 - stride..=self.cutoff {
            for (at, vector) in vectors.iter().enumerate() {
                let product = paid_dot(&mass, vector, budget)?;
                let may_be_zero = at > 0 || wanted != Wanted::Positive;
                let is_allowed = product.is_positive() || (product.is_zero() && may_be_zero);
                let number = at + 1;
                TailNotShown.unless(is_allowed, || {
                    format!("x_{period}·v_{number} is not positive: later periods are not covered")
                })?;
            }
            budget.spend(&[self.matrix.weight, longest(&mass)])?;
            mass = self.matrix.after(&mass);
        }
        Ok(())
    }

    /// The numerators of Q^shift u, whose denominator has gained that power of Q's.
    fn shifted(&self, u: Vec<BigInt>, shift: usize, budget: &mut Budget) -> Checked<Vec<BigInt>> {
        (0..shift).try_fold(u, |u, _| self.matrix.difference(&u, &BigRational::zero(), budget))
    }
}

/// Each term of x·u passes over x's entry once for each word of u's, and once to add it.
fn paid_dot(mass: &[BigInt], u: &[BigInt], budget: &mut Budget) -> Checked<BigInt> {
    budget.spend(&[u.len() as u64, longest(mass), most_words(u) + 1]).map(|()| dot(mass, u))
}
