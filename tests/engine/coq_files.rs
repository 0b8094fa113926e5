//! The files that `prove` and `search` write, as Coq judges them.

use std::cell::RefCell;

use itertools::Itertools;
use tstar::audit::{Hypothesis, Statement};
use tstar::prove::{certified, optimum, refutation};
use tstar::search::{Search, search};
use tstar::{Model, Period, Worth};

use crate::checker::{models, solved};
use crate::forge::{tight_proofs, tight_proofs_of_version_2};
use crate::support::certificates::stored_optima;
use crate::support::coq::{Sections, assert_all_proved, assert_proved, coqc};
use crate::support::{for_all, number, paper, parse, with_horizon};

fn p1() -> String {
    optimum(&paper("p1", "14")).unwrap().text
}

/// Those of the built-in models, of every stored certificate, and of generated models.
fn answers() -> Vec<String> {
    let built_in = tstar::paper::MODELS.iter().map(|name| tstar::paper::model(name).unwrap());
    let mut files = built_in.map(|model| optimum(&model).unwrap().text).collect_vec();
    let tight = tight_proofs().into_iter().chain(tight_proofs_of_version_2());
    let certificates = stored_optima().into_iter().chain(tight.map(|proof| proof.to_string()));
    files.extend(certificates.map(|certificate| certified(&certificate).unwrap().text));

    let files = RefCell::new(files);
    let coverage = for_all(80, models(), |model, coverage| {
        let (solution, Some(certificate)) = solved(&model) else { return };
        // Coq's work grows with the square of the cut-off.
        if solution.examined <= 100 {
            coverage.count("recovery", model.recovering_state().is_some());
            coverage.count("closure", model.has_closure());
            coverage.count("a horizon", model.horizon().is_some());
            let is_infinite = solution.value == Some(Worth::Infinite);
            coverage.count("never", solution.period == Period::Never && !is_infinite);
            coverage.count("inf", is_infinite);
            files.borrow_mut().push(certified(&certificate).unwrap().text);
        }
    });
    for feature in ["recovery", "closure", "a horizon", "never", "inf"] {
        coverage.require(feature, 2);
    }
    files.take()
}

/// Those of every statement that fails, as it stands or without one hypothesis.
fn refutations() -> Vec<String> {
    let mut files = Vec::new();
    for &statement in Statement::ALL {
        let redundant = [Hypothesis::ClosureRising, Hypothesis::PenaltyOrder];
        let needed = statement.hypotheses().iter().filter(|kept| !redundant.contains(kept));
        let nothing = statement.is_misprinted().then_some(None);
        for dropped in nothing.into_iter().chain(needed.copied().map(Some)) {
            let mut request = Search::new(statement);
            request.dropped.extend(dropped);
            let found = search(&request, |_| {}).unwrap().counterexample.unwrap();
            files.push(refutation(&request, &found));
        }
    }
    files
}

#[test]
#[ignore = "needs coqc"]
fn coq_proves_the_answers_of_built_in_stored_and_generated_models() {
    assert_all_proved(&answers());
}

#[test]
#[ignore = "needs coqc"]
fn coq_proves_a_counterexample_to_each_statement() {
    assert_all_proved(&refutations());
}

#[test]
#[ignore = "needs coqc, and takes ten minutes"]
fn long_campaign_coq_accepts_each_file_by_itself() {
    answers().iter().chain(&refutations()).for_each(|file| assert_proved(file, 1));
}

/// Asserts that the edit makes Coq fail where the claim is tested, and not at some slip of syntax.
#[track_caller]
fn assert_fails_after(file: &str, old: &str, new: &str, complaint: &str) {
    assert_eq!(Sections::of(file).claim.matches(old).count(), 1, "{old}");
    let error = coqc(&file.replacen(old, new, 1)).unwrap_err();
    assert!(error.split_whitespace().join(" ").contains(complaint), "{error:.2000}");
}

#[test]
#[ignore = "needs coqc"]
fn coq_fails_if_the_period_the_value_a_penalty_or_a_chance_is_changed() {
    let edits = [
        ("InPeriod 31", "InPeriod 30"),
        ("624303/", "624304/"),
        ("[14; 5]", "[15; 5]"),
        ("[0.9125; 0.0875; 0]", "[0.9126; 0.0874; 0]"),
    ];
    for (old, new) in edits {
        assert_fails_after(&p1(), old, new, "accepts facility horizon claimed certificate = true");
    }
}

#[test]
#[ignore = "needs coqc"]
fn coq_refutes_no_true_statement() {
    let request = Search::new(Statement::Theorem4);
    let found = search(&request, |_| {}).unwrap().counterexample.unwrap();
    // The corrected theorem is true, so this model cannot meet its bound.
    let corrected = refutation(&Search::new(Statement::Theorem4Corrected), &found);
    assert!(coqc(&corrected).unwrap_err().contains("Cannot solve this goal"));
}

fn with_hostile_names() -> Model {
    let names = ["*) Axiom a : False. (*", "say \"(*", "(*)", "\\\" **) é\u{202e}"];
    let mut builder = Model::builder();
    for (state, event) in [(names[0], names[1]), (names[2], names[3])] {
        builder.transition(state, names[2], number("1/3")).transition(state, event, number("2/3"));
        builder.penalty(event, number("1"));
    }
    builder.build().unwrap()
}

#[test]
fn names_stay_inside_their_comments() {
    let text = optimum(&with_hostile_names()).unwrap().text;
    let claim = Sections::of(&text).claim;
    let code = claim
        .split("(*")
        .map(|piece| piece.split_once("*)").map_or(piece, |(_, code)| code))
        .join("");
    assert_eq!(claim.matches("(*").count(), claim.matches("*)").count(), "{claim}");
    assert!(claim.contains("Axiom") && claim.contains('é'), "{claim}");
    assert!(!code.contains("Axiom") && !claim.contains(['"', '\u{202e}']), "{claim}");
}

#[test]
#[ignore = "needs coqc"]
fn coq_reads_a_whole_file_with_hostile_names_and_long_numbers() {
    let mut builder = with_horizon(&with_hostile_names(), 6_000).to_builder();
    let model =
        builder.closure_penalty(number("1e130")).closure_chance("(*)", number("1e-131")).build();
    let text = optimum(&model.unwrap()).unwrap().text;
    assert!(Sections::of(&text).claim.contains("long ["));
    assert_proved(&text, 1);
}

#[test]
fn what_must_be_read_fits_on_two_screens() {
    let file = p1();
    let Sections { definitions, claim, .. } = Sections::of(&file);
    assert!(definitions.lines().chain(claim.lines()).count() <= 100);
    assert!(
        definitions.contains("Fixpoint value") && definitions.contains("Definition is_optimum")
    );
    assert!(claim.contains("(* from V *) [0; 0.825; 0.1125]") && claim.contains("an illustration"));
}

#[test]
fn a_warning_comes_past_the_stated_size() {
    // With d and e both 4.2, the size is about 6 (4.2 T)², which passes 10⁹ near period 3,060.
    let lasting = parse("transitions.N = { N = 0.9999, D = 0.0001 }\npenalties.D = 1");
    let warning = |horizon: usize| optimum(&with_horizon(&lasting, horizon)).unwrap().warning;
    assert_eq!(warning(3_000), None);
    assert!(warning(3_100).unwrap().contains("3100 periods"));
    let long_penalty =
        lasting.to_builder().penalty("D", number("1e-900")).horizon(Some(1_000)).build();
    assert!(optimum(&long_penalty.unwrap()).unwrap().warning.is_some());
}

#[test]
fn the_paper_s_matrix_is_called_an_illustration_in_any_order() {
    let is_called_so = |last_row: &str| {
        let model = parse(&format!(
            "transitions.O = {last_row}
             transitions.V = {{ V = 0.825, O = 0.1125, D = 0.0625 }}
             transitions.N = {{ N = 0.9125, V = 0.0875 }}
             penalties.D = 9"
        ));
        optimum(&model).unwrap().text.contains("an illustration")
    };
    assert!(is_called_so("{ O = 0.75, D = 0.25 }") && !is_called_so("{ O = 0.7, D = 0.3 }"));
}
