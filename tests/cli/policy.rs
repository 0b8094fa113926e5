use serde_json::{Value, json};

use crate::support::{Scratch, assert_refused, json, tstar};

/// It lasts k periods with chance S(k) = (k + 1) / 2^k. A gap of k costs
/// (3 S(k) + 12 (1 − S(k))) / (S(0) + … + S(k − 1)) a period: 3, 21/8 and 30/11, and 3 for `never`.
const TWO_STEPS: &str = "\
[transitions]
N = { N = 0.5, V = 0.5 }
V = { V = 0.5, D = 0.5 }

[penalties]
D = 12

[inspection]
cost = 3
after.V = { N = 1 }
";

fn figures(policy: &Value) -> Value {
    json!([policy["cost"], policy["visits"], policy["events"]])
}

/// Asserts exit code 2, and a message that has the cause and then, as its help, the remedy.
#[track_caller]
fn assert_remedied(arguments: &str, cause: &str, remedy: &str) {
    assert_refused(arguments, cause);
    let message = tstar(arguments).err;
    assert!(
        message.split_once("help: ").is_some_and(|(_, help)| help.contains(remedy)),
        "{message}"
    );
}

#[test]
fn the_answer_has_its_gaps_and_exact_figures() {
    let scratch = Scratch::new();
    let model = scratch.write("model.toml", TWO_STEPS);
    let best = json(&format!("policy {model}"), 0);
    assert_eq!(best["gaps"], json!({ "N": 2, "V": 2 }));
    assert_eq!(best["gap_after_event"], 2);
    assert_eq!(figures(&best), json!(["21/8", "3/8", { "D": "1/8" }]));
    assert_eq!(best.get("given"), Some(&Value::Null));
    let text = tstar(&format!("policy {model}")).out;
    assert!(text.starts_with("Come back after 2 periods") && text.contains("2.625"), "{text}");

    let never = json(&format!("policy {model} --cost 9"), 0);
    assert_eq!(never["gaps"], json!({ "N": "never", "V": "never" }));
    assert_eq!(never["gap_after_event"], "never");
    assert_eq!(figures(&never), json!(["3", "0", { "D": "1/4" }]));
}

#[test]
fn the_model_options_limit_the_gaps_and_add_harm() {
    let scratch = Scratch::new();
    let model = scratch.write("model.toml", TWO_STEPS);
    for (options, gap, cost) in [
        ("--min-gap 3", 3, "30/11"),
        ("--max-gap 1", 1, "3"),
        ("--horizon 2", 1, "3"),
        ("--harm V=1", 2, "23/8"),
    ] {
        let best = json(&format!("policy {model} {options}"), 0);
        assert_eq!(json!([best["gaps"]["N"], best["cost"]]), json!([gap, cost]), "{options}");
    }
}

#[test]
fn a_given_rule_is_judged_beside_the_best() {
    let scratch = Scratch::new();
    let model = scratch.write("model.toml", TWO_STEPS);
    let given = |options: &str| {
        let answer = json(&format!("policy {model} {options}"), 0);
        assert_eq!(answer["cost"], "21/8");
        figures(&answer["given"])
    };
    assert_eq!(given("--every 3"), json!(["30/11", "2/11", { "D": "2/11" }]));
    assert_eq!(given("--every never"), json!(["3", "0", { "D": "1/4" }]));
    // An event counts as N. From there come two visits and one failure in 2 + 4 periods.
    let mixed = json!(["3", "1/3", { "D": "1/6" }]);
    assert_eq!(given("--gap N=1 --gap V=never"), mixed);
    assert_eq!(given("--every 1 --gap V=never"), mixed);

    let run = tstar(&format!("policy {model} --every 3"));
    assert!(run.out.contains("3.9% higher") && run.err.is_empty(), "{}{}", run.out, run.err);
    let run = tstar(&format!("policy {model} --every 3 --max-gap 2"));
    assert!(run.code == 0 && run.err.contains("breaks the model's limits"), "{}", run.err);
}

#[test]
fn a_rule_must_give_each_state_one_gap() {
    let scratch = Scratch::new();
    let policy = format!("policy {}", scratch.write("model.toml", TWO_STEPS));
    for (options, cause, remedy) in [
        ("--gap N=2", "no gap after `V`", "--every"),
        ("--every 2 --gap N=2 --gap N=3", "--gap names `N` twice", "one gap"),
        ("--every 2 --gap X=2", "`X`, which is not a state", "`N`"),
        ("--every 2 --gap D=2", "`D`, which is not a state", "an event counts as the first state"),
    ] {
        assert_remedied(&format!("{policy} {options}"), cause, remedy);
    }
    for options in ["--every 0", "--every 100000", "--every 1.5", "--every 1 --gap N=0"] {
        assert_refused(&format!("{policy} {options}"), "from 1 to 99999");
    }
    assert_refused(&format!("{policy} --gap 2"), "STATE=N");
}

#[test]
fn a_certificate_is_accepted_and_only_for_its_own_model() {
    let scratch = Scratch::new();
    let model = scratch.write("model.toml", TWO_STEPS);
    let file = scratch.path("policy.json");
    json(&format!("policy {model} --every 3 --certificate {file}"), 0);
    let written = std::fs::read_to_string(&file).unwrap();
    let claim = json!({ "cost": "21/8", "gaps": { "N": 2, "V": 2 }, "gap_after_event": 2 });
    assert_eq!(written.parse::<Value>().unwrap()["claim"], claim);

    let verdict = json(&format!("check {file}"), 0);
    assert_eq!(verdict["valid"], true);
    assert!(claim.as_object().unwrap().iter().all(|(key, value)| verdict[key] == *value));
    let text = tstar(&format!("check {file}")).out;
    assert!(text.starts_with("Accepted") && text.contains("after.V = { N = 1 }"), "{text}");
    assert_eq!(json(&format!("check {file} --model {model}"), 0)["valid"], true);

    let unreliable = scratch.write("other.toml", TWO_STEPS.replace("N = 1", "N = 0.9, V = 0.1"));
    let others = ["--cost 4", "--harm V=1", "--min-gap 2", "--max-gap 9", "--penalty D=13"];
    for other in others.map(|option| format!("{model} {option}")).into_iter().chain([unreliable]) {
        let verdict = json(&format!("check {file} --model {other}"), 1);
        assert!(verdict["reason"].as_str().unwrap().contains("another model"), "{verdict}");
    }

    let forged = scratch.write("forged.json", written.replace("21/8", "11/4"));
    let verdict = json(&format!("check {forged}"), 1);
    assert!(verdict["reason"].as_str().unwrap().contains("F(2) = -0.25"), "{verdict}");
    assert_refused(&format!("policy {model} --certificate {model}"), "would replace this input");
}

#[test]
fn a_model_with_no_best_policy_is_refused_with_its_place_and_remedy() {
    let scratch = Scratch::new();
    let row = "after.V = { N = 1 }";
    let limits = "min_gap = 4\nmax_gap = 3";
    for (old, new, cause, remedy) in [
        ("N = 1", "N = 0.9", "model.toml:10:7: row `V` of `after` sums to 0.9", "sum to 1"),
        ("N = 1", "D = 1", "model.toml:10:13: row `V` of `after` names `D`", "`closure`"),
        ("after.V", "after.D", "model.toml:10:7: `after` has a row for `D`", "[start]"),
        ("cost = 3", limits, "model.toml:9:1: `min_gap` is 4, which is above", "lower"),
        (row, "", "model.toml: a visit changes nothing", "after."),
        ("N = 1", "V = 1", "model.toml: a visit changes nothing", "after."),
        ("V = 0.5, D = 0.5", "V = 1", "model.toml: from `N` the facility can go on", "--max-gap"),
    ] {
        let model = scratch.write("model.toml", TWO_STEPS.replace(old, new));
        assert_remedied(&format!("policy {model}"), cause, remedy);
    }
    let policy = format!("policy {}", scratch.write("model.toml", TWO_STEPS));
    assert_remedied(&format!("{policy} --min-gap 4 --max-gap 3"), "with --min-gap", "lower");
    assert_remedied(&format!("{policy} --min-gap 4 --horizon 4"), "gaps of up to 3", "horizon");
}

#[test]
fn a_least_cost_that_depends_on_the_start_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    let ruin = TWO_STEPS.replace("\n\n[penalties]", "\nruin = { ruin = 1 }\n\n[penalties]");
    let file = scratch.path("policy.json");
    let model = scratch.write("model.toml", ruin);
    let command = format!("policy {model} --harm ruin=5 --max-gap 3 --certificate {file}");
    assert_remedied(&command, "model.toml: the least cost depends on where", "a way back");
    assert_refused(&command, "2.625 a period among `N`");
    assert_refused(&command, "6 a period among `ruin`");
    assert!(!std::path::Path::new(&file).exists());
}
