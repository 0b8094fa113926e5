//! Rules compared exactly and by simulation, and the penalties varied, on any model.

use itertools::Itertools;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use tstar::engine::{Limits, solve_within, value_at};
use tstar::scalar::Scalar;
use tstar::study::{
    Experiment, Mean, Rule, compare, end_time, latest_to_catch, least_rise, quantile, ranges,
    regions, simulate,
};
use tstar::{BigRational, Model, Period, Worth, solve};

use crate::support::generate::{any_model, events_rising};
use crate::support::{fixture, for_all, number, oracle, paper, parse, with_horizon, worth};

fn experiment(runs: u64, noise: f64) -> Experiment {
    let mut experiment = Experiment::default();
    experiment.runs = runs;
    experiment.noise = noise;
    experiment.fixed = vec![1, 3];
    experiment
}

/// Models on which the engine answers quickly: with recovery, only under a horizon.
fn models() -> impl Strategy<Value = Model> {
    let open_ended =
        prop_oneof![any_model(false), events_rising()].prop_map(|model| with_horizon(&model, None));
    prop_oneof![any_model(true), open_ended]
}

fn priced(model: &Model, penalties: &[&BigRational]) -> Model {
    let mut builder = model.to_builder();
    model.events().iter().zip(penalties).for_each(|(event, &penalty)| {
        builder.penalty(event, penalty.clone());
    });
    builder.build().unwrap()
}

fn is_as_good_as_any(model: &Model, period: usize) -> bool {
    model.horizon().is_none_or(|last| period <= last)
        && solve_within(model, &Limits::default()).value
            == Some(Worth::Finite(value_at(model, period).unwrap()))
}

#[test]
fn a_geometric_lifetime_has_its_textbook_figures() {
    let model = parse(
        "transitions.N = { N = 0.75, D = 0.25 }\npenalties.D = 1\ninspection = { penalty = 2, closure.N = 0.5 }",
    );
    let end = end_time(&model).unwrap();
    assert_eq!((Some(end.mean), Some(end.variance)), (worth("5"), worth("12")));
    // No event by period t has chance (3/4)^(t − 1).
    assert_eq!(
        ["7/16", "0.44"].map(|chance| quantile(&model, &number(chance)).unwrap()),
        [3, 4].map(Period::At)
    );
    assert_eq!(
        ["9/16", "0.57", "1"].map(|share| latest_to_catch(&model, &number(share)).unwrap()),
        [3, 2, 1].map(Period::At)
    );

    let rules = compare(&model, &[2]).unwrap();
    assert_eq!(
        rules.iter().map(|scored| format!("{} {}", scored.rule, scored.period)).join(", "),
        "optimal never, optimal-with-closure never, expected-time 3, 2 2, never never"
    );
    let fixed = rules[3].clone();
    let differs = fixed.against(&rules[2]);
    assert_eq!(
        [differs.caught, differs.value, differs.value_with_closure],
        ["3/16", "-1/5", "-3/7"].map(|share| Some(number(share)))
    );
    assert_eq!(
        (fixed.caught, fixed.value, fixed.value_with_closure),
        (Some(number("3/4")), worth("3/2"), worth("3/4"))
    );
    assert_eq!(rules[4].value, worth("3"));
    assert!(
        compare(&with_horizon(&model, 2), &[24])
            .unwrap()
            .iter()
            .all(|scored| scored.period == Period::At(2))
    );
}

#[test]
fn a_facility_that_may_never_fail_has_no_mean_end_time() {
    let model = parse("transitions = { N = { S = 0.6, D = 0.4 }, S.S = 1 }\npenalties.D = 1");
    assert_eq!(end_time(&model).unwrap().mean, Worth::Infinite);
    assert_eq!(
        ["0.4", "0.5"].map(|chance| quantile(&model, &number(chance)).unwrap()),
        [Period::At(2), Period::Never]
    );
    assert_eq!(
        ["0.6", "0.7"].map(|share| latest_to_catch(&model, &number(share)).unwrap()),
        [Period::Never, Period::At(1)]
    );
}

#[test]
fn a_share_that_is_only_approached_is_never_reached() {
    let model =
        parse("transitions = { N = { N = 0.5, V = 0.25, D = 0.25 }, V.V = 1 }\npenalties.D = 9");
    assert_eq!(quantile(&model, &number("0.5")).unwrap(), Period::Never);
    // The chance of an event by period t is 1/2 − 2^−t, and 2^100 is just over 10^30.
    assert_eq!(quantile(&model, &(number("0.5") - number("1e-30"))).unwrap(), Period::At(100));
}

#[test]
fn a_range_is_decided_where_states_alternate() {
    // The states alternate, and at one end of period 2's range every other period ties with never.
    let model = parse(
        "transitions = { N = { V = 0.2, D = 0.3, C = 0.5 }, V.N = 1 }\npenalties = { D = 9, C = 0 }
         inspection = { penalty = 1, closure = { N = 0.5, V = 0.5 } }\nstart = { N = 0.5, V = 0.5 }",
    );
    let found = ranges(&model, "D", &[1, 2]).unwrap();
    assert_eq!(
        found.iter().map(|range| (range.decided, range.ends.is_some())).collect_vec(),
        [(true, true), (true, true)]
    );
}

#[test]
fn simulation_agrees_with_the_exact_comparison() {
    const RUNS: u64 = 20_000;
    let coverage = for_all(80, models(), |model, coverage| {
        let exact = compare(&model, &[1, 3]).unwrap();
        let sampled = simulate(&model, &experiment(RUNS, 0.0), |_| {}).unwrap();
        // An outcome too rare to be drawn adds nothing to the standard error, hence the floor.
        let stakes = 10.0
            + model
                .penalties()
                .iter()
                .chain([model.closure_penalty()])
                .map(f64::from_exact)
                .sum::<f64>();
        let mut close = |sampled: Mean, exact: Worth, stakes: f64| {
            let Some(exact) = exact.finite().map(f64::from_exact) else { return };
            let miss = (sampled.mean - exact).abs();
            assert!(
                miss <= 5.0 * sampled.error + 10.0 * stakes / RUNS as f64,
                "{sampled:?} is not {exact}"
            );
            coverage.count(
                "a miss of one standard error",
                sampled.error > 1e-6 && miss > sampled.error,
            );
        };
        for (exact, sampled) in exact.into_iter().zip_eq(sampled.rules) {
            assert_eq!((exact.rule, exact.period), (sampled.rule, sampled.period));
            close(sampled.caught.unwrap(), Worth::Finite(exact.caught.unwrap()), 1.0);
            close(sampled.value.unwrap(), exact.value.unwrap(), stakes);
            close(sampled.value_with_closure.unwrap(), exact.value_with_closure.unwrap(), stakes);
        }
        let end = end_time(&model).unwrap();
        assert!(
            end.sd().is_infinite()
                || (sampled.end_time.sd - end.sd()).abs() <= 0.1 * end.sd() + 1e-6
        );
        close(sampled.end_time.mean, end.mean, 10.0);
    });
    // Standard errors that were too large would never be missed by.
    coverage.require("a miss of one standard error", 100);
}

#[test]
fn a_drawn_matrix_that_can_never_fail_ends_its_run() {
    // The risk is often clipped to 0, which leaves a pair of states with no way out.
    let model = parse(
        "transitions = { N = { V = 0.99, D = 0.01 }, V = { N = 0.5, V = 0.5 } }\npenalties.D = 3",
    );
    let found =
        simulate(&with_horizon(&model, 30), &experiment(2000, 0.1), |_| {}).unwrap().end_time;
    assert!((700..1200).contains(&found.endless) && found.mean.mean.is_infinite(), "{found:?}");
}

#[test]
fn with_next_to_no_noise_every_matrix_calls_for_the_model_s_own_periods() {
    let mixed = paper("p1", "18")
        .to_builder()
        .start_chance("N", number("0.9"))
        .start_chance("V", number("0.1"))
        .build()
        .unwrap();
    let sturdy = parse("transitions.N = { N = 0.9993, D = 0.0007 }\npenalties.D = 500");
    for model in [sturdy, paper("p3", "18"), with_horizon(&mixed, 14), mixed] {
        let found = simulate(&model, &experiment(100, 1e-8), |_| {}).unwrap();
        let across = found.uncertainty.unwrap();
        for (spread, rule) in [across.optimal, across.optimal_with_closure, across.expected_time]
            .into_iter()
            .zip(found.rules)
        {
            assert_eq!(spread.counts, [(rule.period, 100)], "{}", rule.rule);
            assert_eq!(
                spread.loss.map(|loss| loss.mean),
                (rule.rule != Rule::ExpectedTime).then_some(0.0)
            );
        }
    }
}

#[test]
fn planning_on_the_mean_matrix_loses_what_knowing_it_would_gain() {
    // The plan is to inspect at once. Knowing a risk p below 1/10, never inspecting gains 1/p − 10.
    let model = parse("transitions.N = { N = 0.9, D = 0.1 }\npenalties.D = 9");
    let loss = simulate(&model, &experiment(20_000, 0.001), |_| {})
        .unwrap()
        .uncertainty
        .unwrap()
        .optimal
        .loss
        .unwrap();
    // To second order in s, its mean is 100 s / √(2π) + 500 s².
    assert!((loss.mean - 0.0404).abs() < 4.0 * loss.error, "{loss:?}");
}

#[test]
fn solve_confirms_each_range_just_inside_and_changes_its_answer_just_outside() {
    let hair = number("1e-30");
    let coverage = for_all(80, models(), |model, coverage| {
        let found = ranges(&model, "E0", &[1, 2, 3, 4, 6]).unwrap();
        for range in &found {
            let holds_at = |penalty: BigRational| {
                !penalty.is_negative()
                    && is_as_good_as_any(&priced(&model, &[&penalty]), range.period)
            };
            let Some((low, high)) = range.ends.clone() else {
                assert!(!["0", "1", "3", "10", "100"].map(number).into_iter().any(holds_at));
                continue;
            };
            let top = high.finite().cloned().unwrap_or(&low + number("1e9"));
            assert!(holds_at(low.clone()) && holds_at(top.clone()) && !holds_at(&low - &hair));
            assert!(low == top || holds_at(&low + &hair) && holds_at(&top - &hair));
            assert_eq!(holds_at(top + &hair), high == Worth::Infinite);
        }
        let optimal = found.iter().map(|range| range.ends.is_some()).collect_vec();
        coverage.count(
            "a period is skipped",
            optimal.windows(3).any(|three| three == [true, false, true]),
        );
        coverage.count(
            "a range with two ends",
            found
                .iter()
                .flat_map(|range| &range.ends)
                .any(|(low, high)| low.is_positive() && high.finite().is_some()),
        );
    });
    coverage.require("a range with two ends", 20);
    coverage.require("a period is skipped", 1);
}

#[test]
fn a_pair_of_penalties_is_in_a_region_exactly_when_its_period_is_optimal() {
    let models = models().prop_filter("two events", |model| model.events().len() > 1);
    let coverage = for_all(40, models, |model, coverage| {
        for region in regions(&model, ["E0", "E1"], &["40", "30"].map(number), &[1, 2, 4]).unwrap()
        {
            assert!(
                region
                    .corners
                    .iter()
                    .all(|[x, y]| is_as_good_as_any(&priced(&model, &[x, y]), region.period))
            );
            for point in ["0", "2", "7", "39"]
                .map(number)
                .iter()
                .cartesian_product(&["0", "3", "29"].map(number))
            {
                let meets = |cut: &tstar::study::Requirement| {
                    oracle::dot(&cut.coefficients, &[point.0.clone(), point.1.clone()]) <= cut.bound
                };
                let inside = !region.corners.is_empty() && region.inequalities.iter().all(meets);
                assert_eq!(
                    inside,
                    is_as_good_as_any(&priced(&model, &[point.0, point.1]), region.period),
                    "{region:?} at {point:?}"
                );
            }
            coverage.count("a region with two edges", region.inequalities.len() > 1);
        }
    });
    coverage.require("a region with two edges", 30);
}

#[test]
fn the_least_rise_is_where_the_inspection_moves_forward() {
    let model = paper("p1", "14");
    for (event, penalty) in model.events().iter().zip(model.penalties()) {
        let threshold = penalty + least_rise(&model, event).unwrap().unwrap().finite().unwrap();
        let period =
            |penalty| solve(&model.to_builder().penalty(event, penalty).build().unwrap()).period;
        assert_eq!(
            [period(&threshold - number("1e-30")), period(threshold)],
            [31, 30].map(Period::At)
        );
    }
    assert_eq!(least_rise(&fixture("tie"), "D").unwrap(), Some(Worth::Infinite));
    assert!(
        ranges(&fixture("tie"), "D", &[5]).unwrap()[0]
            .ends
            .as_ref()
            .is_some_and(|(low, high)| (high.finite().unwrap() - low).is_zero())
    );
}
