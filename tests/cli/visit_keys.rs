//! Every command uses a model's keys on repeated visits, or says that it does not.

use std::fs::read_to_string;

use itertools::Itertools;
use serde_json::Value;
use tstar::formats::parse_model;

use crate::support::{Scratch, assert_refused, json, tstar};

const MODEL: &str = "tests/models/repeating.toml";
const HISTORY: &str = "examples/history.csv";
const LEFT_OUT: &str = "leaves out the model's `cost`, `min_gap` and `max_gap`; `policy` uses them";
const HARM_ALONE: &str = "transitions = { N = { N = 0.9, V = 0.1 }, V.V = 1 }\nharm.V = 1";

fn warnings(answer: &Value) -> String {
    let warnings = answer["warnings"].as_array().into_iter().flatten();
    warnings.map(|warning| warning.as_str().unwrap()).join("\n")
}

#[test]
fn commands_on_one_inspection_warn_of_what_they_leave_out() {
    let scratch = Scratch::new();
    let prove = format!("prove -o {}", scratch.path("site.v"));
    let commands = [
        "solve",
        "values --periods 3",
        "compare",
        "simulate --runs 10",
        "sensitivity --vary failure",
        "robust --within 1%",
        "audit",
        "audit --claim examples/claims/paper/lemma-1.toml",
        &prove,
        "export --to prism",
        "export --to pomdp",
    ];
    for command in commands {
        let run = tstar(&format!("{command} {MODEL} --horizon 30 --json"));
        let answer = serde_json::from_str(&run.out).expect(&run.err);
        assert!(warnings(&answer).contains(LEFT_OUT), "{command}");
        assert_eq!(run.err.matches(LEFT_OUT).count(), 1, "{command}");
        assert!(run.err.contains("note: `after` plays no part"), "{command}");
    }
}

#[test]
fn the_answer_is_that_of_the_model_without_the_keys() {
    let mut changed = json("solve paper:p1 --harm O=1 --max-gap 5", 0);
    assert!(warnings(&changed).contains("the model's `harm` and `max_gap`;"));
    let plain = json("solve paper:p1", 0);
    for field in ["notes", "warnings"] {
        changed[field] = plain[field].clone();
    }
    assert_eq!(changed, plain);
}

#[test]
fn after_alone_needs_no_action() {
    let scratch = Scratch::new();
    let model = scratch.write("m.toml", tstar("init").out.replace("# after", "after"));
    let answer = json(&format!("solve {model}"), 0);
    assert_eq!(warnings(&answer), "");
    assert!(answer["notes"][0].as_str().unwrap().contains("`after` plays no part"));
}

#[test]
fn the_templates_commented_keys_are_valid() {
    let keys = ["cost", "after", "min_gap", "max_gap", "[harm]", "O ="];
    let uncomment = |text: String, key: &&str| text.replace(&format!("# {key}"), key);
    let model = parse_model(&keys.iter().fold(tstar("init").out, uncomment)).unwrap();
    assert_eq!((model.min_gap(), model.max_gap()), (3, Some(60)));
    assert_eq!(model.harm().iter().join(" "), "0 0 1");
}

#[test]
fn an_export_keeps_the_keys_or_holds_the_warning() {
    for language in ["prism", "pomdp"] {
        assert!(tstar(&format!("export {MODEL} --to {language}")).out.contains(LEFT_OUT));
    }
    let run = tstar(&format!("export {MODEL} --to toml"));
    assert_eq!(run.err, "");
    assert_eq!(
        parse_model(&run.out).unwrap(),
        parse_model(&read_to_string(MODEL).unwrap()).unwrap()
    );
}

#[test]
fn the_worst_fixed_model_keeps_the_keys() {
    let scratch = Scratch::new();
    let worst = scratch.path("worst.toml");
    json(&format!("robust {MODEL} --within 1% -o {worst}"), 0);
    assert!(read_to_string(worst).unwrap().contains("max_gap = 60\nafter.VAI"));
}

#[test]
fn rank_uses_after_and_warns_of_the_rest() {
    let scratch = Scratch::new();
    let sites = scratch.write("sites.csv", "facility,state,elapsed,after.OAI.NAI\na,OAI,0,1\n");
    let page = scratch.path("page.html");
    let schedule = json(&format!("rank {sites} --model {MODEL} -o {page}"), 0);
    // 0.2 × 1 + 0.5 × (0.99 − 1) + 0.3 × (0.95 − 5)
    assert_eq!(schedule["facilities"][0]["score"], -1.02);
    assert!(warnings(&schedule).contains(LEFT_OUT));
    assert!(warnings(&schedule).contains("ignored `after.OAI.NAI`"));
    assert!(read_to_string(page).unwrap().contains("for visits that repeat"));
}

#[test]
fn with_harm_alone_an_answer_says_that_it_sees_nothing_go_wrong() {
    let scratch = Scratch::new();
    let model = scratch.write("m.toml", HARM_ALONE);
    let sites = scratch.write("sites.csv", "facility,state,elapsed\na,N,4\nb,V,0\n");
    for command in [format!("solve {model}"), format!("rank {sites} --model {model}")] {
        let warnings = warnings(&json(&command, 0));
        assert!(warnings.contains("`harm`, so it sees nothing go wrong; `policy` uses it"));
        assert_eq!(warnings.lines().count(), 1);
    }
}

#[test]
fn a_fit_keeps_the_keys_and_holds_after() {
    let scratch = Scratch::new();
    let file = scratch.path("fitted.toml");
    let options = "--harm OAI=4 --max-gap 48 --resamples 0";
    let fit = json(&format!("fit {HISTORY} --model {MODEL} {options} -o {file}"), 0);
    assert_eq!(fit["after"]["OAI"]["NAI"]["estimate"], 0.2);
    assert_eq!(fit["after"]["OAI"]["NAI"]["held"], true);
    assert!(warnings(&fit).contains("the fit's period is about one inspection"));

    let fitted = parse_model(&read_to_string(file).unwrap()).unwrap();
    assert_eq!(fitted.after(), parse_model(&read_to_string(MODEL).unwrap()).unwrap().after());
    assert_eq!((fitted.min_gap(), fitted.max_gap()), (3, Some(48)));
    assert_eq!(format!("{} {}", fitted.visit_cost(), fitted.harm().iter().join(" ")), "2 0 0 4");
    assert!(!fitted.warnings().join("\n").contains("one inspection"));
}

#[test]
fn a_fit_with_harm_and_no_model_asks_for_no_events() {
    let scratch = Scratch::new();
    let file = scratch.path("fitted.toml");
    let counts = scratch.write("counts.csv", "from,to,gap,count\nN,N,1,90\nN,V,1,10\nV,V,1,30\n");
    let run = tstar(&format!("fit {counts} --harm v=4 --cost 2 --min-gap 3 --max-gap 9 -o {file}"));
    let text = read_to_string(file).expect(&run.err);
    assert!(text.contains("[harm]\nV = 4\n\n[inspection]\ncost = 2\nmin_gap = 3\nmax_gap = 9\n"));
    assert!(run.out.contains("give the model to `policy`") && !text.contains("NOT YET"));
    assert!(!run.err.contains("warning"), "{}", run.err);

    assert_refused(&format!("fit {counts} --harm X=4"), "`X` is not a state");
    assert_refused(&format!("fit {counts} --min-gap 3 --max-gap 2"), "above the `max_gap` of 2");
}
