//! Writing a plan's bound down with its proof.

use itertools::{Itertools, izip};

use super::answer::Plan;
use super::bound::KindProof;
use crate::check::format::{Description, Format};
use crate::check::plan_format::{Claim, KindOfFacility, NAME, VERSION};
use crate::check::policy_format::VisitTerms;
use crate::diagnostics::interrupt;
use crate::policy::{Renewal, proof_over_all_gaps};
use crate::portfolio::roster::Kind;
use crate::scalar::{long, plain};

impl Plan {
    /// A certificate of the bound for [`check_plan`](crate::check::check_plan), as JSON.
    ///
    /// It holds each kind's model and how many facilities are of it, and names none of them.
    pub fn certificate(&self) -> String {
        let mut counts = vec![0; self.roster.kinds.len()];
        for site in &self.roster.sites {
            counts[site.kind] += 1;
        }
        let kinds = izip!(&self.roster.kinds, counts, &self.proofs)
            .map(|(kind, count, proof)| json(&self.written(kind, count, proof)));
        let format = json(&Format { name: NAME.to_owned(), version: VERSION });
        let claim = json(&Claim { capacity: plain(&self.capacity), bound: plain(&self.bound) });
        let price = json(&plain(&self.price));
        // With a line for each kind it can be read, and is a third as long as if it were indented.
        format!(
            "{{\n  \"format\": {format},\n  \"claim\": {claim},\n  \"price\": {price},\n  \
             \"kinds\": [\n    {}\n  ]\n}}\n",
            kinds.format(",\n    ")
        )
    }

    fn written(&self, kind: &Kind, count: usize, proof: &KindProof) -> KindOfFacility {
        interrupt::poll();
        let model = &kind.model;
        let (cost, proof) = match proof {
            KindProof::Scanned(short) => {
                let relative = short.exact();
                (relative.cost(), proof_over_all_gaps(model, &relative))
            }
            KindProof::Exact(evidence) => {
                let renewal = Renewal::of(model).with_surcharge(&(&self.price * &kind.effort));
                (evidence.cost(), evidence.proof(&renewal))
            }
        };
        KindOfFacility {
            count,
            effort: plain(&kind.effort),
            model: Description::of(model),
            visits: VisitTerms::of(model),
            cost: long::text(&cost),
            proof,
        }
    }
}

/// Only maps with keys that are not text can fail to be written, and there are none.
fn json(part: &impl serde::Serialize) -> String {
    serde_json::to_string(part).unwrap_or_default()
}
