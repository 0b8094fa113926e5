//! Sums over a facility's whole life.

use num_rational::BigRational;

use super::never::{accumulate, worth_of_never};
use super::{Chain, Work};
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
        &accumulate(&chain, &chain.gain, &mut Work::full())?,
    )))
}

/// From each state, the expected total of a reward that is earned in each operating period.
/// Every state that can be reached must be left for good, sooner or later.
pub(crate) fn lifetime_total(model: &Model, reward: &[BigRational]) -> Option<Vec<BigRational>> {
    let reward = Cleared::new(reward);
    let total = accumulate(&Chain::new(model), &reward.numerators, &mut Work::full())?;
    let denominator = total.denominator * reward.denominator;
    Some(
        total
            .numerators
            .into_iter()
            .map(|numerator| BigRational::new(numerator, denominator.clone()))
            .collect(),
    )
}
