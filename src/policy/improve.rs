//! The best gap after one result, for given g and h. It is the paper's own problem.
//!
//! Let F(k) = C(k) − g L(k) + x_k·h, for a cycle of cost C and length L. From k to k + 1 it falls by
//! x_k·γ, where γ = g − ℓ + u − Q u and u = a + h. So the engine finds its least, with γ for the gain.

use itertools::{chain, izip};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::cycle::Cycle;
use super::error::PolicyError;
use super::evaluation::RelativeCosts;
use super::renewal::Renewal;
use crate::Period;
use crate::engine::{Chain, TailProof, Work, dot, optimum_from, worth_of_never_from};
use crate::model::Gap;
use crate::scalar::{Cleared, lcm, whole};
use crate::stopping::Stopping;

/// The problem for one g and h. Its numbers are whole, being the true ones times `scale`.
pub(crate) struct Improver<'a> {
    renewal: &'a Renewal<'a>,
    /// Its gain is γ, and its worth of stopping is −u.
    pub chain: Chain<'a>,
    pub scale: BigInt,
    /// g − ℓ.
    margins: Vec<BigInt>,
    /// h, with 0 for an event.
    relative_costs: Vec<BigInt>,
}

/// The shortest of the best gaps after a result, and why none is better.
#[derive(Clone, Debug)]
pub(crate) struct BestGap {
    pub gap: Gap,
    pub proof: TailProof,
}

impl<'a> Improver<'a> {
    pub fn new(renewal: &'a Renewal<'a>, relative: &RelativeCosts) -> Self {
        let costs = Cleared::new(chain!(&renewal.period_costs, &renewal.visit_costs));
        let (period_costs, visit_costs) = costs.numerators.split_at(renewal.states());
        // With this for a scale, u is whole. Times Q's denominator, so is Q u.
        let common = lcm(relative.denominator.clone(), &costs.denominator);
        let for_relative = &common / &relative.denominator;
        let for_costs = &common / &costs.denominator;
        let moves_scale = &renewal.chain.scale;

        let stops =
            izip!(visit_costs, &relative.by_state).map(|(a, h)| a * &for_costs + h * &for_relative);
        let stops: Vec<BigInt> = stops.collect();
        let later_stops = renewal.chain.apply(&stops, &renewal.chain.reachable);
        let cost = &relative.cost * &for_relative;
        let margins = period_costs.iter().map(|own| (&cost - own * &for_costs) * moves_scale);
        let margins: Vec<BigInt> = margins.collect();
        let gain = izip!(&margins, &stops, later_stops)
            .map(|(margin, stop, later)| whole(margin + stop * moves_scale - later));
        let problem = Stopping {
            moves: renewal.model.transitions(),
            gain: gain.collect(),
            worth: stops.iter().map(|stop| whole(-stop * moves_scale)).collect(),
            start: renewal.chain.start.numerators.iter().cloned().map(whole).collect(),
            // Period 1 is that of the last visit.
            first_period: renewal.limits.min + 1,
            horizon: renewal.limits.max.map(|gap| gap + 1),
        };
        let relative_costs = relative.by_state.iter().map(|h| h * &for_relative * moves_scale);
        Self {
            renewal,
            chain: Chain::of(&problem),
            scale: common * moves_scale,
            margins,
            relative_costs: chain!(relative_costs, [BigInt::ZERO]).collect(),
        }
    }

    pub fn best_gap(&self, result: usize, work: &mut Work) -> Result<BestGap, PolicyError> {
        let beginning = &self.renewal.beginnings[result].numerators;
        let optimum = optimum_from(&self.chain, beginning, work).ok_or(PolicyError::Undecided)?;
        let gap = match optimum.period {
            Period::At(period) => Gap::Periods(period - 1),
            Period::Never => Gap::Never,
            Period::Undecided => return Err(PolicyError::Undecided),
        };
        Ok(BestGap { gap, proof: optimum.proof })
    }

    /// Whether F is below h at a result's best gap, whose cycle this is.
    pub(super) fn is_improvement(&self, result: usize, cycle: &Cycle, best: &BestGap) -> bool {
        let beginning = &self.renewal.beginnings[result];
        let worth = worth_of_never_from(&self.chain, beginning, &best.proof)
            .filter(|_| best.gap == Gap::Never)
            .unwrap_or_else(|| self.worth_of(cycle));
        worth.numer() > &(-&self.relative_costs[result] * worth.denom())
    }

    /// −F, for a cycle that ends in a visit.
    fn worth_of(&self, cycle: &Cycle) -> BigRational {
        let total = dot(&cycle.time_in, &self.margins) + dot(&cycle.found, &self.chain.worth);
        BigRational::new_raw(total, cycle.denominator.clone())
    }
}
