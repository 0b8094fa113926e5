//! The regret against brute force, against fixed models, and against figures found independently.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use tstar::check::check_regret;
use tstar::robust::{Robust, RobustError, choose, judge};
use tstar::scalar::Scalar;
use tstar::{BigRational as Q, Model, Period};

use crate::support::corners::{affordable_horizon, penalty_corners, regrets, row_corners};
use crate::support::{for_all, number, oracle, paper, parse, with_horizon};
use crate::{around, rough_models, rough_p1, with_intervals};

#[track_caller]
fn assert_just_above(bound: &Q, truth: &Q) {
    assert!(truth <= bound && *bound <= truth + number("1e-9"), "{bound} for {truth}");
}

#[track_caller]
fn assert_certified(answer: &Robust, model: &Model) {
    let proved = check_regret(&answer.certificate(), Some(model)).unwrap();
    assert_eq!((proved.period, &proved.regret), (answer.period, &answer.regret));
}

/// The figures are from a separate program, in floats, that tried every corner.
#[test]
fn p1_has_the_known_regrets() {
    for (d, width, [own, least, earliest, latest], regret, fixed_regret) in [
        ("14", "0.002", [31, 31, 26, 43], 0.0423, 0.0209),
        ("22", "0.005", [12, 12, 10, 14], 0.1477, 0.0913),
        ("30", "0.02", [8, 9, 6, 16], 1.2572, 0.9323),
    ] {
        let answer = choose(&rough_p1(d, width)).unwrap();
        let fixed = answer.fixed.as_ref().unwrap();
        assert_eq!(
            [answer.own_period, answer.period, fixed.earliest, fixed.latest],
            [own, least, earliest, latest].map(Period::At)
        );
        assert!((f64::from_exact(&answer.regret) - regret).abs() < 5e-5, "{d}");
        assert!((f64::from_exact(&fixed.regret) - fixed_regret).abs() < 5e-5, "{d}");
    }
}

#[test]
fn under_a_short_horizon_it_is_the_worst_of_every_sequence_of_corners() {
    let coverage = for_all(200, rough_models(3), |model, coverage| {
        let horizon = affordable_horizon(&model, 6, 300);
        let model = with_horizon(&model, horizon);
        let truths = regrets(&model, horizon);
        for (period, truth) in (1..).zip(&truths) {
            let judged = judge(&model, Period::At(period)).unwrap();
            assert_just_above(&judged.regret, truth);
            assert_certified(&judged, &model);
        }
        let chosen = choose(&model).unwrap();
        let least = truths.iter().min().unwrap();
        assert_just_above(&chosen.regret, least);
        coverage.count("every period can lose", *least > number("0"));
        coverage.count("another period than the model's", chosen.period != chosen.own_period);
        coverage.count("a horizon of 3 or more", horizon >= 3);
    });
    coverage.require("every period can lose", 15);
    coverage.require("another period than the model's", 2);
    coverage.require("a horizon of 3 or more", 40);
}

/// Each row, and the penalties, lie between two corners.
fn sampled(model: &Model, draws: &mut impl Iterator<Item = usize>) -> Model {
    let mut between = |corners: Vec<Vec<Q>>| {
        let (one, other, quarters) = draws.next_tuple().unwrap();
        let share = Q::new((quarters % 5).into(), 4.into());
        let pairs = corners[one % corners.len()].iter().zip(&corners[other % corners.len()]);
        pairs.map(|(a, b)| a + (b - a) * &share).collect_vec()
    };
    let mut builder = model.to_builder();
    for (state, from) in model.states().iter().enumerate() {
        let targets = model.states().iter().chain(model.events());
        for (to, chance) in targets.zip(between(row_corners(model, state))) {
            builder.transition(from, to, chance);
        }
    }
    for (event, penalty) in model.events().iter().zip(between(penalty_corners(model))) {
        builder.penalty(event, penalty);
    }
    builder.build().unwrap()
}

/// What a period loses in a fixed model, against the first 40. A far one stands for `never`.
fn loss(model: &Model, period: Period) -> f64 {
    let period = if let Period::At(period) = period { period } else { 3000 };
    let best = oracle::values(model, 40).into_iter().max().unwrap();
    f64::from_exact(&best) - f64::from_exact(&tstar::engine::value_at(model, period).unwrap())
}

#[test]
fn without_a_horizon_no_fixed_model_loses_more_and_a_far_horizon_agrees() {
    let cases = (rough_models(4), vec(0..1000usize, 41), 1..=8usize);
    let coverage = for_all(80, cases, |(model, draws, other), coverage| {
        let answer = choose(&model);
        coverage.count("may never fail", answer.is_err());
        let Ok(answer) = answer else {
            return assert!(matches!(answer, Err(RobustError::MayNeverFail(_))));
        };
        coverage.count("never", answer.period == Period::Never);
        coverage.count("a period", answer.period != Period::Never);
        let judged = [Period::At(other), Period::Never].map(|at| judge(&model, at).unwrap());
        let mut draws = draws.into_iter().cycle();
        for bounded in judged.iter().chain([&answer]) {
            assert_certified(bounded, &model);
            assert!(answer.regret <= &bounded.regret + number("1e-9"));
            let lost = loss(&sampled(&model, &mut draws), bounded.period);
            assert!(lost <= f64::from_exact(&bounded.regret) + 1e-10);
            assert!(bounded.fixed.as_ref().unwrap().regret <= bounded.regret);
        }
        let far = judge(&with_horizon(&model, 2000), Period::At(other)).unwrap();
        assert!(num_traits::abs(&far.regret - &judged[0].regret) <= number("1e-9"));
    });
    coverage.require("may never fail", 5);
    coverage.require("never", 5);
    coverage.require("a period", 20);
}

#[test]
fn the_worst_fixed_model_is_within_the_intervals_and_loses_what_is_said() {
    for_all(100, rough_models(4), |model, _| {
        let model = with_horizon(&model, 12);
        let answer = choose(&model).unwrap();
        let Period::At(period) = answer.period else { panic!() };
        let fixed = answer.fixed.unwrap();
        let values = oracle::values(&fixed.model, 12);
        assert_eq!(fixed.optimum, Period::At(oracle::first_best(&values)));
        assert_eq!(fixed.regret, values.iter().max().unwrap() - &values[period - 1]);
        for state in 0..model.states().len() {
            let row = [&fixed.model.transitions()[state][..], &fixed.model.event_chances()[state]];
            let is_own = row == [&model.transitions()[state][..], &model.event_chances()[state]];
            assert!(is_own || row_corners(&model, state).contains(&row.concat()));
        }
    });
}

#[test]
fn intervals_of_no_width_give_the_optimum_and_no_regret() {
    let models = (crate::any_model(true), any::<bool>());
    for_all(150, models, |(model, has_horizon), _| {
        let model = with_horizon(&model, model.horizon().filter(|_| has_horizon));
        let model = with_intervals(&model, |own| Some(around(own, &number("0"), &number("0"))));
        match choose(&model) {
            Ok(answer) => {
                assert_eq!(answer.period, tstar::solve(&model).period);
                assert_just_above(&answer.regret, &number("0"));
            }
            Err(_) => assert_eq!(tstar::solve(&model).value, Some(tstar::Worth::Infinite)),
        }
    });
}

#[test]
fn the_costliest_interval_is_the_one_that_leaves_least_regret_if_known() {
    // One wait gains 1 − (d + 1) p, which is from −1.2 to 0.55. Knowing p = 0.1 leaves −0.1 to 0.1.
    let model = parse(
        "horizon = 2\ntransitions.N = { N = 0.9, D = 0.1 }\npenalties.D = 9
         intervals = { transitions.N.D = [0.05, 0.2], penalties.D = [8, 10] }",
    );
    let answer = choose(&model).unwrap();
    assert_eq!((answer.period, answer.regret), (Period::At(1), number("0.55")));
    let costs = answer.costs.iter().map(|cost| (&*cost.interval, cost.regret_if_known.clone()));
    assert_eq!(
        costs.collect_vec(),
        [("transitions.N.D", number("0.1")), ("penalties.D", number("0.5"))]
    );
}

#[test]
fn a_facility_that_may_never_fail_needs_a_horizon() {
    let model = paper("p1", "14").within(&number("1")).unwrap();
    assert_eq!(choose(&model).unwrap_err(), RobustError::MayNeverFail("N".into()));
    let model = with_horizon(&model, 24);
    assert_certified(&choose(&model).unwrap(), &model);
    for period in [Period::At(0), Period::At(25), Period::Never] {
        assert_eq!(judge(&model, period).unwrap_err(), RobustError::Period { period, last: 24 });
    }
}
