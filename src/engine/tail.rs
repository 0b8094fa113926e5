//! The rules that speak for every period after the last one examined.

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::bounds::Bounds;
use super::ladder::Rungs;
use super::long_run::LongRun;
use super::rounded::RoundedWalk;
use super::signs::{Lasting, SignProof, SignProver};
use super::work::Effort;
use crate::scalar::Cleared;

/// Why no period after the cut-off does better than the answer.
#[derive(Clone, Debug)]
pub(crate) struct TailProof {
    pub cutoff: usize,
    pub rule: TailRule,
}

#[derive(Clone, Debug)]
pub(crate) enum TailRule {
    /// The cut-off is the horizon.
    Horizon,
    /// V has no upper bound. This state can be reached, and from it the run never ends.
    Unbounded(usize),
    /// x_s·g ≤ 0 from the cut-off on.
    Falling(SignProof),
    /// x_s·g > 0 from the cut-off on, so the horizon is the one period left to compete.
    Rising(SignProof),
    /// What is still operating cannot make up the lag behind the best period.
    Ceiling {
        /// w, times the chain's unit.
        remaining: Cleared,
        /// The same, raised until it is not negative in any state ahead.
        headroom: Cleared,
    },
    /// x_s·w = V(∞) − V(s) ≥ 0 from the cut-off on, and strictly so if the answer is never.
    BelowLimit(Cleared, SignProof),
}

/// What the rules can conclude.
pub(super) enum Conclusion {
    /// The best period so far is the optimum.
    BestStands(TailRule),
    /// No period attains the supremum.
    Never(TailRule),
}

pub(super) struct Tail {
    lasting: Lasting,
    gains: SignProver,
    limit: Option<Limit>,
}

/// What the rules that rest on w need.
struct Limit {
    /// w, times the chain's unit.
    remaining: Cleared,
    /// The numerators of w + max(−w, 0), the maximum being over the states ahead.
    headroom: Vec<BigInt>,
    /// For x_s·w, which is how far V(s) is below V(∞).
    deficits: SignProver,
    /// If not, V drifts down for ever. V(t) + x_t·w then bounds later values as V(∞) would, but they
    /// do not approach it.
    is_approached: bool,
}

impl Tail {
    pub fn new(walk: &RoundedWalk, effort: &mut Effort) -> Self {
        let lasting = Lasting::ahead_of(walk);
        let gains = SignProver::new(walk, &walk.chain.gain, &lasting, &mut effort.work);
        Self { lasting, gains, limit: None }
    }

    /// Whether V is known never to rise again, so that no rule needs w.
    pub fn keeps_falling(&self, walk: &RoundedWalk, effort: &mut Effort) -> bool {
        self.gains.exclude(Sign::Plus, &walk.mass, effort).is_some()
    }

    /// Prepares the rules that need w, unless V has no upper bound.
    pub fn add_limit(&mut self, walk: &RoundedWalk, long_run: &LongRun, effort: &mut Effort) {
        if long_run.drift != Sign::Plus {
            self.limit = Some(Limit::new(walk, long_run, &self.lasting, effort));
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
        if let Some(proof) = self.gains.exclude(Sign::Plus, &walk.mass, effort) {
            return Some(Conclusion::BestStands(TailRule::Falling(proof)));
        }
        let Limit { remaining, headroom, deficits, is_approached } = self.limit.as_ref()?;
        let lag = lag.times(&remaining.denominator);
        let exceeds_lag = |vector: &[BigInt]| walk.mass.dot(vector).minus(&lag).has(Sign::Plus);
        let limit_is_higher = exceeds_lag(&remaining.numerators);
        if effort.surely_not(exceeds_lag(headroom)) {
            let headroom = Cleared { numerators: headroom.clone(), ..remaining.clone() };
            Some(Conclusion::BestStands(TailRule::Ceiling {
                remaining: remaining.clone(),
                headroom,
            }))
        } else if effort.surely_not(limit_is_higher) {
            let proof = deficits.exclude(Sign::Minus, &walk.mass, effort)?;
            Some(Conclusion::BestStands(TailRule::BelowLimit(remaining.clone(), proof)))
        } else if limit_is_higher == Some(true) && *is_approached {
            let proof = deficits.stay_positive(&walk.mass, effort)?;
            Some(Conclusion::Never(TailRule::BelowLimit(remaining.clone(), proof)))
        } else {
            None
        }
    }

    /// Shows that V rises strictly in every period from this one on.
    pub fn keeps_rising(&self, walk: &RoundedWalk, effort: &mut Effort) -> Option<SignProof> {
        self.gains.stay_positive(&walk.mass, effort)
    }
}

impl Limit {
    fn new(walk: &RoundedWalk, long_run: &LongRun, lasting: &Lasting, effort: &mut Effort) -> Self {
        let LongRun { drift, remaining } = long_run;
        let losses = lasting.states.iter().map(|&state| -&remaining.numerators[state]);
        let worst = losses.fold(BigInt::zero(), BigInt::max);
        let headroom = remaining.numerators.iter().map(|w| w + &worst).collect();
        let deficits = SignProver::new(walk, &remaining.numerators, lasting, &mut effort.work);
        let is_approached = *drift == Sign::NoSign;
        Self { remaining: remaining.clone(), headroom, deficits, is_approached }
    }
}

impl TailProof {
    /// The proof of `never` where the run is sure to have ended by this period, so that w may be 0.
    pub fn nothing_left_in(period: usize, states: usize) -> Self {
        let zero = Cleared { numerators: vec![BigInt::zero(); states], denominator: 1.into() };
        let signs = SignProof::Ladder(Rungs { roots: Vec::new(), shift: 0 });
        Self { cutoff: period, rule: TailRule::BelowLimit(zero, signs) }
    }
}
