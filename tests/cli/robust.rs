use serde_json::json;

use crate::support::{Scratch, assert_refused, json, tstar};

/// One wait gains 1 − (d + 1) p, which is from −1.2 to 0.55.
const ROUGH: &str = "horizon = 2
transitions.N = { N = 0.9, D = 0.1 }
penalties.D = 9
[intervals]
transitions.N.D = [0.05, 0.2]
penalties.D = [8, 10]
";

#[test]
fn the_answer_is_a_sentence_with_the_share_and_the_costliest_interval() {
    let scratch = Scratch::new();
    let run = tstar(&format!("robust {}", scratch.write("rough.toml", ROUGH)));
    let expected = "Inspect in period 1. Whatever the truth within the intervals, \
                    that loses at most 0.55, which is 55% of its value of 1.\n";
    assert!(run.code == 0 && run.out.starts_with(expected), "{}", run.out);
    assert!(run.out.contains("The interval of transitions.N.D costs most"));
}

#[test]
fn a_judged_period_comes_with_a_certificate_and_its_worst_model() {
    let scratch = Scratch::new();
    let model = scratch.write("rough.toml", ROUGH);
    let proof = scratch.path("proof.json");
    let worst = scratch.path("worst.toml");
    let answer = json(&format!("robust {model} --period 2 --certificate {proof} -o {worst}"), 0);
    assert_eq!((&answer["period"], &answer["regret"]), (&json!(2), &json!("6/5")));
    assert_eq!((&answer["own_period"], &answer["own_regret"]), (&json!(1), &json!("11/20")));
    assert_eq!(
        answer["fixed"],
        json!({ "optimum": 1, "regret": "6/5", "earliest": 1, "latest": 2 })
    );
    assert_eq!(json(&format!("values {worst} --at 2"), 0)["values"], json!(["-1/5"]));
    assert_eq!(json(&format!("check {proof} --model {model}"), 0)["regret"], "6/5");
    let forged = std::fs::read_to_string(&proof).unwrap().replace("6/5", "1");
    let run = tstar(&format!("check {}", scratch.write("forged.json", forged)));
    assert!(
        run.code == 1 && run.out.contains("= 1.2 is above the claimed regret = 1"),
        "{}",
        run.out
    );
}

#[test]
fn what_has_no_bound_is_refused_with_a_remedy() {
    assert_refused("robust paper:p1 --within 100%", "give a horizon with --horizon");
    assert_refused("robust paper:p1 --within 5", "write 5%");
    assert_refused("robust paper:p1 --within 1% --horizon 9 --period 10", "from 1 to 9");
    let scratch = Scratch::new();
    let reversed = scratch.write("reversed.toml", ROUGH.replace("[8, 10]", "[10, 8]"));
    assert_refused(&format!("robust {reversed}"), "reversed.toml:6:");
}

#[test]
fn intervals_that_are_missing_or_cannot_move_get_a_warning() {
    assert!(tstar("robust paper:p1").err.contains("warning: the model has no intervals"));
    let stuck = "transitions.N = { D = 0.5, C = 0.5 }\npenalties = { D = 9, C = 1 }
                 intervals.transitions.N.D = [0.4, 0.6]";
    let scratch = Scratch::new();
    let run = tstar(&format!("robust {}", scratch.write("stuck.toml", stuck)));
    assert!(run.err.contains("transitions.N.D") && run.err.contains("cannot move"), "{}", run.err);
}

#[test]
fn solve_gives_the_run_near_the_optimum_only_when_asked() {
    assert!(json("solve paper:p1", 0).get("near").is_none());
    assert_eq!(json("solve paper:p1 --near 0", 0)["near"], json!({ "first": 31, "last": 31 }));
    assert_eq!(json("solve paper:p1 --near 1%", 0)["near"]["last"], "never");
}

#[test]
fn the_report_draws_the_regret_only_if_there_are_intervals() {
    let figures = |options| {
        let page = tstar(&format!("report paper:p1 {options} -o -")).out;
        (page.matches("<svg").count(), page.contains("only known roughly"))
    };
    assert_eq!([figures(""), figures("--within 5%")], [(5, false), (6, true)]);
}
