use serde_json::json;

use crate::support::{Scratch, assert_refused, json, tstar};

#[test]
fn the_answer_comes_first_and_a_built_in_is_called_an_illustration() {
    let run = tstar("solve paper:p1");
    assert!(run.out.starts_with("Inspect in period 31."), "{}", run.out);
    assert!(run.err.contains("illustration"));
}

#[test]
fn json_has_exact_numbers_as_strings() {
    let answer = json("solve tests/models/tie.toml", 0);
    let fields = ["period", "value", "score", "one_step_period"].map(|field| answer[field].clone());
    assert_eq!(fields, [json!(1), json!("1"), json!("0"), json!(1)]);
    assert_eq!(json("solve paper:p3", 0)["period"], "never");
}

#[test]
fn options_change_the_model() {
    for (options, period) in
        [("--no-closure", 27), ("--penalty D=18", 16), ("--horizon 12", 12), ("--start O", 1)]
    {
        assert_eq!(json(&format!("solve paper:p1 {options}"), 0)["period"], period, "{options}");
    }
}

#[test]
fn init_prints_the_first_model_of_the_paper() {
    let scratch = Scratch::new();
    let file = scratch.write("model.toml", tstar("init").out);
    assert_eq!(tstar(&format!("solve {file}")).out, tstar("solve paper:p1").out);
}

#[test]
fn normalizing_is_asked_for_and_announced() {
    let scratch = Scratch::new();
    let file = scratch.write("counts.toml", "transitions.N = { N = 9, D = 1 }\npenalties.D = 4");
    assert_refused(&format!("solve {file}"), "counts.toml:1:13: row `N` sums to 10, not 1");
    assert!(tstar(&format!("solve {file} --normalize")).err.contains("divided by its sum"));
    assert_eq!(json(&format!("solve {file} --normalize"), 0)["value"], "6");
}

#[test]
fn it_says_what_the_one_step_rule_loses() {
    let scratch = Scratch::new();
    let cheap = scratch.write(
        "cheap.toml",
        include_str!("../models/theorem-4-witness.toml").replace("= 6", "= 2"),
    );
    assert!(
        tstar(&format!("solve {cheap}"))
            .out
            .contains("not optimal here: it inspects in period 1, and loses 3.25")
    );
}

#[test]
fn undecided_exits_3_with_the_best_so_far_and_no_value() {
    let answer = json("solve paper:p1 --max-periods 10", 3);
    assert_eq!((&answer["period"], &answer["value"]), (&json!("undecided"), &json!(null)));
    assert_eq!(answer["best_so_far"]["period"], 10);
}

#[test]
fn bad_usage_exits_2_with_the_cause() {
    assert_refused("solve paper:p4", "paper:p1, paper:p2, paper:p3");
    assert_refused("solve missing.toml", "missing.toml: cannot be read");
    assert_refused("solve paper:p1 --penalty d=3", "did you mean `D`?");
    assert_refused(
        "solve paper:p1 --penalty D=-3",
        "with --penalty, the penalty of `D` is negative",
    );
    assert_refused("solve paper:p1 --penalty D", "as in D=14");
    assert_refused("solve paper:p1 --start D", "not a state");
    assert_refused("solve paper:p1 --horizon 1000000000000", "from 1 to 100000");
}

#[test]
fn models_with_recovery_have_their_expected_answers() {
    for (name, value) in [("never", "14.419675"), ("two-blocks", "17.824065"), ("periodic", "0.7,")]
    {
        let run = tstar(&format!("solve tests/solver/{name}-undecided.toml"));
        assert!(
            run.code == 0 && run.out.starts_with("Never inspect") && run.out.contains(value),
            "{}",
            run.out
        );
    }
}
