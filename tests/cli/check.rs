use crate::support::{Scratch, assert_refused, json, tstar};

#[test]
fn a_certificate_is_accepted_in_words_and_only_for_its_own_model() {
    let scratch = Scratch::new();
    let file = scratch.path("p1.json");
    assert_eq!(json(&format!("solve paper:p1 --no-closure --certificate {file}"), 0)["period"], 27);
    let text = tstar(&format!("check {file}")).out;
    assert!(
        text.starts_with("Accepted: inspecting in period 27") && text.contains("N = { N = 0.9125"),
        "{text}"
    );
    assert_eq!(json(&format!("check {file} --model paper:p1 --no-closure"), 0)["valid"], true);
    assert_eq!(json(&format!("check {file} --model paper:p1"), 1)["valid"], false);
    assert_refused(&format!("check {file} --no-closure"), "add --model");
}

#[test]
fn the_exit_code_tells_a_false_claim_from_a_bad_file() {
    let scratch = Scratch::new();
    let genuine = include_str!("../certificates/v1/p1.json");
    let check = |old: &str, new: &str| {
        format!("check {}", scratch.write("forged.json", genuine.replace(old, new)))
    };
    assert!(
        json(&check("\"period\": 31", "\"period\": 30"), 1)["reason"]
            .as_str()
            .unwrap()
            .contains("is above V(30)")
    );
    assert_eq!(json(&check("\"cutoff\": ", "\"cutoff\": 1000000"), 3)["valid"], false);
    assert_refused(&check("\"version\": 1", "\"version\": 9"), "version 9");
    assert_refused("check tests/models/tie.toml", "is not a certificate");
}

#[test]
fn no_file_is_lost_to_a_certificate() {
    let scratch = Scratch::new();
    let model = scratch.write("model.toml", tstar("init").out);
    assert_refused(&format!("solve {model} --certificate {model}"), "would replace this input");
    assert_eq!(tstar(&format!("solve paper:p1 --max-periods 5 --certificate {model}")).code, 3);
    assert_eq!(std::fs::read_to_string(model).unwrap(), tstar("init").out);
    assert_refused(
        &format!("solve paper:p1 --certificate {}", scratch.path("no/folder.json")),
        "cannot be written",
    );
}
