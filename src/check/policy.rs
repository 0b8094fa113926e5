//! Checking that no way of visiting costs less than g a period, and that some gaps cost just that.
//!
//! After a result j, let F(k) = C(k) − g L(k) + x_k·h, for the cost C and the length L of a cycle
//! whose visit is planned k periods on. No rule costs less than g if F(k) ≥ h_j for every result and
//! every gap that is allowed. Gaps that make these equalities cost g. proofs-notes/coq proves both.

use std::rc::Rc;

use itertools::{Itertools, chain, izip};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::arithmetic::{Budget, ClearedMoves, dot, longest};
use super::fault::{Checked, Fault::*};
use super::gaps::{Cycles, Terms};
use super::numbers::integer;
use super::policy_format::{Claim, Proof};
use crate::model::{Gap, MAX_GAP, Model, quoted};
use crate::scalar::{Cleared, words};

/// What is to be shown of one model.
pub(super) struct Bound<'a> {
    pub model: &'a Model,
    /// g.
    pub cost: &'a BigRational,
    /// What each visit costs beyond the model's own costs.
    pub surcharge: &'a BigRational,
    pub proof: &'a Proof,
}

/// The claimed gaps, by result: each state, and then an event.
pub(super) fn claimed_gaps(model: &Model, claim: &Claim) -> Checked<Vec<Gap>> {
    let by_state = claim.gaps.for_each_of(model.states(), "gaps")?;
    Ok(by_state.into_iter().copied().chain([claim.gap_after_event]).collect())
}

pub(super) fn within_limits(proof: &Proof) -> Checked {
    proof.all_tails().try_for_each(|tail| {
        TooMuchWork.unless(tail.cutoff().is_none_or(|cutoff| cutoff <= MAX_GAP), || {
            format!("a cut-off is past the limit of {MAX_GAP} periods")
        })?;
        tail.signs()?.map_or(Ok(()), |signs| signs.within_limits())
    })
}

impl Bound<'_> {
    /// Checks that no rule costs less. If gaps are given, by result, they must cost just that.
    pub fn verify(&self, gaps: Option<&[Gap]>, budget: &mut Budget) -> Checked {
        let model = self.model;
        let mut beginnings = model.after();
        beginnings.push(model.start().to_vec());
        let can_begin_in = |&state: &usize| beginnings.iter().any(|row| !row[state].is_zero());
        let possible = model.reachable_from((0..model.states().len()).filter(can_begin_in));
        require_a_last_gap_or_an_end(model, &possible)?;

        let tails = self.proof.tails.for_each_of(model.states(), "tails")?;
        let tails = tails.into_iter().chain([&self.proof.tail_after_event]);
        let terms = self.terms(Rc::new(ClearedMoves::among(model, &possible)), budget)?;
        for (result, (beginning, tail)) in beginnings.iter().zip(tails).enumerate() {
            let cycles = Cycles { terms: &terms, result, beginning: Cleared::new(beginning) };
            cycles.verify(tail, gaps.map(|gaps| gaps[result]), budget).map_err(|error| {
                let name =
                    model.states().get(result).map_or("an event".into(), |name| quoted(name));
                error.fault.because(format!("after {name}, {error}"))
            })?;
        }
        Ok(())
    }

    /// h, u = a + h and γ = g − ℓ + u − Q u, over one denominator.
    fn terms(&self, matrix: Rc<ClearedMoves>, budget: &mut Budget) -> Checked<Terms<'_>> {
        let (cost, relative) = self.cost_and_relative_costs(budget)?;
        let own = self.own_costs();
        let (period_costs, visit_costs) = own.numerators.split_at(relative.numerators.len());
        let length = longest(&relative.numerators) + words(&cost) + words(&relative.denominator);
        budget.spend(&[own.numerators.len() as u64, length, longest(&own.numerators)])?;

        let stops = izip!(visit_costs, &relative.numerators)
            .map(|(a, h)| a * &relative.denominator + h * &own.denominator)
            .collect_vec();
        // These are Q u − u, and have gained Q's denominator. So must the rest.
        let rises = matrix.difference(&stops, &BigRational::from_integer(1.into()), budget)?;
        let scale = &matrix.denominator;
        let margin =
            |own_cost: &BigInt| &cost * &own.denominator - own_cost * &relative.denominator;
        let gains = izip!(period_costs, rises).map(|(own, rise)| margin(own) * scale - rise);
        let relative_costs = relative.numerators.iter().map(|h| h * &own.denominator * scale);
        Ok(Terms {
            model: self.model,
            gains: gains.collect(),
            stops: stops.iter().map(|stop| stop * scale).collect(),
            relative_costs: relative_costs.chain([BigInt::zero()]).collect(),
            denominator: &relative.denominator * &own.denominator * scale,
            matrix,
        })
    }

    /// The numerator of g, over the denominator of h.
    fn cost_and_relative_costs(&self, budget: &mut Budget) -> Checked<(BigInt, Cleared)> {
        let written = &self.proof.relative_costs;
        let entries = written.numerators.by_state(self.model).map(|entry| integer(entry, budget));
        let mut numerators: Vec<BigInt> = entries.try_collect()?;
        let mut denominator = integer(&written.denominator, budget)?;
        UnsuitableProof.unless(denominator.is_positive(), || {
            "the relative costs need a positive denominator".into()
        })?;
        let cost_words = words(self.cost.numer()) + words(self.cost.denom());
        let length = longest(&numerators) + words(&denominator);
        budget.spend(&[numerators.len() as u64 + 3, length, cost_words])?;
        if !(&denominator % self.cost.denom()).is_zero() {
            for number in chain!(&mut numerators, [&mut denominator]) {
                *number *= self.cost.denom();
            }
        }
        let cost = self.cost.numer() * (&denominator / self.cost.denom());
        Ok((cost, Cleared { numerators, denominator }))
    }

    /// ℓ, what a period costs in each state, and then a, what a visit does.
    fn own_costs(&self) -> Cleared {
        let model = self.model;
        let penalties = Cleared::new(model.penalties());
        let period_costs = izip!(model.harm(), model.event_chances()).map(|(harm, chances)| {
            let chances = Cleared::new(chances);
            let expected = dot(&chances.numerators, &penalties.numerators);
            harm + BigRational::new(expected, chances.denominator * &penalties.denominator)
        });
        let fee = model.visit_cost() + self.surcharge;
        let closures = model.closure_chances().iter();
        let visit_costs = closures.map(|chance| &fee + model.closure_penalty() * chance);
        Cleared::new(&period_costs.chain(visit_costs).collect_vec())
    }
}

/// The rules need a gap to choose, and every cycle to end.
fn require_a_last_gap_or_an_end(model: &Model, possible: &[usize]) -> Checked {
    let limits = model.gap_limits();
    if let Some(last) = limits.max {
        return InvalidModel.unless(limits.min <= last, || {
            "its horizon allows no gap as long as `min_gap`".into()
        });
    }
    model.immortal_among(possible).first().map_or(Ok(()), |&state| {
        let name = quoted(&model.states()[state]);
        Err(InvalidModel.because(format!("it has no `max_gap`, and {name} leads to no event")))
    })
}
