//! The audit finds what an independent reading finds, where things fail as well as where they hold.

use itertools::Itertools;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use tstar::Model;
use tstar::audit::Hypothesis::{self, *};
use tstar::audit::{Scope, Statement, Verdict, audit};

use crate::support::generate::{any_model, shifted_bound_met};
use crate::support::oracle::{self, Sequences};
use crate::support::recovering::{self, KINDS};
use crate::support::{fixture, for_all, hypothesis, number, parse, statement, with_horizon};

const ABOUT_PERIODS: [Hypothesis; 5] =
    [EventsRising, ClosureRising, JointClosureRising, AlphaBound, AlphaBoundShifted];

/// Each comparison of plans has the sign of one score, which decides the conclusions.
fn conclusion_holds(theorem: Statement, model: &Model) -> bool {
    let model = if theorem.has_closure() { model.clone() } else { model.without_closure() };
    let sequences = Sequences::new(&model, model.horizon().unwrap());
    let scores = sequences.scores();
    let turns_positive =
        scores.iter().tuple_windows().any(|(a, b)| !a.is_positive() && b.is_positive());
    match theorem {
        Statement::Lemma1 => {
            !turns_positive
                && !scores.iter().tuple_windows().any(|(a, b)| a.is_negative() && b.is_zero())
        }
        Statement::Corollary2 => oracle::values(&model, sequences.last())
            .iter()
            .enumerate()
            .max_set_by_key(|(_, value)| *value)
            .iter()
            .all(|&(best, _)| {
                !scores[..best].iter().skip(1).any(Signed::is_negative)
                    && !scores[best..].iter().any(Signed::is_positive)
            }),
        _ => !turns_positive,
    }
}

#[test]
fn hypotheses_fail_first_where_their_definitions_say() {
    let coverage = for_all(
        600,
        prop_oneof![3 => any_model(true), 1 => shifted_bound_met()],
        |model, coverage| {
            let report = audit(&model);
            let sequences = Sequences::new(&model, model.horizon().unwrap());
            for assumed in ABOUT_PERIODS {
                let finding = hypothesis(&report, assumed);
                let expected = sequences.first_failure(assumed);
                assert_eq!(
                    (finding.first_failure, finding.holds),
                    (expected, expected.is_none()),
                    "{assumed}"
                );
                assert_eq!(finding.scope, Scope::Through(sequences.last()));
                coverage.count(&assumed.to_string(), expected.is_some());
            }
            let in_order =
                model.penalties().iter().all(|penalty| penalty >= model.closure_penalty());
            assert_eq!(hypothesis(&report, PenaltyOrder).holds, in_order);
        },
    );
    ABOUT_PERIODS.iter().for_each(|assumed| coverage.require(&assumed.to_string(), 10));
}

#[test]
fn conclusions_fail_exactly_where_the_score_turns() {
    let compared = || Statement::ALL.iter().filter(|theorem| theorem.hypotheses() != [NoRecovery]);
    let coverage = for_all(1200, any_model(true), |model, coverage| {
        let report = audit(&model);
        for &theorem in compared() {
            let finding = statement(&report, theorem);
            let holds = conclusion_holds(theorem, &model);
            assert_eq!(finding.witness.is_none(), holds, "{theorem}");
            let applies =
                theorem.hypotheses().iter().all(|&assumed| hypothesis(&report, assumed).holds);
            assert_eq!(finding.verdict == Verdict::Inapplicable, !applies);
            if let Some(witness) =
                finding.witness.as_ref().filter(|_| theorem != Statement::Corollary2)
            {
                assert!(witness.claim.left < witness.claim.right);
                assert!(!conclusion_holds(theorem, &with_horizon(&model, witness.horizon)));
                assert!(conclusion_holds(theorem, &with_horizon(&model, witness.horizon - 1)));
            }
            coverage.count(&theorem.to_string(), !holds);
        }
    });
    compared().for_each(|theorem| coverage.require(&theorem.to_string(), 2));
}

#[test]
fn what_is_decided_for_all_periods_is_true_of_the_first_forty() {
    let coverage =
        for_all(40, prop_oneof![any_model(false), shifted_bound_met()], |model, coverage| {
            let report = audit(&with_horizon(&model, None));
            let sequences = Sequences::new(&model, 40);
            for assumed in ABOUT_PERIODS {
                let finding = hypothesis(&report, assumed);
                assert_eq!(finding.scope, Scope::All, "{assumed}");
                assert_eq!(
                    finding.first_failure.filter(|&period| period <= 40),
                    sequences.first_failure(assumed)
                );
            }
            let late = |assumed| hypothesis(&report, assumed).first_failure > Some(5);
            coverage.count("a late failure", ABOUT_PERIODS.into_iter().any(late));
        });
    coverage.require("a late failure", 5);
}

#[test]
fn a_failure_shows_both_sides() {
    let report = audit(&with_horizon(&fixture("theorem-4-witness"), 5));
    let reason = hypothesis(&report, AlphaBoundShifted).reason.as_deref();
    assert_eq!(reason, Some("L^3 − L^2 = 0.96 is below c̃ q^2 − c̃ q^1 = 3.6"));
    // Here the beliefs in V are 1/2, 1/4 and 1/8, and every term counts.
    let fading = parse(
        "transitions = { N = { N = 0.5, D = 0.5 }, V = { N = 0.25, V = 0.25, D = 0.5 } }\npenalties.D = 1\nstart = { N = 0.5, V = 0.5 }\ninspection = { penalty = 8, closure.N = 1 }",
    );
    let fading = audit(&with_horizon(&fading, 3));
    assert_eq!(
        hypothesis(&fading, AlphaBound).reason.as_deref(),
        Some("L^3 − L^2 = 0 is below c̃ q^3 − c̃ q^2 = 1")
    );
    let witness = statement(&report, Statement::Theorem4).witness.as_ref().unwrap().to_string();
    assert_eq!(
        witness,
        "at t = 2, V^2(σ_0) = -2.6 is above V^2(σ_1) = -2.72, yet V^2(σ_1) = -2.72 is below V^2(σ_2) = -2.424"
    );
}

#[test]
fn recovery_makes_the_closed_form_inapplicable_and_the_rest_is_decided() {
    let report = audit(&fixture("recovery"));
    let finding = statement(&report, Statement::Theorem1);
    assert_eq!(
        (finding.verdict, &finding.failed_hypotheses),
        (Verdict::Inapplicable, &vec![NoRecovery])
    );
    assert_eq!(
        finding.witness.as_ref().map(|witness| (witness.period, witness.horizon)),
        Some((1, 5))
    );
    assert_eq!(hypothesis(&report, EventsRising).scope, Scope::All);
    assert_eq!(statement(&report, Statement::Theorem2).scope, Scope::All);
}

#[test]
fn what_is_decided_with_recovery_is_true_of_the_first_sixty_periods() {
    let models =
        (0..4usize, any::<u64>()).prop_map(|(kind, seed)| recovering::model(KINDS[kind], seed));
    let coverage = for_all(
        24,
        models.prop_filter("small", |model| model.states().len() <= 3),
        |model, coverage| {
            let report = audit(&model);
            let sequences = Sequences::new(&model, 60);
            for assumed in ABOUT_PERIODS {
                let failure = hypothesis(&report, assumed).first_failure;
                assert_eq!(
                    failure.filter(|&period| period <= 60),
                    sequences.first_failure(assumed)
                );
            }
            let holds_for_ever = hypothesis(&report, EventsRising).holds;
            coverage.count("it holds", holds_for_ever);
            coverage.count(
                "all periods",
                report.hypotheses.iter().all(|finding| finding.scope == Scope::All),
            );
        },
    );
    coverage.require("it holds", 20);
    coverage.require("all periods", 80);
}

#[test]
fn a_late_failure_is_caught_with_recovery_too() {
    let mut builder = with_a_sturdy_trace("1e-20").to_builder();
    let model = builder
        .transition("V", "V", number("0.85"))
        .transition("V", "N", number("0.05"))
        .build()
        .unwrap();
    let expected = Sequences::new(&model, 200).first_failure(EventsRising);
    assert!(expected > Some(120));
    assert_eq!(hypothesis(&audit(&model), EventsRising).first_failure, expected);
}

#[test]
fn corollary_2_is_judged_by_the_true_optimum_and_not_by_the_table() {
    // V falls once, and then rises to period 97. Within 24 periods, period 1 is the best.
    let model = parse(include_str!("../solver/corollary-2.toml"));
    assert!(!conclusion_holds(Statement::Corollary2, &with_horizon(&model, 24)));
    assert!(conclusion_holds(Statement::Corollary2, &with_horizon(&model, 110)));
    let report = audit(&model);
    let finding = statement(&report, Statement::Corollary2);
    assert_eq!((finding.witness.is_none(), finding.scope), (true, Scope::All));
    // With a trace that outlasts the rest, V rises again long after its best period.
    let report = audit(&with_a_sturdy_trace("1e-7"));
    assert!(statement(&report, Statement::Corollary2).witness.as_ref().unwrap().horizon > 150);
}

#[test]
fn the_witness_meets_every_printed_hypothesis_in_all_periods() {
    let report = audit(&fixture("theorem-4-witness"));
    for finding in &report.hypotheses {
        assert_eq!(
            (finding.holds, finding.scope),
            (finding.hypothesis != AlphaBoundShifted, Scope::All)
        );
    }
    let finding = statement(&report, Statement::Theorem4);
    assert_eq!((finding.verdict, finding.scope), (Verdict::Refuted, Scope::All));
}

/// A trace of a sturdy state outlasts the rest, and at last pulls the chance of failure down.
fn with_a_sturdy_trace(trace: &str) -> Model {
    let model = parse(
        "transitions = { N = { N = 0.8, V = 0.2 }, V = { V = 0.9, D = 0.1 }, S = { S = 0.99, D = 0.01 } }\npenalties.D = 19",
    );
    model
        .to_builder()
        .start_chance("S", number(trace))
        .start_chance("N", number("1") - number(trace))
        .build()
        .unwrap()
}

#[test]
fn a_hypothesis_that_first_fails_past_period_500_is_caught() {
    let model = with_a_sturdy_trace("1e-50");
    let report = audit(&model);
    let finding = hypothesis(&report, EventsRising);
    let expected = Sequences::new(&model, 560).first_failure(EventsRising);
    assert!(expected > Some(500));
    assert_eq!(
        (finding.holds, finding.first_failure, finding.scope),
        (false, expected, Scope::All)
    );
    assert!(hypothesis(&audit(&with_horizon(&model, expected.unwrap() - 1)), EventsRising).holds);
}

#[test]
fn a_conclusion_that_first_fails_past_the_table_of_plans_is_caught() {
    let model = with_a_sturdy_trace("1e-7");
    let scores = Sequences::new(&model, 200).scores();
    let turn = scores.iter().rposition(Signed::is_negative).unwrap() + 1;
    assert!(turn > 150);
    let report = audit(&model);
    for theorem in [Statement::Lemma2, Statement::Theorem2, Statement::Corollary1] {
        let witness = statement(&report, theorem).witness.clone().unwrap();
        let premise = witness.premise.unwrap();
        assert_eq!(
            (witness.period, premise.right - premise.left),
            (turn, scores[turn - 1].clone())
        );
    }
    assert_eq!(statement(&report, Statement::Lemma1).witness.as_ref().unwrap().horizon, turn + 2);
    let peaks = statement(&report, Statement::Corollary2);
    assert_eq!(
        (peaks.witness.as_ref().map(|witness| witness.horizon), peaks.scope),
        (Some(turn + 2), Scope::All)
    );
    let before = audit(&with_horizon(&model, turn + 1));
    assert!(before.statements.iter().all(|finding| finding.witness.is_none()));
    assert_eq!(statement(&before, Statement::Corollary2).scope, Scope::Through(turn + 1));
}
