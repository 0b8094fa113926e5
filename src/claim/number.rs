//! The two arithmetics of a claim: floats, which aim, and fractions, which judge.
//!
//! The fractions are dashu's. Short ones need no allocation, and long ones are reduced far sooner.

use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use num_rational::BigRational;

use crate::scalar::Scalar;
use crate::scalar::long::{from_dashu, to_dashu};

pub(super) type Exact = RBig;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A number that a formula states.
#[derive(Clone, Debug)]
pub(super) struct Constant {
    pub exact: Exact,
    pub float: f64,
}

pub(super) trait Number:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn whole(number: i64) -> Self;
    fn fraction(above: u64, below: u64) -> Self;
    fn constant(constant: &Constant) -> Self;
    fn is_zero(&self) -> bool;
    fn order(&self, other: &Self) -> Ordering;
    /// The work of one operation on the two, in about nanoseconds; or `None` if it is not counted.
    fn cost(&self, other: &Self) -> Option<u64>;
}

/// Counts work, so that no formula can run for ever. Once it has run out, results mean nothing.
pub(super) struct Meter(Cell<Option<u64>>);

impl Meter {
    pub fn new(work: u64) -> Self {
        Self(Cell::new(Some(work)))
    }

    pub fn has_run_out(&self) -> bool {
        self.0.get().is_none()
    }

    /// Says whether there was that much left.
    pub fn spend(&self, work: u64) -> bool {
        crate::diagnostics::interrupt::poll();
        self.0.set(self.0.get().and_then(|left| left.checked_sub(work)));
        !self.has_run_out()
    }

    /// Does one operation, and counts it. A divisor must not be 0. Once the meter has run out it
    /// gives 1, which is short, and safe to divide by.
    pub fn apply<N: Number>(&self, left: N, operation: Operation, right: N) -> N {
        if left.cost(&right).is_some_and(|cost| !self.spend(cost)) {
            return N::whole(1);
        }
        match operation {
            Operation::Add => left + right,
            Operation::Subtract => left - right,
            Operation::Multiply => left * right,
            Operation::Divide => left / right,
        }
    }

    pub fn order<N: Number>(&self, left: &N, right: &N) -> Ordering {
        // A comparison multiplies, but reduces nothing, so it is charged an eighth.
        let has_run_out = left.cost(right).is_some_and(|cost| !self.spend(cost / 8));
        if has_run_out { Ordering::Equal } else { left.order(right) }
    }
}

impl Operation {
    pub fn written(sign: &str) -> Option<Self> {
        match sign {
            "+" => Some(Self::Add),
            "-" => Some(Self::Subtract),
            "*" => Some(Self::Multiply),
            "/" => Some(Self::Divide),
            _ => None,
        }
    }
}

impl Constant {
    pub fn new(number: &BigRational) -> Self {
        Self { exact: to_exact(number), float: f64::from_exact(number) }
    }
}

pub(super) fn to_exact(number: &BigRational) -> Exact {
    RBig::from_parts_signed(to_dashu(number.numer()), to_dashu(number.denom()))
}

pub(super) fn from_exact(number: Exact) -> BigRational {
    let (above, below) = number.into_parts();
    BigRational::new_raw(from_dashu(above), from_dashu(below.into()))
}

impl Number for f64 {
    fn whole(number: i64) -> Self {
        number as f64
    }

    fn fraction(above: u64, below: u64) -> Self {
        above as f64 / below as f64
    }

    fn constant(constant: &Constant) -> Self {
        constant.float
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn order(&self, other: &Self) -> Ordering {
        self.compare(other)
    }

    fn cost(&self, _: &Self) -> Option<u64> {
        None
    }
}

impl Number for Exact {
    fn whole(number: i64) -> Self {
        number.into()
    }

    fn fraction(above: u64, below: u64) -> Self {
        Self::from_parts(above.into(), below.into())
    }

    fn constant(constant: &Constant) -> Self {
        constant.exact.clone()
    }

    fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    fn order(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    /// A gcd takes most of it: a division, and then Lehmer's steps on the shorter number.
    fn cost(&self, other: &Self) -> Option<u64> {
        let short = words(self).min(words(other));
        let long = words(self).max(words(other));
        Some(100 + 20 * long + short * (400 + 6 * long))
    }
}

/// The whole 64-bit words in the longer of its numerator and denominator.
fn words(number: &Exact) -> u64 {
    number.numerator().bit_len().max(number.denominator().bit_len()) as u64 / 64
}
