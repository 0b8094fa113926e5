//! What only a caller of the library meets: accessors by name, and the kinds of error.

use itertools::Itertools;
use tstar::audit::{Hypothesis, Statement};
use tstar::search::{Search, SearchError, search};
use tstar::study::{Curve, CurveError, Evaluator, Sensitivity};

use crate::support::{fixture, number, oracle, paper, with_horizon, worth};

#[test]
fn a_curve_may_start_in_any_period_and_outlives_its_model() {
    let expected = oracle::values(&paper("p1", "14"), 6).split_off(2);
    for by in [Evaluator::Engine, Evaluator::Recursion, Evaluator::Paths] {
        let curve = Curve::exact(&paper("p1", "14"), 3..=6, by).unwrap();
        assert_eq!(curve.values().collect_vec(), expected, "{by:?}");
    }
}

#[test]
fn a_curve_is_refused_with_the_kind_of_fault() {
    let refusal = |model, periods, by| Curve::floats(&model, periods, by).unwrap_err();
    assert_eq!(refusal(paper("p1", "14"), 0..=3, Evaluator::Recursion), CurveError::Periods);
    assert_eq!(refusal(paper("p1", "1e400"), 1..=3, Evaluator::Engine), CurveError::Overflow);
    assert!(matches!(
        refusal(fixture("recovery"), 1..=3, Evaluator::Paths),
        CurveError::Recovery(_)
    ));
    let too_far = refusal(paper("p1", "14"), 1..=100_000, Evaluator::Engine);
    assert!(matches!(too_far, CurveError::TooMuchWork(_)));
}

#[test]
fn a_search_is_refused_with_the_kind_of_fault() {
    let refusal = |change: fn(&mut Search)| {
        let mut request = Search::new(Statement::Theorem1);
        change(&mut request);
        search(&request, |_| {}).unwrap_err()
    };
    assert_eq!(refusal(|request| request.states = 0..=2), SearchError::States);
    assert_eq!(refusal(|request| request.events = 1..=5), SearchError::Events);
    assert_eq!(refusal(|request| request.cases = 0), SearchError::NoCases);
    assert_eq!(
        refusal(|request| request.dropped.push(Hypothesis::AlphaBound)),
        SearchError::NotAssumed(Statement::Theorem1, Hypothesis::AlphaBound)
    );
}

#[test]
fn the_least_rise_is_found_by_the_name_of_its_event() {
    // A wait gains 0.84 − 0.01 d − 0.15 c, which is 0.03 at d = 6 and c = 5.
    let mut model = with_horizon(&fixture("tie"), 2).to_builder();
    let model = model.penalty("D", number("6")).build().unwrap();
    let found = Sensitivity::to_one(&model, "D", &[]).unwrap();
    let rises = ["D", "C", "X"].map(|event| found.least_rise(event).cloned());
    assert_eq!(rises, [worth("3"), worth("0.2"), None]);
}
