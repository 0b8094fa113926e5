//! What holds of every plan: the capacity, the shortest gap, and the same answer each time.

use itertools::Itertools;
use rayon::ThreadPoolBuilder;
use tstar::plan::{Plan, Reason};

use crate::support::portfolios::{Portfolio, any_effort, degrading_kinds, with_gaps};
use crate::support::repeating::Dice;
use crate::support::{dice, for_all, seeds};
use crate::{float, place};

/// Some have a backlog, or sites that were never visited.
fn generated(dice: &mut impl Dice) -> Portfolio {
    let max_gaps = [Some(6 + dice.below(12)), dice.among(&[None, Some(6), Some(24)])];
    let efforts = [(); 3].map(|()| any_effort(dice));
    let mut kinds = degrading_kinds(1 + dice.below(4), 60, &max_gaps, &efforts, dice);
    kinds[0].model = with_gaps(&kinds[0].model, 1 + dice.below(6), max_gaps[0]);
    let mut portfolio = Portfolio::of(kinds, 10 + dice.below(60), dice);
    for site in portfolio.sites.iter_mut().take(dice.among(&[0, 0, 2, 20])) {
        site.last = dice.among(&[None, Some((0, 30)), Some((2, 90))]);
    }
    portfolio.with_capacity_in_percent(dice.among(&[100, 130, 200, 600]))
}

#[test]
fn a_plan_keeps_to_the_capacity_and_the_shortest_gap_and_says_who_is_late() {
    let coverage = for_all(150, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let portfolio = generated(dice);
        let periods = dice.among(&[3, 12, 30]);
        let plan = portfolio.plan(periods, 0).unwrap();
        assert_eq!(plan.periods.len(), periods);
        assert!(plan.facilities().map(|site| place(&site)).sorted().eq(0..portfolio.sites.len()));
        assert!(plan.facilities().is_sorted_by_key(|site| site.period.unwrap_or(periods)));
        assert_eq!(plan.periods[0].held, 0.0);
        for (at, period) in plan.periods.iter().enumerate() {
            let named = plan.facilities().filter(|site| site.period == Some(at)).collect_vec();
            let effort = |site| &portfolio.kinds[portfolio.sites[place(site)].kind].effort;
            assert_eq!(period.visits, named.len());
            assert_eq!(period.effort, float(&named.iter().map(effort).sum()));
            assert!(period.held >= 0.0, "{period:?}");
            assert!(period.effort + period.held <= float(&portfolio.capacity), "{period:?}");
        }
        for facility in plan.facilities() {
            let site = portfolio.sites[place(&facility)];
            let model = &portfolio.kinds[site.kind].model;
            let deadline = match site.last {
                Some((_, elapsed)) => model.max_gap().map(|last| last.saturating_sub(elapsed)),
                None => Some(0),
            };
            assert_eq!(facility.deadline, deadline);
            let earliest = facility.period.unwrap_or(periods);
            assert_eq!(facility.is_late, deadline.is_some_and(|deadline| deadline < earliest));
            let Some(period) = facility.period else { continue };
            assert!(site.last.is_none_or(|(_, elapsed)| elapsed + period >= model.min_gap()));
            let is_due = deadline.is_some_and(|deadline| deadline <= period);
            assert_eq!(facility.reason == Some(Reason::Deadline), is_due, "{facility:?}");
        }
        assert_eq!(plan.late(), plan.facilities().filter(|site| site.is_late).count());
        coverage.count("late", plan.late() > 0);
        coverage.count("on time", plan.late() == 0);
        coverage.count("held", plan.periods.iter().any(|period| period.held > 0.0));
    });
    ["late", "on time", "held"].iter().for_each(|feature| coverage.require(feature, 20));
}

#[test]
fn the_same_seed_gives_the_same_json_on_any_number_of_threads() {
    // Threads take kinds in batches, so there must be many.
    let dice = &mut dice(1);
    let efforts = [(); 3].map(|()| any_effort(dice));
    let kinds = degrading_kinds(70, 60, &[Some(12), Some(20)], &efforts, dice);
    let portfolio = Portfolio::of(kinds, 100, dice).with_capacity_in_percent(150);
    let json = |threads: usize, seed: u64| {
        let mut options = portfolio.options(12, 50);
        options.seed = seed;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let plan = pool.install(|| Plan::new(portfolio.roster(0..100), &options)).unwrap();
        serde_json::to_string(&plan).unwrap() + &plan.certificate()
    };
    let alone = json(1, 5);
    assert!(alone == json(2, 5) && alone == json(7, 5));
    assert!(alone != json(1, 6));
}

#[test]
fn the_plan_does_not_depend_on_the_order_of_rows() {
    for_all(40, seeds(), |seed, _| {
        let portfolio = generated(&mut dice(seed));
        let backwards = portfolio.roster((0..portfolio.sites.len()).rev());
        let backwards = Plan::new(backwards, &portfolio.options(12, 0)).unwrap();
        let visits = |plan: &Plan| {
            plan.facilities().map(|site| (place(&site), site.period, site.reason)).collect_vec()
        };
        assert_eq!(visits(&portfolio.plan(12, 0).unwrap()), visits(&backwards));
    });
}
