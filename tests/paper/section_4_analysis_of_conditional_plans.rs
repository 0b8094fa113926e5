//! Why one comparison finds the best period, when the chances of events rise.

use tstar::Period;
use tstar::audit::Statement;

use crate::support::generate::events_rising;
use crate::support::{assert_theorem, for_all, oracle};

#[test]
fn lemma_1_preferences_between_neighbouring_plans_persist() {
    assert_theorem(Statement::Lemma1, events_rising());
}

#[test]
fn theorem_2_once_one_wait_does_not_pay_each_further_wait_loses() {
    assert_theorem(Statement::Theorem2, events_rising());
}

#[test]
fn corollary_1_once_one_wait_does_not_pay_no_longer_wait_beats_it() {
    assert_theorem(Statement::Corollary1, events_rising());
}

#[test]
fn corollary_2_values_rise_to_the_optimum_and_then_fall() {
    assert_theorem(Statement::Corollary2, events_rising());
}

#[test]
fn the_one_step_rule_therefore_finds_the_best_period() {
    for_all(400, events_rising(), |model, _| {
        let best = oracle::first_best(&oracle::values(&model, model.horizon().unwrap()));
        assert_eq!(tstar::solve(&model).one_step_period, Period::At(best));
    });
}
