//! Writing a policy down with its proof.

use num_bigint::BigInt;

use super::answer::Policy;
use super::evaluation::RelativeCosts;
use super::evidence::Evidence;
use super::improve::{BestGap, Improver};
use super::renewal::Renewal;
use crate::Model;
use crate::check::format::{Description, Format, Ladder, Remainder, Table};
use crate::check::policy_format::{Certificate, Claim, NAME, Proof, Tail, VERSION, VisitTerms};
use crate::engine::{SignProof, TailRule, written_remainder, written_signs};
use crate::scalar::{Cleared, long};

impl Policy {
    /// A certificate for [`check_policy`](crate::check::check_policy), as JSON, if this policy came
    /// from [`best`](super::best).
    ///
    /// `model` must be the one that was solved, or the certificate will be rejected.
    pub fn certificate(&self, model: &Model) -> Option<String> {
        let evidence = self.evidence.as_ref()?;
        if model.states().len() != self.gaps.len() {
            return None;
        }
        let certificate = Certificate {
            format: Format { name: NAME.to_owned(), version: VERSION },
            model: Description::of(model),
            visits: VisitTerms::of(model),
            claim: Claim {
                cost: long::text(&self.cost),
                gaps: Table(self.gaps.iter().cloned().collect()),
                gap_after_event: self.gap_after_event,
            },
            proof: evidence.proof(&Renewal::of(model)),
        };
        serde_json::to_string_pretty(&certificate).ok().map(|json| json + "\n")
    }
}

impl Evidence {
    pub fn proof(&self, renewal: &Renewal) -> Proof {
        let improver = Improver::new(renewal, &self.relative);
        let model = renewal.model;
        proof(model, &self.relative, |result| tail(model, &improver, &self.best_gaps[result]))
    }
}

/// The proof that takes every gap one by one, up to the model's last.
pub(crate) fn proof_over_all_gaps(model: &Model, relative: &RelativeCosts) -> Proof {
    proof(model, relative, |_| Tail::AllGaps {})
}

fn proof(model: &Model, relative: &RelativeCosts, tail_after: impl Fn(usize) -> Tail) -> Proof {
    let numerators = relative.by_state.clone();
    let relative_costs = Cleared { numerators, denominator: relative.denominator.clone() };
    Proof {
        relative_costs: written_remainder(model, &BigInt::from(1), &relative_costs),
        tails: Table(model.states().iter().cloned().zip((0..).map(&tail_after)).collect()),
        tail_after_event: tail_after(model.states().len()),
    }
}

fn tail(model: &Model, improver: &Improver, best: &BestGap) -> Tail {
    // The engine counts periods, from that of the last visit.
    let cutoff = best.proof.cutoff - 1;
    let scale = &improver.scale;
    let bounded_gain = |z: &Cleared, proof: Option<&SignProof>| {
        let (ladder, cone) = match proof {
            Some(proof) => written_signs(model, proof, &(scale * &z.denominator)),
            // z has no negative entry.
            None => (Some(Ladder { roots: Vec::new(), shift: 0 }), None),
        };
        let remainder: Remainder = written_remainder(model, scale, z);
        Tail::BoundedGain { cutoff, remainder, ladder, cone }
    };
    // If the facility can go on for ever, the engine's w is not the gain that remains. There is then a last gap.
    let has_remainder = improver.chain.endless_state().is_none();
    match &best.proof.rule {
        TailRule::Falling(proof) => {
            let (ladder, cone) = written_signs(model, proof, scale);
            Tail::NoGain { cutoff, ladder, cone }
        }
        TailRule::Ceiling { headroom, .. } if has_remainder => bounded_gain(headroom, None),
        TailRule::BelowLimit(w, proof) if has_remainder => bounded_gain(w, Some(proof)),
        _ => Tail::AllGaps {},
    }
}
