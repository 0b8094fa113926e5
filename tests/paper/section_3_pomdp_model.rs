//! Beliefs, Eq. (1), Eq. (2) and Theorem 1.

use tstar::audit::{Statement, Verdict, audit};
use tstar::scalar::Scalar;
use tstar::value::{Trajectory, by_paths, by_recursion, each_by_paths, each_by_recursion};

use crate::support::generate::{any_model, count_shapes, require_shapes};
use crate::support::{fixture, for_all, number, oracle, paper, parse, statement};

#[test]
fn beliefs_update_by_bayes_rule() {
    let trajectory = Trajectory::new(&paper("p2", "10"), 3);
    let observation = trajectory.observation(2).unwrap();
    assert_eq!(observation.events, ["0.01", "0"].map(number));
    assert_eq!(observation.no_report, number("0.99"));
    assert_eq!(
        trajectory.belief(2).unwrap(),
        ["0.835/0.99", "0.135/0.99", "0.02/0.99"].map(number)
    );
    assert!(trajectory.observation(1).is_none() && trajectory.belief(0).is_none());
    assert_eq!(trajectory.last_period(), 3);
}

#[test]
fn beliefs_end_when_an_event_is_certain_but_values_go_on() {
    let model = parse("transitions = { N = { V = 1 }, V = { D = 1 } }\npenalties.D = 5");
    assert_eq!(Trajectory::new(&model, 9).last_period(), 2);
    assert_eq!(each_by_recursion(&model, 0..=4).unwrap(), ["1", "2", "-3", "-3", "-3"].map(number));
}

#[test]
fn equation_1_gives_the_expected_reward() {
    let coverage = for_all(400, any_model(true), |model, coverage| {
        assert_eq!(each_by_recursion(&model, 0..=7).unwrap(), oracle::values(&model, 8));
        coverage.count("recovery", model.recovering_state().is_some());
        coverage.count("certain failure", Trajectory::new(&model, 8).last_period() < 8);
    });
    coverage.require("recovery", 40);
    coverage.require("certain failure", 4);
}

#[test]
fn equations_1_and_2_evaluate_in_floats_too() {
    for_all(200, any_model(false), |model, _| {
        let floats = model.to_scalar::<f64>();
        let exact = f64::from_exact(&oracle::values(&model, 7)[6]);
        for value in [by_recursion(&floats, 6), by_paths(&floats, 6)] {
            assert!((value.unwrap() - exact).abs() < 1e-9 * (1.0 + exact.abs()));
        }
    });
}

#[test]
fn theorem_1_the_recursion_equals_the_sum_over_paths() {
    let coverage = for_all(400, any_model(false), |model, coverage| {
        let model = model.without_closure();
        assert_eq!(each_by_paths(&model, 0..=7), each_by_recursion(&model, 0..=7));
        assert_eq!(statement(&audit(&model), Statement::Theorem1).verdict, Verdict::Holds);
        count_shapes(&model, coverage);
    });
    require_shapes(&coverage);
}

#[test]
fn theorem_1_needs_loops_of_probability_zero_among_its_paths() {
    // V(2) = 1 + k_N, and V(3) adds k_V = 1 − 15 × 0.1. Without the loop, k_N would be lost.
    assert_eq!(each_by_paths(&fixture("zero-diagonal"), 1..=2).unwrap(), ["2", "1.5"].map(number));
}

#[test]
fn theorem_1_fails_from_four_waits_with_recovery() {
    let model = fixture("recovery");
    for waits in 0..=7 {
        assert_eq!(
            by_paths(&model, waits) == by_recursion(&model, waits),
            waits < 4,
            "{waits} waits"
        );
    }
}
