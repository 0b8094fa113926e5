//! A facility that has already run for some periods with no event.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Chain, Walk, admit, optimum, power};
use crate::{Model, Period, TooMuchWork};

/// The view from a later period, which must have a belief.
pub(crate) struct Outlook<'a>(Walk<'a>);

impl<'a> Outlook<'a> {
    pub fn new(model: &'a Model, period: usize) -> Result<Self, TooMuchWork> {
        let chain = Chain::new(model);
        admit(period, |period| power::cost(&chain, period))?;
        Ok(Self(power::walk_to(&chain, period)))
    }

    /// b^t·g. It is not reduced, since it is long and only ever compared.
    pub fn score(&self) -> BigRational {
        let Walk { gain, mass, chain, .. } = &self.0;
        BigRational::new_raw(gain.clone(), mass.iter().sum::<BigInt>() * &chain.unit)
    }

    /// The optimal period among this one and those after it.
    pub fn best_period(&self) -> Period {
        optimum::best_period_from(self.0.clone())
    }
}
