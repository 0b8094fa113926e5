//! The chances of a small model, in whole numbers.

use itertools::Itertools;
use num_rational::BigRational;

use crate::{Model, ModelError};

/// Every chance is a count of units, of which `grid` make 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chances {
    pub grid: u32,
    /// The rows of [Q R].
    pub rows: Vec<Vec<u32>>,
    pub start: Vec<u32>,
    pub closure: Vec<u32>,
}

pub(crate) struct Penalties {
    pub events: Vec<BigRational>,
    /// `None` for a model without closure.
    pub closure: Option<BigRational>,
}

impl Chances {
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    pub fn events(&self) -> usize {
        self.rows[0].len() - self.states()
    }

    /// The model, in the paper's names as far as they go.
    pub fn model(&self, penalties: &Penalties, horizon: usize) -> Result<Model, ModelError> {
        let states = names(&["N", "V", "O"], self.states(), 'S');
        let events = names(&["D", "C"], self.events(), 'E');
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
        builder.horizon(Some(horizon)).build()
    }

    /// Removes a state, and sends to `heir` whatever went to it.
    pub fn merge_states(&mut self, gone: usize, heir: usize) {
        self.rows.remove(gone);
        self.closure.remove(gone);
        self.rows.iter_mut().chain([&mut self.start]).for_each(|row| merge(row, gone, heir));
    }

    pub fn merge_events(&mut self, gone: usize, heir: usize) {
        let states = self.states();
        self.rows.iter_mut().for_each(|row| merge(row, states + gone, states + heir));
    }

    /// Rounds to another grid. Rows still sum to 1, and zeros stay.
    pub fn regrid(&mut self, grid: u32) {
        self.rows.iter_mut().chain([&mut self.start]).for_each(|row| *row = apportion(grid, row));
        self.closure
            .iter_mut()
            .for_each(|units| *units = apportion(grid, &[*units, self.grid - *units])[0]);
        self.grid = grid;
    }
}

fn names(paper: &[&str], count: usize, prefix: char) -> Vec<String> {
    match paper.get(..count) {
        Some(names) => names.iter().map(|&name| name.to_owned()).collect(),
        None => (1..=count).map(|number| format!("{prefix}{number}")).collect(),
    }
}

fn merge(row: &mut Vec<u32>, gone: usize, heir: usize) {
    row[heir] += row[gone];
    row.remove(gone);
}

/// Every two different positions below `count`, in both orders.
pub(crate) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..count).cartesian_product(0..count).filter(|(one, other)| one != other)
}

/// Shares out `units` in proportion to `weights`, or gives all to the first if they are 0.
pub(crate) fn apportion(units: u32, weights: &[u32]) -> Vec<u32> {
    let total: u64 = weights.iter().copied().map(u64::from).sum();
    let mut weighed = 0;
    let mut given = 0;
    let share = |&weight: &u32| {
        weighed += u64::from(weight);
        let due = (u64::from(units) * weighed + total / 2).checked_div(total);
        let due = due.map_or(units, |due| due as u32);
        due - std::mem::replace(&mut given, due)
    };
    weights.iter().map(share).collect()
}

/// A row of [Q R]. What its `risks` leave of the grid goes to the states from `first` on.
pub(crate) fn fill_row(grid: u32, first: usize, moves: &[u32], risks: Vec<u32>) -> Vec<u32> {
    let moves = apportion(grid - risks.iter().sum::<u32>(), &moves[first..]);
    [vec![0; first], moves, risks].concat()
}
