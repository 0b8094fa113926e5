use serde_json::json;

use crate::support::{Scratch, assert_refused, json, tstar};

const PRINTED: &str = "examples/claims/paper/theorem-4.toml";
const CORRECTED: &str = "examples/claims/paper/theorem-4-corrected.toml";

#[test]
fn a_counterexample_is_written_as_a_model_that_refutes_the_claim() {
    let scratch = Scratch::new();
    let file = scratch.path("witness.toml");
    let searched = json(&format!("search {PRINTED} -o {file}"), 1);
    let finding = json(&format!("audit {file} --claim {PRINTED}"), 1);
    assert_eq!(
        (&finding["verdict"], &finding["witness"]),
        (&json!("refuted"), &searched["witness"])
    );

    let finding = json(&format!("audit {file} --claim {CORRECTED}"), 0);
    assert_eq!(finding["verdict"], "inapplicable");
    assert_eq!(finding["failed_hypotheses"], json!(["alpha-bound-shifted"]));
}

#[test]
fn the_json_has_every_field_that_the_search_of_a_statement_gives() {
    let built_in = json("search theorem-4", 1);
    let own = json(&format!("search {PRINTED}"), 1);
    for (built_in, own) in [(&built_in, &own), (&built_in["witness"], &own["witness"])] {
        for key in built_in.as_object().unwrap().keys() {
            assert!(!own[key].is_null(), "{key}");
        }
    }
}

#[test]
fn each_verdict_has_its_sentence_and_its_exit_code() {
    let cases = [
        ("for t: score(t + 1) <= score(t)", 0, "The claim holds (to period 120)."),
        ("for t: score(t) > 0", 1, "at t = 31, score(t) ≈ -0.003324 is below 0."),
        ("for t: score(t) / 0 > 0", 0, "The claim is vacuous"),
        ("exists t: score(t) > 5", 3, "The claim is undecided."),
    ];
    for (formula, code, expected) in cases {
        let scratch = Scratch::new();
        let file = scratch.write("claim.toml", format!("claim = '{formula}'"));
        let run = tstar(&format!("audit paper:p1 --claim {file}"));
        assert!(run.code == code && run.out.contains(expected), "{formula}: {}", run.out);
    }
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    let result = |options: &str| json(&format!("search {CORRECTED} --cases 100 {options}"), 0);
    assert_eq!(result("--threads 1"), result("--threads 7"));
    assert_ne!(result("--seed 1"), result("--seed 2"));
    let found = |threads| json(&format!("search {PRINTED} --threads {threads}"), 1);
    assert_eq!(found(1), found(2));
}

#[test]
fn finding_none_on_a_grid_says_of_which_models_the_claim_is_proved() {
    let run =
        tstar(&format!("search {CORRECTED} --exhaustive --states 1 --grid 2 --penalties 0,1"));
    // 3 rows, 3 chances of closure, and 2 × 2 penalties.
    let expected = "among all 36 models\nwith 1 state, 1 event, a horizon of 4, \
                    penalties in {0, 1} and chances in steps of 1/2.";
    assert!(run.code == 0 && run.out.contains(expected), "{}", run.out);
}

#[test]
fn mistakes_exit_2_with_a_remedy() {
    assert_refused(&format!("search {PRINTED} --drop alpha"), "`alpha-bound`");
    assert_refused(&format!("search {PRINTED} --exhaustive --states 4"), "take fewer states");
    assert_refused("search theorem-4 --exhaustive", "need a claim file");
    assert_refused(&format!("audit {PRINTED}"), "--claim FILE");
    let scratch = Scratch::new();
    let own = scratch.write("claim.toml", "claim = '1 = 2'");
    assert_refused(&format!("search {own} -o {own}"), "would replace this input");
    assert_refused("search missing.toml", "missing.toml");
    assert_refused("search tests/models/tie.toml", "is a model, not a claim");
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let manual = include_str!("../../docs/claims.md");
    let shown: Vec<_> = manual.split("```console\n$ tstar ").skip(1).collect();
    assert_eq!(shown.len(), 4);
    for block in shown {
        let (arguments, rest) = block.split_once('\n').unwrap();
        assert_eq!(tstar(arguments).out, rest.split_once("```").unwrap().0, "{arguments}");
    }
}
