//! Sums over a facility's life.

use std::cmp::Ordering;

use num_bigint::Sign;
use num_rational::BigRational;

use super::chain::Chain;
use super::never::{accumulate, worth_of_never};
use super::rounded::RoundedWalk;
use super::search::PRECISIONS;
use super::work::Work;
use crate::scalar::Cleared;
use crate::{Model, Worth};

/// V(∞), whatever the horizon. `None` if it is past the work limit.
pub(crate) fn value_of_never(model: &Model) -> Option<Worth> {
    if model.immortal_state().is_some() {
        return Some(Worth::Infinite);
    }
    let chain = Chain::new(model);
    Some(Worth::Finite(worth_of_never(
        &chain,
        &accumulate(&chain, &chain.reachable, &chain.gain, &mut Work::full())?,
    )))
}

/// From each state, the expected total of a reward that is earned in each operating period.
/// Every state that can be reached must be left for good, sooner or later.
pub(crate) fn lifetime_total(model: &Model, reward: &[BigRational]) -> Option<Vec<BigRational>> {
    let reward = Cleared::new(reward);
    let chain = Chain::new(model);
    let total = accumulate(&chain, &chain.reachable, &reward.numerators, &mut Work::full())?;
    let denominator = total.denominator * reward.denominator;
    Some(
        total
            .numerators
            .into_iter()
            .map(|numerator| BigRational::new(numerator, denominator.clone()))
            .collect(),
    )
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
        Some(excess.has(Sign::Plus)?.cmp(&excess.has(Sign::Minus)?))
    })
}
