//! Why no rule costs less than some g: its h, and the best gap after each result.

use num_rational::BigRational;

use super::cycle::Cycle;
use super::error::PolicyError;
use super::evaluation::RelativeCosts;
use super::improve::{BestGap, Improver};
use super::renewal::Renewal;
use crate::engine::Work;

#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub(super) relative: RelativeCosts,
    /// By result. At none of them is F below h.
    pub(super) best_gaps: Vec<BestGap>,
}

impl Evidence {
    /// The evidence for a g and an h that were found some other way, if the inequalities hold for them.
    pub fn confirming(
        renewal: &Renewal,
        relative: RelativeCosts,
        work: &mut Work,
    ) -> Result<Option<Self>, PolicyError> {
        let improver = Improver::new(renewal, &relative);
        let mut best_gaps = Vec::new();
        for result in renewal.results() {
            let best = improver.best_gap(result, work)?;
            let cycle = Cycle::after(renewal, result, best.gap, work)?;
            if improver.is_improvement(result, &cycle, &best) {
                return Ok(None);
            }
            best_gaps.push(best);
        }
        Ok(Some(Self { relative, best_gaps }))
    }

    /// g.
    pub fn cost(&self) -> BigRational {
        self.relative.cost()
    }
}
