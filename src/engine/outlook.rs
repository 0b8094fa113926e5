//! A facility that has already run for some periods with no event.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Chain, Walk, admit, optimum, power};
use crate::{Model, Period, TooMuchWork};

/// The view from a later period, which must have a belief if its score is to be asked for.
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

    /// x_t·1, likewise unreduced.
    pub fn survival(&self) -> BigRational {
        BigRational::new_raw(self.0.mass.iter().sum(), self.0.denominator.clone())
    }

    /// The optimal period among this one and those after it.
    pub fn best_period(&self) -> Period {
        optimum::best_period_from(self.0.clone())
    }
}
