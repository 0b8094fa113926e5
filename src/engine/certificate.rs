//! Writing a solution down with its proof.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::ladder::Rungs;
use super::tail::Rule;
use super::{Chain, Solution};
use crate::Model;
use crate::check::format::{
    Certificate, Claim, Description, Format, Inspection, Ladder, NAME, Proof, Remainder, Table,
    VERSION,
};
use crate::scalar::Cleared;

impl Solution {
    /// A certificate for [`check`](crate::check::check), as JSON, unless the period is undecided.
    ///
    /// `model` must be the one that was solved, or the certificate will be rejected.
    pub fn certificate(&self, model: &Model) -> Option<String> {
        let proof = self.proof.as_ref()?;
        let cutoff = proof.cutoff;
        let proof = match &proof.rule {
            Rule::Horizon => Proof::Horizon {},
            Rule::Unbounded(state) => {
                Proof::Unbounded { state: model.states().get(*state)?.clone() }
            }
            Rule::Falling(rungs) => Proof::Falling { cutoff, ladder: ladder(rungs) },
            Rule::Ceiling(w) => Proof::Ceiling { cutoff, remainder: remainder(model, w) },
            Rule::BelowLimit(w, rungs) => {
                Proof::BelowLimit { cutoff, remainder: remainder(model, w), ladder: ladder(rungs) }
            }
        };
        let certificate = Certificate {
            format: Format { name: NAME.to_owned(), version: VERSION },
            model: describe(model),
            claim: Claim { period: self.period, value: self.value.as_ref()?.to_string() },
            proof,
        };
        serde_json::to_string_pretty(&certificate).ok().map(|json| json + "\n")
    }
}

fn describe(model: &Model) -> Description {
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
    Description {
        horizon: model.horizon(),
        transitions: Table(model.states().iter().cloned().zip(rows).collect()),
        penalties: table(model.events().iter().zip(model.penalties())),
        inspection: model.has_closure().then(inspection),
        start: Some(table(model.states().iter().zip(model.start()).filter(nonzero))),
    }
}

fn ladder(rungs: &Rungs) -> Ladder {
    Ladder { roots: rungs.roots.iter().map(ToString::to_string).collect(), shift: rungs.shift }
}

fn remainder(model: &Model, scaled: &Cleared) -> Remainder {
    let denominator: BigInt = &scaled.denominator * Chain::new(model).unit;
    Remainder {
        numerators: table(model.states().iter().zip(&scaled.numerators)),
        denominator: denominator.to_string(),
    }
}

fn table<'a>(entries: impl Iterator<Item = (&'a String, impl ToString)>) -> Table<String> {
    Table(entries.map(|(name, number)| (name.clone(), number.to_string())).collect())
}
