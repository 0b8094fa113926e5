use itertools::Itertools;
use serde_json::json;

use crate::support::{Scratch, assert_refused, json, tstar};

const EXAMPLE: &str = "rank examples/inspections.csv --model paper:p1 --as-of 2026-01-15";

#[test]
fn the_manual_shows_what_the_example_prints() {
    let run = tstar(EXAMPLE);
    let manual = include_str!("../../docs/portfolios.md");
    assert!(manual.contains(EXAMPLE) && manual.contains(&run.out), "{}", run.out);
    for note in
        ["model paper:p1", "illustration", "read 8 rows", "merged 2", "1 of other project areas"]
    {
        assert!(run.err.contains(note), "{}", run.err);
    }
    assert!(!run.err.contains("fell back"));
    assert!(tstar(&format!("{EXAMPLE} --verbose")).err.contains("0 of 5 facilities fell back"));
}

#[test]
fn a_clean_site_falls_due_in_the_period_that_the_paper_gives() {
    // Period 31 is 30 months on from 14 March 2025, and 10 have passed.
    let site = &json(EXAMPLE, 0)["facilities"][3];
    let fields = ["rank", "facility", "state", "elapsed", "due_in", "due_date"]
        .map(|field| site[field].clone());
    assert_eq!(json!(fields), json!([4, "0000000101", "N", 10, 20, "2027-09-14"]));
    assert_eq!(
        json(&format!("{EXAMPLE} --budget 2"), 0)["facilities"].as_array().unwrap().len(),
        2
    );
    assert_eq!(
        json(&format!("{EXAMPLE} --project-area all --period year"), 0)["facilities"]
            .as_array()
            .unwrap()
            .len(),
        6
    );
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text() {
    let scratch = Scratch::new();
    let file =
        scratch.write("sites.csv", "facility,state,elapsed\n=1+1,O,0\n\"a \"\"b\"\", c\",N,0\n");
    let run = tstar(&format!("rank {file} --model paper:p1 --no-closure --penalty D=5 --csv"));
    assert_eq!(
        run.out,
        "rank,facility,state,elapsed,score,due_in\n1,'=1+1,O,0,-0.5,0\n2,\"a \"\"b\"\", c\",N,0,1,never\n"
    );
}

#[test]
fn the_result_does_not_depend_on_the_threads_or_the_method() {
    let scratch = Scratch::new();
    let rows = (0..40_000)
        .map(|at| format!("site {at},{},{},{}", ["N", "V", "O"][at % 3], at % 37, 10 + at % 11))
        .join("\n");
    let file = scratch.write("sites.csv", format!("facility,state,elapsed,penalties.D\n{rows}"));
    let result =
        |options: &str| tstar(&format!("rank {file} --model paper:p1 --csv {options}")).out;
    let alone = result("--threads 1");
    assert!(
        alone.lines().count() == 40_001
            && result("--threads 2") == alone
            && result("--threads 7") == alone
    );
    let without_scores = |text: &str| {
        text.lines()
            .map(|line| {
                line.split(',')
                    .enumerate()
                    .filter(|(at, _)| *at != 4)
                    .map(|(_, cell)| cell)
                    .join(",")
            })
            .collect_vec()
    };
    assert!(without_scores(&result("--exact")) == without_scores(&alone));
}

#[test]
fn bad_usage_exits_2_with_the_cause() {
    assert_refused(&format!("{EXAMPLE} --start V"), "no meaning here");
    assert_refused(
        &format!("{EXAMPLE} --state-column Clasification"),
        "did you mean `Classification`?",
    );
    assert_refused("rank examples/inspections.csv --model paper:p1 --as-of 2026-02-30", "--as-of");
    assert_refused(
        "rank examples/inspections.csv --model paper:p1 --as-of 2001-01-01",
        "later than 2001-01-01",
    );
}

#[test]
fn long_numbers_and_long_gaps_are_ranked_by_either_method() {
    for method in ["", "--exact"] {
        let rank = |table: &str, model: &str| {
            json(
                &format!(
                    "rank tests/solver/{table}.csv --model tests/solver/{model}.toml {method}"
                ),
                0,
            )
        };
        assert_eq!(rank("one", "horizon-rising")["facilities"][0]["due_in"], 99_996);
        assert_eq!(rank("rank-refused", "rank-refused")["facilities"].as_array().unwrap().len(), 4);
    }
}
