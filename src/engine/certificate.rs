//! Writing a solution down with its proof.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Zero;

use super::chain::Chain;
use super::signs::SignProof;
use super::solution::Solution;
use super::tail::TailRule;
use super::watch::Faces;
use super::work::Work;
use crate::Model;
use crate::check::format::{
    Certificate, Claim, Cone, Description, Format, Inspection, Ladder, NAME, Proof, Remainder,
    Table,
};
use crate::check::policy_format::VisitTerms;
use crate::scalar::Cleared;

impl Solution {
    /// A certificate for [`check`](crate::check::check), as JSON, unless the solution is undecided.
    /// It has version 1 wherever the rules of that suffice.
    ///
    /// `model` must be the one that was solved, or the certificate will be rejected.
    pub fn certificate(&self, model: &Model) -> Option<String> {
        let claim = self.value.as_ref()?;
        let proof = self.proof.as_ref()?;
        let proof = written(&proof.rule, proof.cutoff, model)?;
        let certificate = Certificate {
            format: Format { name: NAME.to_owned(), version: proof.least_version() },
            model: Description::of(model),
            claim: Claim { period: self.period, value: claim.to_string() },
            proof,
        };
        serde_json::to_string_pretty(&certificate).ok().map(|json| json + "\n")
    }
}

fn written(rule: &TailRule, cutoff: usize, model: &Model) -> Option<Proof> {
    let chain = &Chain::new(model);
    let unit = &chain.unit;
    Some(match rule {
        TailRule::Horizon => Proof::Horizon {},
        TailRule::Unbounded(state) => {
            Proof::Unbounded { state: model.states().get(*state)?.clone() }
        }
        // Where a checker can afford to walk to the horizon, version 1 of the format will do.
        TailRule::Rising(_) if Work::full().affords(chain.walk_cost(model.horizon()?)) => {
            Proof::Horizon {}
        }
        TailRule::Rising(proof) => {
            let (ladder, cone) = written_signs(model, proof, unit);
            Proof::Rising { cutoff, ladder, cone }
        }
        TailRule::Falling(proof) => {
            let (ladder, cone) = written_signs(model, proof, unit);
            Proof::Falling { cutoff, ladder, cone }
        }
        TailRule::Ceiling { remaining: w, .. } => {
            Proof::Ceiling { cutoff, remainder: written_remainder(model, unit, w) }
        }
        TailRule::BelowLimit(w, proof) => {
            let (ladder, cone) = written_signs(model, proof, &(unit * &w.denominator));
            Proof::BelowLimit { cutoff, remainder: written_remainder(model, unit, w), ladder, cone }
        }
    })
}

impl Description {
    pub(crate) fn of(model: &Model) -> Self {
        let nonzero = |(_, number): &(&String, &BigRational)| !number.is_zero();
        let targets = model.states().iter().chain(model.events());
        let rows = model.transitions().iter().zip(model.event_chances());
        let rows = rows.map(|(moves, events)| {
            table(targets.clone().zip(moves.iter().chain(events)).filter(nonzero))
        });
        let inspection = || Inspection {
            penalty: model.closure_penalty().to_string(),
            closure: table(model.states().iter().zip(model.closure_chances())),
        };
        Self {
            horizon: model.horizon(),
            transitions: Table(model.states().iter().cloned().zip(rows).collect()),
            penalties: table(model.events().iter().zip(model.penalties())),
            inspection: model.has_closure().then(inspection),
            start: Some(table(model.states().iter().zip(model.start()).filter(nonzero))),
        }
    }
}

impl VisitTerms {
    pub(crate) fn of(model: &Model) -> Self {
        let nonzero = |numbers: &[BigRational]| {
            table(model.states().iter().zip(numbers).filter(|(_, number)| !number.is_zero()))
        };
        let after = model.changed_by_visits().map(|(found, row)| (found.clone(), nonzero(row)));
        Self {
            cost: model.visit_cost().to_string(),
            harm: nonzero(&model.harm()),
            after: Table(after.collect()),
            min_gap: model.min_gap(),
            max_gap: model.max_gap(),
        }
    }
}

/// The engine's vector is the true one times `scale`.
pub(crate) fn written_signs(
    model: &Model,
    proof: &SignProof,
    scale: &BigInt,
) -> (Option<Ladder>, Option<Cone>) {
    match proof {
        SignProof::Ladder(rungs) => {
            (Some(Ladder { roots: texts(&rungs.roots), shift: rungs.shift }), None)
        }
        SignProof::Cone(Faces { stride, vectors, weights, denominator }, side) => {
            let signed = |entry: &BigInt| if *side == Sign::Minus { -entry } else { entry.clone() };
            let by_state =
                |vector: &Vec<BigInt>| table(model.states().iter().zip(vector.iter().map(signed)));
            let cone = Cone {
                stride: *stride,
                scale: scale.to_string(),
                vectors: vectors.iter().map(by_state).collect(),
                weights: weights.iter().map(|row| texts(row)).collect(),
                denominator: denominator.to_string(),
            };
            (None, Some(cone))
        }
    }
}

pub(crate) fn written_remainder(model: &Model, unit: &BigInt, scaled: &Cleared) -> Remainder {
    Remainder {
        numerators: table(model.states().iter().zip(&scaled.numerators)),
        denominator: (&scaled.denominator * unit).to_string(),
    }
}

fn texts(numbers: &[impl ToString]) -> Vec<String> {
    numbers.iter().map(ToString::to_string).collect()
}

fn table<'a>(entries: impl Iterator<Item = (&'a String, impl ToString)>) -> Table<String> {
    Table(entries.map(|(name, number)| (name.clone(), number.to_string())).collect())
}
