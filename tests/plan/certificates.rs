//! The checker accepts a plan's true certificate, and no false one.

use serde_json::{Value, json};
use tstar::check::Fault::{self, *};
use tstar::check::check_plan;

use crate::support::certificates::{edited, files};
use crate::support::forged_plans::{certified, confirm, forged};
use crate::support::{dice, for_all, number, seeds};

/// N turns to V, and V fails, each with chance 1/2. A visit costs 1 and renews, within 3 periods.
/// Three facilities have the penalty 12 and one has 24. At the capacity 2, the price is 43/17, their
/// costs at that price are 48/17 and 60/17, and the bound is 118/17 = 6.941….
const ALL_GAPS: &str = include_str!("../certificates/plan-v1/all-gaps.json");
/// The same with no `max_gap`. The first kind's best gap is 5, and the second is never visited.
const TAILS: &str = include_str!("../certificates/plan-v1/tails.json");

fn with(certificate: &str, edits: Value) -> String {
    edited(&certificate.parse().unwrap(), edits).to_string()
}

#[track_caller]
fn assert_rejected(certificate: &str, cases: &[(Value, Fault)]) {
    for (edits, fault) in cases {
        let error = check_plan(&with(certificate, edits.clone()), None).unwrap_err();
        assert_eq!(error.fault, *fault, "{edits}: {error}");
    }
}

#[test]
fn every_stored_certificate_is_accepted_and_true() {
    for file in files("tests/certificates/plan-v1") {
        confirm(&std::fs::read_to_string(file).unwrap().parse().unwrap());
    }
}

#[test]
fn the_exact_bound_is_accepted_and_nothing_above_it() {
    let exact = json!({
        "/price": "43/17",
        "/kinds/0/cost": "48/17",
        "/kinds/1/cost": "60/17",
        "/claim/bound": "118/17",
    });
    let exact = with(ALL_GAPS, exact);
    assert_eq!(check_plan(&exact, None).unwrap().bound, number("118/17"));
    let above = json!({ "/claim/bound": "118000000000000000001/17000000000000000000" });
    assert_rejected(&exact, &[(above, BoundNotShown)]);
}

#[test]
#[rustfmt::skip]
fn each_number_that_the_bound_rests_on_is_checked() {
    assert_rejected(ALL_GAPS, &[
        (json!({ "/claim/bound": "7" }), BoundNotShown),
        (json!({ "/claim/capacity": "2.001" }), BoundNotShown),
        (json!({ "/claim/capacity": "-1" }), UnsuitableProof),
        (json!({ "/price": "2.6" }), BoundNotShown),
        (json!({ "/price": "2.5" }), BetterGap),
        (json!({ "/price": "-1" }), UnsuitableProof),
        (json!({ "/kinds": [] }), UnsuitableProof),
        (json!({ "/kinds/0/count": 2 }), BoundNotShown),
        (json!({ "/kinds/0/count": -1 }), NotACertificate),
        (json!({ "/kinds/1/effort": "0.99" }), BetterGap),
        (json!({ "/kinds/1/effort": "-1" }), UnsuitableProof),
        (json!({ "/kinds/1/cost": "3.53" }), BetterGap),
        (json!({ "/kinds/1/cost": "3.52" }), BoundNotShown),
        (json!({ "/kinds/1/proof/relative_costs/numerators/V": "1000000" }), BetterGap),
        (json!({ "/kinds/1/proof/relative_costs/denominator": "0" }), UnsuitableProof),
        (json!({ "/kinds/0/model/penalties/D": "11" }), BetterGap),
        (json!({ "/kinds/1/visits/cost": "0.9" }), BetterGap),
        (json!({ "/kinds/1/visits/cost": "-1" }), InvalidModel),
    ]);
    let tail = "/kinds/0/proof/tails/N";
    assert_rejected(TAILS, &[
        (json!({ tail: null }), UnsuitableProof),
        (json!({ tail: { "all-gaps": {} } }), UnsuitableProof),
        (json!({ format!("{tail}/no-gain/cutoff"): 2 }), TailNotShown),
        (json!({ format!("{tail}/no-gain/cutoff"): 100_000 }), TooMuchWork),
        (json!({ "/kinds/1/proof/tails/N/bounded-gain/remainder/numerators/V": "0" }), WrongRemainder),
    ]);
}

#[test]
fn a_model_may_differ_only_in_the_numbers_that_differ_between_kinds() {
    let genuine: Value = ALL_GAPS.parse().unwrap();
    let first = tstar::check::judge(ALL_GAPS, None).unwrap().outcome.unwrap().model().clone();
    let own_penalty = first.to_builder().penalty("D", number("5")).build().unwrap();
    check_plan(ALL_GAPS, Some(&own_penalty)).unwrap();
    let other_cost = first.to_builder().visit_cost(number("2")).build().unwrap();
    assert_eq!(check_plan(ALL_GAPS, Some(&other_cost)).unwrap_err().fault, OtherModel);

    let one_kind = with(ALL_GAPS, json!({ "/kinds": [genuine["kinds"][0]], "/claim/bound": "0" }));
    check_plan(&one_kind, Some(&first)).unwrap();
    assert_eq!(check_plan(&one_kind, Some(&own_penalty)).unwrap_err().fault, OtherModel);
}

/// The first kind is of the model, and a second one must not bring in another unseen.
#[test]
fn a_kind_with_other_states_is_of_another_model() {
    let genuine: Value = ALL_GAPS.parse().unwrap();
    let first = tstar::check::judge(ALL_GAPS, None).unwrap().outcome.unwrap().model().clone();
    let renamed: Value = genuine["kinds"][1].to_string().replace("\"V\"", "\"W\"").parse().unwrap();
    let mixed = with(ALL_GAPS, json!({ "/kinds": [genuine["kinds"][0], renamed] }));
    check_plan(&mixed, None).unwrap();
    assert_eq!(check_plan(&mixed, Some(&first)).err().map(|error| error.fault), Some(OtherModel));
}

#[test]
fn no_forgery_with_a_false_claim_is_accepted() {
    let faults = [BoundNotShown, BetterGap, UnsuitableProof, InvalidModel];
    let coverage = for_all(50, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let Some((portfolio, certificate)) = certified(dice) else { return };
        let mut seen = Vec::new();
        for _ in 0..10 {
            let forged = forged(&certificate, &portfolio, dice);
            let fault = check_plan(&forged.to_string(), None).err().map(|error| error.fault);
            assert_ne!(fault, Some(NotACertificate), "{forged}");
            if fault.is_none() {
                confirm(&forged);
            }
            seen.push(fault);
        }
        coverage.count("another true claim", seen.contains(&None));
        for fault in faults {
            coverage.count(&format!("{fault:?}"), seen.contains(&Some(fault)));
        }
    });
    coverage.require("another true claim", 40);
    faults.iter().for_each(|fault| coverage.require(&format!("{fault:?}"), 5));
}
