//! Solving for penalties that meet the hypotheses, and come closest to breaking the conclusion.
//!
//! A statement on plans can fail only where the score *turns*: it is at most 0 in one period, and
//! higher in the next. Keep the proportions between the events' penalties, so that they are a
//! *scale* s times whole weights, and let c̃ be a *ratio* ρ times s. Then:
//!
//! 1. The hypotheses that involve penalties confine ρ to a window.
//! 2. For a given ρ each score is affine in s, so the s that make it turn form a window too.
//! 3. For a given s each score is affine in c̃, and so likewise.
//!
//! This is all in floats, and only proposes. Exact arithmetic judges what it proposes.

use std::ops::Range;

use itertools::{Itertools, iproduct};
use num_integer::Integer;
use num_traits::{CheckedMul, One, Zero};
use rand::RngExt;

use super::Search;
use super::sequences::FloatSequences;
use super::window::{Affine, NOISE, Window};
use crate::audit::Hypothesis::*;
use crate::search::candidate::{Candidate, Fraction, to_float};
use crate::search::random::{Random, pick};

/// The least score that counts as positive when s is chosen, and then when c̃ is. The second is
/// lower, so that rounding cannot shut out the c̃ for which s was chosen.
const POSITIVE_FOR_SCALE: f64 = 1e3 * NOISE;
const POSITIVE_FOR_CLOSURE: f64 = 1e2 * NOISE;
/// A near miss that is not exact has a ratio down to this share of the highest, or a scale up to
/// this multiple of the one that makes a score 0. That leaves room for a simple fraction.
const LOOSE_RATIO: f64 = 0.8;
const LOOSE_SCALE: f64 = 1.1;
/// A score that only a larger scale brings to 0 hardly depends on the penalties.
const LARGEST_SCALE: f64 = 1e6;

/// A model with the penalties that were solved for.
pub(super) enum Aimed {
    /// They seem to break the conclusion.
    Promising(Candidate),
    /// None were found that do. These bring a bound and a score to their edge, or near it.
    NearMiss(Candidate),
}

/// The two unknowns.
struct PenaltyChoice {
    scale: Fraction,
    closure: Fraction,
}

/// What the unknowns must satisfy, for one matrix.
struct Constraints {
    sequences: FloatSequences,
    /// The periods t for which a turn from t to t + 1 would count.
    turns: Range<usize>,
    /// The ρ for which the hypotheses hold and fail as asked.
    ratios: Window,
    /// The highest ρ to try.
    top_ratio: f64,
}

/// Keeps the model's matrix and the proportions between its events' penalties, and solves for the
/// rest. `None` if no penalties were found that give it the hypotheses that were asked for.
pub(super) fn aim(request: &Search, mut model: Candidate, random: &mut Random) -> Option<Aimed> {
    let weights = whole_proportions(model.event_penalties())?;
    let has_closure = request.statement.has_closure();
    if !has_closure {
        model.chances.closure.fill(0);
    }
    if request.wants(NoRecovery).is_some() {
        // The sum over paths is an identity, which does not depend on the penalties.
        let closure = if has_closure { Fraction::one() } else { Fraction::zero() };
        let choice = PenaltyChoice { scale: Fraction::one(), closure };
        return choice.apply(model, &weights).map(Aimed::Promising);
    }
    let constraints = Constraints::new(request, &model, &weights, random)?;
    match constraints.turning_penalties() {
        Some(choice) => choice.apply(model, &weights).map(Aimed::Promising),
        None => constraints.near_miss(random)?.apply(model, &weights).map(Aimed::NearMiss),
    }
}

impl PenaltyChoice {
    /// `None` if a penalty is too long for a [`Fraction`].
    fn apply(&self, mut model: Candidate, weights: &[u32]) -> Option<Candidate> {
        model.penalties.clear();
        for &weight in weights {
            model.penalties.push(self.scale.checked_mul(&Fraction::from(u64::from(weight)))?);
        }
        model.penalties.push(self.closure);
        Some(model)
    }
}

impl Constraints {
    fn new(
        request: &Search,
        model: &Candidate,
        weights: &[u32],
        random: &mut Random,
    ) -> Option<Self> {
        let sequences = FloatSequences::new(&model.chances, weights, model.horizon);
        // A turn at t needs the score of period t + 1, and so the belief of period t + 2.
        let turns = request.first_fair_period()..sequences.last_period() - 1;
        if turns.is_empty() || !rise_as_asked(request, &sequences) {
            return None;
        }
        let ratios = allowed_ratios(request, &sequences, weights)?;
        let top_ratio = if ratios.high.is_finite() {
            ratios.high
        } else {
            // Nothing bounds ρ, so any that is well inside the window will do.
            ratios.low + f64::from(random.random_range(1..=5u32))
        };
        Some(Self { sequences, turns, ratios, top_ratio })
    }

    /// Simple penalties for the earliest turn to a positive score, with ρ at either end of its range.
    fn turning_penalties(&self) -> Option<PenaltyChoice> {
        iproduct!(self.turns.clone(), [self.top_ratio, self.ratios.low]).find_map(
            |(period, ratio)| {
                let scale = self.turning_scales(period, ratio).simplest()?;
                // With the scale settled, c̃ has room of its own in which to be a simple number.
                let closure = self.turning_closure_penalties(period, to_float(scale)).simplest()?;
                Some(PenaltyChoice { scale, closure })
            },
        )
    }

    fn turning_scales(&self, period: usize, ratio: f64) -> Window {
        let now = self.sequences.score_by_scale(period, ratio);
        let next = self.sequences.score_by_scale(period + 1, ratio);
        Window::NON_NEGATIVE.where_not_positive(now).where_at_least(next, POSITIVE_FOR_SCALE)
    }

    fn turning_closure_penalties(&self, period: usize, scale: f64) -> Window {
        let now = self.sequences.score_by_closure_penalty(period, scale);
        let next = self.sequences.score_by_closure_penalty(period + 1, scale);
        self.ratios.times(scale).where_not_positive(now).where_at_least(next, POSITIVE_FOR_CLOSURE)
    }

    /// A ρ at or just below the highest, and an s that puts some score at or just below 0.
    /// Exact ties are drawn often, since they are what tells ≥ from > in a statement.
    fn near_miss(&self, random: &mut Random) -> Option<PenaltyChoice> {
        let share = if random.random_ratio(1, 2) { 1.0 } else { LOOSE_RATIO };
        let ratios = Window { low: share * self.top_ratio, high: self.top_ratio };
        let ratio = ratios.above(self.ratios.low).simplest()?;

        let break_even = self.break_even_scale(to_float(ratio), random)?;
        let multiple = if random.random_ratio(1, 3) { 1.0 } else { LOOSE_SCALE };
        let scale = Window { low: break_even, high: multiple * break_even }.simplest()?;
        Some(PenaltyChoice { scale, closure: scale.checked_mul(&ratio)? })
    }

    /// An s that makes the score 0, in one of the periods where that can be done.
    fn break_even_scale(&self, ratio: f64, random: &mut Random) -> Option<f64> {
        let scores = self.turns.clone().map(|period| self.sequences.score_by_scale(period, ratio));
        let roots = scores.map(|score| -score.constant / score.slope);
        let scales = roots.filter(|scale| (NOISE..LARGEST_SCALE).contains(scale)).collect_vec();
        (!scales.is_empty()).then(|| pick(&scales, random))
    }
}

/// Whether the hypotheses that do not involve penalties hold and fail as asked.
fn rise_as_asked(request: &Search, sequences: &FloatSequences) -> bool {
    let found = [
        (EventsRising, sequences.events_rise()),
        (ClosureRising, sequences.closure_rises()),
        (JointClosureRising, sequences.joint_closure_rises()),
    ];
    found
        .into_iter()
        .all(|(hypothesis, holds)| request.wants(hypothesis).is_none_or(|wanted| wanted == holds))
}

/// The ρ for which the hypotheses that involve penalties hold and fail as asked, if there are any.
fn allowed_ratios(request: &Search, sequences: &FloatSequences, weights: &[u32]) -> Option<Window> {
    if !request.statement.has_closure() {
        return Some(Window::point(0.0));
    }
    let least_weight = f64::from(*weights.iter().min()?);
    let holding = [
        (PenaltyOrder, Window { low: 0.0, high: least_weight }),
        (AlphaBound, where_none_is_negative(sequences.alpha_margins())),
        (AlphaBoundShifted, where_none_is_negative(sequences.shifted_alpha_margins())),
    ];
    let mut ratios = Window::NON_NEGATIVE;
    for (hypothesis, holds) in holding {
        match request.wants(hypothesis) {
            Some(true) => ratios = ratios.within(holds),
            Some(false) => ratios = ratios.above(safely_above(holds.high)),
            None => {}
        }
    }
    (!ratios.is_empty()).then_some(ratios)
}

fn where_none_is_negative(margins: impl Iterator<Item = Affine>) -> Window {
    margins.fold(Window::NON_NEGATIVE, |window, margin| window.where_at_least(margin, 0.0))
}

/// Far enough past a bound, even one of 0, that it fails in exact arithmetic too.
fn safely_above(bound: f64) -> f64 {
    bound * 1.01 + 1e-3
}

/// The least whole numbers in the proportions of the penalties, or `None` if they are too long.
/// A penalty of 0 gets the weight 1, so that there is always something to scale.
fn whole_proportions(penalties: &[Fraction]) -> Option<Vec<u32>> {
    let mut denominator = 1u64;
    let mut common_factor = 0u64;
    for penalty in penalties {
        denominator =
            denominator.checked_mul(penalty.denom() / denominator.gcd(penalty.denom()))?;
        common_factor = common_factor.gcd(penalty.numer());
    }
    let mut weights = Vec::with_capacity(penalties.len());
    for penalty in penalties {
        let numerator = penalty.numer() / common_factor.max(1);
        let weight = numerator.checked_mul(denominator / penalty.denom())?;
        weights.push(u32::try_from(weight.max(1)).ok()?);
    }
    Some(weights)
}
