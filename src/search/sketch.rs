//! A model in small whole numbers, before its penalties are chosen.

use itertools::Itertools;
use num_rational::BigRational;

use crate::{Model, ModelError};

/// Every chance is a count of units, of which `grid` make 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sketch {
    pub grid: u32,
    /// The rows of [Q R].
    pub rows: Vec<Vec<u32>>,
    pub start: Vec<u32>,
    pub closure: Vec<u32>,
    pub horizon: usize,
    /// The proportions between the penalties of the events.
    pub weights: Vec<u32>,
    /// Settles the choices that aiming leaves open.
    pub luck: usize,
}

pub(super) struct Penalties {
    pub events: Vec<BigRational>,
    /// `None` for a model without closure.
    pub closure: Option<BigRational>,
}

impl Sketch {
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    /// The model, in the paper's names as far as they go.
    pub fn model(&self, penalties: &Penalties) -> Result<Model, ModelError> {
        let names = |paper: &[&str], count: usize, prefix: char| match paper.get(..count) {
            Some(names) => names.iter().map(|&name| name.to_owned()).collect_vec(),
            None => (1..=count).map(|number| format!("{prefix}{number}")).collect(),
        };
        let (states, events) = (
            names(&["N", "V", "O"], self.states(), 'S'),
            names(&["D", "C"], self.weights.len(), 'E'),
        );
        let chance = |units: u32| BigRational::new(units.into(), self.grid.into());
        let mut builder = Model::builder();
        for (from, row, &start, &closure) in
            itertools::izip!(&states, &self.rows, &self.start, &self.closure)
        {
            for (to, &units) in
                states.iter().chain(&events).zip(row).filter(|(_, units)| **units > 0)
            {
                builder.transition(from, to, chance(units));
            }
            builder.start_chance(from, chance(start));
            if let Some(penalty) = &penalties.closure {
                builder.closure_penalty(penalty.clone()).closure_chance(from, chance(closure));
            }
        }
        for (event, penalty) in events.iter().zip(&penalties.events) {
            builder.penalty(event, penalty.clone());
        }
        builder.horizon(Some(self.horizon)).build()
    }
}

/// Shares out `units` in proportion to `weights`, or gives all to the first if they are 0.
pub(super) fn apportion(units: u32, weights: &[u32]) -> Vec<u32> {
    let total: u32 = weights.iter().sum();
    let (mut weighed, mut given) = (0, 0);
    let share = |weight: &u32| {
        weighed += weight;
        let due = (units * weighed + total / 2).checked_div(total).unwrap_or(units);
        due - std::mem::replace(&mut given, due)
    };
    weights.iter().map(share).collect()
}
