//! What the search of a claim is asked for.

use std::ops::RangeInclusive;

use num_rational::BigRational;

use crate::scalar::whole;
use crate::search::limits::{DEFAULT_CASES, DEFAULT_EVENTS, DEFAULT_STATES};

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
            cases: DEFAULT_CASES,
            seed: 0,
            states: DEFAULT_STATES,
            events: DEFAULT_EVENTS,
            horizons: None,
            method: Method::Aimed,
        }
    }
}

/// The numbers from which an exhaustive search makes its models.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grid {
    /// Every chance is a multiple of 1 over this: 4 by default.
    pub steps: u32,
    /// Every penalty is one of these: 0, 1, 2 and 4 by default.
    pub penalties: Vec<BigRational>,
}

impl Default for Grid {
    fn default() -> Self {
        Self { steps: 4, penalties: [0, 1, 2, 4].map(whole).into() }
    }
}
