use crate::support::{json, tstar};

#[test]
fn json_lists_seven_hypotheses_and_twelve_statements() {
    let report = json("audit paper:p1 --horizon 12", 0);
    let hypotheses = report["hypotheses"].as_object().unwrap();
    let statements = report["statements"].as_object().unwrap();
    assert_eq!((hypotheses.len(), statements.len()), (7, 12));
    assert!(
        hypotheses.values().all(|found| found["holds"] == true && found["first_failure"].is_null())
    );
    assert!(statements.values().all(|found| found["verdict"] == "holds"
        && found["scope"] == 12
        && found["witness"].is_null()));
}

#[test]
fn a_refutation_exits_1_with_its_witness_and_is_fair_to_the_authors() {
    let command = "audit tests/models/theorem-4-witness.toml --horizon 6";
    let report = json(command, 1);
    let witness = &report["statements"]["theorem-4"]["witness"];
    assert!(
        witness["period"] == 2 && witness["left"] == "-68/25" && witness["right"] == "-303/125"
    );
    assert_eq!(report["statements"]["theorem-4-corrected"]["verdict"], "inapplicable");
    let text = tstar(command).out;
    assert!(
        text.starts_with("This model refutes lemma-2, theorem-4, corollary-3.")
            && text.contains("numerical results stand")
    );
}

#[test]
fn it_says_whether_an_inapplicable_conclusion_held_anyway() {
    let text = tstar("audit tests/models/recovery.toml --horizon 4").out;
    assert!(text.contains("inapplicable: its conclusion holds anyway"), "{text}");
}
