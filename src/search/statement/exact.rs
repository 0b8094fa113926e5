//! The exact test of a model, by the audit's own functions.

use super::Search;
use crate::audit::Evidence;
use crate::search::Counterexample;
use crate::search::campaign::Trial;
use crate::search::candidate::Candidate;

pub(super) fn test(request: &Search, candidate: Candidate) -> Trial<Candidate> {
    let Ok(model) = candidate.model() else { return Trial::Ineligible };
    let evidence = Evidence::new(&model);
    if !has_hypotheses_as_asked(request, &evidence) {
        return Trial::Ineligible;
    }
    let outcome = request.statement.conclude(&evidence);
    match outcome.witness {
        Some(witness) if witness.period >= request.first_fair_period() => {
            Trial::Broken(Box::new(candidate))
        }
        None if outcome.tested => Trial::Survived,
        _ => Trial::Ineligible,
    }
}

/// The model and its witness, for a candidate that [`test()`] found broken.
pub(super) fn counterexample(request: &Search, broken: &Candidate) -> Option<Counterexample> {
    let model = broken.model().ok()?;
    let witness = request.statement.conclude(&Evidence::new(&model)).witness?;
    Some(Counterexample { model, witness })
}

fn has_hypotheses_as_asked(request: &Search, evidence: &Evidence) -> bool {
    let mut assumed = request.statement.hypotheses().iter();
    assumed.all(|&hypothesis| request.wants(hypothesis) == Some(hypothesis.check(evidence).holds))
}
