//! The exact test of a model.

use super::objective::{AssumptionSet, Objective, WORK_PER_MODEL, past_the_work_limit};
use super::outcome::{CaseDetails, Counterexample};
use crate::TooMuchWork;
use crate::claim::Witness;
use crate::claim::instance::Instance;
use crate::claim::model_numbers::ModelNumbers;
use crate::claim::number::{Exact, Meter};
use crate::claim::table::QuantityTable;
use crate::claim::truth::Truth;
use crate::search::campaign::Trial;
use crate::search::candidate::Candidate;

pub(super) fn test(objective: &Objective, candidate: Candidate) -> (Trial<Candidate>, CaseDetails) {
    let numbers = ModelNumbers::<Exact>::of_candidate(&candidate);
    let meter = Meter::new(WORK_PER_MODEL);
    let table = QuantityTable::new(&numbers, candidate.horizon, &meter);
    let instance = Instance::new(&table, &objective.claim.survey);
    let unmet = unmet_assumptions(objective, &instance);
    let conclusion = unmet.is_empty().then(|| instance.truth(&objective.claim.conclusion));
    let trial = match conclusion {
        _ if meter.has_run_out() => Trial::Abandoned(past_the_work_limit()),
        Some(Truth::Fails) => Trial::Broken(Box::new(candidate)),
        Some(Truth::Holds) => Trial::Survived,
        _ => Trial::Ineligible,
    };
    (trial, CaseDetails { sizes: table.sizes, unmet, unmet_as_drawn: unmet })
}

/// The witness is taken from the model that is handed over, and not from the candidate.
pub(super) fn counterexample(
    objective: &Objective,
    broken: &Candidate,
) -> Result<Counterexample, TooMuchWork> {
    let model = broken.model().map_err(|error| TooMuchWork::new(error.to_string()))?;
    let numbers = ModelNumbers::of_model(&model);
    // Its test has shown that the work is bounded.
    let meter = Meter::new(u64::MAX);
    let table = QuantityTable::new(&numbers, broken.horizon, &meter);
    let instance = Instance::new(&table, &objective.claim.survey);
    let witness = Witness::find(&instance, &objective.claim.conclusion, &model)
        .ok_or_else(past_the_work_limit)?;
    Ok(Counterexample { model, witness })
}

/// Those that are not as asked. A dropped one must really fail: to be undefined is not enough.
fn unmet_assumptions(objective: &Objective, instance: &Instance<Exact>) -> AssumptionSet {
    AssumptionSet::of(objective.claim.assumptions.iter().map(|assumption| {
        let truth = instance.truth(&assumption.formula);
        if objective.drops(assumption) { truth != Truth::Fails } else { !truth.is_true() }
    }))
}
