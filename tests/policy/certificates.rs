//! The checker accepts a policy's true certificate, and says which inequality a false one breaks.

use itertools::Itertools;
use serde_json::{Value, json};
use tstar::check::Fault::{self, *};
use tstar::check::check_policy;
use tstar::policy::{Gap, best};

use crate::gaps_by_result;
use crate::support::certificates::{edited, files};
use crate::support::forged_policies::{certified, confirm, forged};
use crate::support::{dice, for_all, seeds};

// These three are of one model: N turns to V, and V fails at a penalty of 12, each with chance 1/2.
// A visit renews, so h = 0. The chance to last k periods is S(k) = (k + 1) / 2^k, and
// F(k) = cost × S(k) + 12 (1 − S(k)) − g (S(0) + … + S(k − 1)).

/// A visit costs 3. The gap is 2, and g = 21/8.
const NO_GAIN: &str = include_str!("../certificates/policy-v1/no-gain.json");
/// A visit costs 9, so there are none. g = 3, and z = (9, 3).
const NEVER: &str = include_str!("../certificates/policy-v1/bounded-gain-never.json");
/// A visit costs 9, and must come within 3 periods. The gap is 3, and g = 42/11.
const ALL_GAPS: &str = include_str!("../certificates/policy-v1/all-gaps.json");

fn with(certificate: &str, edits: Value) -> String {
    edited(&certificate.parse().unwrap(), edits).to_string()
}

/// Each case has its edits, the fault, and part of the message.
#[track_caller]
fn assert_rejected(certificate: &str, cases: &[(Value, Fault, &str)]) {
    for (edits, fault, message) in cases {
        let error = check_policy(&with(certificate, edits.clone()), None).unwrap_err();
        assert_eq!(error.fault, *fault, "{edits}: {error}");
        assert!(error.to_string().contains(message), "{edits}: {error}");
    }
}

fn claim(cost: &str, gap: impl Into<Value>) -> Value {
    let gap = gap.into();
    json!({ "cost": cost, "gaps": { "N": gap, "V": gap }, "gap_after_event": gap })
}

/// z is in fifths.
fn bounded_gain(cutoff: usize, [in_n, in_v]: [&str; 2]) -> Value {
    json!({ "bounded-gain": {
        "cutoff": cutoff,
        "remainder": { "numerators": { "N": in_n, "V": in_v }, "denominator": "5" },
        "ladder": { "roots": [], "shift": 0 },
    } })
}

#[test]
fn every_stored_certificate_is_accepted_and_true() {
    let files = files("tests/certificates/policy-v1");
    let texts = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect_vec();
    for text in &texts {
        confirm(&check_policy(text, None).unwrap());
    }
    for part in ["all-gaps", "no-gain", "bounded-gain", "never", "ladder", "cone"] {
        assert!(texts.iter().any(|text| text.contains(part)), "none has {part}");
    }
}

#[test]
#[rustfmt::skip]
fn another_cost_gap_or_relative_cost_is_rejected() {
    let h = "/proof/relative_costs/numerators/V";
    assert_rejected(NO_GAIN, &[
        (json!({ "/claim/cost": "11/4" }), BetterGap, "after `N`, F(2) = -0.25"),
        (json!({ "/claim/cost": "5/2" }), WrongValue, "F(2) = 0.25"),
        (json!({ "/claim/gaps/V": 1 }), WrongValue, "after `V`, F(1) = 0.375"),
        (json!({ "/claim/gap_after_event": 1 }), WrongValue, "after an event, F(1) = 0.375"),
        (json!({ "/claim/gaps/N": 3 }), UnsuitableProof, "gaps of 1 to 2, and not 3"),
        (json!({ "/claim/gaps/N": 0 }), UnsuitableProof, "and not 0"),
        (json!({ "/claim/gaps/N": 3, "/proof/tails/N/no-gain/cutoff": 3 }), WrongValue, "F(3) = 0.281"),
        (json!({ "/claim/gaps/N": "never" }), UnsuitableProof, "`never` needs"),
        (json!({ "/claim/gaps/V": null }), UnsuitableProof, "must name each state"),
        (json!({ "/claim/gaps/D": 2 }), UnsuitableProof, "and nothing else"),
        (json!({ "/claim": claim("3", 1) }), BetterGap, "F(2) = -0.75"),
        (json!({ h: "1" }), WrongValue, "F(2) = 0.0625"),
        (json!({ h: "-1" }), BetterGap, "F(2) = -0.0625"),
        (json!({ "/proof/relative_costs/denominator": "0" }), UnsuitableProof, "positive denominator"),
        (json!({ "/proof/relative_costs/denominator": "-8" }), UnsuitableProof, "positive denominator"),
    ]);
}

/// Visits in every period cost 3, and so does none at all. Only a later gap shows that 21/8 can be had.
#[test]
#[rustfmt::skip]
fn no_tail_can_hide_a_better_gap() {
    let tail = "/proof/tails/N";
    let hasty = with(NO_GAIN, json!({ "/claim": claim("3", 1), "/proof/tails/N/no-gain/cutoff": 1 }));
    assert_rejected(&hasty, &[
        (json!({}), TailNotShown, "−γ"),
        (json!({ "/proof/tails/N/no-gain/ladder/roots": [] }), TailNotShown, "−γ"),
        (json!({ "/proof/tails/N/no-gain/ladder/roots": ["-1"] }), NegativeRoot, "negative"),
        (json!({ "/proof/tails/N/no-gain/ladder/shift": 2 }), UnsuitableProof, "cut-off of 1"),
        (json!({ "/proof/tails/N/no-gain/cutoff": 0 }), UnsuitableProof, "the cut-off, 0,"),
        (json!({ "/proof/tails/V/no-gain/cutoff": 100_000 }), TooMuchWork, "99999"),
        (json!({ "/proof/tails/V": null }), UnsuitableProof, "must name each state"),
        (json!({ tail: { "all-gaps": {} } }), UnsuitableProof, "the model has none"),
        // Here γ = (3, −3/2), and z = γ + Q z has the solution (3, −3).
        (json!({ tail: bounded_gain(1, ["0", "0"]) }), WrongRemainder, "z < γ + Q z in state `N`"),
        (json!({ tail: bounded_gain(1, ["30", "0"]) }), TailNotShown, "F(1) − x_1·z = -3"),
        (json!({ tail: bounded_gain(1, ["15", "-15"]) }), TailNotShown, "z"),
        (json!({ tail: bounded_gain(1, ["15", "-15"]), "/claim/gaps/N": "never" }), TailNotShown, "z"),
    ]);
}

#[test]
#[rustfmt::skip]
fn never_must_cost_just_what_is_claimed() {
    let tail = "/proof/tails/N";
    let denominator = "/proof/tails/N/bounded-gain/remainder/denominator";
    assert_rejected(NEVER, &[
        (json!({ tail: bounded_gain(2, ["44", "15"]) }), WrongRemainder, "z < γ + Q z in state `N`"),
        (json!({ tail: bounded_gain(2, ["46", "15"]) }), WrongRemainder, "`never` needs them to be equal"),
        (json!({ denominator: "-2" }), WrongRemainder, "positive denominator"),
        // With z to match, F tends to 12 − 4 g.
        (json!({ tail: bounded_gain(2, ["43", "14"]), "/claim/cost": "29/10" }), WrongValue, "x_2·z = 0.4"),
        (json!({ tail: bounded_gain(2, ["47", "16"]), "/claim/cost": "31/10" }), TailNotShown, "x_2·z = -0.4"),
        (json!({ "/claim/gaps/N": 2 }), WrongValue, "F(2) = 3.75"),
        (json!({ "/visits/max_gap": 50 }), UnsuitableProof, "no last gap"),
        (json!({ "/model/horizon": 50 }), UnsuitableProof, "no last gap"),
    ]);
}

/// Its states take turns, and a quarter of the mass is left after each round of three.
#[test]
#[rustfmt::skip]
fn a_cone_must_hold_for_its_own_remainder() {
    let cone = |key: &str| format!("/proof/tails/V/bounded-gain/cone/{key}");
    assert_rejected(include_str!("../certificates/policy-v1/cone.json"), &[
        (json!({ cone("stride"): 2 }), TailNotShown, "after `V`"),
        (json!({ cone("stride"): 0 }), UnsuitableProof, "stride"),
        (json!({ cone("stride"): 267 }), UnsuitableProof, "cut-off of 265"),
        (json!({ cone("weights"): [["1"]], cone("denominator"): "3" }), TailNotShown, "after `V`"),
        (json!({ cone("weights"): [["-1"]] }), NegativeRoot, "negative"),
        (json!({ cone("vectors"): [{ "N": "13", "O": "36" }] }), TailNotShown, "after `V`"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_proof_does_not_carry_over_to_another_model() {
    assert_rejected(NO_GAIN, &[
        (json!({ "/visits/cost": "2" }), BetterGap, "F(1) = -0.625"),
        (json!({ "/visits/harm/V": "1" }), WrongValue, "F(2) = 0.5"),
        (json!({ "/model/penalties/D": "11" }), BetterGap, "F(2) = -0.25"),
        (json!({ "/model/inspection": { "penalty": "1", "closure": { "N": "1" } } }), WrongValue, "F(2) = 0.25"),
        (json!({ "/model/start": { "V": "1" } }), WrongValue, "after an event"),
        (json!({ "/visits/after": {} }), WrongValue, "after `V`"),
        (json!({ "/visits/min_gap": 3 }), UnsuitableProof, "the cut-off, 2,"),
        (json!({ "/visits/cost": "-1" }), InvalidModel, "cost"),
        (json!({ "/visits/after/V": {} }), InvalidModel, "`after`"),
        (json!({ "/visits/after/V": { "D": "1" } }), InvalidModel, "an event"),
        (json!({ "/visits/min_gap": 0 }), InvalidModel, "min_gap"),
        (json!({ "/model/transitions/V": { "V": "1" } }), InvalidModel, "leads to no event"),
        (json!({ "/visits/max_gap": null }), NotACertificate, "max_gap"),
    ]);
    assert_rejected(ALL_GAPS, &[
        (json!({ "/visits/max_gap": 4 }), BetterGap, "F(4)"),
        (json!({ "/model/horizon": 3 }), UnsuitableProof, "gaps of 1 to 2, and not 3"),
        (json!({ "/model/horizon": 1 }), InvalidModel, "no gap"),
        (json!({ "/visits/min_gap": 4 }), InvalidModel, "above"),
    ]);
    let other = check_policy(NEVER, None).unwrap().model;
    assert_eq!(check_policy(NO_GAIN, Some(&other)).unwrap_err().fault, OtherModel);
}

/// When a visit costs 12/5, so does a period with a gap of 1 or of 2.
#[test]
fn either_gap_of_a_tie_is_accepted_and_the_shorter_is_given() {
    for gap in [1, 2] {
        let tied = with(NO_GAIN, json!({ "/visits/cost": "12/5", "/claim": claim("12/5", gap) }));
        let proved = check_policy(&tied, None).unwrap();
        assert_eq!(proved.gaps, [Gap::Periods(gap); 2]);
        assert_eq!(gaps_by_result(&best(&proved.model).unwrap()), [Gap::Periods(1); 3]);
    }
}

fn without_proof(certificate: &Value) -> Value {
    edited(certificate, json!({ "/proof": null }))
}

#[test]
fn no_forgery_with_a_false_claim_is_accepted() {
    let faults =
        [InvalidModel, WrongValue, BetterGap, UnsuitableProof, WrongRemainder, TailNotShown];
    let coverage = for_all(250, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let Some((model, certificate)) = certified(dice) else { return };
        let mut seen = Vec::new();
        let mut confirmed = vec![without_proof(&certificate)];
        for _ in 0..12 {
            let forged = forged(&certificate, &model, dice);
            let claim = without_proof(&forged);
            match check_policy(&forged.to_string(), None) {
                Ok(_) if confirmed.contains(&claim) => {}
                Ok(proved) => {
                    confirm(&proved);
                    confirmed.push(claim);
                }
                Err(error) => {
                    assert_ne!(error.fault, NotACertificate, "{error}\n{forged}");
                    seen.push(error.fault);
                }
            }
        }
        coverage.count("another true claim", confirmed.len() > 1);
        for fault in faults {
            coverage.count(&format!("{fault:?}"), seen.contains(&fault));
        }
    });
    coverage.require("another true claim", 20);
    faults.iter().for_each(|fault| coverage.require(&format!("{fault:?}"), 10));
}
