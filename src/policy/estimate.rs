//! Policy iteration in floats. It guesses and draws, and nothing exact rests on it.

use itertools::{Itertools, izip};
use nalgebra::DMatrix;
use num_rational::BigRational;

use super::outlook::{Outlook, Reach, Table};
use super::renewal::Renewal;
use crate::Model;
use crate::model::Gap;
use crate::scalar::to_float;
use crate::stopping::floats::dot;

/// Each visit is taken to have this chance of an event, which joins all closed classes into one.
const LEAK: f64 = 1e-13;
/// A gap gives way only to one that is better by this share of the costs at stake.
const TOLERANCE: f64 = 1e-12;
/// It takes a handful of rounds, unless rounding sends it round in a circle.
const MAX_ROUNDS: usize = 60;
/// Once in so many gaps, a scan asks whether it can stop.
const LOOK_EVERY: usize = 8;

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
    /// How many there are in a period.
    pub visits: f64,
    /// By state. That of an event is 0.
    pub relative_costs: Vec<f64>,
}

/// What F = C − g L + x·h is made of, by state.
struct Comparison {
    /// ℓ − g.
    excess: Vec<f64>,
    /// u.
    finding: Vec<f64>,
    /// γ, or 0 if that is more.
    positive_gains: Vec<f64>,
    tolerance: f64,
}

impl Costs {
    pub fn of(model: &Model) -> Self {
        let floats = |numbers: &[BigRational]| numbers.iter().map(to_float).collect_vec();
        let penalties = floats(model.penalties());
        let period = izip!(floats(&model.harm()), model.event_chances())
            .map(|(harm, chances)| harm + dot(&floats(chances), &penalties));
        let fee = to_float(model.visit_cost());
        let closure_penalty = to_float(model.closure_penalty());
        let visit =
            model.closure_chances().iter().map(|chance| fee + closure_penalty * to_float(chance));
        Self { period: period.collect(), visit: visit.collect() }
    }
}

/// Gaps that are likely to be the best, and are surely allowed.
pub(super) fn first_guess(renewal: &Renewal) -> Vec<Gap> {
    let outlook = Outlook::of(renewal.model);
    let shortest = vec![Gap::Periods(renewal.limits.min); renewal.results().len()];
    let last = vec![outlook.last_gap(); shortest.len()];
    Estimate::best(&outlook, &Costs::of(renewal.model), last).map_or(shortest, |best| best.gaps)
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

    /// Solves h_j − x·h + g L = C, where the last unknown is g in place of the event's h. With the
    /// chance of a visit in place of C, the same gives the visits in a period.
    pub fn of(outlook: &Outlook, costs: &Costs, gaps: Vec<Gap>) -> Option<Self> {
        let results = gaps.len();
        let event = results - 1;
        let mut left = DMatrix::identity(results, results);
        let mut right = DMatrix::zeros(results, 2);
        for (result, (table, &gap)) in outlook.tables.iter().zip(&gaps).enumerate() {
            let cycle = table.cycle(gap);
            for (state, chance) in cycle.found.iter().enumerate() {
                left[(result, state)] -= chance * (1.0 - LEAK);
            }
            left[(result, event)] = cycle.time_in.iter().sum();
            right[(result, 0)] = cycle.total(&costs.period, &costs.visit);
            right[(result, 1)] = cycle.found.iter().sum();
        }
        let is_solved = left.lu().solve_mut(&mut right) && right.iter().all(|x| x.is_finite());
        let relative_costs = right.as_slice()[..event].to_vec();
        is_solved.then(|| Self {
            gaps,
            cost: right[(event, 0)],
            visits: right[(event, 1)],
            relative_costs,
        })
    }

    /// γ = g − ℓ + u − Q u: what one more period of waiting gains in each state.
    pub fn gains_of_waiting(&self, outlook: &Outlook, costs: &Costs) -> Vec<f64> {
        let finding = self.costs_of_finding(costs);
        let gain = |state: usize| {
            let later: f64 =
                izip!(&outlook.moves.row(state), &finding).map(|(chance, u)| chance * u).sum();
            self.cost - costs.period[state] + finding[state] - later
        };
        (0..finding.len()).map(gain).collect()
    }

    /// u = a + h.
    fn costs_of_finding(&self, costs: &Costs) -> Vec<f64> {
        izip!(&costs.visit, &self.relative_costs).map(|(a, h)| a + h).collect()
    }

    fn improved_gaps(&self, outlook: &Outlook, costs: &Costs) -> Vec<Gap> {
        let finding = self.costs_of_finding(costs);
        let stakes: f64 = finding.iter().chain(&costs.period).map(|cost| cost.abs()).sum();
        let gains = self.gains_of_waiting(outlook, costs).into_iter();
        let comparison = Comparison {
            excess: costs.period.iter().map(|cost| cost - self.cost).collect(),
            finding,
            positive_gains: gains.map(|gain| gain.max(0.0)).collect(),
            tolerance: TOLERANCE * stakes,
        };
        izip!(&outlook.tables, &self.gaps)
            .map(|(table, &own)| comparison.best_gap(outlook, table, own))
            .collect()
    }
}

impl Comparison {
    /// The gap at which F is least, unless that is little better than its `own`.
    fn best_gap(&self, outlook: &Outlook, table: &Table, own: Gap) -> Gap {
        let total = |cycle: Reach| cycle.total(&self.excess, &self.finding);
        let mut best = own;
        let mut to_beat = total(table.cycle(own)) - self.tolerance;
        // The last gap is tried first, so that it wins over a late one that is as good in floats.
        let last = table.cycle(Gap::Never);
        if total(last) < to_beat {
            best = outlook.last_gap();
            to_beat = total(last) - self.tolerance;
        }
        for (gap, cycle) in table.cycles().enumerate().skip(outlook.limits.min) {
            let here = total(cycle);
            if here < to_beat {
                best = Gap::Periods(gap);
                to_beat = here - self.tolerance;
            }
            // No later gap can gain more than all the time that is left, counted only where it gains.
            let most_to_gain = || {
                dot(last.time_in, &self.positive_gains) - dot(cycle.time_in, &self.positive_gains)
            };
            if gap % LOOK_EVERY == 0 && here - most_to_gain() >= to_beat {
                break;
            }
        }
        best
    }
}
