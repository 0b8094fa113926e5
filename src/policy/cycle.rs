//! One cycle, exactly: from a result to the next visit, or to an event before it.

use num_bigint::BigInt;
use num_traits::Zero;

use super::error::PolicyError;
use super::renewal::Renewal;
use crate::engine::Work;
use crate::model::Gap;
use crate::scalar::Cleared;

/// Its vectors are by state, as numerators over `denominator`.
#[derive(Clone)]
pub(super) struct Cycle {
    pub gap: Gap,
    /// The periods that are expected in each state: x_0 + … + x_(k−1).
    pub time_in: Vec<BigInt>,
    /// x_k: the chance that the visit is made, and finds each state.
    pub found: Vec<BigInt>,
    /// Where the facility is as it is left to run until an event. That is x_0 for `never`, whose
    /// other vectors are 0, and 0 for any other gap.
    pub abandoned: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Cycle {
    pub fn after(
        renewal: &Renewal,
        result: usize,
        gap: Gap,
        work: &mut Work,
    ) -> Result<Self, PolicyError> {
        let chain = &renewal.chain;
        let beginning = renewal.beginnings[result].clone();
        let zeros = vec![BigInt::zero(); renewal.states()];
        let mut cycle = Self {
            gap,
            time_in: zeros.clone(),
            found: beginning.numerators,
            abandoned: zeros,
            denominator: beginning.denominator,
        };
        let Gap::Periods(periods) = gap else {
            std::mem::swap(&mut cycle.found, &mut cycle.abandoned);
            return Ok(cycle);
        };
        // Keeping up the times costs no more than the steps do.
        if !work.spend(chain.walk_cost(periods).saturating_mul(2)) {
            return Err(PolicyError::Undecided);
        }
        for _ in 0..periods {
            for (time, mass) in cycle.time_in.iter_mut().zip(&cycle.found) {
                *time += mass;
                *time *= &chain.scale;
            }
            cycle.found = chain.step(&cycle.found);
            cycle.denominator *= &chain.scale;
        }
        Ok(cycle)
    }

    /// One period of a facility that is never to be visited, from a state.
    pub fn unwatched(renewal: &Renewal, state: usize) -> Self {
        let moves = Cleared::new(&renewal.model.transitions()[state]);
        let zeros = vec![BigInt::zero(); renewal.states()];
        let mut time_in = zeros.clone();
        time_in[state] = moves.denominator.clone();
        Self {
            gap: Gap::Never,
            time_in,
            found: zeros,
            abandoned: moves.numerators,
            denominator: moves.denominator,
        }
    }

    /// Whether a result can be the next. A facility that is never visited must be sure of an event.
    pub fn may_end_in(&self, result: usize) -> bool {
        match self.found.get(result) {
            Some(chance) => !chance.is_zero(),
            None => self.gap == Gap::Never || !self.cut_short().is_zero(),
        }
    }

    /// The chance that an event comes before the visit.
    pub fn cut_short(&self) -> BigInt {
        &self.denominator - self.found.iter().chain(&self.abandoned).sum::<BigInt>()
    }

    pub fn may_reach_its_visit(&self) -> bool {
        !self.found.iter().all(Zero::is_zero)
    }
}
