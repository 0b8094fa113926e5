//! Looking for a small model on which a claim fails. Floats propose, and exact arithmetic judges.

mod candidate;
mod climb;
mod distance;
mod draw;
mod exhaustive;
mod hunt;
mod moves;
mod outcome;
mod shrink;

use std::ops::RangeInclusive;

use rayon::prelude::*;

pub use self::exhaustive::Grid;
pub use self::outcome::{Counterexample, Difficulty, Searched};

use self::exhaustive::Census;
use self::hunt::{Case, Hunt, Trial};
use super::Claim;
use crate::TooMuchWork;
use crate::search::SearchError;

/// How many cases run in parallel between looks at the results: at first, and at most.
const BATCHES: RangeInclusive<usize> = 16..=4096;

/// How to look for a counterexample to a claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The names of the assumptions that should fail too. The others should hold.
    pub dropped: Vec<String>,
    /// How many models to test, unless they are those of a grid: 10,000 by default.
    pub cases: usize,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    /// How many states a model may have: 1 to 5 by default, and at most 8.
    pub states: RangeInclusive<usize>,
    /// How many events: 1 to 3 by default, and at most 4.
    pub events: RangeInclusive<usize>,
    /// Its horizon, at most 200. By default it is mostly below 8, or just past a whole number that
    /// the claim mentions; on a grid it is 4.
    pub horizons: Option<RangeInclusive<usize>>,
    /// Which models are tested.
    pub method: Method,
}

/// Which models a search tests.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Each is drawn, and then moved towards meeting the assumptions and breaking the claim.
    #[default]
    Aimed,
    /// Each is tested as it was drawn.
    Blind,
    /// Every model of the sizes asked for whose numbers lie on a grid.
    Exhaustive(Grid),
}

impl Default for Search {
    fn default() -> Self {
        Self {
            dropped: Vec::new(),
            cases: 10_000,
            seed: 0,
            states: 1..=5,
            events: 1..=3,
            horizons: None,
            method: Method::Aimed,
        }
    }
}

impl Claim {
    /// How many models a search would test if it found nothing, or why it would be refused.
    pub fn cases(&self, request: &Search) -> Result<usize, SearchError> {
        let hunt = Hunt::new(self, request)?;
        match &request.method {
            Method::Exhaustive(grid) => Ok(Census::new(&hunt, grid)?.count()),
            _ => Ok(request.cases),
        }
    }

    /// Tests models until one breaks the claim. `progress` hears how many are done.
    pub fn search(
        &self,
        request: &Search,
        progress: impl Fn(usize),
    ) -> Result<Searched, SearchError> {
        let hunt = Hunt::new(self, request)?;
        let mut searched = Searched::new(&hunt);
        let broken = match &request.method {
            Method::Exhaustive(grid) => {
                let census = Census::new(&hunt, grid)?;
                searched.extent = Some(census.to_string());
                searched.tally(
                    census.count(),
                    |number| hunt.test(census.model(number)),
                    progress,
                )?
            }
            _ => {
                let broken = searched.tally(request.cases, |number| hunt.case(number), progress)?;
                broken.map(|candidate| shrink::shrink(&hunt, candidate))
            }
        };
        searched.counterexample =
            broken.map(|candidate| hunt.counterexample(&candidate)).transpose()?;
        Ok(searched)
    }
}

impl Searched {
    /// Counts cases in their order, up to the first that breaks the claim.
    fn tally(
        &mut self,
        cases: usize,
        run: impl Fn(usize) -> Case + Sync,
        progress: impl Fn(usize),
    ) -> Result<Option<candidate::Candidate>, TooMuchWork> {
        while self.cases < cases {
            let size = (self.cases / 16).clamp(*BATCHES.start(), *BATCHES.end());
            let batch = self.cases..cases.min(self.cases.saturating_add(size));
            for case in batch.into_par_iter().map(&run).collect::<Vec<_>>() {
                self.cases += 1;
                for (at, difficulty) in self.assumptions.iter_mut().enumerate() {
                    difficulty.unmet += usize::from(case.unmet.has(at));
                    difficulty.unmet_as_drawn += usize::from(case.unmet_as_drawn.has(at));
                }
                match case.trial {
                    Trial::Ineligible => {}
                    Trial::Survived => self.count_eligible(case.sizes),
                    Trial::Broken(candidate) => {
                        self.count_eligible(case.sizes);
                        return Ok(Some(*candidate));
                    }
                    Trial::TooLong => return Err(hunt::too_long()),
                }
            }
            crate::diagnostics::interrupt::poll();
            progress(self.cases);
        }
        Ok(None)
    }
}
