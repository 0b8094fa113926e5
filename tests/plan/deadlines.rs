//! With equal efforts, deadlines are met where they can be, though no event comes to reset a clock.

use std::collections::HashSet;

use itertools::Itertools;
use tstar::plan::PlanError;

use crate::place;
use crate::support::portfolios::{Kind, Portfolio, Site, degrading, with_gaps};
use crate::support::repeating::{Dice, ratio};
use crate::support::{dice, for_all, seeds};

/// One facility's limits, and the periods since its last visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Clock {
    min_gap: usize,
    max_gap: usize,
    elapsed: usize,
}

/// Whether some visits keep every gap within its limits for ever: whether the clocks can be led round
/// a cycle.
fn can_be_kept(clocks: &[Clock], capacity: usize) -> bool {
    leads_to_a_cycle(clocks.to_vec(), capacity, &mut HashSet::new(), &mut HashSet::new())
}

fn leads_to_a_cycle(
    mut clocks: Vec<Clock>,
    capacity: usize,
    seen: &mut HashSet<Vec<Clock>>,
    dead_ends: &mut HashSet<Vec<Clock>>,
) -> bool {
    clocks.sort();
    if clocks.iter().any(|clock| clock.elapsed > clock.max_gap) || dead_ends.contains(&clocks) {
        return false;
    }
    if !seen.insert(clocks.clone()) {
        return true;
    }
    let allowed = clocks.iter().positions(|clock| clock.elapsed >= clock.min_gap);
    for visited in allowed.powerset().take_while(|visited| visited.len() <= capacity) {
        if leads_to_a_cycle(after_a_period(&clocks, &visited), capacity, seen, dead_ends) {
            return true;
        }
    }
    dead_ends.insert(clocks);
    false
}

fn after_a_period(clocks: &[Clock], visited: &[usize]) -> Vec<Clock> {
    let advanced = |(at, &clock): (usize, &Clock)| Clock {
        elapsed: if visited.contains(&at) { 1 } else { clock.elapsed + 1 },
        ..clock
    };
    clocks.iter().enumerate().map(advanced).collect()
}

/// Facilities with these clocks, whose priorities pull in all directions.
fn portfolio_with(clocks: &[Clock], capacity: usize, dice: &mut impl Dice) -> Portfolio {
    let model = degrading(dice.among(&[20, 200]), false, dice);
    let limits = |clock: &Clock| (clock.min_gap, clock.max_gap);
    let distinct = clocks.iter().map(limits).unique().collect_vec();
    let kind = |&(min_gap, max_gap): &(usize, usize)| Kind {
        model: with_gaps(&model, min_gap, Some(max_gap)),
        effort: ratio(1, 1),
    };
    let site = |clock: &Clock| Site {
        kind: distinct.iter().position(|&known| known == limits(clock)).unwrap(),
        last: Some((dice.below(3), clock.elapsed)),
    };
    let sites = clocks.iter().map(site).collect();
    Portfolio { kinds: distinct.iter().map(kind).collect(), sites, capacity: ratio(capacity, 1) }
}

/// Whether anyone is late if the plan is made anew in each period, and its first period is followed.
fn is_ever_late(mut portfolio: Portfolio, periods: usize, dice: &mut impl Dice) -> bool {
    for _ in 0..periods {
        let plan = portfolio.plan(1, 0).unwrap();
        if plan.late() > 0 {
            return true;
        }
        for facility in plan.facilities() {
            let last = &mut portfolio.sites[place(&facility)].last;
            *last = match facility.period {
                Some(_) => Some((dice.below(3), 1)),
                None => last.map(|(state, elapsed)| (state, elapsed + 1)),
            };
        }
    }
    false
}

/// Each facility has a slot of its own that comes round every `max_gap` periods. Its deadline is no
/// earlier, and is put off where it can be to one period, at which they bunch.
#[test]
fn with_one_max_gap_deadlines_that_bunch_are_met() {
    let coverage = for_all(80, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let capacity = dice.among(&[1, 1, 2, 5]);
        let max_gap = 3 + dice.below(10);
        let min_gap = dice.among(&[1, 1, 2, max_gap - 2, max_gap - 1, max_gap]);
        let bunch = dice.below(max_gap);
        let slots = (0..capacity * max_gap).filter(|&slot| slot == 0 || !dice.one_in(8));
        let clock = |slot: usize| {
            let period = slot / capacity;
            let deadline = bunch.clamp(period, period + max_gap - min_gap);
            Clock { min_gap, max_gap, elapsed: max_gap - deadline }
        };
        let clocks = slots.map(clock).collect_vec();
        let mut portfolio = portfolio_with(&clocks, capacity, dice);
        if dice.one_in(2) {
            portfolio.sites[0].last = None;
        }
        assert_eq!(portfolio.plan(2 * max_gap, 0).unwrap().late(), 0, "{clocks:?}");
        assert!(!is_ever_late(portfolio, max_gap + 4, dice), "{clocks:?}");
        let together = clocks.iter().filter(|clock| clock.elapsed == max_gap - bunch).count();
        coverage.count("bunched", together > capacity);
    });
    coverage.require("bunched", 50);
}

/// Clocks with these limits, which between them need no more than the capacity, and most of it.
fn tiny(limits: &[(usize, usize)], capacity: usize, dice: &mut impl Dice) -> Vec<Clock> {
    let mut clocks = Vec::new();
    let mut room = ratio(capacity, 1);
    for _ in 0..7 {
        let (min_gap, max_gap) = dice.among(limits);
        if room >= ratio(1, max_gap) {
            room -= ratio(1, max_gap);
            clocks.push(Clock { min_gap, max_gap, elapsed: dice.below(max_gap + 1) });
        }
    }
    clocks
}

#[test]
fn with_one_max_gap_someone_is_late_only_if_a_search_finds_no_way() {
    let coverage = for_all(200, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let capacity = 1 + dice.below(2);
        let max_gap = 2 + dice.below(5);
        let limits = [(); 2].map(|()| (1 + dice.below(max_gap), max_gap));
        let clocks = tiny(&limits[..1 + dice.below(2)], capacity, dice);
        let plan = portfolio_with(&clocks, capacity, dice).plan(2 * max_gap, 0).unwrap();
        let is_possible = can_be_kept(&clocks, capacity);
        assert!(!is_possible || plan.late() == 0, "{capacity} for {clocks:?}");
        coverage.count("possible", is_possible);
        coverage.count("late", plan.late() > 0);
    });
    coverage.require("possible", 30);
    coverage.require("late", 15);
}

/// To meet several `max_gap`s is the pinwheel problem, for which no quick rule is known.
#[test]
fn with_several_max_gaps_someone_is_seldom_late_who_need_not_be() {
    let coverage = for_all(150, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let capacity = 1 + dice.below(2);
        let min_gap = dice.among(&[1, 1, 2]);
        let short = 2 + dice.below(4);
        let limits = [short, short + 1 + dice.below(4), 8].map(|max_gap| (min_gap, max_gap));
        let clocks = tiny(&limits, capacity, dice);
        let is_possible = can_be_kept(&clocks, capacity);
        let portfolio = portfolio_with(&clocks, capacity, dice);
        let named_late = is_possible && portfolio.plan(12, 0).unwrap().late() > 0;
        let ever_late = is_possible && is_ever_late(portfolio, 16, dice);
        coverage.count("possible", is_possible);
        coverage.count("late in the plan", named_late);
        coverage.count("late when followed", ever_late);
    });
    coverage.require("possible", 50);
    coverage.require_at_most("late in the plan", 1, 100);
    coverage.require_at_most("late when followed", 2, 100);
}

/// 26 facilities cannot each have a visit in 24 periods, but those that fall due in the plan can.
#[test]
fn no_event_is_counted_on_for_a_deadline_within_the_plan() {
    let clock = |at| Clock { min_gap: 1, max_gap: 24, elapsed: if at < 12 { 13 } else { 3 } };
    let mut portfolio = portfolio_with(&(0..26).map(clock).collect_vec(), 1, &mut dice(1));
    portfolio.kinds[0].model = with_gaps(&degrading(200, true, &mut dice(1)), 1, Some(24));
    for (at, site) in portfolio.sites.iter_mut().enumerate() {
        site.last = Some((if at < 12 { 0 } else { 2 }, clock(at).elapsed));
    }
    let plan = portfolio.plan(12, 0).unwrap();
    assert_eq!(plan.late(), 0);
}

#[test]
fn a_backlog_is_cleared_from_the_longest_overdue() {
    let clocks = [11, 14, 10, 12, 13, 2].map(|elapsed| Clock { min_gap: 1, max_gap: 10, elapsed });
    let portfolio = portfolio_with(&clocks, 2, &mut dice(1));
    let plan = portfolio.plan(2, 0).unwrap();
    let visits = plan.facilities().map(|site| (place(&site), site.period, site.is_late));
    assert_eq!(
        visits.collect_vec(),
        [
            (1, Some(0), false),
            (4, Some(0), false),
            (3, Some(1), true),
            (0, Some(1), true),
            (2, None, true),
            (5, None, false)
        ]
    );
    assert_eq!(plan.late(), 3);
}

/// 1/3 and 1/7 are not floats, so their sums must not tip over a whole number.
#[test]
fn the_least_capacity_is_exact() {
    for (max_gap, sites, least) in [(3, 9, 3), (3, 10, 4), (7, 49, 7), (49, 98, 2), (10, 31, 4)] {
        let clocks = vec![Clock { min_gap: 1, max_gap, elapsed: 1 }; sites];
        let plan = |capacity| portfolio_with(&clocks, capacity, &mut dice(1)).plan(1, 0);
        plan(least).unwrap();
        let Err(PlanError::DeadlinesExceedCapacity { least: named, .. }) = plan(least - 1) else {
            panic!("{sites} sites with a gap of {max_gap} need {least}");
        };
        assert_eq!(*named, ratio(least, 1));
    }
}
