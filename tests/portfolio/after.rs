//! Each facility starts from its last result's row of `after`, in floats as in exact arithmetic.

use itertools::Itertools;
use num_traits::{One, Zero};
use proptest::collection::vec;
use proptest::prelude::*;
use tstar::portfolio::{Due, Method, Portfolio};
use tstar::scalar::Scalar;
use tstar::{BigRational, Model};

use crate::fast_path::{agreed, from_its_start, names, portfolio};
use crate::support::generate::{any_model, events_rising};
use crate::support::{fixture, for_all, number, oracle, paper, parse, with_horizon};

/// The row of `after` for a state: in proportion to the weights, or as it was found if all are 0.
pub fn row_of(weights: &[u32], found: usize) -> Vec<BigRational> {
    let total: u32 = weights.iter().sum();
    let chance = |(to, &weight): (usize, &u32)| match total {
        0 => number(if to == found { "1" } else { "0" }),
        _ => BigRational::new(weight.into(), total.into()),
    };
    weights.iter().enumerate().map(chance).collect()
}

fn with_after(model: &Model, after: &[Vec<BigRational>]) -> Model {
    let mut builder = model.to_builder();
    for (found, row) in model.states().iter().zip(after) {
        for (to, chance) in model.states().iter().zip(row) {
            builder.after(found, to, chance.clone());
        }
    }
    builder.build().unwrap()
}

/// A facility's own model, which has no `after`, and starts from a belief.
pub fn alone(model: &Model, belief: &[BigRational], penalty: &BigRational) -> Model {
    let mut builder = model.to_builder();
    for (state, chance) in model.states().iter().zip(belief) {
        builder.start_chance(state, chance.clone());
    }
    builder.penalty("E0", penalty.clone()).build().unwrap()
}

/// The first of the best waits up to the horizon, by trying each.
pub fn wait_by_trial(model: &Model, elapsed: usize) -> Option<Due> {
    let values = oracle::values(model, model.horizon()?.max(elapsed + 1));
    Some(Due::In(oracle::first_best(&values[elapsed..]) - 1))
}

#[test]
fn order_and_waits_are_those_of_each_facility_started_from_its_row() {
    let models = prop_oneof![any_model(false), any_model(true), events_rising()];
    let weights = vec(vec(prop_oneof![Just(0), 0..=3u32], 6), 6);
    let nudges = prop::sample::select(vec!["0", "0", "0", "1e-20", "1e-14"]);
    let rows = vec((0..6usize, prop_oneof![0..3usize, 0..20usize], 2..=5u32, nudges), 1..20);
    let cases = (models, weights, proptest::option::weighted(0.4, 1..30usize), rows);
    let coverage = for_all(200, cases, |(model, weights, horizon, rows), coverage| {
        let model = with_horizon(&model, horizon);
        let states = model.states().len();
        let after = (0..states).map(|found| row_of(&weights[found][..states], found)).collect_vec();
        let mut portfolio = Portfolio::new(&with_after(&model, &after), &["penalties.E0"]).unwrap();
        let mut expected = Vec::new();
        for (at, (found, elapsed, quarters, nudge)) in rows.into_iter().enumerate() {
            let found = found % states;
            let penalty = &model.penalties()[0] * number(&format!("{quarters}/4")) + number(nudge);
            let own = alone(&model, &after[found], &penalty);
            let answer = from_its_start(&own, elapsed);
            let pushed =
                portfolio.push(&at.to_string(), &model.states()[found], elapsed, &[penalty]);
            assert_eq!(pushed.is_ok(), answer.is_some());
            if let Some((score, due)) = answer {
                expected.push((score, at.to_string(), wait_by_trial(&own, elapsed).unwrap_or(due)));
            }
        }
        expected.sort_by(|a, b| a.0.compare(&b.0).then(a.1.cmp(&b.1)));
        let (order, fallbacks) = agreed(&portfolio);
        assert_eq!(order, expected.iter().map(|(_, name, due)| (name.clone(), *due)).collect_vec());
        let ranking = portfolio.rank(Method::default(), |_| {}).unwrap();
        for (site, (score, ..)) in ranking.iter().zip(&expected) {
            assert!((site.score - f64::from_exact(score)).abs() < 5e-10);
        }

        let gaps = expected.iter().tuple_windows().map(|(a, b)| &b.0 - &a.0).collect_vec();
        let is_near = |gap: &BigRational| !gap.is_zero() && *gap < number("1e-13");
        coverage.count("a tie", gaps.iter().any(Zero::is_zero));
        coverage.count("a near tie", gaps.iter().any(is_near));
        coverage.count("a start in doubt", after.iter().any(|row| !row.iter().any(One::is_one)));
        coverage.count("two states with one row", !after.iter().all_unique());
        coverage.count("a later wait", order.iter().any(|(_, due)| matches!(due, Due::In(1..))));
        coverage.count("mostly floats", 2 * fallbacks < order.len());
    });
    for (feature, percent) in [
        ("a tie", 20),
        ("a near tie", 15),
        ("a start in doubt", 40),
        ("two states with one row", 5),
        ("a later wait", 15),
        ("mostly floats", 30),
    ] {
        coverage.require(feature, percent);
    }
}

#[test]
fn a_facility_that_has_just_been_seen_has_its_rows_mean_gain_with_no_help() {
    // The gains are 1, 0.99 − 1 and 0.95 − 5, whatever the moves from NAI.
    let keys = ["transitions.NAI.NAI", "transitions.NAI.VAI"];
    let rows = [
        ("a", "VAI", 0, &["0.9", "0.1"][..]),
        ("b", "VAI", 0, &["0.8", "0.2"]),
        ("c", "OAI", 0, &["0.9", "0.1"]),
    ];
    let portfolio = portfolio(&fixture("repeating"), &keys, &rows);
    let ranking = portfolio.rank(Method::default(), |_| {}).unwrap();
    let scores = ranking.iter().map(|site| (site.facility, site.score)).collect_vec();
    assert_eq!(scores, [("c", -1.02), ("a", 0.495), ("b", 0.495)]);
    assert_eq!(ranking.fallbacks(), 0);
}

#[test]
fn results_that_are_repaired_alike_tie_however_long_ago_they_were() {
    let mut renewing = paper("p1", "14").to_builder();
    renewing.after("V", "N", number("1")).after("O", "N", number("1"));
    let rows = [("c", "N", 30, &[][..]), ("b", "V", 30, &[]), ("a", "O", 30, &[])];
    let (order, fallbacks) = agreed(&portfolio(&renewing.build().unwrap(), &[], &rows));
    assert_eq!((names(&order).as_str(), fallbacks), ("a b c", 0));
}

#[test]
fn a_chance_after_a_visit_that_is_too_faint_for_floats_still_decides_the_wait() {
    let model = parse("transitions = { N = { N = 0.1, D = 0.9 }, S.S = 1 }\npenalties.D = 5");
    let mut faint = model.to_builder();
    faint.after("N", "N", number("1") - number("1e-400")).after("N", "S", number("1e-400"));
    let rows = [("a", "N", 350, &[][..])];
    let portfolio = portfolio(&faint.build().unwrap(), &[], &rows);
    assert_eq!(agreed(&portfolio), (vec![("a".into(), Due::Never)], 1));
    // S has 10⁻⁵⁰ of the belief, so the score is still the gain in N.
    let ranking = portfolio.rank(Method::default(), |_| {}).unwrap();
    assert!((ranking.iter().next().unwrap().score + 4.4).abs() < 1e-9);
}

#[test]
fn whether_a_facility_can_have_lasted_depends_on_where_the_visit_left_it() {
    let model = parse(
        "transitions = { N = { N = 0.5, D = 0.5 }, O.D = 1 }
         penalties.D = 5
         inspection.after = { N.O = 1, O = { N = 0.5, O = 0.5 } }",
    );
    let mut portfolio = Portfolio::new(&model, &[]).unwrap();
    assert!(portfolio.push("a", "O", 3, &[]).is_ok());
    assert!(portfolio.push("b", "N", 3, &[]).unwrap_err().cause().contains("cannot go 3 periods"));
}

#[test]
fn a_repair_puts_states_ahead_that_were_behind() {
    // The first wait loses 0.2, but what is left after it never fails.
    let model = parse(
        "transitions = { A.D = 1, B.B = 1 }
         penalties.D = 1
         inspection.after.B = { A = 0.6, B = 0.4 }",
    );
    let portfolio = portfolio(&model, &[], &[("a", "B", 0, &[])]);
    assert_eq!(agreed(&portfolio).0, [("a".into(), Due::Never)]);
}

#[test]
fn gains_that_come_too_late_are_settled_in_floats() {
    // Never inspecting loses half the penalty, and earns 4.5.
    let model = parse(
        "transitions = { A = { A = 0.9, C = 0.1 }, B.D = 1 }
         penalties = { C = 0, D = 1 }
         inspection.after.B = { A = 0.5, B = 0.5 }",
    );
    let rows = [("a", "B", 0, &["30"][..]), ("b", "B", 0, &["9.01"]), ("c", "B", 0, &["8.99"])];
    let (order, fallbacks) = agreed(&portfolio(&model, &["penalties.D"], &rows));
    let waits = order.into_iter().map(|(_, due)| due).collect_vec();
    assert_eq!((waits, fallbacks), (vec![Due::In(0), Due::In(0), Due::Never], 0));
}
