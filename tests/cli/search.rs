use crate::support::{Scratch, assert_refused, json, tstar};

#[test]
fn a_counterexample_is_written_as_a_model_that_the_audit_refutes() {
    let scratch = Scratch::new();
    let file = scratch.path("witness.toml");
    assert_eq!(json(&format!("search theorem-4 -o {file}"), 1)["found"], true);
    assert!(std::fs::read_to_string(&file).unwrap().contains("horizon = "));
    assert_eq!(json(&format!("audit {file}"), 1)["statements"]["theorem-4"]["verdict"], "refuted");
}

#[test]
fn finding_none_exits_0_says_how_many_counted_and_writes_nothing() {
    let scratch = Scratch::new();
    let file = scratch.write("kept.toml", "kept");
    let run = tstar(&format!("search theorem-2 --cases 50 -o {file}"));
    assert!(run.code == 0 && run.out.contains("in 50 cases, of which"), "{}", run.out);
    assert_eq!(std::fs::read_to_string(file).unwrap(), "kept");
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    let result =
        |options: &str| json(&format!("search lemma-2 --drop closure-rising {options}"), 1);
    assert!(
        ["--threads 2", "--threads 7"]
            .iter()
            .all(|threads| result(threads) == result("--threads 1"))
    );
    assert_ne!(result("--seed 1"), result("--seed 2"));
}

#[test]
fn unknown_names_exit_2_with_the_valid_ones() {
    assert_refused("search theorem-5", "theorem-1, lemma-1, theorem-2");
    assert_refused("search theorem-2 --drop rising", "no-recovery, events-rising");
    assert_refused("search theorem-2 --drop alpha-bound", "it assumes events-rising");
    assert_refused("search theorem-2 --states 9", "within 1 to 8");
    assert_refused("search theorem-2 --cases 0", "at least one case");
}
