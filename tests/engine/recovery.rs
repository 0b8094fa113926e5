//! Models with recovery are decided, rightly, and with a certificate.

use proptest::prelude::*;
use serde_json::Value;
use tstar::check::check;
use tstar::{Model, Period, solve};

use crate::support::recovering::{self, KINDS};
use crate::support::{fixture, for_all, oracle, paper, parse, with_horizon, worth};

/// Solves, checks the certificate, and gives that.
#[track_caller]
fn certified(model: &Model) -> Value {
    let solution = solve(model);
    let certificate = solution.certificate(model).expect("it is decided");
    assert_eq!(check(&certificate, Some(model)).unwrap().period, solution.period);
    serde_json::from_str(&certificate).unwrap()
}

#[test]
fn generated_models_are_decided_as_brute_force_decides_them() {
    let coverage = for_all(400, (0..KINDS.len(), any::<u64>()), |(kind, seed), coverage| {
        let model = recovering::model(KINDS[kind], seed);
        let solution = solve(&model);
        let is_decided = !solution.is_undecided() && solution.one_step_period != Period::Undecided;
        coverage.count("undecided", !is_decided);
        if !is_decided {
            return println!(
                "undecided: {:?} {seed} {:?} {:?}",
                KINDS[kind], solution.period, solution.one_step_period
            );
        }
        let reach = (solution.examined + 200).min(800);
        let (best, stop) = oracle::best_and_first_stop(&model, reach);
        assert!(
            !matches!(solution.period, Period::At(period) if period <= reach && period != best)
        );
        let stops = Some(solution.one_step_period)
            .filter(|&period| matches!(period, Period::At(t) if t < reach));
        assert_eq!(stops, stop.map(Period::At));
        // The checker's walk is exact, and so quadratic. A campaign can wait for the longest.
        if solution.examined <= 3000 || crate::support::setting("TSTAR_CAMPAIGN", 1) > 1 {
            let certificate = solution.certificate(&model).unwrap();
            assert_eq!(check(&certificate, Some(&model)).unwrap().period, solution.period);
            coverage.count("no cone", !certificate.contains("\"cone\""));
        }
        coverage.count("never", solution.period == Period::Never);
        coverage.count("a later period", matches!(solution.period, Period::At(2..)));
        coverage.count("a long walk", solution.examined > 200);
    });
    coverage.require_at_most("undecided", 1, 1000);
    coverage.require("never", 25);
    coverage.require("a later period", 25);
    coverage.require("a long walk", 2);
    coverage.require_at_most("no cone", 995, 1000);
}

#[test]
fn a_root_between_two_rates_makes_a_certificate_of_version_1() {
    for text in [
        include_str!("../solver/never-undecided.toml"),
        include_str!("../solver/two-blocks-undecided.toml"),
    ] {
        let certificate = certified(&parse(text));
        assert_eq!(
            (&certificate["claim"]["period"], &certificate["format"]["version"]),
            (&"never".into(), &1.into())
        );
    }
}

#[test]
fn rows_with_long_unrelated_denominators_are_certified() {
    for name in ["long-counts", "three-classes"] {
        let model = fixture(name);
        assert_eq!(certified(&model)["claim"]["period"], "never");
        assert_eq!(oracle::best_and_first_stop(&model, 200), (200, None));
        let solution = solve(&model);
        assert_eq!((solution.one_step_period, solution.one_step_loss), (Period::Never, worth("0")));
    }
}

#[test]
fn slow_decay_needs_no_long_proof() {
    let model = parse(
        "transitions.N = { N = 0.99998, V = 0.00002 }
         transitions.V = { N = 0.00001, V = 0.99996, D = 0.00003 }
         penalties.D = 50000",
    );
    // The hazard tends to 1.27e-5, below 1 / 50,001, though it is 3e-5 in V.
    assert_eq!(certified(&model)["claim"]["period"], "never");
    assert!(solve(&model).examined < 100);
}

#[test]
fn a_cycle_whose_phases_differ_in_sign_needs_a_cone() {
    // Two states in each phase, so that the rate is irrational, and no root removes it.
    let model = parse(
        "transitions.A = { X = 0.6, Y = 0.39, D = 0.01 }
         transitions.B = { X = 0.2, Y = 0.78, D = 0.02 }
         transitions.X = { A = 0.7, B = 0.2, D = 0.1 }
         transitions.Y = { A = 0.3, B = 0.55, D = 0.15 }
         penalties.D = 12.5
         start = { A = 0.5, X = 0.5 }",
    );
    assert!(oracle::best_and_first_stop(&model, 300).0 > 295);
    let certificate = certified(&model);
    assert!(certificate["proof"]["below-limit"]["cone"]["vectors"].as_array().unwrap().len() > 1);
    let cycle = parse(include_str!("../solver/one-step-undecided.toml"));
    assert_eq!(solve(&cycle).one_step_period, Period::Never);
    let certificate = certified(&parse(include_str!("../solver/periodic-undecided.toml")));
    assert_eq!(
        (&certificate["claim"]["value"], &certificate["format"]["version"]),
        (&"7/10".into(), &2.into())
    );
}

#[test]
fn a_cycle_can_be_shown_to_fall_long_before_its_ceiling_does() {
    // Half is in each state, so that closure cancels, and each wait loses 0.0101 of what is left.
    let model = parse(
        "transitions = { N = { V = 0.9999, D = 0.0001 }, V = { N = 0.9999, D = 0.0001 } }
         penalties.D = 10150
         inspection = { penalty = 100, closure.V = 1 }
         start = { N = 0.5, V = 0.5 }",
    );
    let certificate = certified(&model);
    assert!(
        certificate["claim"]["period"] == 1 && certificate["proof"]["falling"]["cone"].is_object()
    );
}

#[test]
fn a_rise_to_the_horizon_has_version_1_if_a_checker_can_walk_there() {
    let near = certified(&with_horizon(&paper("p3", "14"), 500));
    assert_eq!((&near["claim"]["period"], &near["format"]["version"]), (&500.into(), &1.into()));
}

#[test]
#[ignore = "takes a minute"]
fn a_value_of_a_million_digits_is_certified_by_its_rise() {
    let far = certified(&parse(include_str!("../solver/horizon-rising.toml")));
    assert!(far["claim"]["period"] == 100_000 && far["proof"]["rising"].is_object());
}

#[test]
#[ignore = "takes half a minute"]
fn a_sign_that_rounding_hides_in_a_far_state_is_found_with_more_digits() {
    let model = parse(include_str!("../solver/far-states.toml"));
    assert_eq!(certified(&model)["claim"]["period"], "never");
}
