//! Certificates: true ones are accepted, and each forgery is rejected for its own reason.

use proptest::prelude::*;
use serde_json::{Value, json};
use tstar::check::{Fault, check};
use tstar::engine::{Limits, solve_within};
use tstar::{Model, Period};

use crate::forge::{
    certify, forgeries, forgeries_of_version_2, tight_proofs, tight_proofs_of_version_2,
};
use crate::support::certificates::{edited, files};
use crate::support::generate::{any_model, events_rising};
use crate::support::{for_all, number, paper, parse, with_horizon};

fn fault(certificate: &Value) -> Option<Fault> {
    check(&certificate.to_string(), None).err().map(|error| error.fault)
}

pub fn models() -> impl Strategy<Value = Model> {
    let models = prop_oneof![2 => any_model(true), 1 => any_model(false), 1 => events_rising()];
    (models, proptest::option::weighted(0.25, 1..=60usize))
        .prop_map(|(model, horizon)| with_horizon(&model, horizon))
}

pub fn solved(model: &Model) -> (tstar::Solution, Option<String>) {
    let mut limits = Limits::default();
    limits.periods = 500;
    let solution = solve_within(model, &limits);
    let certificate = solution.certificate(model);
    assert_eq!(certificate.is_none(), solution.period == Period::Undecided);
    (solution, certificate)
}

#[test]
fn every_decided_model_goes_through_solve_write_read_and_check() {
    let rules = ["horizon", "unbounded", "falling", "ceiling", "below-limit"];
    let coverage = for_all(1000, models(), |model, coverage| {
        let (solution, Some(certificate)) = solved(&model) else { return };
        let proved = check(&certificate, Some(&model))
            .unwrap_or_else(|error| panic!("{error}\n{certificate}"));
        assert_eq!(
            (proved.model, proved.period, Some(proved.value)),
            (model, solution.period, solution.value)
        );
        rules.iter().for_each(|rule| {
            coverage.count(rule, certificate.contains(&format!("\"{rule}\": {{")))
        });
        coverage.count(
            "a shift",
            certificate.contains("shift") && !certificate.contains("\"shift\": 0"),
        );
    });
    rules.iter().chain(&["a shift"]).for_each(|rule| coverage.require(rule, 2));
}

#[test]
fn proofs_with_nothing_to_spare_are_accepted() {
    for certificate in tight_proofs().into_iter().chain(tight_proofs_of_version_2()) {
        assert_eq!(fault(&certificate), None, "{certificate}");
    }
}

#[test]
fn each_forgery_is_rejected_for_its_own_reason() {
    for (forgery, certificate, reason) in forgeries().into_iter().chain(forgeries_of_version_2()) {
        assert_eq!(fault(&certificate), Some(reason), "{forgery}");
    }
}

#[test]
fn a_rejection_shows_the_inequality() {
    let (_, forged, _) = forgeries()
        .into_iter()
        .find(|(forgery, ..)| *forgery == "a ceiling before a hump")
        .unwrap();
    assert_eq!(
        check(&forged.to_string(), None).unwrap_err().to_string(),
        "V(2) = 2 is below the ceiling on later periods = 3"
    );
}

#[test]
fn a_repeated_key_has_no_reading() {
    let text = certify(&paper("p1", "14")).to_string();
    for (once, twice) in
        [(r#""D":"14""#, r#""D":"99","D":"14""#), (r#""period":31"#, r#""period":5,"period":31"#)]
    {
        assert_eq!(
            check(&text.replace(once, twice), None).unwrap_err().fault,
            Fault::NotACertificate
        );
    }
}

#[test]
fn the_model_must_be_the_expected_one_in_any_order() {
    let model = parse(
        "transitions = { N = { N = 0.5, V = 0.5 }, V = { V = 0.5, D = 0.5 } }\npenalties.D = 9\ninspection = { penalty = 1, closure.V = 1 }",
    );
    let verdict = |expected: &Model| {
        check(&certify(&model).to_string(), Some(expected)).err().map(|error| error.fault)
    };
    let reordered = "transitions = { V = { D = 0.5, V = 0.5 }, N = { V = 0.5, N = 0.5 } }\npenalties.D = 9\ninspection = { penalty = 1, closure.V = 1 }";
    assert_eq!(verdict(&parse(&format!("{reordered}\nstart.N = 1"))), None);
    let others = [
        parse(reordered),
        with_horizon(&model, 500),
        model.to_builder().penalty("D", number("8")).build().unwrap(),
        model.to_builder().closure_penalty(number("2")).build().unwrap(),
        model.to_builder().closure_chance("N", number("1")).build().unwrap(),
        model
            .to_builder()
            .transition("V", "V", number("1"))
            .transition("V", "D", number("0"))
            .build()
            .unwrap(),
    ];
    others
        .iter()
        .for_each(|other| assert_eq!(verdict(other), Some(Fault::OtherModel), "{other:?}"));
}

#[test]
fn a_file_cannot_ask_for_unbounded_work() {
    let tiny = number("1e-300");
    let long = json!({ "N": (number("1") - &tiny).to_string(), "D": tiny.to_string() });
    let requests = [
        json!({ "/proof/falling/cutoff": 1_000_000_000_000u64 }),
        json!({ "/proof/falling/cutoff": 100_000, "/model/transitions/N": long }),
        json!({ "/proof/falling/ladder/roots": vec!["0"; 201] }),
        json!({ "/claim/value": "7".repeat(5_000_000) }),
    ];
    for edits in requests {
        assert_eq!(fault(&edited(&certify(&paper("p1", "14")), edits)), Some(Fault::TooMuchWork));
    }
}

#[test]
fn stored_certificates_are_still_accepted() {
    assert!(files("tests/certificates/v1").len() >= 7);
    for file in ["tests/certificates/v1", "tests/certificates/v2"].into_iter().flat_map(files) {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(check(&text, None).is_ok() && text.len() < 10_000, "{file:?}");
    }
}

#[test]
fn the_checker_imports_only_scalar_and_model_and_has_no_floats() {
    for file in files("src/check") {
        let source = std::fs::read_to_string(&file).unwrap();
        let code: String =
            source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        for import in code.split("crate::").skip(1) {
            assert!(
                ["scalar::", "model::", "diagnostics::interrupt::poll("]
                    .iter()
                    .any(|it| import.starts_with(it)),
                "{file:?} imports {import:.30}"
            );
        }
        let escapes = if file.ends_with("mod.rs") { "super::" } else { "super::super" };
        assert!(
            [escapes, "f64", "f32", "#[path", "include!"].iter().all(|word| !code.contains(word)),
            "{file:?}"
        );
    }
}
