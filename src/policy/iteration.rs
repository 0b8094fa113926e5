//! Policy iteration: find what a policy costs, improve each gap, and repeat until none improves.
//!
//! Floats only choose where it begins. A gap changes only for a strictly better one, so it cannot
//! go round in a circle.
//!
//! A *trap* is a set of results that lead to each other, and that no choice of gaps can leave. Most
//! models have one, of all their results. Each trap is solved alone, and then the results that lead
//! into them. The least cost is the same from every start just if the traps have the same, and no
//! cheaper class of results lies outside them.

use itertools::Itertools;

use super::answer::Policy;
use super::cycle::Cycle;
use super::error::PolicyError;
use super::estimate::first_guess;
use super::evaluation::{Evaluation, RelativeCosts};
use super::evidence::Evidence;
use super::improve::{BestGap, Improver};
use super::renewal::Renewal;
use super::routes::Routes;
use crate::diagnostics::shortlist;
use crate::engine::{TailProof, Work};
use crate::model::Gap;
use crate::scalar::{Scalar, readable};

struct Iteration<'a> {
    renewal: &'a Renewal<'a>,
    routes: Routes,
    /// The policy so far, by result.
    cycles: Vec<Cycle>,
    work: &'a mut Work,
}

/// A policy that no gap improves.
struct Settled {
    evaluation: Evaluation,
    relative: RelativeCosts,
    best_gaps: Vec<BestGap>,
}

pub(super) fn best_policy(renewal: &Renewal, work: &mut Work) -> Result<Policy, PolicyError> {
    best_policy_from(renewal, &first_guess(renewal), work)
}

pub(super) fn best_policy_from(
    renewal: &Renewal,
    guess: &[Gap],
    work: &mut Work,
) -> Result<Policy, PolicyError> {
    let routes = Routes::of(renewal, work)?;
    let traps = routes.traps();
    let cycles = cycles_of(renewal, guess, work)?;
    let mut iteration = Iteration { renewal, routes, cycles, work };
    let results = renewal.results().collect_vec();
    for trap in traps.iter().filter(|&trap| *trap != results) {
        iteration.settle(trap, std::slice::from_ref(trap))?;
    }
    let settled = iteration.settle(&results, &traps)?;
    iteration.finish(settled)
}

impl Evidence {
    /// The evidence for the least cost itself, which is sought from these gaps.
    pub fn of_the_least_cost(
        renewal: &Renewal,
        guess: &[Gap],
        work: &mut Work,
    ) -> Result<Self, PolicyError> {
        best_policy_from(renewal, guess, work)?.evidence.ok_or(PolicyError::Undecided)
    }
}

/// `gaps` are by result.
pub(super) fn judged_policy(
    renewal: &Renewal,
    gaps: &[Gap],
    work: &mut Work,
) -> Result<Policy, PolicyError> {
    let cycles = cycles_of(renewal, gaps, work)?;
    let evaluation = Evaluation::of(renewal, &cycles, &[renewal.event()], work)?;
    Ok(Policy::new(renewal.model, gaps, evaluation.rates_from(renewal.event()), None))
}

fn cycles_of(renewal: &Renewal, gaps: &[Gap], work: &mut Work) -> Result<Vec<Cycle>, PolicyError> {
    gaps.iter().enumerate().map(|(result, &gap)| Cycle::after(renewal, result, gap, work)).collect()
}

impl Iteration<'_> {
    /// Improves the gaps after some results, which lead to no others, and among which are these traps.
    fn settle(&mut self, results: &[usize], traps: &[Vec<usize>]) -> Result<Settled, PolicyError> {
        loop {
            let evaluation = Evaluation::of(self.renewal, &self.cycles, results, self.work)?;
            let kept = self.classes_to_keep(&evaluation, traps)?;
            if kept.len() < evaluation.classes.len() {
                let targets = kept.iter().flat_map(|&class| &evaluation.classes[class]);
                self.steer(results, targets.copied().collect())?;
                continue;
            }
            let relative = evaluation.relative_costs(self.renewal.event());
            if let Some(best_gaps) = self.improve(results, &relative)? {
                return Ok(Settled { evaluation, relative, best_gaps });
            }
        }
    }

    /// The cheapest class in each trap. They must all cost the same, and no other class less.
    ///
    /// There are several traps, or results outside one, only once each trap is at its best. So a
    /// difference is then one between least costs.
    fn classes_to_keep(
        &self,
        evaluation: &Evaluation,
        traps: &[Vec<usize>],
    ) -> Result<Vec<usize>, PolicyError> {
        let classes = || 0..evaluation.classes.len();
        let by_cost = |one: &usize, other: &usize| {
            evaluation.cost_in(*one).compare(&evaluation.cost_in(*other))
        };
        let cheapest_in = |trap: &Vec<usize>| {
            classes().filter(|&class| trap.contains(&evaluation.classes[class][0])).min_by(by_cost)
        };
        let kept = traps.iter().filter_map(cheapest_in).collect_vec();
        let cheapest = classes().min_by(by_cost).unwrap_or_default();
        match kept.iter().find(|class| by_cost(class, &cheapest).is_gt()) {
            Some(&dearer) => Err(self.depends_on_start(evaluation, cheapest, dearer)),
            None => Ok(kept),
        }
    }

    fn depends_on_start(&self, evaluation: &Evaluation, cheap: usize, dear: usize) -> PolicyError {
        let [cheap, dear] = [cheap, dear].map(|class| {
            let results =
                evaluation.classes[class].iter().filter(|&&node| node < self.cycles.len());
            let names = shortlist(results.map(|&result| self.renewal.name(result)).collect());
            format!("{} a period among {names}", readable(&evaluation.cost_in(class)))
        });
        PolicyError::DependsOnStart(format!(
            "it can be {cheap}, but is {dear}, from which there is no way there"
        ))
    }

    /// Changes gaps until each result can lead to one of the `targets`, which are closed classes.
    fn steer(&mut self, results: &[usize], mut targets: Vec<usize>) -> Result<(), PolicyError> {
        targets.retain(|&node| node < self.cycles.len());
        let mut astray =
            results.iter().copied().filter(|result| !targets.contains(result)).collect_vec();
        while let Some((at, gap)) = self.next_to_steer(&astray, &targets) {
            let result = astray.remove(at);
            self.set_gap(result, gap)?;
            targets.push(result);
        }
        Ok(())
    }

    /// The place of a result that can lead straight to a target, and a gap by which it does. One that
    /// can keep its gap comes first.
    fn next_to_steer(&self, astray: &[usize], targets: &[usize]) -> Option<(usize, Gap)> {
        let leads_there =
            |&result: &usize| targets.iter().any(|&to| self.cycles[result].may_end_in(to));
        if let Some(at) = astray.iter().position(leads_there) {
            return Some((at, self.cycles[astray[at]].gap));
        }
        astray.iter().enumerate().find_map(|(at, &result)| {
            Some((at, Gap::Periods(self.routes.gap_towards(result, targets)?)))
        })
    }

    /// Takes every gap that is strictly better. If there is none, it gives the best gaps.
    fn improve(
        &mut self,
        results: &[usize],
        relative: &RelativeCosts,
    ) -> Result<Option<Vec<BestGap>>, PolicyError> {
        let improver = Improver::new(self.renewal, relative);
        let mut best_gaps = Vec::new();
        let mut has_improved = false;
        for &result in results {
            let best = improver.best_gap(result, self.work)?;
            if best.gap != self.cycles[result].gap {
                let cycle = Cycle::after(self.renewal, result, best.gap, self.work)?;
                if improver.is_improvement(result, &cycle, &best) {
                    self.cycles[result] = cycle;
                    has_improved = true;
                }
            }
            best_gaps.push(best);
        }
        Ok((!has_improved).then_some(best_gaps))
    }

    /// Takes the shortest of any gaps that tie, so that the answer does not depend on the way to it.
    fn finish(mut self, settled: Settled) -> Result<Policy, PolicyError> {
        let Settled { mut evaluation, relative, mut best_gaps } = settled;
        let event = self.renewal.event();
        let is_tied = self.cycles.iter().zip(&best_gaps).any(|(cycle, best)| cycle.gap != best.gap);
        if is_tied {
            for (result, best) in best_gaps.iter().enumerate() {
                self.set_gap(result, best.gap)?;
            }
            evaluation = Evaluation::of(self.renewal, &self.cycles, &[event], self.work)?;
        }
        for (cycle, best) in self.cycles.iter().zip(&mut best_gaps) {
            // An event is sure to come first, so to name a gap would mislead.
            let is_in_vain = !cycle.may_reach_its_visit() && self.renewal.limits.max.is_none();
            if let Some(periods) = best.gap.periods().filter(|_| is_in_vain) {
                let proof = TailProof::nothing_left_in(periods + 1, self.renewal.states());
                *best = BestGap { gap: Gap::Never, proof };
            }
        }
        let gaps = best_gaps.iter().map(|best| best.gap).collect_vec();
        let evidence = Evidence { relative, best_gaps };
        Ok(Policy::new(self.renewal.model, &gaps, evaluation.rates_from(event), Some(evidence)))
    }

    fn set_gap(&mut self, result: usize, gap: Gap) -> Result<(), PolicyError> {
        if self.cycles[result].gap != gap {
            self.cycles[result] = Cycle::after(self.renewal, result, gap, self.work)?;
        }
        Ok(())
    }
}
