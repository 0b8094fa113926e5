//! What a [search](super::search) is asked, and what it finds.

use num_bigint::BigInt;

use super::chain::Chain;
use super::tail::TailProof;
use crate::Period;
use crate::model::MAX_PERIOD;

/// Which is the best period in a range, and where does the one-step rule stop?
///
/// It has its own start and range, so that the facilities of a portfolio can share one chain.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub chain: &'a Chain<'a>,
    /// The mass in period 1, times any positive number.
    pub start: &'a [BigInt],
    pub first_period: usize,
    pub horizon: Option<usize>,
    /// The search gives up rather than examine a later period.
    pub last_examined: usize,
    pub wants_optimum: bool,
    pub wants_one_step: bool,
}

/// An answer is `None` if it was not wanted, or is past a limit.
pub(super) struct Findings {
    pub optimum: Option<Optimum>,
    pub one_step: Option<Period>,
    /// The last period that was examined for the optimum.
    pub examined: usize,
    /// Each period up to there that beat all before it, in order. The first period is one.
    pub bests: Vec<usize>,
}

/// The optimal period, or never, and why.
pub(crate) struct Optimum {
    pub period: Period,
    pub proof: TailProof,
}

impl<'a> Question<'a> {
    /// Asks for the optimum of the chain's own problem, and nothing else.
    pub fn optimum_of(chain: &'a Chain<'a>) -> Self {
        Self {
            chain,
            start: &chain.start.numerators,
            first_period: chain.first_period,
            horizon: chain.horizon,
            last_examined: MAX_PERIOD,
            wants_optimum: true,
            wants_one_step: false,
        }
    }
}

impl Findings {
    pub fn period(&self) -> Period {
        self.optimum.as_ref().map_or(Period::Undecided, |optimum| optimum.period)
    }
}
