//! A plan's table, and the numbers on visits that a facility may have of its own.

use serde_json::Value;

use crate::support::{Scratch, assert_refused, json};

const MODEL: &str = "--model examples/repeating.toml --as-of 2026-07-01";

/// The arguments that plan for a table with room for every visit.
fn plan(scratch: &Scratch, table: &str) -> String {
    format!("plan {} {MODEL} --capacity 10 --runs 0", scratch.write("table.csv", table))
}

/// The sentences in one list of an answer, a line each.
pub fn lines(answer: &Value, list: &str) -> String {
    let sentences = answer[list].as_array().unwrap().iter();
    sentences.map(|sentence| format!("{}\n", sentence.as_str().unwrap())).collect()
}

#[track_caller]
pub fn facility<'a>(answer: &'a Value, name: &str) -> &'a Value {
    let mut facilities = answer["facilities"].as_array().unwrap().iter();
    facilities.find(|site| site["facility"] == name).expect(name)
}

#[test]
fn a_column_does_what_the_option_for_its_key_does() {
    let scratch = Scratch::new();
    let cases = [
        ("cost", "7.5", "--cost 7.5"),
        ("inspection.cost", "1/3", "--cost 1/3"),
        ("harm.OAI", "4", "--harm OAI=4"),
        ("VAI Harm", "0.5", "--harm VAI=0.5"),
        ("min_gap", "20", "--min-gap 20"),
        ("Max Gap", "5", "--max-gap 5"),
        ("penalty_failure", "30", "--penalty failure=30"),
        // The facility is past this horizon, which still limits its later gaps.
        ("horizon", "5", "--max-gap 4"),
    ];
    let plain = "facility,state,elapsed\na,VAI,9\n";
    let usual = json(&plan(&scratch, plain), 0);
    for (heading, cell, option) in cases {
        let expected = json(&format!("{} {option}", plan(&scratch, plain)), 0);
        assert_ne!(expected["bound"], usual["bound"], "{option}");
        for (cell, expected) in [(cell, &expected), ("", &usual)] {
            let table = format!("facility,state,elapsed,{heading}\na,VAI,9,{cell}\n");
            let own = json(&plan(&scratch, &table), 0);
            assert_eq!(own["bound"], expected["bound"], "{table}");
            assert_eq!(own["facilities"], expected["facilities"], "{table}");
            assert!(lines(&own, "notes").contains(&format!("own numbers from `{heading}`")));
        }
    }
}

#[test]
fn facilities_with_the_same_numbers_are_of_one_kind() {
    let scratch = Scratch::new();
    let table = "facility,state,elapsed,cost,effort,max_gap\n\
                 a,NAI,1,,,\nb,OAI,7,2.0,1,60\nc,NAI,1,,2.5,\nd,VAI,4,,,10\ne,NAI,2,2,5/2,\n";
    let path = scratch.path("bound.json");
    let answer = json(&format!("{} --certificate {path}", plan(&scratch, table)), 0);
    let efforts = ["a", "c", "e"].map(|name| facility(&answer, name)["effort"].as_f64().unwrap());
    assert_eq!(efforts, [1.0, 2.5, 2.5]);
    assert_eq!(facility(&answer, "d")["deadline"], 6);
    let certificate: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(certificate["kinds"].as_array().unwrap().len(), 3);
}

#[test]
fn a_bad_number_is_refused_at_its_line() {
    let scratch = Scratch::new();
    let cases = [
        ("cost", "-1", "in the column `cost`, `-1` is negative"),
        ("harm_OAI", "-0.5", "in the column `harm_OAI`, `-0.5` is negative"),
        ("cost", "high", "in the column `cost`, `high` is not a number"),
        ("effort", "0", "in the column `effort`, `0` is not above 0"),
        ("effort", "-2", "in the column `effort`, `-2` is not above 0"),
        ("min_gap", "2.5", "in the column `min_gap`, `2.5` is not a whole number from 1 to 99999"),
        ("max_gap", "0", "in the column `max_gap`, `0` is not a whole"),
        ("max_gap", "100000", "in the column `max_gap`, `100000` is not a whole"),
        ("min_gap", "61", "this facility's `min_gap` is 61, which is above its `max_gap` of 60"),
        ("max_gap", "2", "this facility's `min_gap` is 3, which is above its `max_gap` of 2"),
    ];
    for (heading, cell, cause) in cases {
        let table = format!("facility,state,elapsed,{heading}\na,NAI,1,\nb,NAI,1,{cell}\n");
        assert_refused(&plan(&scratch, &table), &format!("table.csv:3: {cause}"));
    }
}

#[test]
fn doubtful_headings_and_rows_are_told_of() {
    let scratch = Scratch::new();
    let with = |headings: &str| {
        plan(&scratch, &format!("facility,state,elapsed,{headings}\na,NAI,1,1,1\n"))
    };
    assert_refused(&with("cost,Visit Cost"), "the cost of a visit is given twice");
    assert_refused(&with("harm.OIA,x"), "did you mean `harm.OAI`?");
    assert!(
        lines(&json(&with("efort,harm"), 0), "warnings").contains("ignored `efort` and `harm`")
    );
    assert_eq!(lines(&json(&with("farm,post"), 0), "warnings"), "");
    let twice = "facility,state,elapsed,effort\na,NAI,1,1\na,NAI,1,2\n";
    assert_refused(&plan(&scratch, twice), "for the same inspection, with other numbers");
    let older = "facility,state,elapsed,effort\na,NAI,1,\na,NAI,5,2\n";
    assert!(lines(&json(&plan(&scratch, older), 0), "warnings").contains("blank under `effort`"));
}

#[test]
fn rank_leaves_the_columns_unread_and_says_so() {
    let scratch = Scratch::new();
    let rank = |table| json(&format!("rank {} --model paper:p1", scratch.write("t.csv", table)), 0);
    let plain = rank("facility,state,elapsed\na,N,1\n");
    let junk = rank("facility,state,elapsed,cost,effort,harm.X,Cost\na,N,1,high,-1,?,\n");
    assert_eq!(junk["facilities"], plain["facilities"]);
    assert!(lines(&junk, "warnings").contains("own `cost`, `effort` and `Cost` went unread"));
}

#[test]
fn rank_points_to_plan_if_most_of_many_are_due() {
    let scratch = Scratch::new();
    // In this model a facility in O is due at once, and one just seen in N is not.
    for (due, others, points) in [(19, 17, true), (18, 18, false), (35, 0, false)] {
        let states = std::iter::repeat_n("O", due).chain(std::iter::repeat_n("N", others));
        let rows: String =
            states.zip(0..).map(|(state, at)| format!("f{at},{state},0\n")).collect();
        let table = scratch.write("t.csv", format!("facility,state,elapsed\n{rows}"));
        let answer = json(&format!("rank {table} --model paper:p1 --budget 1"), 0);
        assert_eq!(lines(&answer, "notes").contains("`plan` spreads"), points, "{due}");
        assert_eq!(lines(&answer, "warnings"), "");
    }
}
