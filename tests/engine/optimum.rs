//! The engine against brute force, and on models made to trip it.

use num_traits::{Pow, Signed, Zero};
use proptest::prelude::*;
use tstar::engine::{Limits, solve_within, value_at, values};
use tstar::{BigRational, Model, Period, Worth, solve};

use crate::support::generate::{any_model, events_rising};
use crate::support::{fixture, for_all, number, oracle, paper, parse, with_horizon, worth};

fn answer(model: &Model) -> (Period, Option<Worth>) {
    let solution = solve(model);
    (solution.period, solution.value)
}

fn first_stop(values: &[BigRational]) -> Option<usize> {
    values.windows(2).position(|pair| pair[1] <= pair[0]).map(|at| at + 1)
}

#[test]
fn its_values_are_the_expected_rewards() {
    for_all(400, any_model(true), |model, _| {
        let expected = oracle::values(&model, 12);
        assert_eq!(value_at(&model, 12).unwrap().to_string(), expected[11].to_string());
        // As text, so that a fraction not in lowest terms would differ.
        assert_eq!(
            itertools::join(values(&model, 12).unwrap(), " "),
            itertools::join(expected, " ")
        );
    });
}

#[test]
fn a_far_value_is_the_sum_of_a_geometric_series() {
    let model = parse("transitions.N = { N = 0.9, D = 0.1 }\npenalties.D = 4");
    let survivors = Pow::pow(number("0.9"), 4999u32);
    assert_eq!(
        value_at(&model, 5000).unwrap().to_string(),
        (number("6") - number("5") * survivors).to_string()
    );
}

#[test]
fn its_optimum_within_a_horizon_equals_brute_force() {
    let models = prop_oneof![any_model(true), any_model(false), events_rising()];
    let coverage = for_all(600, (models, 1..=30usize), |(model, horizon), coverage| {
        let solution = solve(&with_horizon(&model, horizon));
        let values = oracle::values(&model, horizon + 1);
        let best = oracle::first_best(&values[..horizon]);
        let stop = first_stop(&values).unwrap_or(horizon);
        assert_eq!(
            (solution.period, solution.value),
            (Period::At(best), Some(Worth::Finite(values[best - 1].clone())))
        );
        assert_eq!(solution.one_step_period, Period::At(stop));
        assert_eq!(
            solution.one_step_loss,
            Some(Worth::Finite(&values[best - 1] - &values[stop - 1]))
        );
        assert_eq!(solution.score, &values[1] - &values[0]);
        coverage.count("an optimum inside", 1 < best && best < horizon);
        coverage.count("an early cut-off", solution.examined < horizon);
        coverage.count("the one-step rule loses", stop != best);
    });
    coverage.require("an optimum inside", 20);
    coverage.require("an early cut-off", 40);
    coverage.require("the one-step rule loses", 3);
}

#[test]
fn its_optimum_over_all_periods_is_not_beaten_by_brute_force() {
    let models = prop_oneof![any_model(true), any_model(false), events_rising()];
    let coverage = for_all(600, models, |model, coverage| {
        let model = with_horizon(&model, None);
        let solution = solve(&model);
        let values = oracle::values(&model, 40);
        let far = tstar::value::by_recursion(&model.to_scalar::<f64>(), 20_000).unwrap();
        match (solution.period, &solution.value) {
            (Period::At(period), Some(Worth::Finite(best))) if period <= 40 => {
                assert_eq!((period, best), (oracle::first_best(&values), &values[period - 1]));
                assert!(far < <f64 as tstar::scalar::Scalar>::from_exact(best) + 1e-6);
            }
            (Period::At(_), Some(Worth::Finite(best))) => {
                assert!(values.iter().all(|value| value < best))
            }
            (Period::Never, Some(Worth::Finite(limit))) => {
                assert!(values.iter().all(|value| value < limit));
                assert!((far - <f64 as tstar::scalar::Scalar>::from_exact(limit)).abs() < 1e-6);
            }
            (Period::Never, _) => assert!(far > 100.0),
            _ => assert!(model.recovering_state().is_some(), "undecided without recovery"),
        }
        if let Some(stop) = first_stop(&values) {
            assert_eq!(solution.one_step_period, Period::At(stop));
            if let Some(Worth::Finite(best)) = &solution.value {
                assert_eq!(
                    solution.one_step_loss.unwrap().to_string(),
                    (best - &values[stop - 1]).to_string()
                );
            }
        } else {
            assert!(!matches!(solution.one_step_period, Period::At(period) if period < 40));
        }
        let finite_never =
            solution.period == Period::Never && solution.value != Some(Worth::Infinite);
        coverage.count("never", finite_never);
        coverage.count("never, with recovery", finite_never && model.recovering_state().is_some());
        coverage.count("inf", solution.value == Some(Worth::Infinite));
        coverage.count("undecided", solution.period == Period::Undecided);
    });
    coverage.require("never", 8);
    coverage.require("never, with recovery", 3);
    coverage.require("inf", 3);
    coverage.require_at_most("undecided", 1, 1000);
}

#[test]
fn a_period_wins_a_tie_with_never() {
    assert_eq!(answer(&fixture("reaches-its-limit")), (Period::At(2), worth("2")));
    assert_eq!(answer(&fixture("touches-its-limit")), (Period::At(2), worth("2")));
}

#[test]
fn the_first_period_wins_a_tie_that_floats_miss() {
    let solution = solve(&fixture("tie"));
    assert_eq!((solution.period, solution.value), (Period::At(1), worth("1")));
    assert!(solution.score.is_zero());
}

#[test]
fn certain_failure_can_be_worth_waiting_for() {
    let doomed = "transitions.N.D = 1\npenalties.D = 1\n";
    assert_eq!(answer(&parse(doomed)), (Period::At(1), worth("1")));
    let costly_to_inspect = format!("{doomed}inspection = {{ penalty = 3, closure.N = 1 }}");
    assert_eq!(answer(&parse(&costly_to_inspect)), (Period::At(2), worth("0")));
}

#[test]
fn a_state_that_never_fails_is_worth_infinity_only_if_it_can_be_reached() {
    let model = parse(
        "transitions = { N = { S = 0.001, D = 0.999 }, S.S = 1, X = { X = 0.5, D = 0.5 } }\npenalties.D = 99",
    );
    let solution = solve(&model);
    assert_eq!((solution.period, solution.value), (Period::Never, Some(Worth::Infinite)));
    assert_eq!(
        (solution.one_step_period, solution.one_step_loss),
        (Period::At(1), Some(Worth::Infinite))
    );
    assert_eq!(
        answer(&model.to_builder().start_in("X").build().unwrap()),
        (Period::At(1), worth("1"))
    );
    assert_eq!(answer(&with_horizon(&model, 100_000)), (Period::At(100_000), worth("2.098")));
}

#[test]
fn the_one_step_rule_can_stop_where_the_value_has_no_bound() {
    // The gains are 1, 1 and then −48.5.
    let model = parse(
        "transitions = { N.V = 1, V = { O = 0.99, S = 0.01 }, O.D = 1, S.S = 1 }\npenalties.D = 49",
    );
    let solution = solve(&model);
    assert_eq!(
        (solution.one_step_period, solution.one_step_loss),
        (Period::At(3), Some(Worth::Infinite))
    );
}

#[test]
fn a_search_that_is_cut_short_gives_its_best_so_far() {
    let model = paper("p1", "14");
    let mut limits = Limits::default();
    limits.periods = 10;
    let solution = solve_within(&model, &limits);
    assert_eq!(
        (solution.examined, solution.best_so_far),
        (10, Some((10, oracle::values(&model, 10).remove(9))))
    );
}

#[test]
fn the_optimum_runs_off_to_infinity_as_the_penalty_falls_to_its_threshold() {
    let threshold = number("36679/2041");
    let at = |d: BigRational| paper("p3", &d.to_string()).without_closure();
    assert_eq!(solve(&at(threshold.clone())).period, Period::Never);

    let model = at(threshold + number("1e-12"));
    let scores = oracle::Sequences::new(&model, 420).scores();
    let expected = scores.iter().position(|score| !score.is_positive()).unwrap() + 1;
    assert!(expected > 300);
    assert_eq!(solve(&model).period, Period::At(expected));

    let mut limits = Limits::default();
    limits.periods = 200;
    let cut_short = solve_within(&model, &limits);
    assert_eq!(
        (cut_short.period, cut_short.one_step_period),
        (Period::Undecided, Period::Undecided)
    );
    assert_eq!(
        (cut_short.value, cut_short.best_so_far.unwrap().0, cut_short.examined),
        (None, 200, 200)
    );
}

#[test]
fn never_is_proved_with_recovery_even_beside_a_state_that_only_loses() {
    // With no gain but 1 a period and both penalties at 5: the mean lifetime, 85/6, less 5.
    let model = fixture("recovery").to_builder().penalty("D", number("5")).build().unwrap();
    assert_eq!(answer(&model), (Period::Never, worth("55/6")));
    assert_eq!(solve(&model).one_step_period, Period::Never);
}

#[test]
fn never_is_proved_with_recovery_beside_a_state_of_certain_failure() {
    // The mean lifetime is 71 periods, and the failure then costs 2.
    let model = parse(
        "transitions = { N = { N = 0.9, V = 0.1 }, V = { N = 0.5, V = 0.4, O = 0.1 }, O.D = 1 }\npenalties.D = 2",
    );
    assert_eq!(answer(&model), (Period::Never, worth("69")));
}

#[test]
fn a_period_is_given_even_if_its_value_is_past_the_work_limit() {
    // With no penalty every wait gains. The value would have a hundred million digits.
    let model = parse("horizon = 100000\ntransitions.N = { N = '1e-999', D = 1 }\npenalties.D = 0");
    let solution = solve(&model);
    assert_eq!((solution.period, &solution.value), (Period::At(100_000), &None));
    assert!(solution.is_undecided() && solution.certificate(&model).is_none());
}

#[test]
fn a_tie_too_far_out_for_rounded_numbers_is_found_exactly() {
    // At this penalty the score is 0 in period 400, where the exact numerators have some 3,000 bits.
    let scores = |d: &str| oracle::Sequences::new(&paper("p3", d).without_closure(), 401).scores();
    let free = scores("0").pop().unwrap();
    let at_1 = scores("1").pop().unwrap();
    let threshold = &free / (&free - at_1);
    let solution = solve(&paper("p3", &threshold.to_string()).without_closure());
    assert_eq!((solution.period, solution.one_step_period), (Period::At(400), Period::At(400)));
}

#[test]
fn rows_with_long_unrelated_denominators_are_exact() {
    let mut builder = Model::builder();
    for (from, to, count) in [
        ("A", "A", "1e30"),
        ("A", "B", "1e29"),
        ("A", "D", "7"),
        ("B", "B", "3e25"),
        ("B", "A", "11"),
        ("B", "D", "1e25"),
    ] {
        builder.transition(from, to, number(count));
    }
    let model = builder.penalty("D", number("30")).normalize(true).build().unwrap();
    let expected = oracle::values(&model, 12);
    let best = oracle::first_best(&expected);
    assert_eq!(answer(&model), (Period::At(best), Some(Worth::Finite(expected[best - 1].clone()))));
    assert_eq!(
        solve(&model.to_builder().penalty("D", number("0")).build().unwrap()).period,
        Period::Never
    );
}

#[test]
fn periods_out_of_range_are_refused() {
    let model = paper("p1", "14");
    assert!(
        value_at(&model, 0).is_err()
            && value_at(&model, 100_001).is_err()
            && values(&model, 100_000).is_err()
    );
}
