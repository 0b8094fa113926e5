//! The bound and the price, against known figures, exact policies and a linear programme.

use std::cell::RefCell;
use std::process::Command;

use itertools::Itertools;
use num_traits::Zero;
use serde_json::{Value, json};
use tstar::check::check_plan;
use tstar::formats::to_toml;
use tstar::plan::{Plan, PlanError};
use tstar::policy::{Gap, best};
use tstar::{BigRational as Q, Model};

use crate::float;
use crate::support::portfolios::{
    Kind, Portfolio, any_effort, degrading_kinds, is_tight, kinds_of, with_surcharge,
};
use crate::support::repeating::{Dice, coarse_with_no_limit, ratio, with_few_gaps};
use crate::support::visits::{Chain, last_gap};
use crate::support::{dice, fixture, for_all, seeds};

/// What `sites FILE ROWS KINDS` of benches/repeating.py writes, but for the last visits.
fn benchmark(rows: usize, kinds: usize, capacity: usize) -> Plan {
    let mut builder = fixture("repeating").to_builder();
    let kind = |at: usize| {
        let model = builder.penalty("failure", ratio(40 + 400 * at / kinds, 1)).build().unwrap();
        Kind { model, effort: ratio(1, 1) }
    };
    let portfolio = Portfolio::of((0..kinds).map(kind).collect(), rows, &mut dice(1));
    Portfolio { capacity: ratio(capacity, 1), ..portfolio }.plan(1, 0).unwrap()
}

/// The figures are HiGHS's.
#[test]
fn the_benchmarks_have_their_known_bounds() {
    let small = benchmark(240, 4, 8);
    assert!((float(&small.bound) - 345.547_242_470).abs() < 1e-8, "{}", small.bound);
    assert!((float(&small.price) - 17.496_617_594).abs() < 1e-9, "{}", small.price);
    assert_eq!(check_plan(&small.certificate(), None).unwrap().facilities, 240);
    let large = benchmark(5000, 200, 200);
    assert!((float(&large.bound) - 8_567.536_377).abs() < 1e-6, "{}", large.bound);
}

#[test]
fn where_nothing_need_cost_anything_the_bound_is_0() {
    let mut builder = fixture("repeating").to_builder();
    let model = builder.penalty("failure", Q::zero()).max_gap(None).build().unwrap();
    let portfolio = Portfolio::of(vec![Kind { model, effort: ratio(1, 1) }], 3, &mut dice(1));
    assert_eq!(portfolio.plan(1, 0).unwrap().bound, Q::zero());
}

/// Smooth kinds with their own gaps, or coarse ones full of zeros and ties.
fn generated(may_have_no_limit: bool, dice: &mut impl Dice) -> Portfolio {
    let kinds = match dice.below(3) {
        0 if may_have_no_limit => kinds_of(4, |dice| coarse_with_no_limit(dice, 3), dice),
        0 | 1 => kinds_of(5, |dice| joined_up(dice), dice),
        _ => {
            let mut max_gap =
                || Some(4 + dice.below(20)).filter(|gap| !may_have_no_limit || gap % 2 == 0);
            let max_gaps = [max_gap(), max_gap()];
            let efforts = [(); 3].map(|()| any_effort(dice));
            degrading_kinds(1 + dice.below(4), 100, &max_gaps, &efforts, dice)
        }
    };
    let portfolio = Portfolio::of(kinds, 5 + dice.below(200), dice);
    portfolio.with_capacity_in_percent(dice.among(&[100, 100, 110, 150, 400]))
}

/// Where some states cannot reach the others, a price can make the least cost depend on the start.
fn joined_up(dice: &mut impl Dice) -> Model {
    let is_joined_up = |model: &Model| {
        let gaps = vec![Gap::Periods(last_gap(model).unwrap()); model.states().len() + 1];
        Chain::of(model, &gaps).closed_classes().len() == 1
    };
    std::iter::repeat_with(|| with_few_gaps(dice)).find(is_joined_up).unwrap()
}

/// There must be a plan, unless some kind has no best policy of its own.
fn planned(portfolio: &Portfolio) -> Option<Plan> {
    match portfolio.plan(1, 0) {
        Ok(plan) => Some(plan),
        Err(error) => {
            assert!(matches!(error, PlanError::Policy { .. }), "{error}\n{}", described(portfolio));
            let is_refused = |kind: &Kind| best(&kind.model).is_err();
            assert!(portfolio.kinds.iter().any(is_refused), "{error}\n{}", described(portfolio));
            None
        }
    }
}

fn described(portfolio: &Portfolio) -> String {
    let kind = |(kind, count): (&Kind, usize)| {
        format!("{count} with the effort {}:\n{}", kind.effort, to_toml(&kind.model))
    };
    format!("capacity {}\n{}", portfolio.capacity, portfolio.counted().map(kind).join("\n"))
}

/// Σ g(λ) − λ m, and its slope, unless the least cost depends on where a facility starts.
fn relaxed(portfolio: &Portfolio, price: &Q) -> Option<(Q, Q)> {
    let mut value = -price * &portfolio.capacity;
    let mut slope = -&portfolio.capacity;
    for (kind, count) in portfolio.counted() {
        let policy = best(&with_surcharge(&kind.model, &(price * &kind.effort))).ok()?;
        value += policy.cost * ratio(count, 1);
        slope += policy.visits * &kind.effort * ratio(count, 1);
    }
    Some((value, slope))
}

#[test]
fn the_bound_is_that_of_exact_policies_at_the_best_price() {
    let coverage = for_all(150, seeds(), |seed, coverage| {
        let portfolio = generated(true, &mut dice(seed));
        let Some(plan) = planned(&portfolio) else { return };
        let context = format!("{} at {}, {}", plan.bound, plan.price, described(&portfolio));
        let proved = check_plan(&plan.certificate(), None).expect(&context);
        assert_eq!(proved.bound, plan.bound);
        assert_eq!(proved.capacity, portfolio.capacity);
        assert_eq!(proved.facilities, portfolio.sites.len());

        let step = &plan.price * ratio(1, 10_000_000) + ratio(1, 1_000_000_000);
        let lower = (&plan.price - &step).max(Q::zero());
        let around = [&lower, &plan.price, &(&plan.price + step)].map(|at| relaxed(&portfolio, at));
        let [Some((_, before)), Some((value, _)), Some((_, after))] = around else { return };
        assert!(plan.bound <= value, "{context}");
        assert!(plan.bound >= value * ratio(999_999, 1_000_000), "{context}");
        assert!(after <= Q::zero() && (lower.is_zero() || before >= Q::zero()), "{context}");
        coverage.count("tight", is_tight(&plan));
        coverage.count("slack", !is_tight(&plan));
        coverage.count("a tail rule", plan.certificate().contains("-gain"));
    });
    ["tight", "slack", "a tail rule"].iter().for_each(|feature| coverage.require(feature, 15));
}

#[test]
#[ignore = "needs scipy"]
fn highs_finds_the_same_bounds() {
    let folder = tempfile::tempdir().unwrap();
    let cases = RefCell::new(Vec::new());
    let coverage = for_all(120, seeds(), |seed, coverage| {
        let portfolio = generated(false, &mut dice(seed));
        let Some(plan) = planned(&portfolio) else { return };
        check_plan(&plan.certificate(), None).unwrap();
        let kind = |(at, (kind, count)): (usize, (&Kind, usize))| {
            let file = folder.path().join(format!("{seed}-{at}.toml"));
            std::fs::write(&file, to_toml(&kind.model)).unwrap();
            json!({ "model": file, "count": count, "effort": float(&kind.effort) })
        };
        let kinds: Value = portfolio.counted().enumerate().map(kind).collect();
        let others = plan.capacities.iter().map(|other| (&other.capacity, &other.bound));
        for (capacity, bound) in others.chain([(&plan.capacity, &plan.bound)]) {
            let programme = json!({ "kinds": kinds, "capacity": float(capacity) });
            cases.borrow_mut().push((programme, float(bound), described(&portfolio)));
        }
        coverage.count("tight", is_tight(&plan));
        coverage.count("other capacities", plan.capacities.len() >= 3);
    });
    coverage.require("tight", 20);
    coverage.require("other capacities", 50);

    let cases = cases.take();
    let file = folder.path().join("programmes.json");
    let programmes: Value = cases.iter().map(|(programme, ..)| programme.clone()).collect();
    std::fs::write(&file, programmes.to_string()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/highs_bound.py");
    let run = Command::new("python3").args(["-B", script]).arg(file).output().unwrap();
    assert!(run.status.success(), "{run:?}");
    let optima: Vec<f64> = serde_json::from_slice(&run.stdout).unwrap();
    for ((programme, ours, portfolio), theirs) in cases.into_iter().zip_eq(optima) {
        // HiGHS works in floats, and is trusted to nine digits.
        let allowed = theirs * (1.0 - 1e-6) - 1e-9..=theirs * (1.0 + 1e-9) + 1e-9;
        assert!(allowed.contains(&ours), "{ours} and {theirs}: {programme}\n{portfolio}");
    }
}
