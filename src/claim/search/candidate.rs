//! A small model in machine integers, which is cheap to change and exact all the same.

use num_rational::{BigRational, Ratio};
use num_traits::Zero;

use crate::claim::course::Numbers;
use crate::claim::number::Number;
use crate::claim::survey::Sizes;
use crate::search::chances::{Chances, Penalties};
use crate::{Model, ModelError};

pub(super) type Fraction = Ratio<u64>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Candidate {
    pub chances: Chances,
    /// Those of the events, and then c̃.
    pub penalties: Vec<Fraction>,
    pub horizon: usize,
}

impl Candidate {
    pub fn sizes(&self) -> Sizes {
        Sizes {
            states: self.chances.states(),
            events: self.chances.events(),
            periods: self.horizon,
        }
    }

    pub fn numbers<N: Number>(&self) -> Numbers<N> {
        let Chances { grid, rows, start, closure } = &self.chances;
        let chance = |&units: &u32| N::fraction(units.into(), (*grid).into());
        let mut penalties: Vec<N> = self.penalties.iter().copied().map(number).collect();
        Numbers {
            rows: rows.concat().iter().map(chance).collect(),
            start: start.iter().map(chance).collect(),
            closure_chances: closure.iter().map(chance).collect(),
            closure_penalty: penalties.pop().unwrap_or_else(|| N::whole(0)),
            penalties,
            recovers: self.recovers(),
        }
    }

    pub fn model(&self) -> Result<Model, ModelError> {
        let exact = |penalty: &Fraction| {
            BigRational::new((*penalty.numer()).into(), (*penalty.denom()).into())
        };
        let mut events: Vec<_> = self.penalties.iter().map(exact).collect();
        let can_close = self.chances.closure.iter().any(|&units| units > 0);
        let closure = events.pop().filter(|penalty| can_close || !penalty.is_zero());
        self.chances.model(&Penalties { events, closure }, self.horizon)
    }

    /// As [`Model::recovering_state`] finds, with sets of states as bits: there are at most 8.
    fn recovers(&self) -> bool {
        let states = self.chances.states();
        let support =
            |row: &[u32]| (0..states).fold(0u8, |set, to| set | u8::from(row[to] > 0) << to);
        let mut after = [0; 8];
        for (from, row) in self.chances.rows.iter().enumerate() {
            after[from] = support(row) & !(1 << from);
        }
        let mut reached = support(&self.chances.start);
        // Warshall's closure.
        for through in 0..states {
            let onward = after[through];
            for set in
                after.iter_mut().chain([&mut reached]).filter(|set| **set >> through & 1 == 1)
            {
                *set |= onward;
            }
        }
        (0..states).any(|state| (reached & after[state]) >> state & 1 == 1)
    }
}

pub(super) fn number<N: Number>(fraction: Fraction) -> N {
    N::fraction(*fraction.numer(), *fraction.denom())
}
