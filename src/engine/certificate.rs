//! Writing a solution down with its proof.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Zero;

use super::Solution;
use super::chain::Chain;
use super::signs::Kept;
use super::tail::Rule;
use super::watch::Faces;
use super::work::Work;
use crate::Model;
use crate::check::format::{
    Certificate, Claim, Cone, Description, Format, Inspection, Ladder, NAME, Proof, Remainder,
    Table,
};
use crate::scalar::Cleared;

impl Solution {
    /// A certificate for [`check`](crate::check::check), as JSON, unless the solution is undecided.
    /// It has version 1 wherever the rules of that suffice.
    ///
    /// `model` must be the one that was solved, or the certificate will be rejected.
    pub fn certificate(&self, model: &Model) -> Option<String> {
        let claim = self.value.as_ref()?;
        let proof = self.proof.as_ref()?;
        let proof = written(&proof.rule, proof.cutoff, &Chain::new(model))?;
        let certificate = Certificate {
            format: Format { name: NAME.to_owned(), version: proof.least_version() },
            model: Description::of(model),
            claim: Claim { period: self.period, value: claim.to_string() },
            proof,
        };
        serde_json::to_string_pretty(&certificate).ok().map(|json| json + "\n")
    }
}

fn written(rule: &Rule, cutoff: usize, chain: &Chain) -> Option<Proof> {
    let Chain { model, unit, .. } = chain;
    Some(match rule {
        Rule::Horizon => Proof::Horizon {},
        Rule::Unbounded(state) => Proof::Unbounded { state: model.states().get(*state)?.clone() },
        Rule::Rising(_) if Work::full().affords(chain.walk_cost(model.horizon()?)) => {
            Proof::Horizon {}
        }
        Rule::Rising(kept) => {
            let (ladder, cone) = signs(model, kept, unit);
            Proof::Rising { cutoff, ladder, cone }
        }
        Rule::Falling(kept) => {
            let (ladder, cone) = signs(model, kept, unit);
            Proof::Falling { cutoff, ladder, cone }
        }
        Rule::Ceiling(w) => Proof::Ceiling { cutoff, remainder: remainder(chain, w) },
        Rule::BelowLimit(w, kept) => {
            let (ladder, cone) = signs(model, kept, &(unit * &w.denominator));
            Proof::BelowLimit { cutoff, remainder: remainder(chain, w), ladder, cone }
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

/// The engine's vector is the true one times `scale`.
fn signs(model: &Model, kept: &Kept, scale: &BigInt) -> (Option<Ladder>, Option<Cone>) {
    match kept {
        Kept::Ladder(rungs) => {
            (Some(Ladder { roots: texts(&rungs.roots), shift: rungs.shift }), None)
        }
        Kept::Cone(Faces { stride, vectors, weights, denominator }, side) => {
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

fn remainder(chain: &Chain, scaled: &Cleared) -> Remainder {
    Remainder {
        numerators: table(chain.model.states().iter().zip(&scaled.numerators)),
        denominator: (&scaled.denominator * &chain.unit).to_string(),
    }
}

fn texts(numbers: &[impl ToString]) -> Vec<String> {
    numbers.iter().map(ToString::to_string).collect()
}

fn table<'a>(entries: impl Iterator<Item = (&'a String, impl ToString)>) -> Table<String> {
    Table(entries.map(|(name, number)| (name.clone(), number.to_string())).collect())
}
