//! Sampling runs of the chain: one at a time by whole stays, or many together by their counts.

use rand::RngExt;
use rand_distr::{Binomial, Exp1};

use super::tally::{MAX_STAYS, RunTally};
use crate::scalar::Random;
use crate::stopping::floats::FloatRows;

/// The last period in which runs move together.
const MAX_CROWD_PERIOD: u64 = 100_000;
/// A run is given up if one stay would last so many periods.
const MAX_STAY_LENGTH: f64 = 1e12;

pub(super) struct Sampler {
    start: Choice,
    states: Vec<Exit>,
    /// Whether each state can lead to an event.
    mortal: Vec<bool>,
}

/// How a state is left.
#[derive(Clone, Default)]
struct Exit {
    /// −1 / ln(chance to stay). An exponential draw times this, rounded down, is geometric.
    stay_scale: f64,
    /// The chance to leave in a period.
    leaving: f64,
    next: Choice,
}

/// Outcomes, with their cumulative weights.
#[derive(Clone, Default)]
struct Choice(Vec<(usize, f64)>);

impl Sampler {
    pub fn new(matrix: &FloatRows, start: &[f64]) -> Self {
        let mut sampler = Self {
            start: Choice::default(),
            states: vec![Exit::default(); start.len()],
            mortal: Vec::new(),
        };
        sampler.start.weigh(start.iter().copied().enumerate());
        sampler.follow(matrix);
        sampler
    }

    pub fn follow(&mut self, matrix: &FloatRows) {
        matrix.mortal(&mut self.mortal);
        for (state, (exit, row)) in self.states.iter_mut().zip(&matrix.0).enumerate() {
            let leaving =
                exit.next.weigh(row.iter().copied().enumerate().filter(|&(to, _)| to != state));
            exit.leaving = leaving.min(1.0);
            exit.stay_scale = -1.0 / (-exit.leaving).ln_1p();
        }
    }

    pub fn run(&self, random: &mut Random, tally: &mut RunTally) {
        self.finish(self.start.pick(random), 1, 0, random, tally);
    }

    /// Samples many independent runs. Those in one state are alike, so while they are many, it is
    /// enough to draw how many take each move. That has the same distribution as following each.
    pub fn run_crowd(&self, runs: u64, random: &mut Random, tally: &mut RunTally) {
        let states = self.states.len();
        let mut crowd = vec![0; self.mortal.len()];
        let mut period = 1;
        let mut passed = 0;
        self.start.split(runs, random, &mut crowd);
        while period < MAX_CROWD_PERIOD && self.is_dense(&crowd) {
            let mut next = vec![0; crowd.len()];
            let stage = passed;
            period += 1;
            for (state, (exit, &count)) in self.states.iter().zip(&crowd).enumerate() {
                passed = tally.stay(state, stage, period, count);
                let leavers = binomial(count, exit.leaving, random);
                next[state] += count - leavers;
                exit.next.split(leavers, random, &mut next);
            }
            for (event, count) in next[states..].iter().enumerate().filter(|(_, count)| **count > 0)
            {
                tally.end(event, passed, period, *count);
            }
            crowd = next;
        }
        for state in (0..states).flat_map(|state| std::iter::repeat_n(state, crowd[state] as usize))
        {
            if tally.is_hopeless() {
                return;
            }
            self.finish(state, period, passed, random, tally);
        }
    }

    /// Whether so many runs move in a period that drawing counts is quicker than following each.
    fn is_dense(&self, crowd: &[u64]) -> bool {
        let states = self.states.len();
        let mortal = (0..states).filter(|&state| self.mortal[state]);
        let moving: f64 =
            mortal.map(|state| crowd[state] as f64 * self.states[state].leaving).sum();
        moving > 4.0 * states as f64
    }

    /// Follows one run on from `period`, when `passed` inspection periods are behind it.
    #[inline]
    fn finish(
        &self,
        mut state: usize,
        mut period: u64,
        mut passed: usize,
        random: &mut Random,
        tally: &mut RunTally,
    ) {
        for _ in 0..MAX_STAYS {
            let exit = &self.states[state];
            let longer = random.sample::<f64, _>(Exp1) * exit.stay_scale;
            // Where no event can follow, the run goes on only while some rule has yet to inspect.
            if exit.next.0.is_empty()
                || longer >= MAX_STAY_LENGTH
                || (!self.mortal[state] && tally.has_passed_all(passed))
            {
                return tally.abandon(state, passed, !self.mortal[state]);
            }
            period += longer as i64 as u64 + 1;
            passed = tally.stay(state, passed, period, 1);
            state = exit.next.pick(random);
            if let Some(event) = state.checked_sub(self.states.len()) {
                return tally.end(event, passed, period, 1);
            }
        }
        tally.abandon(state, passed, !self.mortal[state]);
    }
}

impl Choice {
    /// Sets the outcomes, and returns their total weight.
    fn weigh(&mut self, weights: impl Iterator<Item = (usize, f64)>) -> f64 {
        let mut total = 0.0;
        self.0.clear();
        for (outcome, weight) in weights.filter(|&(_, weight)| weight > 0.0) {
            total += weight;
            self.0.push((outcome, total));
        }
        total
    }

    /// Adds to `counts` how many of so many draws have each outcome, from the last outcome back.
    fn split(&self, mut draws: u64, random: &mut Random, counts: &mut [u64]) {
        for (at, &(outcome, reached)) in self.0.iter().enumerate().rev() {
            let before = at.checked_sub(1).map_or(0.0, |earlier| self.0[earlier].1);
            let taken = binomial(draws, (reached - before) / reached, random);
            counts[outcome] += taken;
            draws -= taken;
        }
    }

    #[inline]
    fn pick(&self, random: &mut Random) -> usize {
        let [others @ .., (last, total)] = self.0.as_slice() else { return 0 };
        if others.is_empty() {
            return *last;
        }
        // Counting, unlike searching, has no branch to mispredict.
        let draw = random.random::<f64>() * total;
        self.0[others.iter().filter(|(_, reached)| *reached <= draw).count()].0
    }
}

fn binomial(trials: u64, chance: f64, random: &mut Random) -> u64 {
    Binomial::new(trials, chance).map_or(0, |distribution| random.sample(distribution))
}
