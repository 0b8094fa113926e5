//! The claims in examples/claims are as true or as false as they say.

use itertools::Itertools;
use proptest::prop_oneof;
use tstar::audit::{Hypothesis, Scope, Statement, audit};
use tstar::claim::Verdict;

use crate::support::generate::{any_model, events_rising, shifted_bound_met};
use crate::support::{fixture, for_all, statement, with_horizon};
use crate::{example, search};

#[test]
fn each_statement_on_plans_gets_the_verdict_of_the_built_in_audit() {
    let on_plans = Statement::ALL.iter().filter(|own| own.hypotheses() != [Hypothesis::NoRecovery]);
    let claims = on_plans.map(|&own| (own, example(&format!("paper/{own}")))).collect_vec();
    assert_eq!(claims.len(), 10);
    let refuting = proptest::strategy::Just(with_horizon(&fixture("theorem-4-witness"), 6));
    let models = prop_oneof![
        30 => any_model(true), 9 => events_rising(), 10 => shifted_bound_met(), 1 => refuting
    ];
    let coverage = for_all(1_000, models, |model, coverage| {
        let report = audit(&model);
        let open = model.without_closure();
        for (own, claim) in &claims {
            let expected = statement(&report, *own);
            let finding = claim.audit(if own.has_closure() { &model } else { &open });
            assert_eq!(finding.witness.is_some(), expected.witness.is_some(), "{own}: {finding}");
            assert!(!finding.rests_on_skipping, "{own}");
            // The audit says of a model too short for any comparison that the statement holds.
            let is_too_short = finding.verdict == Verdict::Vacuous;
            assert!(!is_too_short || finding.scope <= Scope::Through(2), "{own}: {finding}");
            let verdict = if is_too_short { Verdict::Holds } else { finding.verdict };
            assert_eq!(format!("{verdict:?}"), format!("{:?}", expected.verdict), "{own}");
            if *own == Statement::Theorem4 {
                for kind in [Verdict::Holds, Verdict::Refuted, Verdict::Inapplicable] {
                    coverage.count(&format!("{kind:?}"), finding.verdict == kind);
                }
            }
            coverage.count(&own.to_string(), finding.witness.is_some());
        }
    });
    coverage.require("Holds", 20);
    coverage.require("Inapplicable", 20);
    coverage.require("Refuted", 1);
    claims.iter().for_each(|(own, _)| coverage.require(&own.to_string(), 2));
}

#[test]
fn the_search_bears_out_the_first_word_of_each_example() {
    let mut count = 0;
    for folder in ["paper", "weaker", "matrices"] {
        let path = format!("{}/examples/claims/{folder}", env!("CARGO_MANIFEST_DIR"));
        for entry in std::fs::read_dir(path).unwrap() {
            let path = entry.unwrap().path();
            let name = format!("{folder}/{}", path.file_stem().unwrap().display());
            let is_false = std::fs::read_to_string(&path).unwrap().starts_with("# False");
            let cases = if is_false { 10_000 } else { 100 };
            let searched = search(&example(&name), |request| request.cases = cases);
            assert_eq!(searched.is_refuted(), is_false, "{name}: {searched}");
            assert!(is_false || searched.eligible > cases / 2, "{name}: {searched}");
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
#[ignore = "it takes minutes"]
fn long_campaign_the_corrected_theorem_4_survives_100_000_eligible_cases() {
    let searched = search(&example("paper/theorem-4-corrected"), |request| request.cases = 110_000);
    assert!(!searched.is_refuted() && searched.eligible >= 100_000, "{searched}");
}
