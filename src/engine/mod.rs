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
mod linear;
mod long_run;
mod near;
mod never;
mod optimum;
mod power;
mod question;
mod recurrence;
mod roots;
mod rounded;
mod search;
mod signs;
mod solution;
mod spectrum;
mod starts;
mod tail;
#[cfg(test)]
mod tests;
mod totals;
mod walk;
mod watch;
mod work;

use num_rational::BigRational;

pub(crate) use bounds::EXACT;
pub(crate) use certificate::{written_remainder, written_signs};
pub(crate) use chain::{Chain, dot};
pub(crate) use cohort::{Cohort, Score};
pub(crate) use linear::{linear_cost, solve_linear};
pub(crate) use signs::SignProof;
pub use solution::{Near, Solution};
pub(crate) use starts::{optimum_from, worth_of_never_from};
pub(crate) use tail::{TailProof, TailRule};
pub(crate) use totals::{lifetime_total, survival_against, value_of_never};
pub(crate) use walk::Walk;
pub(crate) use watch::TermWatch;
pub(crate) use work::Work;

use crate::model::MAX_PERIOD;
use crate::stopping::Stopping;
use crate::{Model, Period, TooMuchWork};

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
    solve_stopping(&Stopping::of(model), limits)
}

/// Solves any stopping problem, whatever the sizes and signs of its gain and its worth.
pub(crate) fn solve_stopping(problem: &Stopping, limits: &Limits) -> Solution {
    optimum::find(&Chain::of(problem), limits.periods.min(MAX_PERIOD))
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
    admit(periods, |last| chain.walk_cost(last).saturating_add(printing_cost(&chain, last)))?;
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

/// Reducing a value and printing it cost more than computing it: about its length to the power 1.5.
fn printing_cost(chain: &Chain, periods: usize) -> u64 {
    let mean_words = chain.words_at(periods / 2);
    20 * periods as u64 * mean_words * mean_words.isqrt()
}

/// Refuses a period that is out of range, or whose cost is past the work limit.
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
