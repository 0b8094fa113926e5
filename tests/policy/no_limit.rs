//! Generated models with no last gap, where no brute force can try every rule.
//!
//! Any h that meets the inequalities proves the cost, so the certificate's serves as a hint. They are
//! checked exactly at each gap of the answer, beside it and at `never`, and in floats at all others.

use std::cell::RefCell;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use serde_json::Value;
use tstar::check::check_policy;
use tstar::formats::to_toml;
use tstar::policy::{Gap, Policy, PolicyError, best};
use tstar::{BigRational as Q, Model};

use crate::support::oracle::dot;
use crate::support::repeating::{Dice, coarse_with_no_limit, fine_with_no_limit};
use crate::support::visits::{self, Chain, after_result, identity_less, least_costs};
use crate::support::{dice, for_all, seeds};
use crate::{figures, gaps_by_result};

/// h, by result.
fn relative_costs(model: &Model, certificate: &Value) -> Vec<Q> {
    let written = &certificate["proof"]["relative_costs"];
    let integer = |text: &Value| text.as_str().unwrap_or("0").parse::<BigInt>().unwrap();
    let of =
        |state| Q::new(integer(&written["numerators"][state]), integer(&written["denominator"]));
    model.states().iter().map(of).chain([Q::zero()]).collect()
}

/// What each state costs beyond g a period, if it is left until an event.
fn unvisited_costs(model: &Model, cost: &Q) -> Vec<Q> {
    let equation = |(from, loss): (usize, Q)| {
        let row = model.transitions()[from].iter().enumerate();
        row.map(|(to, chance)| identity_less(chance, from == to)).chain([loss - cost]).collect()
    };
    visits::solve(visits::losses(model).into_iter().enumerate().map(equation).collect()).concat()
}

fn is_exactly_best_nearby(model: &Model, policy: &Policy, relative: &[Q]) -> bool {
    let by_node = [relative, &unvisited_costs(model, &policy.cost)].concat();
    gaps_by_result(policy).into_iter().enumerate().all(|(result, own)| {
        let slack = |gap| {
            let cycle = after_result(model, result, gap);
            let excess = visits::cost(&cycle.figures) - &policy.cost * cycle.length;
            excess + dot(&cycle.next, &by_node) - &relative[result]
        };
        let rivals = match own {
            Gap::Periods(gap) => vec![Gap::Periods(gap - 1), Gap::Periods(gap + 1), Gap::Never],
            Gap::Never => vec![],
        };
        let is_allowed = |gap: &Gap| *gap >= Gap::Periods(model.min_gap());
        let is_beaten = rivals.into_iter().filter(is_allowed).any(|gap| slack(gap).is_negative());
        is_allowed(&own) && slack(own).is_zero() && !is_beaten
    })
}

pub fn floats(numbers: &[Q]) -> Vec<f64> {
    numbers.iter().map(|number| number.to_f64().unwrap()).collect()
}

fn weighed(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// The least of F(k) − h over all results and gaps, until the facility is all but sure to have failed.
fn least_slack(model: &Model, cost: &Q, relative: &[Q]) -> f64 {
    let relative = floats(relative);
    let cost = cost.to_f64().unwrap();
    let column = |to: usize| model.transitions().iter().map(|row| row[to].clone()).collect_vec();
    let columns = (0..model.states().len()).map(|to| floats(&column(to))).collect_vec();
    let excesses = floats(&visits::losses(model)).iter().map(|loss| loss - cost).collect_vec();
    let stops =
        floats(&visits::charges(model)).iter().zip(&relative).map(|(a, h)| a + h).collect_vec();
    let mut least = f64::INFINITY;
    for (beginning, own) in visits::beginnings(model).iter().zip(&relative) {
        let mut mass = floats(beginning);
        let mut so_far = 0.0;
        let mut gap = 0;
        while mass.iter().sum::<f64>() > 1e-10 {
            so_far += weighed(&mass, &excesses);
            mass = columns.iter().map(|column| weighed(&mass, column)).collect();
            gap += 1;
            if gap >= model.min_gap() {
                least = least.min(so_far + weighed(&mass, &stops) - own);
            }
        }
    }
    least
}

/// Every start can wait for an event. So a cheaper start is in a class that never has one, and a rule
/// of `never` and of gaps too short for an event must show a difference.
fn has_a_cheaper_class_with_no_events(model: &Model) -> bool {
    let event = model.states().len();
    let choices = |result| {
        let short =
            (model.min_gap()..event).map(|gap| after_result(model, result, Gap::Periods(gap)));
        let safe = short.filter(|cycle| cycle.next[event].is_zero());
        safe.chain([after_result(model, result, Gap::Never)]).collect()
    };
    !least_costs(model, (0..=event).map(choices).collect()).iter().all_equal()
}

/// Asserts that an answer is right and that its certificate is accepted, and gives its longest gap.
fn confirm(model: &Model, policy: &Policy) -> usize {
    let text = to_toml(model);
    let certificate = policy.certificate(model).unwrap();
    let proved = check_policy(&certificate, Some(model));
    let proved = proved.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let gaps = gaps_by_result(policy);
    assert_eq!([proved.gaps, vec![proved.gap_after_event]].concat(), gaps);
    assert_eq!(proved.cost, policy.cost);

    let relative = relative_costs(model, &certificate.parse().unwrap());
    assert!(is_exactly_best_nearby(model, policy, &relative), "{gaps:?}\n{text}");
    assert!(least_slack(model, &policy.cost, &relative) > -1e-8, "{gaps:?}\n{text}");
    let periods = |gap: &Gap| if let Gap::Periods(periods) = *gap { periods } else { 0 };
    let longest = gaps.iter().map(periods).max().unwrap();
    // The oracle's fractions are slow to reduce after long gaps.
    if longest <= 30 {
        assert_eq!(Chain::of(model, &gaps).rates().last(), Some(&figures(policy)), "{text}");
    }
    longest
}

fn campaign(models: u64) {
    let features = RefCell::new(Vec::new());
    let coverage = for_all(models, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let is_fine = dice.one_in(2);
        let model = if is_fine { fine_with_no_limit(dice) } else { coarse_with_no_limit(dice, 5) };
        let outcome = best(&model);
        let gaps = outcome.as_ref().map(gaps_by_result).unwrap_or_default();
        let is_undecided = matches!(outcome, Err(PolicyError::Undecided));
        let longest = outcome.as_ref().map_or(0, |policy| confirm(&model, policy));
        let is_refused = outcome.is_err() && !is_undecided;
        if is_refused {
            let is_fair = matches!(outcome, Err(PolicyError::DependsOnStart(_)))
                && has_a_cheaper_class_with_no_events(&model);
            assert!(is_fair, "{outcome:?}\n{}", to_toml(&model));
        }
        if is_undecided {
            println!("undecided:\n{}", to_toml(&model));
        }
        for (feature, is_present) in [
            ("answered", outcome.is_ok()),
            ("depends on the start", is_refused),
            ("undecided", is_undecided),
            ("four digits", is_fine),
            ("never", gaps.contains(&Gap::Never)),
            ("never beside a gap", gaps.contains(&Gap::Never) && longest > 0),
            ("a gap above 30", longest > 30),
        ] {
            coverage.count(feature, is_present);
            features.borrow_mut().extend(is_present.then_some(feature));
        }
    });
    println!("{:?}", features.take().into_iter().counts().into_iter().sorted().collect_vec());
    coverage.require_at_most("undecided", 1, 1000);
    coverage.require("answered", 90);
    coverage.require("four digits", 35);
    coverage.require("never", 25);
    coverage.require("never beside a gap", 4);
    coverage.require("a gap above 30", 3);
}

#[test]
fn with_no_last_gap_every_answer_is_right_and_certified() {
    campaign(100);
}

#[test]
#[ignore = "takes minutes"]
fn long_campaign_of_2000_models_with_no_last_gap() {
    campaign(2000);
}
