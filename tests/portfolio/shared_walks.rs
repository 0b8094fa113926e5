//! Facilities with one model share a walk, however far apart their inspections were.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use tstar::portfolio::{Due, Method, Portfolio};
use tstar::scalar::Scalar;
use tstar::{BigRational, Model};

use crate::support::generate::any_model;
use crate::support::recovering::{self, KINDS, Kind};
use crate::support::{for_all, number, oracle, paper, parse, with_horizon};

/// Each facility is named by its periods elapsed.
fn seen_in(model: &Model, state: &str, elapsed: impl IntoIterator<Item = usize>) -> Portfolio {
    let mut portfolio = Portfolio::new(model, &[]).unwrap();
    for elapsed in elapsed {
        // One that could not have lasted so long is refused, and left out.
        let _ = portfolio.push(&format!("{elapsed:05}"), state, elapsed, &[]);
    }
    portfolio
}

#[test]
fn each_wait_under_a_horizon_is_that_of_brute_force() {
    let recovering = (0..KINDS.len(), any::<u64>())
        .prop_map(|(kind, seed)| recovering::model(KINDS[kind], seed));
    let cycling = any::<u64>().prop_map(|seed| recovering::model(Kind::Periodic, seed));
    let cases =
        (prop_oneof![any_model(true), recovering, cycling], 2..150usize, vec(0..150usize, 1..30));
    let coverage = for_all(300, cases, |(model, horizon, elapsed), coverage| {
        let state = &model.states()[0];
        let model = with_horizon(&model, horizon).to_builder().start_in(state).build().unwrap();
        let values = oracle::scaled_values(&model, horizon);
        let portfolio = seen_in(&model, state, elapsed);
        let mut peaks = Vec::new();
        for site in portfolio.assess(Method::Exact, |_| {}).unwrap().iter() {
            let waits = oracle::first_best(&values[site.elapsed.min(horizon - 1)..]) - 1;
            assert_eq!(site.due_in, Due::In(waits), "{}", site.elapsed);
            peaks.extend((waits > 0).then_some(site.elapsed + waits));
        }
        coverage.count("several peaks", !peaks.iter().all_equal());
    });
    coverage.require("several peaks", 10);
}

#[test]
fn only_a_facility_that_can_run_for_ever_is_never_due_for_that() {
    let model = parse(
        "transitions = { N = { S = 0.001, D = 0.999 }, S.S = 1, X = { X = 0.5, D = 0.5 } }\npenalties.D = 9999",
    );
    let mut portfolio = seen_in(&model, "N", [0]);
    portfolio.push("doomed", "X", 0, &[]).unwrap();
    let assessment = portfolio.assess(Method::Exact, |_| {}).unwrap();
    assert_eq!(assessment.iter().map(|site| site.due_in).collect_vec(), [Due::Never, Due::In(0)]);
}

#[test]
fn scores_that_agree_to_hundreds_of_digits_are_in_order() {
    // The paper's scores only fall, by about a tenth less in each period.
    let portfolio = seen_in(&paper("p1", "14"), "N", (0..30_000).step_by(997));
    for method in [Method::default(), Method::Exact] {
        let ranking = portfolio.rank(method, |_| {}).unwrap();
        assert!(ranking.iter().map(|site| site.elapsed).eq((0..30_000).step_by(997).rev()));
        assert!(ranking.fallbacks() > 25 && !ranking.has_undecided());
    }
}

#[test]
fn long_scores_that_are_equal_tie() {
    // Both rows are in the same proportions, so the belief is the same after any number of periods.
    let model = parse(
        "transitions.A = { A = '2/7', B = '4/7', D = '1/7' }
         transitions.B = { A = '3/11', B = '6/11', D = '2/11' }
         penalties.D = 20",
    );
    let portfolio = seen_in(&model, "A", [900, 1, 400, 0, 2000]);
    let ranking = portfolio.rank(Method::Exact, |_| {}).unwrap();
    assert_eq!(ranking.iter().map(|site| site.elapsed).collect_vec(), [1, 400, 900, 2000, 0]);
    let expected: BigRational = number("1") - number("21") * (number("1/21") + number("4/33"));
    assert!((ranking.iter().next().unwrap().score - f64::from_exact(&expected)).abs() < 1e-14);
}

#[test]
fn a_facility_past_the_work_limit_is_undecided_and_the_rest_are_ranked() {
    let mut builder = Model::builder();
    let name = |state: usize| format!("S{state}");
    for (from, to) in itertools::iproduct!(0..200, 0..200) {
        builder.transition(
            &name(from),
            &name(to),
            number(&format!("{}", 1 + (from * to + to) % 9)),
        );
        builder.transition(&name(from), "D", number(&format!("{}", 100 + from)));
    }
    let model =
        builder.penalty("D", number("1000")).horizon(Some(1)).normalize(true).build().unwrap();
    let schedule = seen_in(&model, "S0", [50_000, 0]).schedule(Method::default(), |_| {}).unwrap();
    assert!(schedule.has_undecided());
    assert_eq!(schedule.iter().map(|site| site.due_in).collect_vec(), [Due::In(0), Due::Undecided]);
    assert!(serde_json::to_value(&schedule).unwrap()["facilities"][1]["score"].is_null());
}
