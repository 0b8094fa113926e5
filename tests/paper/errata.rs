//! The smaller points of proofs-notes/errata.md.

use tstar::Model;
use tstar::audit::{Hypothesis, Statement, Verdict, audit};
use tstar::engine::value_at;
use tstar::value::each_by_recursion;

use crate::support::oracle::Sequences;
use crate::support::{fixture, hypothesis, number, paper, parse, statement, with_horizon};

/// The printed α-bound at t = 1, taking the undefined P[dr]^1 and P[cr]^1 as 0.
fn meets_the_bound_in_period_1(model: &Model) -> bool {
    let sequences = Sequences::new(model, 2);
    sequences.loss(2) >= model.closure_penalty() * (sequences.closure(2) - sequences.closure(1))
}

#[test]
fn imposing_the_alpha_bound_in_period_1_saves_nothing() {
    assert!(
        !meets_the_bound_in_period_1(&paper("p1", "30"))
            && !meets_the_bound_in_period_1(&paper("p3", "34"))
    );
    let mut later = fixture("theorem-4-witness").to_builder();
    for (state, chance) in [("N", "0.2"), ("V", "0.4"), ("O", "0.4")] {
        later.start_chance(state, number(chance));
    }
    let later = later.build().unwrap();
    assert!(meets_the_bound_in_period_1(&later));
    assert_eq!(statement(&audit(&later), Statement::Theorem4).verdict, Verdict::Refuted);
}

#[test]
fn the_printed_index_ranges_reach_periods_that_the_hypotheses_do_not() {
    let model = parse("transitions = { N = { V = 0.5, D = 0.5 }, V.V = 1 }\npenalties.D = 1");
    assert!(hypothesis(&audit(&with_horizon(&model, 2)), Hypothesis::EventsRising).holds);
    // With T = 2, Lemma 1 allows t = 1 and j = 0, and so speaks of inspecting in period 3.
    let report = audit(&with_horizon(&model, 3));
    assert_eq!(
        statement(&report, Statement::Lemma1).witness.as_ref().map(|witness| witness.period),
        Some(1)
    );
}

#[test]
fn the_second_half_of_lemma_1_fails_past_certain_failure() {
    let model = fixture("certain-failure");
    let from_period_2 =
        each_by_recursion(&model.to_builder().start_in("V").build().unwrap(), 1..=2).unwrap();
    let from_period_1 = each_by_recursion(&model, 1..=2).unwrap();
    assert!(from_period_2[0] <= from_period_2[1] && from_period_1[0] > from_period_1[1]);
}

#[test]
fn the_expected_time_rule_is_worth_nothing_at_a_pole_of_the_relative_gain() {
    let value = |d| value_at(&paper("p1", d).without_closure(), 19).unwrap();
    assert!(value("35.1986") > number("0") && value("35.1988") < number("0"));
}

#[test]
fn the_third_matrix_as_written_is_not_stochastic() {
    let written = tstar::paper::source("p3").unwrap().replace("V = 0.065", "V = 0.0635");
    assert!(tstar::formats::parse_model(&written).unwrap_err().cause().contains("sums to 0.9985"));
}
