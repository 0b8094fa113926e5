//! Checking a claim: every period up to a cut-off one by one, and the rest by the proof's rule.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::arithmetic::Budget;
use super::fault::{Checked, Fault::*};
use super::format::{Proof, Remainder, Signs};
use super::prefix::Prefix;
use super::signs::Wanted;
use crate::model::{MAX_PERIOD, Model, Period, Worth, quoted};
use crate::scalar::{Cleared, Scalar, contrast};

/// Periods count from 1, so a prefix never meets this one.
const NO_PERIOD: usize = 0;

pub(super) fn verify(
    model: &Model,
    period: Period,
    value: &Worth,
    proof: &Proof,
    budget: &mut Budget,
) -> Checked {
    within_limits(proof)?;
    let horizon = || {
        model.horizon().ok_or_else(|| {
            UnsuitableProof.because("the proof relies on a horizon, and the model has none")
        })
    };
    let cutoff = match proof {
        Proof::Unbounded { state } => return unbounded(model, period, value, state),
        Proof::Horizon {} => horizon()?,
        Proof::Rising { cutoff, .. } => horizon().map(|_| *cutoff)?,
        Proof::Ceiling { cutoff, .. }
        | Proof::Falling { cutoff, .. }
        | Proof::BelowLimit { cutoff, .. } => *cutoff,
    };
    let signs = proof.signs()?;
    let shift = shift_within(model, cutoff, signs)?;
    let value = value
        .finite()
        .ok_or_else(|| UnsuitableProof.because("this proof cannot show an infinite value"))?;

    let Period::At(period) = period else {
        return match (proof, signs, model.horizon()) {
            (Proof::BelowLimit { remainder, .. }, Some(signs), None) => {
                let prefix = Prefix::follow(model, cutoff, shift, NO_PERIOD, budget)?;
                never(&prefix, value, remainder, signs, budget)
            }
            _ => Err(UnsuitableProof
                .because("`never` needs the rule `below-limit`, and a model with no horizon")),
        };
    };
    // Only `rising` can show a period past its cut-off to be the best, and that is the horizon.
    let is_far = matches!(proof, Proof::Rising { .. }) && period > cutoff && period == horizon()?;
    UnsuitableProof.unless(is_far || (1..=cutoff).contains(&period), || {
        format!("the proof examines periods 1 to {cutoff}, and not period {period}")
    })?;
    let prefix = Prefix::follow(model, cutoff, shift, period, budget)?;
    if !is_far {
        prefix.first_of_the_best(period, value)?;
    }
    match (proof, signs) {
        (Proof::Falling { .. }, Some(signs)) => {
            let losses = prefix.gain.numerators.iter().map(|gain| -gain).collect();
            let losses =
                Cleared { numerators: losses, denominator: prefix.gain.denominator.clone() };
            prefix.end.keeps_sign("−g", losses, Wanted::NeverNegative, signs, budget)
        }
        (Proof::Rising { .. }, Some(signs)) => {
            prefix.end.keeps_sign("g", prefix.gain.clone(), Wanted::Positive, signs, budget)?;
            let name = format!("V({})", horizon()?);
            let last = prefix.value_at(horizon()?, budget)?;
            if is_far {
                beats_the_prefix(&prefix, value, &name, &last)
            } else {
                prefix.best_reaches(&name, &last)
            }
        }
        (Proof::Ceiling { remainder, .. }, _) => {
            ceiling(&prefix, prefix.remainder(remainder, budget)?)
        }
        (Proof::BelowLimit { remainder, .. }, Some(signs)) => {
            let w = prefix.remainder(remainder, budget)?;
            prefix.best_reaches("V(∞)", &prefix.last_plus(&w))?;
            prefix.end.keeps_sign("w", w, Wanted::NeverNegative, signs, budget)
        }
        (Proof::Horizon {}, _) => Ok(()),
        _ => Err(UnsuitableProof.because("the proof is incomplete")),
    }
}

fn within_limits(proof: &Proof) -> Checked {
    TooMuchWork.unless(proof.cutoff().is_none_or(|cutoff| cutoff <= MAX_PERIOD), || {
        format!("its cut-off is past the limit of {MAX_PERIOD} periods")
    })?;
    proof.signs()?.map_or(Ok(()), Signs::within_limits)
}

/// How many periods before the cut-off a proof looks, if they all exist.
fn shift_within(model: &Model, cutoff: usize, signs: Option<Signs>) -> Checked<usize> {
    let shift = match signs {
        Some(Signs::Ladder(ladder)) => ladder.shift,
        Some(Signs::Cone(cone)) => {
            UnsuitableProof.unless((1..=cutoff).contains(&cone.stride), || {
                format!("the stride must be from 1 to the cut-off, {cutoff}")
            })?;
            cone.stride - 1
        }
        None => 0,
    };
    UnsuitableProof.unless(shift < cutoff, || {
        format!("the cut-off, {cutoff}, must be more than the shift, {shift}")
    })?;
    UnsuitableProof.unless(model.horizon().is_none_or(|last| cutoff <= last), || {
        format!("the cut-off, {cutoff}, is past the horizon")
    })?;
    Ok(shift)
}

/// V grows without bound if the facility can reach a state that leads to no event.
fn unbounded(model: &Model, period: Period, value: &Worth, name: &str) -> Checked {
    let fits = period == Period::Never && *value == Worth::Infinite && model.horizon().is_none();
    UnsuitableProof.unless(fits, || {
        "the rule `unbounded` shows only `never`, worth `inf`, with no horizon".into()
    })?;
    let state = model.reachable().into_iter().find(|&state| model.states()[state] == name);
    let state = state.ok_or_else(|| {
        TailNotShown.because(format!("{} is not a state that can be reached", quoted(name)))
    })?;
    let safe = model
        .reachable_from([state])
        .into_iter()
        .all(|later| model.event_chances()[later].iter().all(Zero::is_zero));
    TailNotShown.unless(safe, || format!("{} can lead to an event", quoted(name)))
}

/// No later period passes V(∞) by more than the mass that is left can carry.
fn ceiling(prefix: &Prefix, w: Cleared) -> Checked {
    let worst = prefix
        .end
        .ahead
        .iter()
        .map(|&state| -&w.numerators[state])
        .fold(BigInt::zero(), BigInt::max);
    let raised = Cleared { numerators: w.numerators.iter().map(|w| w + &worst).collect(), ..w };
    prefix.best_reaches("the ceiling on later periods", &prefix.last_plus(&raised))
}

/// V(∞) − V(t) = x_t·w is positive up to the cut-off, and stays so.
fn never(
    prefix: &Prefix,
    value: &BigRational,
    remainder: &Remainder,
    signs: Signs,
    budget: &mut Budget,
) -> Checked {
    let w = prefix.remainder(remainder, budget)?;
    beats_the_prefix(prefix, value, "V(∞)", &prefix.last_plus(&w))?;
    prefix.end.keeps_sign("w", w, Wanted::Positive, signs, budget)
}

/// The claimed value is the `actual` one, and is above every period up to the cut-off.
fn beats_the_prefix(
    prefix: &Prefix,
    claimed: &BigRational,
    name: &str,
    actual: &BigRational,
) -> Checked {
    let best = prefix.value(&prefix.best);
    WrongValue.unless(actual.compare(claimed).is_eq(), || {
        contrast("the claimed value", claimed, name, actual)
    })?;
    BetterPeriod
        .unless(best.compare(actual).is_lt(), || contrast(&prefix.best_name(), &best, name, actual))
}
