//! Answers that are known from elsewhere: other solvers, a closed formula, or construction.

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use tstar::check::check_policy;
use tstar::policy::Gap::{Never, Periods};
use tstar::policy::{Gap, Policy, PolicyError, best, judge};
use tstar::{BigRational as Q, Model};

use crate::gaps_by_result;
use crate::support::repeating::{Dice, ratio};
use crate::support::{dice, fixture, for_all, number, paper, parse, seeds, with_horizon};

#[track_caller]
fn assert_twelve_places(cost: &Q, expected: &str) {
    assert!((cost - number(expected)).abs() <= number("5e-13"), "{cost} is not {expected}");
}

/// The best policy, whose certificate must be accepted.
#[track_caller]
fn certified_best(model: &Model) -> Policy {
    let policy = best(model).unwrap();
    let proved = check_policy(&policy.certificate(model).unwrap(), Some(model)).unwrap();
    assert_eq!(proved.cost, policy.cost);
    policy
}

#[test]
fn the_repeating_model_costs_what_storm_found() {
    let model = fixture("repeating");
    let policy = certified_best(&model);
    assert_eq!(gaps_by_result(&policy), [10, 3, 3, 10].map(Periods));
    assert_twelve_places(&policy.cost, "0.576809938072");
    assert_twelve_places(&judge(&model, &[Periods(24); 3]).unwrap().cost, "0.887090256200");
}

/// The paper's first model, with the repairs of tests/models/repeating.toml.
fn repaired_p1(visit_cost: &str) -> Model {
    let p1 = paper("p1", "14");
    let mut builder = p1.to_builder();
    for (found, row) in p1.states().iter().zip(fixture("repeating").after()) {
        for (to, chance) in p1.states().iter().zip(row) {
            builder.after(found, to, chance);
        }
    }
    builder.visit_cost(number(visit_cost)).build().unwrap()
}

#[test]
fn the_papers_model_with_repairs_costs_what_another_iteration_found() {
    for (model, gaps, cost) in [
        (repaired_p1("1").without_closure(), [7, 1, 1, 7].map(Periods), "0.456553074762"),
        (repaired_p1("1"), [8, 1, 1, 8].map(Periods), "0.501868687025"),
        (repaired_p1("2").without_closure(), [26, 10, 1, 26].map(Periods), "0.575061661227"),
        (repaired_p1("5").without_closure(), [Never; 4], "0.576449275362"),
    ] {
        let policy = certified_best(&model);
        assert_eq!(gaps_by_result(&policy), gaps);
        assert_twelve_places(&policy.cost, cost);
    }
}

/// States are ages, and a visit renews. The last hazard is 1, so no part grows older.
fn age_replacement(hazards: &[Q], planned: &Q, failure: &Q) -> Model {
    let mut builder = Model::builder();
    for (age, hazard) in hazards.iter().enumerate() {
        let name = format!("age {age}");
        builder.transition(&name, "failure", hazard.clone()).after(&name, "age 0", Q::one());
        if !hazard.is_one() {
            builder.transition(&name, &format!("age {}", age + 1), Q::one() - hazard);
        }
    }
    builder.penalty("failure", failure.clone()).visit_cost(planned.clone()).build().unwrap()
}

/// (c_p S(T) + c_f (1 − S(T))) / Σ_(t<T) S(t), where S is the chance to survive.
fn textbook_rate(hazards: &[Q], planned: &Q, failure: &Q, age: usize) -> Q {
    let survival =
        |age: usize| -> Q { hazards[..age].iter().map(|risk| Q::one() - risk).product() };
    let cost = planned * survival(age) + failure * (Q::one() - survival(age));
    cost / (0..age).map(survival).sum::<Q>()
}

#[test]
fn age_replacement_agrees_with_the_closed_formula() {
    let coverage = for_all(60, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let ages = 2 + dice.below(7);
        let hazards = (1..ages).map(|age| ratio(dice.below(2 * age + 1), 20)).chain([Q::one()]);
        let hazards = hazards.collect_vec();
        let planned = ratio(1 + dice.below(4), 1);
        let failure = ratio(1 + dice.below(16), 1);
        let model = age_replacement(&hazards, &planned, &failure);
        let rate_at = |age| textbook_rate(&hazards, &planned, &failure, age);
        for age in 1..=ages {
            assert_eq!(judge(&model, &vec![Periods(age); ages]).unwrap().cost, rate_at(age));
        }
        let best_age = (1..=ages).min_by_key(|&age| rate_at(age)).unwrap();
        // No part reaches the last age, so that is to run to failure.
        let best_gap = if best_age == ages { Never } else { Periods(best_age) };
        let policy = certified_best(&model);
        assert_eq!(policy.cost, rate_at(best_age));
        assert_eq!(gaps_by_result(&policy), vec![best_gap; ages + 1]);
        coverage.count("run to failure", best_gap == Never);
        coverage.count("a later age", (2..ages).contains(&best_age));
    });
    coverage.require("run to failure", 10);
    coverage.require("a later age", 30);
}

/// With no visits it settles in `left` with chance 1/4, and else goes to and fro on the right.
const FORKED: &str = "
    [transitions]
    new = { left = 0.25, up = 0.75 }
    left = { left = 1 }
    up = { down = 1 }
    down = { up = 1 }
    [harm]
    left = 8
    up = 2
    [inspection]
    cost = 1
    after.down = { up = 1 }";

#[test]
fn a_rule_that_can_end_two_ways_costs_their_mean() {
    let never = judge(&parse(FORKED), &[Never; 4]).unwrap();
    assert_eq!(never.cost, number("8") * number("1/4") + number("1") * number("3/4"));
    assert!(never.visits.is_zero() && never.events.is_empty());
}

#[test]
fn what_has_no_best_policy_is_refused_with_its_reason() {
    let forked = parse(FORKED);
    assert_eq!(best(&forked).unwrap_err(), PolicyError::MayNeverEnd("new".into()));
    let limited = forked.to_builder().max_gap(Some(4)).build().unwrap();
    let refusal = best(&limited).unwrap_err();
    assert!(matches!(refusal, PolicyError::DependsOnStart(_)));
    // Visits every 4 periods add 1/4 to each class's mean harm.
    for part in ["1.25", "8.25", "left", "up"] {
        assert!(refusal.to_string().contains(part), "{refusal}");
    }
    assert_eq!(best(&paper("p1", "14")).unwrap_err(), PolicyError::NothingChanges);
    let hurried = best(&with_horizon(&fixture("repeating"), 3));
    assert!(matches!(hurried, Err(PolicyError::NoGap { horizon: 3, min_gap: 3, .. })));
}

#[test]
fn a_rule_needs_a_gap_for_each_state() {
    let rules: [&[Gap]; 5] =
        [&[], &[Never; 2], &[Never; 4], &[Periods(0); 3], &[Never, Never, Periods(usize::MAX)]];
    for rule in rules {
        assert_eq!(judge(&fixture("repeating"), rule).unwrap_err(), PolicyError::BadRule);
    }
}
