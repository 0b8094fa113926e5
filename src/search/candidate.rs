//! A small model in machine integers, which is cheap to change and exact all the same.

use itertools::izip;
use num_rational::{BigRational, Ratio};
use num_traits::Zero;
use serde::Serialize;

use super::chances::Chances;
use crate::{Model, ModelError};

pub(crate) type Fraction = Ratio<u64>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub chances: Chances,
    /// Those of the events, and then c̃.
    pub penalties: Vec<Fraction>,
    pub horizon: usize,
}

/// How large a model is.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Sizes {
    pub states: usize,
    pub events: usize,
    pub periods: usize,
}

impl Candidate {
    pub fn sizes(&self) -> Sizes {
        Sizes {
            states: self.chances.states(),
            events: self.chances.events(),
            periods: self.horizon,
        }
    }

    pub fn event_penalties(&self) -> &[Fraction] {
        &self.penalties[..self.chances.events()]
    }

    pub fn closure_penalty(&self) -> Fraction {
        self.penalties[self.chances.events()]
    }

    /// The model, in the paper's names as far as they go.
    pub fn model(&self) -> Result<Model, ModelError> {
        let Chances { grid, rows, start, closure } = &self.chances;
        let states = names(&["N", "V", "O"], self.chances.states(), 'S');
        let events = names(&["D", "C"], self.chances.events(), 'E');
        let chance = |units: u32| BigRational::new(units.into(), (*grid).into());
        let mut builder = Model::builder();
        for (from, row, &start) in izip!(&states, rows, start) {
            for (to, &units) in states.iter().chain(&events).zip(row) {
                if units > 0 {
                    builder.transition(from, to, chance(units));
                }
            }
            builder.start_chance(from, chance(start));
        }
        for (event, &penalty) in events.iter().zip(self.event_penalties()) {
            builder.penalty(event, to_exact(penalty));
        }
        if self.has_closure() {
            builder.closure_penalty(to_exact(self.closure_penalty()));
            for (state, &units) in states.iter().zip(closure) {
                builder.closure_chance(state, chance(units));
            }
        }
        builder.horizon(Some(self.horizon)).build()
    }

    fn has_closure(&self) -> bool {
        self.chances.closure.iter().any(|&units| units > 0) || !self.closure_penalty().is_zero()
    }
}

impl Sizes {
    /// The larger of each.
    pub fn max(self, other: Self) -> Self {
        Self {
            states: self.states.max(other.states),
            events: self.events.max(other.events),
            periods: self.periods.max(other.periods),
        }
    }
}

pub(crate) fn to_float(fraction: Fraction) -> f64 {
    *fraction.numer() as f64 / *fraction.denom() as f64
}

fn to_exact(fraction: Fraction) -> BigRational {
    BigRational::new((*fraction.numer()).into(), (*fraction.denom()).into())
}

/// The paper's names if there are enough of them, and else numbered ones.
fn names(paper: &[&str], count: usize, prefix: char) -> Vec<String> {
    match paper.get(..count) {
        Some(names) => names.iter().map(|&name| name.to_owned()).collect(),
        None => (1..=count).map(|number| format!("{prefix}{number}")).collect(),
    }
}
