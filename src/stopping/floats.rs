//! A model's matrix in plain floats, for sampling, searching and drawing. Nothing exact rests on it.

use itertools::izip;

use super::payoffs::{closure_costs, outcomes, worth_of_stopping};
use crate::Model;
use crate::scalar::to_float;

/// The rows of [Q R].
#[derive(Clone)]
pub(crate) struct FloatRows(pub Vec<Vec<f64>>);

impl FloatRows {
    pub fn of(model: &Model) -> Self {
        let rows = izip!(model.transitions(), model.event_chances())
            .map(|(moves, events)| moves.iter().chain(events).map(to_float).collect());
        Self(rows.collect())
    }

    /// x Q.
    pub fn step(&self, mass: &[f64]) -> Vec<f64> {
        (0..mass.len())
            .map(|to| mass.iter().zip(&self.0).map(|(here, row)| here * row[to]).sum())
            .collect()
    }

    /// The [gain](super::payoffs::gain) under this matrix, with the model's penalties and closure.
    ///
    /// 1 less the worth of stopping is the cost of closure. Adding that keeps the digits of a small gain.
    pub fn gains(&self, model: &Model<f64>) -> Vec<f64> {
        let outcomes = outcomes(&worth_of_stopping(model), model.penalties());
        izip!(&self.0, closure_costs(model)).map(|(row, cost)| dot(row, &outcomes) + cost).collect()
    }
}

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::scalar::Scalar;
    use crate::stopping::Stopping;

    #[test]
    fn the_gains_are_those_of_the_exact_problem() {
        let model = crate::paper::model("p1").unwrap();
        let gains = FloatRows::of(&model).gains(&model.to_scalar());
        for (float, exact) in gains.iter().zip_eq(&Stopping::of(&model).gain) {
            assert!((float - f64::from_exact(exact)).abs() < 1e-13, "{float} is not {exact}");
        }
    }
}
