//! Policy iteration in floats. It guesses and draws, and nothing exact rests on it.

use itertools::{Itertools, izip};
use nalgebra::{DMatrix, DVector};

use super::outlook::{Outlook, Table};
use super::renewal::Renewal;
use crate::model::Gap;
use crate::scalar::to_float;

/// Each visit is taken to have this chance of an event, which joins all closed classes into one.
const LEAK: f64 = 1e-13;
/// A gap gives way only to one that is better by this share of the costs at stake.
const TOLERANCE: f64 = 1e-12;
/// It takes a handful of rounds, unless rounding sends it round in a circle.
const MAX_ROUNDS: usize = 60;

/// ℓ and a, by state.
#[derive(Clone)]
pub(crate) struct Costs {
    pub period: Vec<f64>,
    pub visit: Vec<f64>,
}

/// A policy, with its g and h.
#[derive(Clone)]
pub(crate) struct Estimate {
    /// By result.
    pub gaps: Vec<Gap>,
    pub cost: f64,
    /// By state. That of an event is 0.
    pub relative_costs: Vec<f64>,
}

impl Costs {
    pub fn of(renewal: &Renewal) -> Self {
        Self {
            period: renewal.period_costs.iter().map(to_float).collect(),
            visit: renewal.visit_costs.iter().map(to_float).collect(),
        }
    }
}

/// Gaps that are likely to be the best, and are surely allowed.
pub(super) fn first_guess(renewal: &Renewal) -> Vec<Gap> {
    let outlook = Outlook::of(renewal.model);
    let shortest = vec![Gap::Periods(renewal.limits.min); renewal.results().len()];
    let last = vec![outlook.last_gap(); shortest.len()];
    Estimate::best(&outlook, &Costs::of(renewal), last).map_or(shortest, |best| best.gaps)
}

impl Estimate {
    /// The best policy that is found from these gaps. `None` if the numbers are beyond floats.
    pub fn best(outlook: &Outlook, costs: &Costs, gaps: Vec<Gap>) -> Option<Self> {
        let mut estimate = Self::of(outlook, costs, gaps)?;
        for _ in 0..MAX_ROUNDS {
            let gaps = estimate.improved_gaps(outlook, costs);
            if gaps == estimate.gaps {
                break;
            }
            estimate = Self::of(outlook, costs, gaps)?;
        }
        Some(estimate)
    }

    /// Solves h_j − x·h + g L = C, where the last unknown is g in place of the event's h.
    pub fn of(outlook: &Outlook, costs: &Costs, gaps: Vec<Gap>) -> Option<Self> {
        let results = gaps.len();
        let event = results - 1;
        let mut left = DMatrix::identity(results, results);
        let mut right = DVector::zeros(results);
        for (result, (table, &gap)) in outlook.tables.iter().zip(&gaps).enumerate() {
            let cycle = table.cycle(gap);
            for (state, chance) in cycle.found.iter().enumerate() {
                left[(result, state)] -= chance * (1.0 - LEAK);
            }
            left[(result, event)] = cycle.time_in.iter().sum();
            right[result] = cycle.total(&costs.period, &costs.visit);
        }
        let is_solved = left.lu().solve_mut(&mut right) && right.iter().all(|x| x.is_finite());
        let relative_costs = right.as_slice()[..event].to_vec();
        is_solved.then(|| Self { gaps, cost: right[event], relative_costs })
    }

    /// ℓ − g.
    pub fn excess_costs(&self, costs: &Costs) -> Vec<f64> {
        costs.period.iter().map(|cost| cost - self.cost).collect()
    }

    /// u = a + h.
    pub fn costs_of_finding(&self, costs: &Costs) -> Vec<f64> {
        izip!(&costs.visit, &self.relative_costs).map(|(a, h)| a + h).collect()
    }

    fn improved_gaps(&self, outlook: &Outlook, costs: &Costs) -> Vec<Gap> {
        let excess = self.excess_costs(costs);
        let finding = self.costs_of_finding(costs);
        let stakes: f64 = finding.iter().chain(&costs.period).map(|cost| cost.abs()).sum();
        let improved = |(table, &own): (&Table, &Gap)| {
            let mut best = own;
            let mut least = table.cycle(own).total(&excess, &finding);
            // The last gap is tried first, so that it wins over a late one that is as good in floats.
            let last = (outlook.last_gap(), table.cycle(Gap::Never));
            let others = table.cycles().enumerate().skip(outlook.limits.min);
            for (gap, cycle) in
                [last].into_iter().chain(others.map(|(k, cycle)| (Gap::Periods(k), cycle)))
            {
                let total = cycle.total(&excess, &finding);
                if total < least - TOLERANCE * stakes {
                    best = gap;
                    least = total;
                }
            }
            best
        };
        outlook.tables.iter().zip(&self.gaps).map(improved).collect_vec()
    }
}
