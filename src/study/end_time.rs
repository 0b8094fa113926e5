//! The period in which the event happens, if nobody inspects.

use std::cmp::Ordering;

use itertools::iproduct;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::error::{StudyError, undecided};
use crate::engine::{lifetime_total, survival_against};
use crate::model::{MAX_PERIOD, Parameter};
use crate::scalar::{Scalar, weigh, whole};
use crate::stopping::floats::FloatRows;
use crate::{Model, Period, Worth};

/// The moments of the paper's t_F. They are infinite if the facility may never have an event.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EndTime {
    /// μ + 1, where μ is the mean number of operating periods.
    pub mean: Worth,
    /// The square of its standard deviation.
    pub variance: Worth,
}

impl EndTime {
    /// The standard deviation, which is rarely a fraction.
    pub fn sd(&self) -> f64 {
        self.variance.finite().map_or(f64::INFINITY, |variance| f64::from_exact(variance).sqrt())
    }
}

/// The mean and the variance of the end time, exactly.
pub fn end_time(model: &Model) -> Result<EndTime, StudyError> {
    if model.immortal_state().is_some() {
        return Ok(EndTime { mean: Worth::Infinite, variance: Worth::Infinite });
    }
    let total = |reward: &[BigRational]| {
        lifetime_total(model, reward).ok_or_else(|| undecided("the mean end time"))
    };
    let lifetimes = total(&vec![BigRational::one(); model.states().len()])?;
    // Summing what is left of a life over each of its L periods gives L (L + 1) / 2.
    let mean = weigh(model.start(), &lifetimes);
    let triangle = weigh(model.start(), &total(&lifetimes)?);
    let variance = whole(2) * triangle - &mean - &mean * &mean;
    Ok(EndTime { mean: Worth::Finite(mean + whole(1)), variance: Worth::Finite(variance) })
}

/// The first period by which the event has happened with at least this chance.
pub fn quantile(model: &Model, chance: &BigRational) -> Result<Period, StudyError> {
    require_share(chance)?;
    let floor = BigRational::one() - chance;
    // What will never fail is only approached, for as long as anything is left that will.
    let lasting = survival_for_ever(model)?;
    // A run that can outlast its number of states can last any time.
    let beyond = model.states().len() + 2;
    if lasting > floor || (lasting == floor && mortal_part(model).last_belief(beyond) == beyond) {
        return Ok(Period::Never);
    }
    Ok(first_period(model, &floor, Ordering::is_le, MAX_PERIOD)
        .map_or(Period::Undecided, Period::At))
}

/// The latest period, within any horizon, with at least this chance of coming before any event.
/// `Never` means that every period has it.
pub fn latest_to_catch(model: &Model, share: &BigRational) -> Result<Period, StudyError> {
    require_share(share)?;
    if survival_for_ever(model)? >= *share {
        return Ok(model.horizon().map_or(Period::Never, Period::At));
    }
    let last = model.horizon().unwrap_or(MAX_PERIOD);
    if model.horizon().is_some()
        && survival_against(model, last, share).is_some_and(Ordering::is_ge)
    {
        return Ok(Period::At(last));
    }
    Ok(first_period(model, share, Ordering::is_lt, last)
        .map_or(Period::Undecided, |period| Period::At(period - 1)))
}

fn require_share(share: &BigRational) -> Result<(), StudyError> {
    let is_share = share.is_positive() && *share <= BigRational::one();
    is_share.then_some(()).ok_or_else(|| {
        StudyError::Invalid("a share must be above 0 and at most 1; write 0.9 or 90%".to_owned())
    })
}

/// The first period, up to `last`, whose chance of no event so far has `reached` the level.
///
/// That chance never rises, so floats say where to look, and the engine settles it.
fn first_period(
    model: &Model,
    level: &BigRational,
    reached: fn(Ordering) -> bool,
    last: usize,
) -> Option<usize> {
    let matrix = FloatRows::of(model);
    // The margin keeps rounding from hiding a period that is exactly at the level.
    let near = f64::from_exact(level) * (1.0 + 1e-9);
    let masses =
        itertools::iterate(model.to_scalar::<f64>().start().to_vec(), |mass| matrix.step(mass));
    let guess = masses.take(last).position(|mass| mass.iter().sum::<f64>() <= near)? + 1;
    let has_reached = |period: usize| survival_against(model, period, level).map(reached);
    // Gallop to a period that has reached it, and then bisect.
    let mut before = 0;
    let mut after = guess;
    while !has_reached(after)? {
        if after >= last {
            return None;
        }
        before = after;
        after = last.min(2 * after - guess + 1);
    }
    // The guess is mostly right, and then one more question settles it.
    if before == 0 && after > 1 && !has_reached(after - 1)? {
        before = after - 1;
    }
    while after - before > 1 {
        let middle = before.midpoint(after);
        if has_reached(middle)? {
            after = middle;
        } else {
            before = middle;
        }
    }
    Some(after)
}

/// The model with the game ending in states that lead to no event. The chance of one is the same.
fn mortal_part(model: &Model) -> Model {
    let mut ended = model.clone();
    for (from, to) in iproduct!(model.immortal_states(), 0..model.states().len()) {
        ended.set(Parameter::Chance(from, to), BigRational::zero());
    }
    ended
}

/// The chance that no event ever happens.
fn survival_for_ever(model: &Model) -> Result<BigRational, StudyError> {
    if model.immortal_state().is_none() {
        return Ok(BigRational::zero());
    }
    let risks: Vec<BigRational> =
        model.event_chances().iter().map(|row| row.iter().sum()).collect();
    let chances = lifetime_total(&mortal_part(model), &risks)
        .ok_or_else(|| undecided("the chance of an event"))?;
    Ok(BigRational::one() - weigh(model.start(), &chances))
}
