//! The model in which an inspection can close the facility, and the fault in its α-bound.

use tstar::audit::{Statement, Verdict, Witness, audit};
use tstar::value::{each_by_paths, each_by_recursion};
use tstar::{Period, solve};

use crate::support::generate::{
    any_model, count_shapes, require_shapes, scale_penalties, shifted_bound_met,
};
use crate::support::{assert_theorem, fixture, for_all, number, statement, with_horizon, worth};

#[test]
fn theorem_3_the_recursion_equals_the_sum_over_paths_with_closure() {
    let coverage = for_all(400, any_model(false), |model, coverage| {
        let values = each_by_recursion(&model, 0..=7);
        assert_eq!(each_by_paths(&model, 0..=7), values);
        assert_eq!(statement(&audit(&model), Statement::Theorem3).verdict, Verdict::Holds);
        coverage
            .count("closure matters", values != each_by_recursion(&model.without_closure(), 0..=7));
        count_shapes(&model, coverage);
    });
    coverage.require("closure matters", 25);
    require_shapes(&coverage);
}

fn refutation(printed: Statement) -> Witness {
    let report = audit(&with_horizon(&fixture("theorem-4-witness"), 12));
    let finding = statement(&report, printed);
    assert_eq!((finding.verdict, finding.witness.as_ref().unwrap().period), (Verdict::Refuted, 2));
    finding.witness.clone().unwrap()
}

#[test]
fn lemma_2_as_printed_is_refuted() {
    let premise = refutation(Statement::Lemma2).premise.unwrap();
    assert_eq!([premise.left, premise.right], ["-2.6", "-2.72"].map(number));
}

#[test]
fn theorem_4_as_printed_is_refuted() {
    let claim = refutation(Statement::Theorem4).claim;
    assert_eq!([claim.left, claim.right], ["-2.72", "-2.424"].map(number));
}

#[test]
fn corollary_3_as_printed_is_refuted() {
    let claim = refutation(Statement::Corollary3).claim;
    assert_eq!([claim.left, claim.right], ["-2.72", "-2.424"].map(number));
}

#[test]
fn the_one_step_rule_can_then_miss_the_best_plan() {
    let solution = solve(&scale_penalties(&fixture("theorem-4-witness"), &number("1/3")));
    assert_eq!((solution.period, solution.value), (Period::Never, worth("17/4")));
    assert_eq!((solution.one_step_period, solution.one_step_loss), (Period::At(1), worth("13/4")));
}

#[test]
fn lemma_2_corrected_a_preference_for_inspecting_sooner_persists() {
    assert_theorem(Statement::Lemma2Corrected, shifted_bound_met());
}

#[test]
fn theorem_4_corrected_once_one_wait_does_not_pay_each_further_wait_loses() {
    assert_theorem(Statement::Theorem4Corrected, shifted_bound_met());
}

#[test]
fn corollary_3_corrected_once_one_wait_does_not_pay_no_longer_wait_beats_it() {
    assert_theorem(Statement::Corollary3Corrected, shifted_bound_met());
}
