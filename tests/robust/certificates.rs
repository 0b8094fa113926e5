//! Certificates of a regret: true ones are accepted, and false ones rejected with their reason.

use proptest::prelude::*;
use serde_json::{Value, json};
use tstar::check::{Fault, check_regret};
use tstar::robust::{choose, judge};
use tstar::{Model, Period};

use crate::support::certificates::{assert_python_agrees, edited, files};
use crate::support::corners::{affordable_horizon, regrets};
use crate::support::{for_all, number, paper, with_horizon};
use crate::{rough_models, rough_p1};

fn certify(model: &Model, period: Period) -> Value {
    judge(model, period).unwrap().certificate().parse().unwrap()
}

fn stored() -> Vec<String> {
    let files = files("tests/certificates/regret-v1");
    files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect()
}

/// Each with its fault, and words of its message.
fn forgeries() -> Vec<(Value, Fault, &'static str)> {
    use Fault::*;
    let model = rough_p1("22", "0.005");
    let [open, never] = [Period::At(12), Period::Never].map(|period| certify(&model, period));
    let closed = certify(&with_horizon(&model, 20), Period::At(12));
    let bound = "the bound on V(s) − V(";
    let low_tail = "the tail's u";
    [
        (&open, json!({ "/claim/regret": "0.1477" }), RegretNotShown, "claimed regret = 0.1477"),
        (&never, json!({ "/claim/regret": "1" }), RegretNotShown, bound),
        (&closed, json!({ "/claim/regret": "-1" }), RegretNotShown, bound),
        (&open, json!({ "/claim/period": 11 }), RegretNotShown, "V(11)"),
        (&open, json!({ "/claim/period": 13 }), RegretNotShown, "V(13)"),
        (&closed, json!({ "/intervals/penalties/D": ["21", "23"] }), RegretNotShown, bound),
        (&closed, json!({ "/intervals/transitions/N/D": ["0", "1/100"] }), RegretNotShown, bound),
        (&open, json!({ "/proof/tail/numerators/N": "0" }), TailNotShown, low_tail),
        (&open, json!({ "/proof/tail/cutoff": 1 }), TailNotShown, "W_1"),
        (&never, json!({ "/proof/tail/numerators/O": null }), TailNotShown, "in `O`"),
        (&open, json!({ "/proof/tail": null }), UnsuitableProof, "needs a tail"),
        (&open, json!({ "/proof/tail/cutoff": 0 }), UnsuitableProof, "cut-off"),
        (&open, json!({ "/model/horizon": 20 }), UnsuitableProof, "no tail"),
        (&closed, json!({ "/claim/period": "never" }), UnsuitableProof, "no `never`"),
        (&closed, json!({ "/claim/period": 21 }), UnsuitableProof, "from 1 to 20"),
        (&closed, json!({ "/claim/period": 0 }), UnsuitableProof, "from 1 to 20"),
        (&closed, json!({ "/proof/runs": [12] }), UnsuitableProof, "runs"),
        (&closed, json!({ "/proof/runs": [] }), UnsuitableProof, "runs"),
        (&closed, json!({ "/proof/runs": [1, 9, 9] }), UnsuitableProof, "runs"),
        (&closed, json!({ "/proof/places": 2001 }), UnsuitableProof, "places"),
        (&closed, json!({ "/proof/places": 0 }), RegretNotShown, bound),
        (&open, json!({ "/intervals/penalties/D": ["23", "21"] }), InvalidModel, "backwards"),
        (&open, json!({ "/intervals/penalties/X": ["0", "1"] }), InvalidModel, "`X`"),
        (&open, json!({ "/intervals/transitions/N/N": ["0", "2"] }), InvalidModel, "above 1"),
        (&open, json!({ "/intervals": null }), NotACertificate, "intervals"),
        (&open, json!({ "/claim/value": "1" }), NotACertificate, "value"),
        (&open, json!({ "/format/version": 2 }), UnknownVersion, "2"),
    ]
    .map(|(true_one, edits, fault, words)| (edited(true_one, edits), fault, words))
    .into_iter()
    .chain([(by_hand("0", "15"), TailNotShown, "1 + T u")])
    .collect()
}

/// One state, which fails for nothing with chance 1/2. W_1 is 1.5, and W_k tends to 2.
fn by_hand(regret: &str, tenths: &str) -> Value {
    json!({
        "format": { "name": "tstar-regret-certificate", "version": 1 },
        "model": { "transitions": { "N": { "N": "1/2", "D": "1/2" } }, "penalties": { "D": "0" } },
        "intervals": { "transitions": {}, "penalties": {} },
        "claim": { "period": 1, "regret": regret },
        "proof": { "places": 1, "runs": [1], "tail": { "cutoff": 1, "numerators": { "N": tenths } } },
    })
}

#[test]
fn each_forgery_is_rejected_with_its_reason() {
    for (at, (forged, fault, words)) in forgeries().into_iter().enumerate() {
        let error = check_regret(&forged.to_string(), None).unwrap_err();
        assert!(error.fault == fault && error.to_string().contains(words), "{at}: {error:?}");
    }
}

#[test]
fn a_proof_with_nothing_to_spare_is_accepted() {
    assert!(check_regret(&by_hand("1", "20").to_string(), None).is_ok());
    assert_eq!(
        check_regret(&by_hand("0.99", "20").to_string(), None).unwrap_err().to_string(),
        "for s ≥ 1, the bound on V(s) − V(1) = 1 is above the claimed regret = 0.99"
    );
}

#[test]
fn no_proof_shows_less_than_brute_force_finds() {
    let proofs = (0..6usize, 0..=30usize, proptest::sample::subsequence(vec![2, 3, 4, 5], 0..=4));
    for_all(200, (rough_models(3), proofs), |(model, (at, places, runs)), _| {
        let horizon = affordable_horizon(&model, 6, 200);
        let model = with_horizon(&model, horizon);
        let period = at % horizon + 1;
        let too_little = &regrets(&model, horizon)[period - 1] - number("1e-40");
        let edits = json!({
            "/claim": { "period": period, "regret": too_little.to_string() },
            "/proof": { "places": places, "runs": ([vec![1], runs].concat()) },
        });
        let forged = edited(&certify(&model, Period::At(1)), edits).to_string();
        assert_eq!(check_regret(&forged, None).unwrap_err().fault, Fault::RegretNotShown);
    });
}

#[test]
fn its_intervals_must_cover_those_of_the_expected_model() {
    let within = |d, share| paper("p1", d).within(&number(share)).unwrap();
    let certificate = choose(&within("14", "2%")).unwrap().certificate();
    let fault = |model| check_regret(&certificate, Some(&model)).err().map(|error| error.fault);
    assert_eq!([within("14", "2%"), within("14", "1%")].map(fault), [None; 2]);
    assert_eq!([within("14", "3%"), within("15", "2%")].map(fault), [Some(Fault::OtherModel); 2]);
}

#[test]
fn stored_certificates_are_still_accepted() {
    assert!(stored().len() >= 3);
    stored().iter().for_each(|text| assert!(check_regret(text, None).is_ok(), "{text}"));
}

#[test]
#[ignore = "needs python3"]
fn the_python_checker_gives_the_same_verdicts() {
    let forged = forgeries().into_iter().map(|(forged, ..)| forged.to_string());
    assert_python_agrees(&forged.chain(stored()).collect::<Vec<_>>());
    for_all(30, (rough_models(3), any::<bool>()), |(model, has_horizon), _| {
        let Ok(answer) = choose(&with_horizon(&model, has_horizon.then_some(9))) else { return };
        let less = (&answer.regret - number("1e-10")).to_string();
        let true_one = answer.certificate().parse().unwrap();
        let forged = edited(&true_one, json!({ "/claim/regret": less }));
        assert_python_agrees(&[answer.certificate(), forged.to_string()]);
    });
}
