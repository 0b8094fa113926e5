//! The plan's simulated cost is near the bound, and no other rule's is lower.

use itertools::Itertools;
use tstar::plan::Rule;

use crate::float;
use crate::support::portfolios::{Portfolio, degrading_kinds, is_tight};
use crate::support::repeating::{Dice, ratio};
use crate::support::{dice, for_all, seeds};

const ONE_MAX_GAP: &[Option<usize>] = &[Some(36)];
const SEVERAL_MAX_GAPS: &[Option<usize>] = &[Some(12), Some(36), Some(24)];
const MAX_GAPS: [&[Option<usize>]; 4] = [ONE_MAX_GAP, SEVERAL_MAX_GAPS, &[Some(24), None], &[None]];

/// 200 facilities, with a capacity in percent of what the deadlines need.
fn generated(
    max_gaps: &[Option<usize>],
    halves_of_effort: &[usize],
    percent: usize,
    dice: &mut impl Dice,
) -> Portfolio {
    let efforts = halves_of_effort.iter().map(|&halves| ratio(halves, 2)).collect_vec();
    let kinds = degrading_kinds(4, 40, max_gaps, &efforts, dice);
    let mut portfolio = Portfolio::of(kinds, 200, dice).with_capacity_in_percent(percent);
    if max_gaps == [None] {
        portfolio.capacity *= ratio(3 + dice.below(8), 1);
    }
    portfolio
}

/// It gives whether the capacity was tight.
#[track_caller]
fn assert_within(percent: f64, portfolio: &Portfolio) -> bool {
    let plan = portfolio.plan(12, 400).unwrap();
    let bound = float(&plan.bound);
    let [own, others @ ..] = &plan.rules[..] else { panic!("nothing was simulated") };
    assert_eq!((own.rule, others.len()), (Rule::Plan, 3));
    let allowed = bound * (1.0 + percent / 100.0) + 2.0 * own.cost_se;
    assert!(own.cost <= allowed, "{own:?} is far above {bound}");
    assert!(own.cost + 5.0 * own.cost_se >= bound, "{own:?} is below {bound}");
    assert!(own.overdue < 0.5, "{own:?}");
    for other in others {
        let error = own.cost_se.hypot(other.cost_se);
        assert!(own.cost <= other.cost + 3.0 * error, "{other:?} beats {own:?}");
    }
    is_tight(&plan)
}

#[test]
fn with_equal_efforts_the_plan_is_within_a_hundredth_of_the_bound() {
    let coverage = for_all(12, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let percent = dice.among(&[115, 125, 150, 250]);
        let portfolio = generated(dice.among(&MAX_GAPS), &[2], percent, dice);
        coverage.count("tight", assert_within(1.0, &portfolio));
    });
    coverage.require("tight", 75);
}

#[test]
fn with_unequal_efforts_it_is_so_once_the_deadlines_leave_some_room() {
    let coverage = for_all(12, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let efforts = dice.among(&[&[2, 4][..], &[2, 1, 4, 6]]);
        let percent = dice.among(&[150, 200, 250]);
        let portfolio = generated(dice.among(&MAX_GAPS), efforts, percent, dice);
        coverage.count("tight", assert_within(1.0, &portfolio));
    });
    coverage.require("tight", 75);
}

/// To allow in every period for the largest effort not to fit would cost 5% here.
#[test]
fn efforts_that_fit_together_need_no_margin() {
    assert_within(1.0, &generated(ONE_MAX_GAP, &[2, 1, 4, 6], 110, &mut dice(0)));
}

/// To leave unused the room that no next visit fits would cost 2% here.
#[test]
fn efforts_that_fit_badly_are_exchanged() {
    assert_within(1.0, &generated(&[Some(24)], &[4, 6, 7], 150, &mut dice(0)));
}

/// With no event, the deadlines would need 100/24 visits a period, and there are 4. To plan for that
/// would cost 3 to 6% here.
#[test]
fn where_only_events_let_the_deadlines_be_met_it_is_within_two_hundredths() {
    let coverage = for_all(5, seeds(), |seed, coverage| {
        let portfolio = generated(&[Some(24), None], &[2], 100, &mut dice(seed));
        assert_within(2.0, &portfolio);
        coverage.count("a capacity of 4", portfolio.capacity == ratio(4, 1));
    });
    coverage.require("a capacity of 4", 60);
}
