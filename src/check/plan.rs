//! Checking that no plan within a capacity costs less than a bound.
//!
//! Let each unit of effort have a price. If no rule then costs a facility less than its g, no plan
//! within the capacity costs less than Σ g − price × capacity. proofs-notes/coq proves that.

use itertools::{Itertools, izip};
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::arithmetic::Budget;
use super::fault::{CheckError, Checked, Fault::*, require_no};
use super::format::build;
use super::judgement::PlanBound;
use super::numbers::{fraction, number};
use super::plan_format::{Certificate, KindOfFacility};
use super::policy::{Bound, within_limits};
use crate::model::Model;
use crate::scalar::{Scalar, contrast, words};

pub(super) fn verify(certificate: &Certificate, expected: Option<&Model>) -> Checked<PlanBound> {
    let Certificate { claim, kinds, .. } = certificate;
    let capacity = number(&claim.capacity)?;
    let price = number(&certificate.price)?;
    let efforts: Vec<_> = kinds.iter().map(|kind| number(&kind.effort)).try_collect()?;
    let models = models_of(kinds)?;
    let own_numbers = Model::places_that_vary(&models);
    let first = models.first().zip(expected);
    require_no(
        first.and_then(|(model, expected)| model.difference_outside(&own_numbers, expected)),
    )?;
    require_no(expected.and_then(|expected| other_states(&models, expected)))?;
    kinds.iter().try_for_each(|kind| within_limits(&kind.proof))?;
    UnsuitableProof.unless(!kinds.is_empty(), || "it has no facilities".into())?;
    let is_negative = efforts.iter().chain([&capacity, &price]).any(Signed::is_negative);
    UnsuitableProof
        .unless(!is_negative, || "a capacity, a price or an effort is negative".into())?;

    let budget = &mut Budget::new();
    let bound = fraction(&claim.bound, budget)?;
    let mut total = -&price * &capacity;
    for (at, (kind, model, effort)) in izip!(kinds, &models, &efforts).enumerate() {
        let cost = fraction(&kind.cost, budget)?;
        let own = Bound { model, cost: &cost, surcharge: &(&price * effort), proof: &kind.proof };
        own.verify(None, budget).map_err(|error| of_kind(at, &error))?;
        total = add(total, cost, kind.count, budget)?;
    }
    BoundNotShown.unless(bound.compare(&total).is_le(), || {
        contrast("the claimed bound", &bound, "Σ count × cost − price × capacity", &total)
    })?;
    let facilities = kinds.iter().map(|kind| kind.count).fold(0, usize::saturating_add);
    let own_numbers = own_numbers.iter().map(ToString::to_string).collect();
    Ok(PlanBound { models, facilities, capacity, bound, own_numbers })
}

/// A number that is not one is a fault of form, and comes before any model that is not valid.
fn models_of(kinds: &[KindOfFacility]) -> Checked<Vec<Model>> {
    let builders: Vec<_> =
        kinds.iter().map(|kind| kind.visits.added_to(&kind.model)).try_collect()?;
    let built = builders.into_iter().enumerate();
    built.map(|(at, builder)| build(&builder).map_err(|error| of_kind(at, &error))).collect()
}

/// A kind may have numbers of its own, but not states.
fn other_states(models: &[Model], expected: &Model) -> Option<String> {
    let differs =
        |model: &Model| model.states().iter().sorted().ne(expected.states().iter().sorted());
    models.iter().position(differs).map(|at| format!("kind {} has other states", at + 1))
}

fn of_kind(at: usize, error: &CheckError) -> CheckError {
    error.fault.because(format!("in kind {}, {error}", at + 1))
}

/// total + count × cost. Nothing is reduced, but a denominator that divides the total's does not lengthen it.
fn add(
    total: BigRational,
    cost: BigRational,
    count: usize,
    budget: &mut Budget,
) -> Checked<BigRational> {
    let length = |number: &BigRational| words(number.numer()) + words(number.denom());
    budget.spend(&[4, length(&total), length(&cost)])?;
    let (mut above, mut below) = total.into_raw();
    if !(&below % cost.denom()).is_zero() {
        above *= cost.denom();
        below *= cost.denom();
    }
    above += &below / cost.denom() * cost.numer() * count;
    Ok(BigRational::new_raw(above, below))
}
