//! `tstar fit`

use std::fs::read_to_string;

use itertools::Itertools;

use crate::support::{Scratch, assert_refused, json, tstar};

const EXPORT: &str = "examples/history.csv";
const COUNTS: &str = "from,to,gap,count\nN,N,1,90\nN,V,1,10\nV,V,1,30\nV,D,1,10\nV,*,2,1";

#[test]
fn an_export_and_the_chances_of_events_give_a_certified_period_and_a_schedule() {
    let scratch = Scratch::new();
    let [moves, site, proof] =
        ["moves.toml", "site.toml", "proof.json"].map(|name| scratch.path(name));
    let first = json(&format!("fit {EXPORT} -o {moves}"), 0);
    assert!(first["period"].is_null() && first["period_high"].is_null());
    assert!(first["warnings"][0].as_str().unwrap().contains("must come from elsewhere"));

    let with_event = |line: &str| match line.split_once(" = {") {
        Some(("VAI", _)) => line.replace(" }", ", D = 0.01 }"),
        Some(("OAI", _)) => line.replace(" }", ", D = 0.05 }"),
        _ => line.to_owned(),
    };
    let completed = read_to_string(&moves).unwrap().lines().map(with_event).join("\n");
    scratch.write("moves.toml", completed + "\n[penalties]\nD = 100");
    assert_refused(&format!("solve {moves}"), "fit again with this file as --model");
    let fit = json(&format!("fit {EXPORT} --model {moves} -o {site} --resamples 50"), 0);
    assert_eq!(fit["transitions"]["OAI"]["D"]["estimate"], 0.05);
    assert!(fit["period_low"].as_u64().unwrap() < fit["period"].as_u64().unwrap());

    assert_eq!(json(&format!("solve {site} --certificate {proof}"), 0)["period"], fit["period"]);
    assert_eq!(json(&format!("check {proof} --model {site}"), 0)["valid"], true);
    let schedule = json(&format!("rank {EXPORT} --model {site} --as-of 2026-07-01"), 0);
    assert_eq!(schedule["facilities"].as_array().unwrap().len(), 240);
    assert_eq!(schedule["facilities"][0]["state"], "OAI");
}

#[test]
fn the_text_has_the_answer_the_intervals_and_the_counts() {
    let scratch = Scratch::new();
    let counts = scratch.write("counts.csv", COUNTS);
    let page = scratch.path("fit.html");
    let run = tstar(&format!("fit {counts} --penalty D=9 --horizon 1 --report {page}"));
    let lines = run.out.lines().map(|line| line.split_whitespace().join(" ")).collect_vec();
    assert_eq!(lines[0], "By the fitted model, inspect in period 1.");
    assert!(lines[1].contains("95% interval is 1 to 1, from 1000 resamples"));
    assert!(lines.iter().any(|line| line.starts_with("N V 0.100000 0.05")));
    assert!(lines.contains(&"N 1 90 (90.0) 10 (10.0) 0 (0.0)".to_owned()), "{}", run.out);
    assert_eq!(read_to_string(page).unwrap().matches("<svg").count(), 3);
}

#[test]
fn nothing_is_written_over_an_input_or_for_a_bad_one() {
    let scratch = Scratch::new();
    let counts = scratch.write("counts.csv", COUNTS);
    let out = scratch.path("out");
    assert_refused(&format!("fit {counts} --penalty D=9 -o {counts}"), "would replace this input");
    assert_refused(&format!("fit {counts} -o {out} --report {out}"), "the same file");
    assert_refused(&format!("fit {counts} -o {out}"), "counts.csv:5:");
    assert!(read_to_string(out).is_err());
}

#[test]
fn rank_does_not_take_a_period_s_number_for_the_time_elapsed() {
    let scratch = Scratch::new();
    let visits = scratch.write("visits.csv", "facility,period,state\na,3,N");
    assert_refused(&format!("rank {visits} --model paper:p1"), "visits.csv:1:");
}

#[test]
fn a_fitted_model_is_ranked_and_refitted_in_its_own_periods() {
    let scratch = Scratch::new();
    let model = scratch.path("quarterly.toml");
    tstar(&format!("fit examples/history.csv --period quarter -o {model}"));
    let table = scratch.write("sites.csv", "facility,state,date\na,NAI,2025-01-01\n");
    let rank = format!("rank {table} --model {model} --as-of 2026-01-01");
    for (options, elapsed, warnings) in
        [("", 4, 0), ("--period quarter", 4, 0), ("--period month", 12, 1)]
    {
        let ranked = json(&format!("{rank} {options}"), 0);
        assert_eq!(ranked["facilities"][0]["elapsed"], elapsed);
        assert_eq!(ranked["warnings"].as_array().unwrap().len(), warnings, "{ranked}");
    }
    let refit = format!("fit examples/history.csv --model {model}");
    assert!(tstar(&refit).out.contains("A period is 3 months."));
    assert!(
        tstar(&format!("{refit} --period year")).err.contains("of 3 months, and not 12 months")
    );
    let unread = scratch.write("soon.toml", "period_length = \"soon\"\n[transitions]\nN.N = 1");
    assert_refused(&format!("solve {unread}"), "soon.toml:1:1: `period_length` is not a length");
}

#[test]
fn a_last_day_for_a_history_with_no_dates_is_warned_of() {
    let scratch = Scratch::new();
    let counts = scratch.write("counts.csv", "from,to,gap,count\nN,N,1,3\nN,D,1,1\n");
    let run = tstar(&format!("fit {counts} --penalty D=1 --resamples 0 --as-of 2020-01-01"));
    assert!(run.err.contains("warning: --as-of left nothing out"), "{}", run.err);
}
