//! One run of the chain, a whole stay in a state at a time.

use rand::RngExt;
use rand_distr::Exp1;

use super::{Random, Tally};
use crate::study::floats::Matrix;

const MAX_STAYS: usize = 1_000_000;
const MAX_END: f64 = 1e12;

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
    patience: f64,
    next: Choice,
}

/// Outcomes, with their cumulative weights.
#[derive(Clone, Default)]
struct Choice(Vec<(usize, f64)>);

impl Sampler {
    pub fn new(matrix: &Matrix, start: &[f64]) -> Self {
        let mut sampler = Self {
            start: Choice::default(),
            states: vec![Exit::default(); start.len()],
            mortal: Vec::new(),
        };
        sampler.start.weigh(start.iter().copied().enumerate());
        sampler.follow(matrix);
        sampler
    }

    pub fn follow(&mut self, matrix: &Matrix) {
        matrix.mortal(&mut self.mortal);
        for (state, (exit, row)) in self.states.iter_mut().zip(&matrix.0).enumerate() {
            let leaving =
                exit.next.weigh(row.iter().copied().enumerate().filter(|&(to, _)| to != state));
            exit.patience = -1.0 / (-leaving.min(1.0)).ln_1p();
        }
    }

    #[inline]
    pub fn run(&self, random: &mut Random, tally: &mut Tally) {
        let (mut state, mut period, mut passed) = (self.start.pick(random), 1, 0);
        for _ in 0..MAX_STAYS {
            let exit = &self.states[state];
            let longer = random.sample::<f64, _>(Exp1) * exit.patience;
            // Where no event can follow, the run goes on only while some rule has yet to inspect.
            if exit.next.0.is_empty()
                || longer >= MAX_END
                || !self.mortal[state] && tally.has_passed_all(passed)
            {
                return tally.abandon(state, passed, !self.mortal[state]);
            }
            period += longer as i64 as u64 + 1;
            passed = tally.stay(state, passed, period);
            state = exit.next.pick(random);
            if let Some(event) = state.checked_sub(self.states.len()) {
                return tally.end(event, passed, period);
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
