//! Checking the numbers of a model that is being built.

use std::collections::HashMap;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{ModelError, Place};
use crate::diagnostics::ErrorKind::{self, BadSum, BadValue, TooLarge};
use crate::diagnostics::{say, switch, unknown};
use crate::scalar::{Cleared, MAX_DIGITS, brief, is_too_long, lcm, plain};

/// Bounds the common denominator of a model's numbers, which is about 5,000 digits.
pub(crate) const MAX_COMMON_BITS: u64 = 16_610;

pub(crate) type Named = IndexMap<String, BigRational>;

/// The sum of numbers that are not yet checked, unless it is too long for a model.
pub(super) fn short_sum<'a>(
    numbers: impl IntoIterator<Item = &'a BigRational>,
) -> Option<BigRational> {
    let add = |sum, number| {
        Some(sum + number).filter(|sum: &BigRational| sum.denom().bits() <= MAX_COMMON_BITS)
    };
    numbers.into_iter().try_fold(BigRational::zero(), add)
}

/// Checks a model's numbers one by one, and that together they stay small enough to work with.
#[derive(Clone)]
pub(super) struct NumberCheck {
    common_denominator: BigInt,
}

impl NumberCheck {
    pub fn new() -> Self {
        Self { common_denominator: BigInt::one() }
    }

    pub fn admit(
        &mut self,
        number: &BigRational,
        place: impl Fn() -> Place,
    ) -> Result<(), ModelError> {
        let refuse = |kind: ErrorKind, fault: String, remedy: &str| {
            Err(place().has(kind.because(format!("{} {fault}", place()), remedy)))
        };
        if is_too_long(number) {
            return refuse(TooLarge, format!("needs more than {MAX_DIGITS} digits"), "round it");
        }
        if number.is_negative() {
            let remedy =
                "chances, penalties and costs are 0 or more: a penalty of 14 is a loss of 14";
            return refuse(BadValue, format!("is negative ({})", plain(number)), remedy);
        }
        self.common_denominator = lcm(std::mem::take(&mut self.common_denominator), number.denom());
        if self.common_denominator.bits() > MAX_COMMON_BITS {
            let fault = "takes the model's common denominator past 5,000 digits";
            return refuse(TooLarge, fault.to_owned(), "round the model's numbers to decimals");
        }
        Ok(())
    }

    /// Lays named numbers out in the order of `names`.
    pub fn vector(
        &mut self,
        entries: &Named,
        names: &[String],
        kind: &str,
        place: impl Fn(String) -> Place,
    ) -> Result<Vec<BigRational>, ModelError> {
        let positions: HashMap<&String, usize> = names.iter().zip(0..).collect();
        let mut vector = vec![BigRational::zero(); names.len()];
        for (name, number) in entries {
            let Some(&position) = positions.get(name) else {
                return Err(place(name.clone()).has(unknown(name, kind, names)));
            };
            self.admit(number, || place(name.clone()))?;
            vector[position] = number.clone();
        }
        Ok(vector)
    }

    /// Requires chances to sum to 1, or makes them if `normalize` is set, and gives their sum.
    pub fn distribution(
        &mut self,
        chances: Vec<BigRational>,
        place: Place,
        normalize: bool,
    ) -> Result<(Vec<BigRational>, BigRational), ModelError> {
        let Cleared { numerators, denominator } = Cleared::new(&chances);
        let total: BigInt = numerators.iter().sum();
        if total == denominator {
            return Ok((chances, BigRational::one()));
        }
        let sum = BigRational::new(total.clone(), denominator);
        if normalize && !total.is_zero() {
            let share = |part: BigInt| {
                let share = BigRational::new(part, total.clone());
                self.admit(&share, || place.clone()).map(|()| share)
            };
            return Ok((numerators.into_iter().map(share).collect::<Result<_, _>>()?, sum));
        }
        let remedy = match place {
            Place::Row(_) if !total.is_zero() => {
                say!(
                    "correct the row, or pass ",
                    switch("normalize"),
                    " to divide each row by its sum"
                )
            }
            _ => "give it chances that sum to 1".into(),
        };
        let cause = format!("{place} sums to {}, not 1", brief(&sum));
        Err(place.has(BadSum.because(cause, remedy)))
    }
}
