//! Each facility's priority is what its definition gives.

use itertools::Itertools;

use crate::oracle::Priced;
use crate::support::portfolios::{Portfolio, any_effort, degrading_kinds, is_tight, with_gaps};
use crate::support::repeating::Dice;
use crate::support::{dice, for_all, seeds};
use crate::{float, place};

#[test]
fn a_priority_is_the_gain_over_the_best_later_visit() {
    let coverage = for_all(30, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let max_gaps = [Some(6 + dice.below(10)), dice.among(&[None, Some(7)])];
        let efforts = [any_effort(dice), any_effort(dice)];
        let mut kinds = degrading_kinds(2, 160, &max_gaps, &efforts, dice);
        kinds[0].model = with_gaps(&kinds[0].model, 1 + dice.below(6), max_gaps[0]);
        let portfolio = Portfolio::of(kinds, 30, dice);
        let portfolio = portfolio.with_capacity_in_percent(dice.among(&[100, 200, 900]));
        let plan = portfolio.plan(dice.among(&[1, 12]), 0).unwrap();
        let kinds = portfolio.kinds.iter();
        let priced =
            kinds.map(|kind| Priced::new(&kind.model, &kind.effort, &plan.price)).collect_vec();
        for facility in plan.facilities().filter(|facility| place(facility) < 10) {
            let site = portfolio.sites[place(&facility)];
            let (state, elapsed) = site.last.unwrap();
            let expected = priced[site.kind].priority(state, elapsed).as_ref().map(float);
            assert_eq!(facility.priority.is_some(), expected.is_some());
            let error = facility.priority.zip(expected).map_or(0.0, |(ours, theirs)| ours - theirs);
            assert!(error.abs() < 1e-7, "{facility:?} should have {expected:?}");
            let model = &portfolio.kinds[site.kind].model;
            coverage.count("well below min_gap", elapsed + 1 < model.min_gap());
            coverage.count("no max_gap", model.max_gap().is_none());
            coverage.count("no later visit", expected.is_none());
        }
        coverage.count("tight", is_tight(&plan));
    });
    for feature in ["well below min_gap", "no max_gap", "no later visit", "tight"] {
        coverage.require(feature, 30);
    }
}
