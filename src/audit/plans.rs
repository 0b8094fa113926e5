//! The value of every plan in a stretch of periods, by Eq. (1).

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Inequality, Witness};
use crate::Model;
use crate::engine::dot;
use crate::scalar::{Cleared, Scalar};
use crate::value::{Trajectory, values_of_inspecting_in};

/// σ_waits^period: from `period`, wait so many times and then inspect.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub period: usize,
    pub waits: usize,
}

/// V(better) ≥ V(worse).
#[derive(Clone, Copy)]
pub(super) struct Preference {
    pub better: Plan,
    pub worse: Plan,
}

/// One case of a statement: at t = `period`, if `premise` then `claim`.
pub(super) struct Implication {
    pub period: usize,
    pub premise: Option<Preference>,
    pub claim: Preference,
}

/// V^t(b^t, σ_j) for every plan that starts from period `first` and inspects by period `last`.
pub(super) struct Plans {
    pub first: usize,
    pub last: usize,
    /// By the period of the inspection, and then by t.
    values: Vec<Vec<BigRational>>,
}

impl Plan {
    pub fn over(self, worse: Self) -> Preference {
        Preference { better: self, worse }
    }

    pub fn name(self) -> String {
        format!("V^{}(σ_{})", self.period, self.waits)
    }
}

impl Implication {
    /// The latest period in which one of its plans inspects.
    pub fn horizon(&self) -> usize {
        let plans =
            self.premise.iter().chain([&self.claim]).flat_map(|pair| [pair.better, pair.worse]);
        plans.map(|plan| plan.period + plan.waits).fold(0, usize::max)
    }
}

impl Plans {
    /// For the periods of a trajectory.
    pub fn along(model: &Model, trajectory: &Trajectory<BigRational>) -> Self {
        let last = trajectory.last_period();
        let values =
            (1..=last).map(|period| values_of_inspecting_in(model, trajectory, period)).collect();
        Self { first: 1, last, values }
    }

    /// For a few periods from `first`, given by their masses. Far beliefs are too long to recurse
    /// on, so Eq. (1) is taken from each state for certain, and averaged: it is linear in the belief.
    pub fn around(model: &Model, first: usize, masses: &[Vec<BigInt>]) -> Self {
        let by_state = (0..model.states().len())
            .map(|state| values_from_state(model, state, masses.len()))
            .collect_vec();
        let mut values = Vec::with_capacity(masses.len());
        for end in 0..masses.len() {
            let column = (0..=end).map(|start| mean_value(&by_state, &masses[start], end - start));
            values.push(column.collect());
        }
        Self { first, last: first + masses.len() - 1, values }
    }

    pub fn value(&self, plan: Plan) -> &BigRational {
        let start = plan.period - self.first;
        &self.values[start + plan.waits][start]
    }

    pub fn bear_out(&self, preference: Preference) -> bool {
        self.value(preference.better).compare(self.value(preference.worse)).is_ge()
    }

    pub fn witness(&self, instance: &Implication) -> Witness {
        Witness {
            period: instance.period,
            horizon: instance.horizon(),
            premise: instance.premise.map(|premise| self.inequality(premise)),
            claim: self.inequality(instance.claim),
        }
    }

    fn inequality(&self, Preference { better, worse }: Preference) -> Inequality {
        let left = (better.name(), self.value(better).clone());
        let right = (worse.name(), self.value(worse).clone());
        Inequality::at_least(left, right)
    }
}

/// The value of so many waits under the belief that a mass gives, from its value in each state.
fn mean_value(by_state: &[Vec<BigRational>], mass: &[BigInt], waits: usize) -> BigRational {
    let values = Cleared::new(by_state.iter().map(|values| &values[waits]));
    let below = mass.iter().sum::<BigInt>() * values.denominator;
    BigRational::new(dot(mass, &values.numerators), below)
}

/// V(1) to V(periods) by Eq. (1), for a facility that starts in one state for certain.
fn values_from_state(model: &Model, state: usize, periods: usize) -> Vec<BigRational> {
    let mut certain = vec![BigRational::zero(); model.states().len()];
    certain[state] = BigRational::one();
    let trajectory = Trajectory::new(&model.starting_from(certain), periods);
    (1..=periods)
        .map(|period| values_of_inspecting_in(model, &trajectory, period).swap_remove(0))
        .collect()
}
