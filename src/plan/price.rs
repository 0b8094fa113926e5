//! Finding the price of effort, in floats.
//!
//! At a price λ, a policy costs a line in λ, and a kind's least cost is the lowest of its lines. So
//! Σ g(λ) − λ m is concave, and its slope is the effort that the policies use, less the capacity m.
//! The search keeps a price on each side of the top, and tries next where their lines cross.

use std::sync::Arc;

use itertools::{Itertools, izip};
use rayon::prelude::*;

use super::error::PlanError;
use super::fleet::{Fleet, FloatKind};
use crate::diagnostics::interrupt;
use crate::policy::{Costs, Estimate, Gap};

/// Effort is within a capacity if it is above it by no more than this share, which rounding explains.
pub(super) const SLACK: f64 = 1e-9;
/// Until a price is too high, the next is so many times the last.
const GROWTH: f64 = 4.0;
/// The search takes some twenty steps. This ends it if rounding keeps it from settling.
const MAX_STEPS: usize = 150;
/// A sample is kept for later searches if its price is so many times the one below. Closer ones
/// would save little, and each takes memory.
const WORTH_KEEPING: f64 = 1.1;
/// Threads take the kinds in batches of at least so many, since one takes only microseconds.
pub(super) const BATCH: usize = 16;

/// The prices that have been tried, in order. Searches for several capacities share them.
pub(super) struct Prices<'a> {
    fleet: &'a Fleet<'a>,
    samples: Vec<Arc<Sample>>,
}

/// Every kind's best policy at one price.
pub(super) struct Sample {
    pub price: f64,
    pub lines: Vec<Line>,
    /// What they all cost in a period, not counting the price; and the effort that they use.
    pub cost: f64,
    pub effort: f64,
}

/// One kind's policy. It costs `cost` + λ `effort` a period, for all its facilities together.
#[derive(Clone)]
pub(super) struct Line {
    pub gaps: Arc<[Gap]>,
    cost: f64,
    effort: f64,
}

impl<'a> Prices<'a> {
    pub fn new(fleet: &'a Fleet<'a>) -> Result<Self, PlanError> {
        let free = Sample::of(fleet, 0.0, |kind, _| {
            let outlook = fleet.outlook_of(kind);
            Line::best(fleet, kind, 0.0, &vec![outlook.last_gap(); fleet.results()])
        })?;
        Ok(Self { fleet, samples: vec![free] })
    }

    /// The lowest price at which the bound is highest, with the policies at it. It stops once no other
    /// price could raise the bound by `tolerance`, as a share.
    pub fn best_for(&mut self, capacity: f64, tolerance: f64) -> Result<Arc<Sample>, PlanError> {
        let fits = |sample: &Sample| sample.effort <= capacity * (1.0 + SLACK);
        self.raise_until(fits)?;
        let first_that_fits = self.samples.iter().position(|sample| fits(sample));
        let (mut low, mut high) = match first_that_fits {
            Some(at @ 1..) => (self.samples[at - 1].clone(), self.samples[at].clone()),
            Some(0) => return Ok(self.samples[0].clone()),
            None => return Ok(self.highest()),
        };
        for _ in 0..MAX_STEPS {
            let middle = self.between(&low, &high)?;
            // The two lines cross above the top, and the middle is on the curve itself.
            let room =
                sum_of_differences(&low, &middle, |line| line.cost + middle.price * line.effort);
            if room <= tolerance * middle.cost {
                return Ok(middle);
            }
            if high.price > WORTH_KEEPING * middle.price && middle.price > WORTH_KEEPING * low.price
            {
                let at = self.samples.partition_point(|sample| sample.price < middle.price);
                self.samples.insert(at, middle.clone());
            }
            if fits(&middle) { high = middle } else { low = middle }
        }
        Ok(high)
    }

    /// The effort and the cost at each price that was tried. They lie on the curve of the bound.
    pub fn curve(&self) -> Vec<(f64, f64)> {
        self.samples.iter().map(|sample| (sample.effort, sample.cost)).collect()
    }

    fn highest(&self) -> Arc<Sample> {
        self.samples[self.samples.len() - 1].clone()
    }

    fn raise_until(&mut self, fits: impl Fn(&Sample) -> bool) -> Result<(), PlanError> {
        while !fits(&self.highest()) && self.samples.len() < MAX_STEPS {
            let last = self.highest();
            // The first is a price that would double the cost.
            let doubling =
                Some(last.cost / last.effort).filter(|&price| price > 0.0).unwrap_or(1.0);
            let price = if last.price > 0.0 { GROWTH * last.price } else { doubling };
            let best = |kind: &FloatKind, at: usize| {
                Line::best(self.fleet, kind, price, &last.lines[at].gaps)
            };
            self.samples.push(Sample::of(self.fleet, price, best)?);
        }
        Ok(())
    }

    /// The sample at the price where two samples' lines cross.
    fn between(&self, low: &Sample, high: &Sample) -> Result<Arc<Sample>, PlanError> {
        let dearer = sum_of_differences(high, low, |line| line.cost);
        let saved = sum_of_differences(low, high, |line| line.effort);
        let price = (dearer / saved).max(low.price).min(high.price);
        Sample::of(self.fleet, price, |kind, at| {
            let line = &low.lines[at];
            // A policy that is best at both prices is best between them.
            if line.gaps == high.lines[at].gaps {
                return Some(line.clone());
            }
            Line::best(self.fleet, kind, price, &line.gaps)
        })
    }
}

impl Sample {
    fn of(
        fleet: &Fleet,
        price: f64,
        line_of: impl Fn(&FloatKind, usize) -> Option<Line> + Sync,
    ) -> Result<Arc<Self>, PlanError> {
        let kinds = fleet.kinds.par_iter().enumerate().with_min_len(BATCH);
        let lines: Option<Vec<Line>> = kinds.map(|(at, kind)| line_of(kind, at)).collect();
        let lines = lines.ok_or(PlanError::UnwieldyNumbers)?;
        // Sums are taken in order, so that they do not depend on the threads.
        let cost = lines.iter().map(|line| line.cost).sum();
        let effort = lines.iter().map(|line| line.effort).sum();
        Ok(Arc::new(Self { price, lines, cost, effort }))
    }
}

impl Line {
    fn best(fleet: &Fleet, kind: &FloatKind, price: f64, guess: &[Gap]) -> Option<Self> {
        interrupt::poll();
        let best = Estimate::best(fleet.outlook_of(kind), &kind.costs_at(price), guess.to_vec())?;
        let count = kind.count as f64;
        let effort = count * kind.effort * best.visits;
        Some(Self { gaps: best.gaps.into(), cost: count * best.cost - price * effort, effort })
    }
}

/// The least effort a period with which every gap can be kept within its limit, in the long run.
pub(super) fn least_effort(fleet: &Fleet) -> Result<f64, PlanError> {
    let states = fleet.results() - 1;
    let only_visits_cost = Costs { period: vec![0.0; states], visit: vec![1.0; states] };
    let fewest = fleet.outlooks.iter().map(|outlook| {
        let longest = vec![outlook.last_gap(); fleet.results()];
        Estimate::best(outlook, &only_visits_cost, longest).ok_or(PlanError::UnwieldyNumbers)
    });
    let fewest: Vec<_> = fewest.try_collect()?;
    let effort = |kind: &FloatKind| kind.count as f64 * kind.effort * fewest[kind.dynamics].visits;
    Ok(fleet.kinds.iter().map(effort).sum())
}

/// Most kinds have the same line in both, so the difference of two sums would lose digits.
fn sum_of_differences(one: &Sample, other: &Sample, of: impl Fn(&Line) -> f64) -> f64 {
    let pairs = izip!(&one.lines, &other.lines).filter(|(one, other)| one.gaps != other.gaps);
    pairs.map(|(one, other)| of(one) - of(other)).sum()
}
