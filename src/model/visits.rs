//! What a model says of visits that repeat, beyond the paper: their cost, their effect and their limits.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::Zero;

use super::limits::MAX_GAP;

/// States are by position. One that is left out does no harm, and stays as it was found.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Visits {
    pub cost: BigRational,
    pub harm: BTreeMap<usize, BigRational>,
    pub after: BTreeMap<usize, Vec<BigRational>>,
    pub gaps: GapLimits,
}

/// The numbers of periods that may pass between two visits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GapLimits {
    pub min: usize,
    /// Without one, a facility may also never be visited.
    pub max: Option<usize>,
}

impl Default for Visits {
    fn default() -> Self {
        Self {
            cost: BigRational::zero(),
            harm: BTreeMap::new(),
            after: BTreeMap::new(),
            gaps: GapLimits::default(),
        }
    }
}

impl Default for GapLimits {
    fn default() -> Self {
        Self { min: 1, max: None }
    }
}

impl GapLimits {
    /// The longest gap that can be named.
    pub fn longest(self) -> usize {
        self.max.unwrap_or(MAX_GAP)
    }

    pub fn allow(self, gap: usize) -> bool {
        (self.min..=self.longest()).contains(&gap)
    }
}
