//! What a plan is asked for.

use num_rational::BigRational;

use crate::diagnostics::Progress;

/// The most periods that are laid out, and the most that are simulated.
pub(crate) const MAX_PERIODS: usize = 2_000;
pub(crate) const MAX_RUNS: usize = 10_000_000;

/// A capacity, and how far to look.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The effort that one period has.
    pub capacity: BigRational,
    /// How many periods to lay out, from 1 to 2,000. The default is a year's worth.
    pub periods: Option<usize>,
    /// How many periods to simulate each rule for, up to ten million, or 0 for none. The default is
    /// twenty times a facility's usual gap, from 500 to 20,000.
    pub runs: Option<usize>,
    /// The same seed gives the same figures, on any number of threads.
    pub seed: u64,
    pub(crate) progress: Progress,
}

impl PlanOptions {
    /// This capacity, with the defaults.
    pub fn with_capacity(capacity: BigRational) -> Self {
        Self { capacity, periods: None, runs: None, seed: 0, progress: Progress::default() }
    }
}
