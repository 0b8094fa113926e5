//! What the plain evaluators would cost, so that too much is refused before it starts.

use std::ops::RangeInclusive;

use crate::model::MAX_PERIOD;
use crate::scalar::Scalar;
use crate::{Model, TooMuchWork};

/// In units of one or two nanoseconds on a current core.
const LIMIT: f64 = 3e10;

/// The figures of a model that decide how long Eqs. (1) to (3) take.
pub(crate) struct Cost {
    /// How many bits the numbers gain in a period: 0 for floats.
    growth: f64,
    moves: f64,
    states: f64,
    events: f64,
    /// For each state that can be reached, those that can come before it on a path.
    predecessors: Vec<Vec<usize>>,
    closure: bool,
}

impl Cost {
    pub fn of<S: Scalar>(model: &Model<S>) -> Self {
        let states = model.reachable();
        let linked =
            |from: usize, to: usize| from == to || !model.transitions()[from][to].is_zero();
        let before = |&to: &usize| (0..states.len()).filter(|&at| linked(states[at], to)).collect();
        let predecessors: Vec<Vec<usize>> = states.iter().map(before).collect();
        Self {
            growth: S::denominator_bits(
                states.iter().flat_map(|&state| &model.transitions()[state]),
            ) as f64,
            moves: predecessors.iter().map(Vec::len).sum::<usize>() as f64,
            states: states.len() as f64,
            events: model.events().len() as f64,
            predecessors,
            closure: model.has_closure(),
        }
    }

    /// The cost of Eq. (1) for each number of waits in the range.
    pub fn recursion(&self, waits: &RangeInclusive<usize>) -> f64 {
        let periods = *waits.end() as f64;
        let plans = waits.size_hint().0 as f64;
        // The operations for one period's observation and belief. Each plan then takes one step back.
        let beliefs = 2.0 * self.moves + self.states * (2.0 * self.events + 3.0);
        periods * (beliefs + plans * (self.events + 2.0)) * self.operation(periods)
    }

    /// The cost of Eq. (2) or (3) for 0, 1, 2, … waits.
    pub fn paths(&self) -> impl Iterator<Item = f64> {
        let mut ending_in = vec![1.0; self.predecessors.len()];
        let mut visited = 0.0;
        (0..).map(move |waits: u32| {
            visited += ending_in.iter().sum::<f64>();
            let extended = |before: &Vec<usize>| before.iter().map(|&at| ending_in[at]).sum();
            let complete: f64 = ending_in.iter().sum();
            ending_in = self.predecessors.iter().map(extended).collect();
            // Eq. (3) enumerates the paths a second time, for closure.
            let sums = if self.closure { 2.0 } else { 1.0 };
            sums * (visited + 3.0 * complete) * self.operation(waits.into())
        })
    }

    pub fn admit_recursion(&self, waits: &RangeInclusive<usize>) -> Result<(), TooMuchWork> {
        if *waits.end() < MAX_PERIOD && self.recursion(waits) <= LIMIT {
            return Ok(());
        }
        let period = waits.end().saturating_add(1);
        Err(TooMuchWork::new(format!("the recursion would take too long to reach period {period}")))
    }

    pub fn admit_paths(&self, waits: &RangeInclusive<usize>) -> Result<(), TooMuchWork> {
        let mut total = 0.0;
        let affordable = |(count, cost): (usize, f64)| {
            total += if waits.contains(&count) { cost } else { 0.0 };
            cost.max(total) <= LIMIT
        };
        if *waits.end() < MAX_PERIOD && (0..=*waits.end()).zip(self.paths()).all(affordable) {
            return Ok(());
        }
        let period = waits.end().saturating_add(1);
        Err(TooMuchWork::new(format!("period {period} has more paths than can be enumerated")))
    }

    /// One operation, on average over `periods`. On rationals, its gcd is quadratic in the length.
    /// It is in the units of [`LIMIT`], and need only be right to within a small factor.
    fn operation(&self, periods: f64) -> f64 {
        let bits = self.growth * (periods + 1.0);
        20.0 + 30.0 * self.growth + bits * (6.0 + bits / 400.0)
    }
}
