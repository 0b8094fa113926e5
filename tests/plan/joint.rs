//! Two or three facilities as one process, whose best policy is found by relative value iteration.

use itertools::Itertools;
use tstar::Model;

use crate::float;
use crate::oracle::belief;
use crate::support::portfolios::{Portfolio, degrading_kinds, is_tight};
use crate::support::repeating::{Dice, ratio};
use crate::support::visits::{charges, dot, last_gap, losses};
use crate::support::{dice, for_all, seeds};

/// One period of one facility or of several, which may begin with visits.
#[derive(Clone)]
struct Action {
    cost: f64,
    effort: f64,
    /// Nodes, and their chances.
    onward: Vec<(usize, f64)>,
}

/// The actions of each node.
type Process = Vec<Vec<Action>>;

/// A node is a result and the periods since.
fn alone(model: &Model, effort: f64) -> Process {
    let states = model.states().len();
    let last = last_gap(model).unwrap();
    let node = |result: usize, elapsed: usize| result * (last + 1) + elapsed;
    let wait = |result: usize, elapsed: usize| {
        let belief = belief(model, result, elapsed);
        let risks = model.event_chances().iter().map(|row| row.iter().sum()).collect_vec();
        let risk = float(&dot(&belief, &risks));
        let onward = vec![(node(result, elapsed + 1), 1.0 - risk), (node(states, 0), risk)];
        Action { cost: float(&dot(&belief, &losses(model))), effort: 0.0, onward }
    };
    let visit = |result: usize, elapsed: usize| {
        let belief = belief(model, result, elapsed);
        let mut visit =
            Action { cost: float(&dot(&belief, &charges(model))), effort, onward: vec![] };
        for (found, chance) in belief.iter().map(float).enumerate() {
            let first = wait(found, 0);
            visit.cost += chance * first.cost;
            visit.onward.extend(first.onward.iter().map(|&(to, further)| (to, chance * further)));
        }
        visit
    };
    let actions = |(result, elapsed): (usize, usize)| {
        let waiting = (elapsed < last).then(|| wait(result, elapsed));
        waiting
            .into_iter()
            .chain((elapsed >= model.min_gap()).then(|| visit(result, elapsed)))
            .collect()
    };
    (0..=states).cartesian_product(0..=last).map(actions).collect()
}

fn together(ones: &Process, others: &Process, capacity: f64) -> Process {
    let both = |(one, other): (&Action, &Action)| {
        let pairs = one.onward.iter().cartesian_product(&other.onward);
        let onward = pairs.map(|((a, p), (b, q))| (a * others.len() + b, p * q));
        Action {
            cost: one.cost + other.cost,
            effort: one.effort + other.effort,
            onward: onward.filter(|&(_, chance)| chance > 0.0).collect(),
        }
    };
    let actions = |(ones, others): (&Vec<Action>, &Vec<Action>)| {
        let actions = ones.iter().cartesian_product(others).map(both);
        actions.filter(|action| action.effort <= capacity).collect()
    };
    ones.iter().cartesian_product(others).map(actions).collect()
}

/// What the greedy policy costs at most, from any node where the deadlines can be kept for ever. It
/// tends to the least cost. There is none if they can be kept from no node.
fn least_cost(process: &Process) -> Option<f64> {
    let mut values = vec![0.0; process.len()];
    let mut most = None;
    for _ in 0..150 {
        let worth = |action: &Action| {
            action.cost + action.onward.iter().map(|&(to, chance)| chance * values[to]).sum::<f64>()
        };
        let best = |actions: &Vec<Action>| actions.iter().map(worth).fold(f64::INFINITY, f64::min);
        let next = process.iter().map(best).collect_vec();
        let rises = next.iter().zip(&values).map(|(new, old)| new - old);
        most = rises.filter(|rise| rise.is_finite()).reduce(f64::max);
        // Half a step keeps a periodic process from swinging.
        values.iter_mut().zip(next).for_each(|(old, new)| *old = (*old + new) / 2.0);
    }
    most
}

#[test]
fn no_joint_policy_costs_less_than_the_bound() {
    let coverage = for_all(24, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let sites = dice.among(&[2, 2, 2, 3]);
        let max_gaps = if sites == 3 { [3, 3] } else { [2 + dice.below(4), 4] }.map(Some);
        let efforts = [ratio(1, 1), ratio(dice.among(&[2, 2, 1]), 2)];
        let kinds = degrading_kinds(sites, 300, &max_gaps, &efforts, dice);
        let portfolio = Portfolio::of(kinds, sites, dice);
        let plan = portfolio.plan(1, 0).unwrap();
        let processes = portfolio.kinds.iter().map(|kind| alone(&kind.model, float(&kind.effort)));
        let joint = processes.reduce(|all, next| together(&all, &next, 1.0)).unwrap();
        let Some(cost) = least_cost(&joint) else { return };
        let bound = float(&plan.bound);
        assert!(bound <= cost * (1.0 + 1e-12), "{bound} is above {cost}");
        coverage.count("tight", is_tight(&plan));
        coverage.count("within 2%", cost <= 1.02 * bound);
    });
    coverage.require("tight", 25);
    coverage.require("within 2%", 25);
}
