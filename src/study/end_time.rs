//! The period in which the event happens, if nobody inspects.

use itertools::iproduct;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{StudyError, undecided};
use crate::engine::{Chain, Walk, Work, lifetime_total};
use crate::model::{MAX_PERIOD, Parameter};
use crate::scalar::{Scalar, whole};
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
    let (mean, triangle) = (from_start(model, &lifetimes), from_start(model, &total(&lifetimes)?));
    let variance = whole(2) * triangle - &mean - &mean * &mean;
    Ok(EndTime { mean: Worth::Finite(mean + whole(1)), variance: Worth::Finite(variance) })
}

/// The first period by which the event has happened with at least this chance.
pub fn quantile(model: &Model, chance: &BigRational) -> Result<Period, StudyError> {
    require_share(chance)?;
    let floor = BigRational::one() - chance;
    if survival_for_ever(model)? > floor {
        return Ok(Period::Never);
    }
    Ok(first_period(model, |_, surviving| surviving.compare(&floor).is_le())
        .map_or(Period::Undecided, Period::At))
}

/// The latest period, within any horizon, whose inspection comes before at least this share of
/// events. `Never` means that every period does.
pub fn latest_to_catch(model: &Model, share: &BigRational) -> Result<Period, StudyError> {
    require_share(share)?;
    if survival_for_ever(model)? >= *share {
        return Ok(model.horizon().map_or(Period::Never, Period::At));
    }
    let too_late = |period, surviving: &BigRational| {
        model.horizon().is_some_and(|last| period > last) || surviving.compare(share).is_lt()
    };
    Ok(first_period(model, too_late).map_or(Period::Undecided, |period| Period::At(period - 1)))
}

fn require_share(share: &BigRational) -> Result<(), StudyError> {
    let is_share = share.is_positive() && *share <= BigRational::one();
    is_share.then_some(()).ok_or_else(|| {
        StudyError::Invalid("a share must be above 0 and at most 1; write 0.9 or 90%".to_owned())
    })
}

/// The first period that passes a test of its chance of no event so far, within the work limit.
fn first_period(model: &Model, test: impl Fn(usize, &BigRational) -> bool) -> Option<usize> {
    let (mut walk, mut work) = (Walk::new(&Chain::new(model)), Work::share(10));
    while !test(
        walk.period,
        &BigRational::new_raw(walk.mass.iter().sum::<BigInt>(), walk.denominator.clone()),
    ) {
        if walk.period > MAX_PERIOD || !work.spend(walk.chain.step_cost(walk.period)) {
            return None;
        }
        walk.advance();
    }
    Some(walk.period)
}

/// The chance that no event ever happens.
fn survival_for_ever(model: &Model) -> Result<BigRational, StudyError> {
    let (immortal, states) = (model.immortal_states(), 0..model.states().len());
    if immortal.is_empty() {
        return Ok(BigRational::zero());
    }
    // Ending the game in those states leaves the chance of an event as it is.
    let mut ended = model.clone();
    iproduct!(immortal, states)
        .for_each(|(from, to)| ended.set(Parameter::Chance(from, to), BigRational::zero()));
    let risks: Vec<BigRational> =
        model.event_chances().iter().map(|row| row.iter().sum()).collect();
    let chances =
        lifetime_total(&ended, &risks).ok_or_else(|| undecided("the chance of an event"))?;
    Ok(BigRational::one() - from_start(model, &chances))
}

fn from_start(model: &Model, by_state: &[BigRational]) -> BigRational {
    model
        .start()
        .iter()
        .zip(by_state)
        .filter(|(chance, _)| !chance.is_zero())
        .map(|(chance, value)| chance * value)
        .sum()
}
