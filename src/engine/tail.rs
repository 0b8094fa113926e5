//! The rules that speak for every period after the last one examined.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Zero;

use super::chain::dot;
use super::ladder::{Ladders, Rungs};
use super::never::{accumulate, worth_of_never};
use super::walk::Walk;
use super::work::Work;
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
    Falling(Rungs),
    /// What is still operating cannot make up the lag behind the best period. It holds w times the chain's unit.
    Ceiling(Cleared),
    /// x_s·w = V(∞) − V(s) ≥ 0 from the cut-off on, and strictly so if the answer is never.
    BelowLimit(Cleared, Rungs),
}

/// What the rules can conclude.
pub(super) enum Conclusion {
    /// The best period so far is the optimum.
    BestStands(Rule),
    /// No period attains this supremum.
    Never(Rule, BigRational),
}

/// The rules, prepared for a walk that has gone past as many periods as it has states. By then
/// the states ahead of it no longer change.
pub(super) struct Tail {
    gains: Ladders,
    limit: Option<Limit>,
}

struct Limit {
    /// w, times the chain's unit.
    remaining: Cleared,
    /// The numerators of w + max(−w, 0), the maximum being over the states ahead.
    headroom: Vec<BigInt>,
    deficits: Ladders,
}

impl Tail {
    /// `has_limit` says that every period competes, and that V(∞) is finite.
    pub fn new(walk: &Walk, has_limit: bool, work: &mut Work) -> Self {
        let (chain, lasting) = (&walk.chain, walk.states_ahead());
        let gains = Ladders::new(chain, &chain.gain, &lasting, work);
        let needs_limit = has_limit && gains.exclude(Sign::Plus, &walk.mass, work).is_none();
        let limit =
            needs_limit.then(|| accumulate(chain, &chain.gain, work)).flatten().map(|remaining| {
                let losses = lasting.iter().map(|&state| -&remaining.numerators[state]);
                let worst = losses.fold(BigInt::zero(), BigInt::max);
                let headroom = remaining.numerators.iter().map(|w| w + &worst).collect();
                let deficits = Ladders::new(chain, &remaining.numerators, &lasting, work);
                Limit { remaining, headroom, deficits }
            });
        Self { gains, limit }
    }

    pub fn advance(&mut self, walk: &Walk, work: &mut Work) {
        self.gains.advance(&walk.chain, work);
        if let Some(limit) = &mut self.limit {
            limit.deficits.advance(&walk.chain, work);
        }
    }

    /// Tries each rule. `lag` is how far V(t) is behind the best period, as a numerator of the walk.
    pub fn conclude(&self, walk: &Walk, lag: &BigInt, work: &mut Work) -> Option<Conclusion> {
        if let Some(rungs) = self.gains.exclude(Sign::Plus, &walk.mass, work) {
            return Some(Conclusion::BestStands(Rule::Falling(rungs)));
        }
        let Limit { remaining, headroom, deficits } = self.limit.as_ref()?;
        let lag = lag * &remaining.denominator;
        if lag >= dot(&walk.mass, headroom) {
            Some(Conclusion::BestStands(Rule::Ceiling(remaining.clone())))
        } else if lag >= dot(&walk.mass, &remaining.numerators) {
            let rungs = deficits.exclude(Sign::Minus, &walk.mass, work)?;
            Some(Conclusion::BestStands(Rule::BelowLimit(remaining.clone(), rungs)))
        } else {
            let rule =
                Rule::BelowLimit(remaining.clone(), deficits.stay_positive(&walk.mass, work)?);
            Some(Conclusion::Never(rule, worth_of_never(&walk.chain, remaining)))
        }
    }

    /// Whether V rises strictly in every period from this one on.
    pub fn keeps_rising(&self, walk: &Walk, work: &mut Work) -> bool {
        self.gains.stay_positive(&walk.mass, work).is_some()
    }
}
