//! What a claim says about one model, beside the model worked from first principles.

use std::fmt::Display;

use itertools::{Itertools, iproduct};
use num_traits::{One, Signed};
use proptest::prelude::*;
use proptest::sample::select;
use tstar::audit::{Hypothesis, Scope, audit};
use tstar::claim::{Finding, Verdict};
use tstar::{BigRational as Q, Model};

use crate::support::generate::any_model;
use crate::support::oracle::{self, Sequences};
use crate::support::{fixture, for_all, hypothesis, number, paper, parse, with_horizon};
use crate::{claim, file};

/// It has beliefs (1, 0), (2/3, 1/3), … and fails with chance 1/4 or 1/2.
const SMALL: &str = "horizon = 4
    [transitions]
    N = { N = '1/2', V = '1/4', D = '1/4' }
    V = { V = '1/2', D = '1/2' }
    [penalties]
    D = 2";

fn on_small(formula: &str) -> Finding {
    claim(formula).audit(&parse(SMALL))
}

/// V^t(σ_j), by Eq. (1).
fn value(model: &Model, sequences: &Sequences, t: usize, j: usize) -> Q {
    match j.checked_sub(1) {
        None => Q::one() - model.closure_penalty() * sequences.closure(t),
        Some(fewer) => {
            let later = sequences.no_report(t + 1) * value(model, sequences, t + 1, fewer);
            Q::one() - sequences.loss(t + 1) + later
        }
    }
}

/// An equation for every quantity that a model has.
fn equations(model: &Model) -> Vec<String> {
    let sequences = Sequences::new(model, model.horizon().unwrap());
    let last = sequences.last();
    let scores = sequences.scores();
    let mut all = Vec::new();
    let mut equate = |name: String, number: &dyn Display| all.push(format!("{name} = {number}"));
    for t in 1..=last {
        equate(format!("closure({t})"), &sequences.closure(t));
        for j in 0..=last - t {
            equate(format!("value({t}, {j})"), &value(model, &sequences, t, j));
        }
        for (share, s) in sequences.belief(t).iter().zip(1..) {
            equate(format!("belief({s}, {t})"), share);
        }
    }
    for t in 2..=last {
        equate(format!("score({t} - 1)"), &scores[t - 2]);
        equate(format!("no_event({t})"), &sequences.no_report(t));
        equate(format!("loss({t})"), &sequences.loss(t));
        for (chance, e) in sequences.events(t).iter().zip(1..) {
            equate(format!("chance({e}, {t})"), chance);
        }
    }
    for (name, matrix) in [("move", model.transitions()), ("risk", model.event_chances())] {
        for (row, column) in iproduct!(0..matrix.len(), 0..matrix[0].len()) {
            equate(format!("{name}({}, {})", row + 1, column + 1), &matrix[row][column]);
        }
    }
    for (name, list) in
        [("closure_chance", model.closure_chances()), ("penalty", model.penalties())]
    {
        list.iter().zip(1..).for_each(|(entry, at)| equate(format!("{name}({at})"), entry));
    }
    let stop = scores.iter().position(|score| !score.is_positive()).map_or(last, |at| at + 1);
    equate("closure_penalty".into(), model.closure_penalty());
    equate("horizon".into(), &last);
    equate("optimal_period".into(), &oracle::first_best(&oracle::values(model, last)));
    equate("one_step_period".into(), &stop);
    all
}

#[test]
fn every_quantity_has_the_value_that_the_paper_defines() {
    for_all(200, any_model(true), |model, _| {
        let finding = claim(&equations(&model).join(" and ")).audit(&model);
        assert_eq!(finding.verdict, Verdict::Holds, "{finding}");
    });
}

#[test]
fn the_id_of_a_hypothesis_means_what_it_does_in_the_audit() {
    let ids = Hypothesis::ALL.iter().map(|id| format!("{id} = '{id}'")).join("\n");
    let assuming_all = file(&format!("claim = '1 = 1'\n[assume]\n{ids}"));
    let coverage = for_all(400, any_model(true), |model, coverage| {
        let report = audit(&model);
        let unmet = assuming_all.audit(&model).failed_hypotheses;
        for &id in Hypothesis::ALL {
            let fails = unmet.iter().any(|failed| failed.name == id.to_string());
            assert_eq!(fails, !hypothesis(&report, id).holds, "{id}");
            coverage.count(&id.to_string(), fails);
        }
    });
    Hypothesis::ALL.iter().for_each(|id| coverage.require(&id.to_string(), 10));
}

#[test]
fn a_failure_gives_its_variables_its_premise_and_both_sides() {
    let finding = on_small("for t, e: belief(2, t) > 0 implies chance(e, t + 1) <= 1/4");
    let witness = finding.witness.unwrap();
    assert_eq!(witness.variables, [("t".to_owned(), 2), ("e".to_owned(), 1)]);
    assert_eq!(witness.premises[0].left, number("1/3"));
    // 2/3 × 1/4 + 1/3 × 1/2.
    assert_eq!(witness.failures[0].left, number("1/3"));
    assert_eq!(witness.failures[0].right, number("1/4"));
    assert!(witness.to_string().starts_with("at t = 2, e = 1 (D), belief(2, t)"), "{witness}");
}

#[test]
fn an_instance_that_is_undefined_is_skipped_and_a_claim_with_no_other_is_vacuous() {
    let cases = [
        ("for t: 1 / belief(2, t) > 1", Verdict::Holds),
        ("for t: 1 / belief(2, t) < 3", Verdict::Refuted),
        ("for t: t = 1 implies loss(t) < 0", Verdict::Holds),
        ("for t: score(t) / 0 > 0", Verdict::Vacuous),
        ("for t: score(t) > 100 or score(t) / 0 > 0", Verdict::Vacuous),
        ("for t: score(t + 2) < -100", Verdict::Refuted),
        ("for t: score(t + 3) < -100", Verdict::Vacuous),
        ("not for t: score(t + 3) < -100", Verdict::Vacuous),
        ("exists t: score(t + 3) < 100", Verdict::Vacuous),
        ("for s, e: risk(s, e + 1) >= 0", Verdict::Vacuous),
        ("value(2, 3) > 0", Verdict::Vacuous),
        ("loss(1) >= 0", Verdict::Vacuous),
        ("for t: t > 1 implies exists k: score(t + k + 1) < 100", Verdict::Refuted),
        ("exists t: t > 3 and for k: score(t + k + 1) > 100", Verdict::Holds),
        ("for t: t > 0 implies for j: value(t, j) / 0 > 0", Verdict::Vacuous),
        ("sum(s: risk(s + 1, 1)) = 1/2", Verdict::Holds),
        ("sum(s: risk(s + 2, 1)) = 0", Verdict::Vacuous),
        ("sum(s: 1 / belief(s, 1)) = 1", Verdict::Vacuous),
    ];
    for (formula, expected) in cases {
        assert_eq!(on_small(formula).verdict, expected, "{formula}");
    }
}

#[test]
fn a_formula_and_its_negation_have_opposite_truths_whatever_is_skipped() {
    let parts = select(&[
        "belief(2, t) > 0",
        "score(t) > 0",
        "loss(t) > 0.6",
        "(for k: score(t + k + 1) > 0)",
        "(exists k: loss(t - k - 1) > 0.6)",
    ]);
    let bodies = parts.prop_map(String::from).prop_recursive(3, 8, 2, |part| {
        (part.clone(), select(&["and", "or", "implies", "and not"]), part)
            .prop_map(|(left, word, right)| format!("({left} {word} {right})"))
    });
    let coverage =
        for_all(1_000, (select(&["for", "exists"]), bodies), |(word, body), coverage| {
            let truth = on_small(&format!("{word} t: {body}")).conclusion_holds;
            let opposite = on_small(&format!("not {word} t: {body}")).conclusion_holds;
            assert_eq!(opposite, truth.map(|holds| !holds));
            coverage.count("true", truth == Some(true));
            coverage.count("false", truth == Some(false));
        });
    coverage.require("true", 20);
    coverage.require("false", 20);
}

#[test]
fn a_claim_that_holds_only_for_want_of_its_premise_says_so() {
    assert!(on_small("for t: score(t) > 5 implies score(t) < 0").premise_is_never_met);
    assert!(!on_small("for t: t = 3 implies score(t) < 5").premise_is_never_met);
}

#[test]
fn a_verdict_that_rests_on_skipping_what_the_defined_parts_settle_says_so() {
    let cases = [
        ("for s: risk(s, 1) < 1/2 and risk(s + 1, 1) > 0", Verdict::Holds, true),
        ("exists t: t = horizon or score(t) > 100", Verdict::Refuted, true),
        ("for s: risk(s, 1) < 1 and risk(s + 1, 1) > 0", Verdict::Holds, false),
        ("for t: t < 3 implies score(t + 1) < 100", Verdict::Holds, false),
        ("for t: t > 1 implies exists k: score(t + k + 1) < 100", Verdict::Refuted, false),
    ];
    for (formula, verdict, rests) in cases {
        let finding = on_small(formula);
        assert_eq!((finding.verdict, finding.rests_on_skipping), (verdict, rests), "{formula}");
    }
}

#[test]
fn a_variable_takes_its_range_from_how_it_is_used() {
    let true_ones = [
        "for s: sum(k: move(s, s + k)) + risk(s, 1) = 1",
        "exists s, k: risk(s + k, 1) = risk(s, 1)",
        "exists k, t: score(k + t) = score(t) and k = 0",
        "for t: sum(k: belief(1, t + k)) > 0 implies t >= 1",
        "for s: sum(k: risk(s + k, 1)) > 0 implies s >= 1",
        "exists x: x = 2 and for t: t < x implies belief(1, t) = 1",
        "for t: belief(1, t) > 0 implies exists x: x = t",
        "exists p: value(1, p - 1) < 100 and p = horizon",
    ];
    for formula in true_ones {
        assert_eq!(on_small(formula).verdict, Verdict::Holds, "{formula}");
    }
}

#[test]
fn an_assumption_that_fails_or_is_undefined_makes_a_claim_inapplicable() {
    let assumed = "met = 'penalty(1) = 2', empty = 'for s: risk(s + 2, 1) > 1', \
                   fails = 'for s: risk(s, 1) < 1/2', undefined = 'penalty(2) > 0'";
    let finding = file(&format!("claim = '1 = 2'\nassume = {{ {assumed} }}")).audit(&parse(SMALL));
    assert_eq!((finding.verdict, finding.conclusion_holds), (Verdict::Inapplicable, Some(false)));
    let failed = finding.failed_hypotheses.iter().map(|failed| &failed.name).collect_vec();
    assert_eq!(failed, ["fails", "undefined"]);
}

#[test]
fn the_scope_is_what_was_examined_and_no_verdict_rests_on_the_rest() {
    use Scope::{All, Through};
    use Verdict::{Holds, Refuted, Undecided};
    let p1 = paper("p1", "14");
    let ending = with_horizon(&fixture("certain-failure"), None);
    let cases = [
        (&p1, "for s: sum(r: move(s, r)) + sum(e: risk(s, e)) = 1", Holds, All),
        (&p1, "for t: score(t + 1) <= score(t)", Holds, Through(120)),
        (&p1, "optimal_period = 31", Holds, Through(120)),
        (&p1, "for t: t >= 150 implies score(t) > 0", Refuted, Through(300)),
        (&p1, "exists t: score(t) > 5", Undecided, Through(120)),
        (&with_horizon(&p1, 9), "exists t: score(t) > 5", Refuted, Through(9)),
        (&p1, "sum(t: belief(3, t)) > 100", Undecided, Through(120)),
        (&p1, "for t: sum(k: belief(1, t - k)) < 1", Refuted, Through(120)),
        (&ending, "for t: closure(t) = 0", Holds, All),
    ];
    for (model, formula, verdict, scope) in cases {
        let finding = claim(formula).audit(model);
        assert_eq!((finding.verdict, finding.scope), (verdict, scope), "{formula}");
    }
    // With so low a penalty, it is best never to inspect.
    let free = paper("p1", "0");
    let never = free.to_builder().penalty("C", number("0")).build().unwrap();
    assert_eq!(claim("optimal_period <= 120").audit(&never).verdict, Undecided);
}

#[test]
fn past_the_work_limit_the_scope_is_shorter_or_the_claim_is_undecided() {
    let names = (0..8).map(|at| format!("t{at}")).collect_vec();
    // The first instance fails, so this takes no time unless every one has to be afforded.
    let total = names.iter().map(|t| format!("score({t})")).join(" + ");
    let model = with_horizon(&paper("p1", "14"), 64);
    let bound = names.join(", ");
    let finding = claim(&format!("for {bound}: {total} > 100")).audit(&model);
    assert!(finding.is_refuted() && finding.scope <= Scope::Through(8), "{finding}");
    assert!(claim(&format!("for {bound}: {total} > horizon + 100")).audit(&model).is_undecided());
}
