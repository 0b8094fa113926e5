//! Sums over a facility's life.

use std::cmp::Ordering;

use num_bigint::Sign;
use num_rational::BigRational;

use super::bounds::PRECISIONS;
use super::chain::Chain;
use super::never::{accumulate, expected_totals, worth_of_never};
use super::rounded::RoundedWalk;
use super::work::Work;
use crate::{Model, Worth};

/// V(∞), whatever the horizon. `None` if it is past the work limit.
pub(crate) fn value_of_never(model: &Model) -> Option<Worth> {
    if model.immortal_state().is_some() {
        return Some(Worth::Infinite);
    }
    let chain = Chain::new(model);
    let remaining = accumulate(&chain, &chain.reachable, &chain.gain, &mut Work::full())?;
    Some(Worth::Finite(worth_of_never(&chain, &chain.start, &remaining)))
}

/// From each state, the expected total of a reward that is earned in each operating period.
/// Every state that can be reached must be left for good, sooner or later.
pub(crate) fn lifetime_total(model: &Model, reward: &[BigRational]) -> Option<Vec<BigRational>> {
    expected_totals(&Chain::new(model), reward, &mut Work::full())
}

/// How the chance of no event by `period` compares with a level. `None` if that is past the work limit.
pub(crate) fn survival_against(
    model: &Model,
    period: usize,
    level: &BigRational,
) -> Option<Ordering> {
    // With what has ended kept in a state of its own, the mass sums to 1, and only a sign is needed.
    let model = model.with_end_state();
    let chain = Chain::new(&model);
    let mut excess = vec![level.denom() - level.numer(); model.states().len() - 1];
    excess.push(-level.numer());
    PRECISIONS.into_iter().find_map(|precision| {
        let mut walk = RoundedWalk::new(&chain, &chain.start.numerators, precision);
        let excess = walk.skip_to(period, &mut Work::full()).then(|| walk.mass.dot(&excess))?;
        let is_above = excess.has(Sign::Plus)?;
        let is_below = excess.has(Sign::Minus)?;
        Some(is_above.cmp(&is_below))
    })
}
