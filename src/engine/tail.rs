//! The rules that speak for every period after the last one examined.

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::bounds::Bounds;
use super::never::accumulate;
use super::rounded::RoundedWalk;
use super::signs::{Kept, Lasting, Signs};
use super::work::Effort;
use crate::scalar::Cleared;

/// Why no period after the cut-off does better than the answer.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub cutoff: usize,
    pub rule: Rule,
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// The cut-off is the horizon.
    Horizon,
    /// This state can be reached, and leads to no event.
    Unbounded(usize),
    /// x_s·g ≤ 0 from the cut-off on.
    Falling(Kept),
    /// x_s·g > 0 from the cut-off on, so the horizon is the one period left to compete.
    Rising(Kept),
    /// What is still operating cannot make up the lag behind the best period. It holds w times the chain's unit.
    Ceiling(Cleared),
    /// x_s·w = V(∞) − V(s) ≥ 0 from the cut-off on, and strictly so if the answer is never.
    BelowLimit(Cleared, Kept),
}

/// What the rules can conclude.
pub(super) enum Conclusion {
    /// The best period so far is the optimum.
    BestStands(Rule),
    /// No period attains the supremum.
    Never(Rule),
}

pub(super) struct Tail {
    lasting: Lasting,
    gains: Signs,
    limit: Option<Limit>,
}

struct Limit {
    /// w, times the chain's unit.
    remaining: Cleared,
    /// The numerators of w + max(−w, 0), the maximum being over the states ahead.
    headroom: Vec<BigInt>,
    deficits: Signs,
}

impl Tail {
    pub fn new(walk: &RoundedWalk, effort: &mut Effort) -> Self {
        let lasting = Lasting::ahead_of(walk);
        let gains = Signs::new(walk, &walk.chain.gain, &lasting, &mut effort.work);
        Self { lasting, gains, limit: None }
    }

    /// Prepares the rules that need V(∞), unless V is already known to fall. `origin` has the states
    /// that the start leads to, each of which leads to an event.
    pub fn add_limit(&mut self, walk: &RoundedWalk, origin: &[usize], effort: &mut Effort) {
        if self.gains.exclude(Sign::Plus, &walk.mass, effort).is_none() {
            let remaining = accumulate(walk.chain, origin, &walk.chain.gain, &mut effort.work);
            self.limit =
                remaining.map(|remaining| Limit::new(walk, remaining, &self.lasting, effort));
        }
    }

    pub fn advance(&mut self, walk: &RoundedWalk, effort: &mut Effort) {
        self.gains.advance(walk, &self.lasting, effort);
        if let Some(limit) = &mut self.limit {
            limit.deficits.advance(walk, &self.lasting, effort);
        }
    }

    /// Tries each rule. `lag` is how far V(t) is behind the best period, on the scale of the walk's gains.
    pub fn conclude(
        &self,
        walk: &RoundedWalk,
        lag: &Bounds,
        effort: &mut Effort,
    ) -> Option<Conclusion> {
        if let Some(kept) = self.gains.exclude(Sign::Plus, &walk.mass, effort) {
            return Some(Conclusion::BestStands(Rule::Falling(kept)));
        }
        let Limit { remaining, headroom, deficits } = self.limit.as_ref()?;
        let lag = lag.times(&remaining.denominator);
        let exceeds_lag = |vector: &[BigInt]| walk.mass.dot(vector).minus(&lag).has(Sign::Plus);
        let limit_is_higher = exceeds_lag(&remaining.numerators);
        if effort.surely_not(exceeds_lag(headroom)) {
            Some(Conclusion::BestStands(Rule::Ceiling(remaining.clone())))
        } else if effort.surely_not(limit_is_higher) {
            let kept = deficits.exclude(Sign::Minus, &walk.mass, effort)?;
            Some(Conclusion::BestStands(Rule::BelowLimit(remaining.clone(), kept)))
        } else {
            let kept = limit_is_higher.and_then(|_| deficits.stay_positive(&walk.mass, effort))?;
            Some(Conclusion::Never(Rule::BelowLimit(remaining.clone(), kept)))
        }
    }

    /// Shows that V rises strictly in every period from this one on.
    pub fn keeps_rising(&self, walk: &RoundedWalk, effort: &mut Effort) -> Option<Kept> {
        self.gains.stay_positive(&walk.mass, effort)
    }
}

impl Limit {
    fn new(walk: &RoundedWalk, remaining: Cleared, lasting: &Lasting, effort: &mut Effort) -> Self {
        let losses = lasting.states.iter().map(|&state| -&remaining.numerators[state]);
        let worst = losses.fold(BigInt::zero(), BigInt::max);
        let headroom = remaining.numerators.iter().map(|w| w + &worst).collect();
        let deficits = Signs::new(walk, &remaining.numerators, lasting, &mut effort.work);
        Self { remaining, headroom, deficits }
    }
}
