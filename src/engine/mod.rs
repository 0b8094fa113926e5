//! The exact engine: values and the true optimum, without assuming any theorem.
//!
//! With x_t = b Q^(t−1) the mass still operating and g the gain from one more wait, the value of
//! inspecting in period t obeys V(t + 1) = V(t) + x_t·g. The engine finds periods from signs alone,
//! in integers that are rounded outwards. It then finds their values in integers over a common
//! denominator, and reduces only what it returns.

mod bounds;
mod certificate;
mod chain;
mod classes;
mod cohort;
mod cone;
mod ladder;
mod near;
mod never;
mod optimum;
mod power;
mod recurrence;
mod roots;
mod rounded;
mod search;
mod signs;
mod spectrum;
mod tail;
mod totals;
mod walk;
mod watch;
mod work;

use num_rational::BigRational;
use serde::{Serialize, Serializer};

pub(crate) use bounds::EXACT;
pub(crate) use chain::{Chain, dot};
pub(crate) use cohort::{Cohort, Score};
pub use near::Near;
pub(crate) use totals::{lifetime_total, survival_against, value_of_never};
pub(crate) use walk::Walk;
pub(crate) use watch::TermWatch;
pub(crate) use work::Work;

use crate::model::MAX_PERIOD;
use crate::scalar::{json, long};
use crate::{Model, Period, TooMuchWork, Worth};

/// When to inspect, and how the paper's one-step rule compares. It serialises as `solve --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The first period that attains the highest value, or `Never` if none attains the supremum.
    pub period: Period,
    /// The highest value, or the supremum. `None` if the period is undecided, or if the exact
    /// value alone is past the work limit.
    pub value: Option<Worth>,
    /// The gain from waiting once in period 1: V(ni, i) − V(i). Lower is more urgent.
    #[serde(serialize_with = "json::exact")]
    pub score: BigRational,
    /// The first period whose score is at most 0, or the horizon if that comes first.
    pub one_step_period: Period,
    /// How much less the one-step rule earns than the optimum, if both are decided.
    pub one_step_loss: Option<Worth>,
    /// The last period that was examined one by one. A tail rule covers those after it.
    pub examined: usize,
    /// If the period is undecided, the best one among those examined, and its value.
    #[serde(serialize_with = "period_and_value")]
    pub best_so_far: Option<(usize, BigRational)>,
    /// The periods that are nearly as good, if [`with_near`](Self::with_near) asked for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near: Option<Near>,
    #[serde(skip)]
    pub(crate) proof: Option<tail::Proof>,
}

impl Solution {
    /// Whether the work limit came before the optimum, its value, and any run near it were known.
    pub fn is_undecided(&self) -> bool {
        let lacks_an_end = |near: Near| [near.first, near.last].contains(&Period::Undecided);
        self.value.is_none() || self.near.is_some_and(lacks_an_end)
    }
}

fn period_and_value<S: Serializer>(
    best: &Option<(usize, BigRational)>,
    to: S,
) -> Result<S::Ok, S::Error> {
    best.as_ref()
        .map(|(period, value)| serde_json::json!({ "period": period, "value": long::text(value) }))
        .serialize(to)
}

/// How far [`solve_within`] may go before it says `Undecided`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The last period to examine. It is 100,000 by default, and never more.
    pub periods: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { periods: MAX_PERIOD }
    }
}

/// Finds the optimal period: within the model's horizon, or among all periods and never.
///
/// The answer is `Undecided` only past 100,000 periods or 2 × 10¹⁰ operations on 64-bit words.
pub fn solve(model: &Model) -> Solution {
    solve_within(model, &Limits::default())
}

/// [`solve`], giving up sooner.
pub fn solve_within(model: &Model, limits: &Limits) -> Solution {
    optimum::find(&Chain::new(model), limits.periods.min(MAX_PERIOD))
}

/// The period that [`solve`] gives, without the work of finding its value.
pub(crate) fn best_period(model: &Model) -> Period {
    optimum::best_period(&Chain::new(model))
}

/// V(period): the value of inspecting in that period, whatever the model's horizon.
///
/// Period 0 does not exist, and is refused like a period that is too far out.
pub fn value_at(model: &Model, period: usize) -> Result<BigRational, TooMuchWork> {
    let chain = Chain::new(model);
    admit(period, |period| power::cost(&chain, period))?;
    Ok(power::value(&chain, period))
}

/// V(1), V(2), …, V(periods), each computed when it is asked for.
pub fn values(
    model: &Model,
    periods: usize,
) -> Result<impl Iterator<Item = BigRational>, TooMuchWork> {
    let chain = Chain::new(model);
    // Reducing a value and printing it cost more than computing it.
    let printing = |last: usize| {
        20 * last as u64 * chain.words_at(last / 2) * chain.words_at(last / 2).isqrt()
    };
    admit(periods, |last| chain.walk_cost(last).saturating_add(printing(last)))?;
    let mut walk = Walk::new(&chain);
    Ok((1..=periods).map(move |period| {
        if period > 1 {
            walk.advance();
        }
        walk.value()
    }))
}

/// The chance that there has been no event by `period`, so that an inspection then catches it.
pub(crate) fn survival_at(model: &Model, period: usize) -> Result<BigRational, TooMuchWork> {
    let chain = Chain::new(model);
    admit(period, |period| power::cost(&chain, period))?;
    Ok(power::survival(&chain, period))
}

fn admit(period: usize, cost: impl Fn(usize) -> u64) -> Result<(), TooMuchWork> {
    if !(1..=MAX_PERIOD).contains(&period) {
        Err(TooMuchWork::new(format!(
            "periods run from 1 to {MAX_PERIOD}, so {period} is out of range"
        )))
    } else if !Work::full().affords(cost(period)) {
        Err(TooMuchWork::new(format!(
            "exact values as far as period {period} are past the work limit"
        )))
    } else {
        Ok(())
    }
}
