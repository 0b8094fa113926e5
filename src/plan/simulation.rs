//! The long-run cost of some rules, by simulation.
//!
//! Results and events are drawn at random, but their costs are not added up as they fall: one costly
//! event would drown the differences between rules. A period is charged Σ g − λ × (effort used), and
//! for each facility whatever its visit or its wait loses against the better of the two. The true cost
//! differs from that only by terms that average to 0.

use std::fmt;

use itertools::Itertools;
use rand::RngExt;
use rayon::prelude::*;
use serde::Serialize;

use super::choice::{Candidate, choose};
use super::fleet::Fleet;
use super::layout::position_of;
use super::priority::{Position, Priorities};
use super::room::Room;
use crate::diagnostics::{Progress, interrupt};
use crate::history::States;
use crate::policy::Estimate;
use crate::scalar::{Random, random_for_part};
use crate::stopping::floats::FloatRows;

/// The standard error is that of the means of so many stretches of a run.
const BATCHES: usize = 10;
/// By default a run lasts so many usual gaps, within these limits.
const GAPS_IN_A_RUN: f64 = 20.0;
const DEFAULT_RUNS: std::ops::RangeInclusive<usize> = 500..=20_000;
/// Before a run, one of so many parts of the default passes uncounted, so that today is forgotten.
const WARM_UP_PARTS: usize = 4;
/// Each period that has elapsed adds this to a key, so that of equal keys the oldest comes first.
const TIE_BREAK: f64 = 1e-10;

/// A way of choosing each period's visits. All keep the same limits on gaps, in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The plan's own priority.
    Plan,
    /// The longest unseen.
    OldestFirst,
    /// The worst last result, and then the longest unseen.
    WorstFirst,
    /// The lowest score of `rank`, found anew in each period.
    Rank,
}

/// What a rule cost in simulation.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    /// The rule.
    #[serde(skip)]
    pub rule: Rule,
    /// The mean cost of a period.
    pub cost: f64,
    /// Its standard error, which is NaN for a run of one period.
    pub cost_se: f64,
    /// The mean number of facilities that were past their deadline.
    pub overdue: f64,
}

pub(super) struct Simulation<'a> {
    fleet: &'a Fleet<'a>,
    priorities: &'a Priorities,
    room: Room,
    /// Σ g.
    priced_cost: f64,
    warm_up: usize,
    pub runs: usize,
    /// By result, how bad it is. An event leaves the facility as good as new.
    badness: Vec<f64>,
    /// By kind, the paper's gain from one more wait in each state.
    scores: Vec<Vec<f64>>,
}

/// What one period came to.
struct Tally {
    cost: f64,
    overdue: usize,
}

impl Rule {
    const ALL: [Self; 4] = [Self::Plan, Self::OldestFirst, Self::WorstFirst, Self::Rank];
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Plan => "plan",
            Self::OldestFirst => "oldest-first",
            Self::WorstFirst => "worst-first",
            Self::Rank => "rank",
        })
    }
}

impl<'a> Simulation<'a> {
    pub fn new(
        fleet: &'a Fleet<'a>,
        priorities: &'a Priorities,
        estimates: &[Estimate],
        room: Room,
        runs: Option<usize>,
    ) -> Self {
        let default_runs = (GAPS_IN_A_RUN * usual_gap(fleet, estimates)) as usize;
        let default_runs = default_runs.clamp(*DEFAULT_RUNS.start(), *DEFAULT_RUNS.end());
        let costs =
            fleet.kinds.iter().zip(estimates).map(|(kind, best)| kind.count as f64 * best.cost);
        let models = fleet.roster.kinds.par_iter().map(|kind| &kind.model);
        Self {
            fleet,
            priorities,
            room,
            priced_cost: costs.sum(),
            warm_up: default_runs / WARM_UP_PARTS,
            runs: runs.unwrap_or(default_runs),
            badness: badness(fleet.roster.model.states()),
            scores: models.map(|model| FloatRows::of(model).gains(&model.to_scalar())).collect(),
        }
    }

    /// Each rule has its own random numbers, so it does not matter which thread takes it.
    pub fn run(&self, seed: u64, progress: &Progress) -> Vec<Simulated> {
        progress.begin("periods simulated", (Rule::ALL.len() * (self.warm_up + self.runs)) as u64);
        let rules = Rule::ALL.into_par_iter().enumerate().with_max_len(1);
        rules
            .map(|(part, rule)| {
                self.run_one(rule, &mut random_for_part(seed, part as u64), progress)
            })
            .collect()
    }

    fn run_one(&self, rule: Rule, random: &mut Random, progress: &Progress) -> Simulated {
        let sites = self.fleet.roster.sites.iter().map(|site| position_of(site, self.event(), 0));
        // In the order of their kinds, the tables are read from one end to the other.
        let mut positions =
            sites.sorted_by_key(|at| (at.kind, at.result, at.elapsed)).collect_vec();
        let mut candidates = Vec::new();
        let batches = BATCHES.min(self.runs);
        let mut totals = vec![(0.0, 0.0); batches];
        let mut overdue = 0;
        for period in 0..self.warm_up + self.runs {
            interrupt::poll();
            let tally = self.one_period(rule, &mut positions, &mut candidates, random);
            if let Some(counted) = period.checked_sub(self.warm_up) {
                let (cost, periods) = &mut totals[counted * batches / self.runs];
                *cost += tally.cost;
                *periods += 1.0;
                overdue += tally.overdue;
            }
            progress.count_one();
        }
        let cost = totals.iter().map(|(cost, _)| cost).sum::<f64>() / self.runs as f64;
        let squares: f64 =
            totals.iter().map(|(total, periods)| (total / periods - cost).powi(2)).sum();
        let cost_se = (squares / (batches * (batches - 1)) as f64).sqrt();
        Simulated { rule, cost, cost_se, overdue: overdue as f64 / self.runs as f64 }
    }

    fn one_period(
        &self,
        rule: Rule,
        positions: &mut [Position],
        candidates: &mut Vec<Candidate>,
        random: &mut Random,
    ) -> Tally {
        candidates.clear();
        candidates.extend(positions.iter().map(|&position| self.candidate(rule, position)));
        let mut tally = Tally { cost: self.priced_cost, overdue: 0 };
        let price = (rule == Rule::Plan).then_some(self.priorities.price);
        for pick in choose(candidates, self.room, price) {
            tally.cost += self.visit(&mut positions[pick.candidate], random);
        }
        for position in positions {
            self.wait(position, &mut tally, random);
        }
        tally
    }

    #[inline]
    fn candidate(&self, rule: Rule, position: Position) -> Candidate {
        let own = self.priorities.candidate(position);
        let key = match rule {
            Rule::Plan => return own,
            Rule::OldestFirst => 0.0,
            Rule::WorstFirst => self.badness[position.result as usize],
            Rule::Rank => {
                -self.priorities.belief(position).mean_of(&self.scores[position.kind as usize])
            }
        };
        Candidate { key: key + TIE_BREAK * f64::from(position.elapsed), is_wanted: true, ..own }
    }

    /// Draws what a visit finds, and gives its charge.
    fn visit(&self, position: &mut Position, random: &mut Random) -> f64 {
        let kind = self.priorities.kind(*position);
        let could_wait = kind.limits.max.is_none_or(|last| (position.elapsed as usize) < last);
        let loss = if could_wait { (-self.priorities.gain(*position)).max(0.0) } else { 0.0 };
        let found = draw(self.priorities.belief(*position).chances, random);
        *position = Position { result: found as u32, elapsed: 0, ..*position };
        loss - self.priorities.price * kind.effort
    }

    /// Charges a facility for a period with no visit, and draws whether it has an event.
    #[inline]
    fn wait(&self, position: &mut Position, tally: &mut Tally, random: &mut Random) {
        let limits = self.priorities.kind(*position).limits;
        let elapsed = position.elapsed as usize;
        let gain = self.priorities.gain(*position);
        if limits.max.is_some_and(|last| elapsed >= last) {
            // To break a limit may also be a gain.
            tally.cost += gain;
            tally.overdue += 1;
        } else if elapsed >= limits.min {
            tally.cost += gain.max(0.0);
        }
        position.elapsed += 1;
        let survival =
            self.priorities.belief(Position { elapsed: elapsed as u32, ..*position }).survival;
        if random.random::<f64>() >= survival {
            *position = Position { result: self.event() as u32, elapsed: 0, ..*position };
        }
    }

    fn event(&self) -> usize {
        self.fleet.results() - 1
    }
}

/// The mean length of a cycle that begins from the start.
fn usual_gap(fleet: &Fleet, estimates: &[Estimate]) -> f64 {
    let event = fleet.results() - 1;
    let lengths = fleet.kinds.iter().zip(estimates).map(|(kind, best)| {
        let cycle = fleet.outlook_of(kind).tables[event].cycle(best.gaps[event]);
        kind.count as f64 * cycle.time_in.iter().sum::<f64>()
    });
    lengths.sum::<f64>() / fleet.roster.sites.len() as f64
}

fn badness(states: &[String]) -> Vec<f64> {
    let reader = States::new(states);
    let mut badness = vec![0.0; states.len() + 1];
    for (place, state) in
        (0..states.len()).sorted_by_key(|&state| reader.severity(state)).enumerate()
    {
        badness[state] = place as f64;
    }
    badness
}

fn draw(chances: &[f64], random: &mut Random) -> usize {
    let mut left: f64 = random.random();
    let is_drawn = |chance: &f64| {
        left -= chance;
        left < 0.0
    };
    // Rounding may leave a speck over, which goes to the last state that is possible.
    let last_possible = || chances.iter().rposition(|&chance| chance > 0.0).unwrap_or(0);
    chances.iter().position(is_drawn).unwrap_or_else(last_possible)
}
