//! The run of periods that are nearly as good as the best.

use num_traits::Signed;
use tstar::{Model, Period, solve};

use crate::support::generate::any_model;
use crate::support::{fixture, for_all, number, oracle, paper, with_horizon};

fn near(model: &Model, share: &str) -> [Period; 2] {
    let near = solve(model).with_near(model, &number(share)).near.unwrap();
    [near.first, near.last]
}

#[test]
fn it_is_the_unbroken_run_in_a_table_of_values() {
    let shares = proptest::sample::select(vec!["0", "1%", "1/8", "1/2", "1"]);
    let coverage = for_all(500, (any_model(true), 1..=30usize, shares), |case, coverage| {
        let (model, horizon, share) = case;
        let model = with_horizon(&model, horizon);
        let values = oracle::values(&model, horizon);
        let best = oracle::first_best(&values);
        let level = &values[best - 1] - values[best - 1].abs() * number(share);
        let is_near = |period: &usize| values[period - 1] >= level;
        let first = (1..=best).rev().take_while(is_near).last().unwrap();
        let last = (best..=horizon).take_while(is_near).last().unwrap();
        assert_eq!(near(&model, share), [first, last].map(Period::At));
        coverage.count("it ends within the table", first > 1 && last > first);
        coverage.count("a value at the level", share != "0" && values.contains(&level));
    });
    coverage.require("it ends within the table", 10);
    coverage.require("a value at the level", 1);
}

#[test]
fn it_has_no_end_if_never_inspecting_is_near_enough() {
    // Never inspecting p1 is worth 8.35, which is 0.598% below the best.
    let model = paper("p1", "14");
    let values = oracle::values(&model, 200);
    let near_periods = |share| {
        let level = &values[30] * (number("1") - number(share));
        (1..=200).filter(|period| values[period - 1] >= level).map(Period::At).collect::<Vec<_>>()
    };
    assert_eq!(near(&model, "0.6%"), [near_periods("0.6%")[0], Period::Never]);
    let periods = near_periods("0.59%");
    assert_eq!(near(&model, "0.59%"), [periods[0], periods[periods.len() - 1]]);
    assert_eq!(near(&fixture("may-never-fail"), "1%"), [Period::Never; 2]);
}
