//! Inequalities between the paper's sequences, written once for every t.
//!
//! Each sequence is the mean of something under a belief, b^s·u = (x_s·u) / (x_s·1). So an
//! inequality can be evaluated on the engine's integers, and with its denominators cleared it is
//! a polynomial in two or three consecutive masses.

use std::ops::Sub;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Inequality;
use crate::Model;
use crate::engine::dot;
use crate::scalar::{Cleared, weigh};

/// A sequence whose term t is b^(t − lag)·weights.
#[derive(Clone)]
pub(super) struct Sequence {
    /// Its notation, with `\t` standing for the period: no name has a control character.
    name: String,
    weights: Vec<BigRational>,
    lag: usize,
}

/// A sum of terms of sequences, each `ahead` of period t.
pub(super) struct Expression(Vec<SignedTerm>);

struct SignedTerm {
    sequence: Sequence,
    ahead: usize,
    subtracted: bool,
}

/// `left ≥ right`, for every t at which all its terms are defined.
pub(super) struct Bound {
    left: Expression,
    right: Expression,
    /// The first such t. It needs the belief of period 1.
    first: usize,
    /// left − right, as weights on each of the consecutive beliefs that it needs, scaled to integers.
    margin: Vec<Vec<BigInt>>,
}

impl Sequence {
    /// P\[e\]^t = b^(t−1)·R_e.
    pub fn event(model: &Model, event: usize) -> Self {
        let weights = model.event_chances().iter().map(|row| row[event].clone()).collect();
        Self { name: format!("P[{}]^\t", model.events()[event]), weights, lag: 1 }
    }

    /// L^t = Σ_e penalty_e P\[e\]^t.
    pub fn loss(model: &Model) -> Self {
        let weights =
            model.event_chances().iter().map(|row| weigh(row, model.penalties())).collect();
        Self { name: "L^\t".to_owned(), weights, lag: 1 }
    }

    /// q^t = b^t·π.
    pub fn closure(model: &Model) -> Self {
        Self { name: "q^\t".to_owned(), weights: model.closure_chances().to_vec(), lag: 0 }
    }

    /// c̃ q^t.
    pub fn closure_loss(model: &Model) -> Self {
        let weights =
            model.closure_chances().iter().map(|chance| chance * model.closure_penalty()).collect();
        Self { name: "c̃ q^\t".to_owned(), weights, lag: 0 }
    }

    /// P\[nr\]^t q^t = b^(t−1)·Q π.
    pub fn joint_closure(model: &Model) -> Self {
        let weights =
            model.transitions().iter().map(|row| weigh(row, model.closure_chances())).collect();
        Self { name: "P[nr]^\t q^\t".to_owned(), weights, lag: 1 }
    }

    /// The term of period t + `ahead`.
    pub fn at(&self, ahead: usize) -> Expression {
        Expression(vec![SignedTerm { sequence: self.clone(), ahead, subtracted: false }])
    }
}

impl Sub for Expression {
    type Output = Self;

    fn sub(mut self, other: Self) -> Self {
        self.0.extend(
            other.0.into_iter().map(|term| SignedTerm { subtracted: !term.subtracted, ..term }),
        );
        self
    }
}

impl Expression {
    pub fn at_least(self, right: Self) -> Bound {
        let terms = self.0.iter().chain(&right.0);
        let first = terms.clone().map(SignedTerm::first_defined).fold(1, usize::max);
        let beliefs = terms.map(|term| term.belief(first) + 1).fold(0, usize::max);
        let states = self.0[0].sequence.weights.len();
        let mut margin = vec![BigRational::zero(); beliefs * states];
        for term in &self.0 {
            term.add_weights(&mut margin[term.belief(first) * states..], false);
        }
        for term in &right.0 {
            term.add_weights(&mut margin[term.belief(first) * states..], true);
        }
        let margin = Cleared::new(&margin).numerators.chunks(states).map(<[_]>::to_vec).collect();
        Bound { left: self, right, first, margin }
    }

    /// Its notation, for one t.
    fn name(&self, t: usize) -> String {
        let mut name = String::new();
        for term in &self.0 {
            if term.subtracted {
                name += " − ";
            } else if !name.is_empty() {
                name += " + ";
            }
            name += &term.sequence.name.replace('\t', &(t + term.ahead).to_string());
        }
        name
    }

    /// Its value, on the consecutive masses of a bound whose first t is `first`.
    fn value(&self, first: usize, masses: &[Vec<BigInt>]) -> BigRational {
        // The sum is reduced only once, at the end, since the masses may be very long.
        let mut above = BigInt::zero();
        let mut below = BigInt::one();
        for term in &self.0 {
            let mass = &masses[term.belief(first)];
            let weights = Cleared::new(&term.sequence.weights);
            let total = mass.iter().sum::<BigInt>() * weights.denominator;
            let part = dot(mass, &weights.numerators) * &below;
            above = above * &total + if term.subtracted { -part } else { part };
            below *= total;
        }
        BigRational::new(above, below)
    }
}

impl SignedTerm {
    /// The least t for which it needs no belief before that of period 1.
    fn first_defined(&self) -> usize {
        (1 + self.sequence.lag).saturating_sub(self.ahead)
    }

    /// Adds its weights with its own sign, or with the opposite one if it is `negated`.
    fn add_weights(&self, sums: &mut [BigRational], negated: bool) {
        for (sum, weight) in sums.iter_mut().zip(&self.sequence.weights) {
            if self.subtracted == negated { *sum += weight } else { *sum -= weight }
        }
    }

    /// Which of its bound's consecutive beliefs this term needs, counting from 0.
    fn belief(&self, first: usize) -> usize {
        first + self.ahead - self.sequence.lag - 1
    }
}

impl Bound {
    /// How many consecutive beliefs one instance needs: the degree of its polynomial.
    pub fn beliefs(&self) -> usize {
        self.margin.len()
    }

    /// The latest index in the instance whose earliest belief is that of `period`.
    pub fn last_index(&self, period: usize) -> usize {
        let ahead =
            self.left.0.iter().chain(&self.right.0).map(|term| term.ahead).fold(0, usize::max);
        period - 1 + self.first + ahead
    }

    /// left − right on consecutive masses, times the product of their totals.
    pub fn margin(&self, masses: &[Vec<BigInt>]) -> BigInt {
        let totals =
            masses[..self.beliefs()].iter().map(|mass| mass.iter().sum::<BigInt>()).collect_vec();
        let mut margin = BigInt::zero();
        for (at, weights) in self.margin.iter().enumerate() {
            // This mass's own total is its denominator, and cancels.
            let other_totals = totals[..at].iter().chain(&totals[at + 1..]);
            margin +=
                other_totals.fold(dot(&masses[at], weights), |product, total| product * total);
        }
        margin
    }

    /// Both sides, on consecutive masses that start with that of `period`.
    pub fn evaluate(&self, period: usize, masses: &[Vec<BigInt>]) -> Inequality {
        let t = period - 1 + self.first;
        let left = (self.left.name(t), self.left.value(self.first, masses));
        let right = (self.right.name(t), self.right.value(self.first, masses));
        Inequality::at_least(left, right)
    }
}
