//! A proved lower bound on one kind's cost, from floats and a bound on their error.
//!
//! For any h, the inequalities of a policy's certificate hold if g is at most
//! (C_j(k) + x_k·h − h_j) / L_j(k), for every result j and allowed gap k. So the least of those ratios
//! is a bound. proofs-notes/fast-path.md shows that [`error_bound`] covers their rounding.

use itertools::chain;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One};

use crate::policy::{Costs, Estimate, Outlook, RelativeCosts};

/// A checker takes every gap exactly, so a later last gap is better covered by a tail rule.
const MAX_SCANNED: usize = 2_000;
/// g and h keep so many bits of the largest cost. A float holds them exactly.
const BITS: i32 = 48;

/// g and h, as whole numbers of 2^−`places`.
#[derive(Clone, Debug)]
pub(super) struct ShortCosts {
    cost: f64,
    relative_costs: Vec<f64>,
    places: i32,
}

impl ShortCosts {
    /// An estimate's h, rounded, and its g less a share of the stakes. Nothing is proved of them.
    pub fn near(estimate: &Estimate, costs: &Costs, margin: f64) -> Self {
        let stakes = stakes(costs, &estimate.relative_costs);
        let places = if stakes > 0.0 { (BITS - stakes.log2().ceil() as i32).max(0) } else { 0 };
        let scale = 2f64.powi(places);
        let relative_costs = estimate.relative_costs.iter().map(|h| (h * scale).round()).collect();
        Self { cost: ((estimate.cost - margin * stakes) * scale).floor(), relative_costs, places }
    }

    /// The same h, with a g for which every inequality holds. `None` if there are too many gaps to scan.
    pub fn scanned(mut self, outlook: &Outlook, costs: &Costs, events: usize) -> Option<Self> {
        let limits = outlook.limits;
        let last = limits.max.filter(|&last| last <= MAX_SCANNED)?;
        if !outlook.tables.iter().all(|table| table.covers(last)) {
            return None;
        }
        let scale = 2f64.powi(self.places);
        let relative: Vec<f64> = self.relative_costs.iter().map(|h| h / scale).collect();
        let finding: Vec<f64> = costs.visit.iter().zip(&relative).map(|(a, h)| a + h).collect();
        let mut least = f64::INFINITY;
        for (table, own) in outlook.tables.iter().zip(chain!(&relative, [&0.0])) {
            // A table that ends early does so because its last row stands for all later gaps.
            for cycle in table.cycles().skip(limits.min.min(table.cycles().len() - 1)) {
                let length: f64 = cycle.time_in.iter().sum();
                least = least.min((cycle.total(&costs.period, &finding) - own) / length);
            }
        }
        let error = error_bound(last, relative.len(), events) * stakes(costs, &relative);
        self.cost = ((least - error) * scale).floor();
        self.cost.is_finite().then_some(self)
    }

    /// g, which a float holds exactly.
    pub fn cost(&self) -> f64 {
        self.cost / 2f64.powi(self.places)
    }

    pub fn exact(&self) -> RelativeCosts {
        let integer = |&float: &f64| BigInt::from_f64(float).unwrap_or_default();
        RelativeCosts {
            cost: integer(&self.cost),
            by_state: self.relative_costs.iter().map(integer).collect(),
            denominator: BigInt::one() << self.places,
        }
    }
}

/// max ℓ + max a + 2 max |h|. No ratio is larger in size, even with all its terms made positive.
fn stakes(costs: &Costs, relative_costs: &[f64]) -> f64 {
    let largest = |numbers: &[f64]| numbers.iter().map(|number| number.abs()).fold(0.0, f64::max);
    largest(&costs.period) + largest(&costs.visit) + 2.0 * largest(relative_costs)
}

/// How far a ratio in floats can be from the true one, as a share of the stakes.
fn error_bound(last_gap: usize, states: usize, events: usize) -> f64 {
    let roundings = (last_gap + 2) * (states + 3) + events + 12;
    2.0 * roundings as f64 * f64::EPSILON
}
