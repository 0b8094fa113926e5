//! The mass still operating and the value of stopping, period by period.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::chain::{Chain, dot, reduce};

/// The state of a chain in one period, as numerators.
#[derive(Clone)]
pub(crate) struct Walk<'a> {
    pub chain: Chain<'a>,
    pub period: usize,
    /// x_t, over `denominator`.
    pub mass: Vec<BigInt>,
    /// V(t), over `denominator` times the chain's unit.
    pub value_numerator: BigInt,
    /// x_t·g = V(t + 1) − V(t), over the same. It has the sign of the score.
    pub gain: BigInt,
    pub denominator: BigInt,
}

impl<'a> Walk<'a> {
    pub fn new(chain: &Chain<'a>) -> Self {
        let mass = chain.start.numerators.clone();
        Self {
            chain: chain.clone(),
            period: 1,
            value_numerator: dot(&mass, &chain.worth),
            gain: dot(&mass, &chain.gain),
            mass,
            denominator: chain.start.denominator.clone(),
        }
    }

    pub fn advance(&mut self) {
        self.period += 1;
        self.mass = self.chain.step(&self.mass);
        self.value_numerator += &self.gain;
        self.value_numerator *= &self.chain.scale;
        self.gain = dot(&self.mass, &self.chain.gain);
        self.denominator *= &self.chain.scale;
    }

    /// V(t), in lowest terms.
    pub fn value(&self) -> BigRational {
        reduce(
            self.value_numerator.clone(),
            &self.denominator * &self.chain.unit,
            self.chain.primes(),
        )
    }

    /// Whether the facility can still be operating, so that this period has a belief.
    pub fn has_belief(&self) -> bool {
        !self.mass.iter().all(Zero::is_zero)
    }
}
