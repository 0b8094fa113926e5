use serde_json::json;

use crate::support::{assert_refused, json, tstar};

#[test]
fn compare_lists_the_paper_s_rules_and_periods() {
    let found = json("compare paper:p1", 0);
    let rules: Vec<_> = found["rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| json!([rule["rule"], rule["period"]]))
        .collect();
    let expected = json!([
        ["optimal", 27],
        ["optimal-with-closure", 31],
        ["expected-time", 19],
        ["24", 24],
        ["60", 60],
        ["120", 120],
        ["never", "never"]
    ]);
    assert_eq!(json!(rules), expected);
    assert_eq!(
        [&found["end_time"]["mean"], &found["rules"][6]["value"], &found["rules"][6]["caught"]],
        ["145/7", "167/20", "0"]
    );
    assert_eq!([&found["end_time"]["median"], &found["latest_to_catch"][0]["period"]], [18, 17]);
}

#[test]
fn a_simulation_depends_on_its_seed_and_not_on_the_threads() {
    for noise in ["--runs 70000", "--runs 9000 --noise 0.02"] {
        let result = |options: &str| json(&format!("simulate paper:p1 {noise} {options}"), 0);
        assert!(
            ["--threads 2", "--threads 7"]
                .iter()
                .all(|threads| result(threads) == result("--threads 1"))
        );
        assert_ne!(result("--seed 1")["rules"], result("--seed 2")["rules"]);
    }
}

#[test]
fn sensitivity_says_when_no_penalty_makes_a_period_optimal() {
    let found = json(
        "sensitivity tests/models/tie.toml --vary D --horizon 2 --period 1 --period 2 --period 3",
        0,
    );
    let expected = json!([{ "period": 1, "low": "9", "high": "inf" }, { "period": 2, "low": "0", "high": "9" }, { "period": 3, "low": null, "high": null }]);
    assert_eq!(found["ranges"], expected);
    // A wait gains 0.84 − 0.01 d − 0.15 c.
    let found = json(
        "sensitivity tests/models/tie.toml --vary D --vary C --highest D=100 --horizon 2 --period 2",
        0,
    );
    assert_eq!(found["regions"][0]["corners"], json!([["0", "0"], ["84", "0"], ["0", "28/5"]]));
    assert!(
        tstar("sensitivity paper:p1 --vary D --vary C --period 9")
            .out
            .contains("from (0, 0) to (60, 20)")
    );
}

#[test]
fn bad_usage_exits_2_with_the_cause() {
    assert_refused("simulate paper:p1 --runs 0", "0 runs");
    assert_refused("simulate paper:p1 --noise -0.1", "the noise is -0.1");
    assert_refused("simulate paper:p1 --noise nan", "the noise is NaN");
    assert_refused("simulate paper:p1 --penalty D=1e400", "too large to simulate");
    assert_refused("compare paper:p1 --rule 0", "period 0");
    assert_refused("compare paper:p1 --catch 90", "at most 1");
    assert_refused("sensitivity paper:p1 --vary X", "`X` is not an event");
    assert_refused("sensitivity paper:p1 --vary D --vary D", "two different events");
    assert_refused("export paper:p1 --to jani", "prism, pomdp");
}
