//! Proving that a linearly recurrent sequence keeps its sign, where one positive root dominates it.
//!
//! Let E move the sequence y on by one term, and let λ be near that root. The differences
//! f_j = (E − λ)^j y are then small beside f_0 = y. By the recurrence, each difference N terms later
//! is a combination of the present ones. For a large enough N that keeps the *cone* |f_j| ≤ δ_j f_0,
//! so a sequence that is in it for N terms running never leaves it.

use itertools::{Itertools, chain};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

use super::work::{OVERHEAD, Work};
use crate::scalar::words;

/// E is scaled so that λ is a whole number of at least this many bits.
const ROOT_BITS: u64 = 64;

/// Coefficients, the lowest first.
type Polynomial = Vec<BigInt>;

pub(crate) struct Cone {
    /// N.
    pub stride: usize,
    /// What is at least 0 in the cone, each as a combination of consecutive terms. The first is y.
    pub faces: Vec<Vec<BigInt>>,
    /// Each face N terms later, as a combination of the faces now. None is negative, and the first
    /// is positive, so that a positive y stays so.
    pub weights: Vec<Vec<BigInt>>,
    /// That of the weights.
    pub denominator: BigInt,
}

impl Cone {
    /// A cone whose stride is at most `longest`, for a sequence whose terms grow by about `ratio`.
    /// The `recurrence` is as [`shortest_recurrence`](super::recurrence::shortest_recurrence) gives it.
    pub fn find(
        recurrence: &[BigInt],
        ratio: &BigRational,
        longest: usize,
        work: &mut Work,
    ) -> Option<Self> {
        let scale = (ROOT_BITS + ratio.denom().bits()).saturating_sub(ratio.numer().bits());
        let root = (ratio.numer() << scale) / ratio.denom();
        if recurrence.is_empty() || !root.is_positive() {
            return None;
        }
        // Polynomials are in w = E − λ from here on, so that the coefficient of w^j is that of f_j.
        let modulus = in_differences(recurrence, scale, &root);
        let mut power = remainder(vec![root.clone(), BigInt::one()], &modulus);
        let strides = itertools::iterate(1, |stride| 2 * stride);
        for stride in strides.take_while(|&stride| stride <= longest) {
            let size = power.iter().map(words).max()? + OVERHEAD;
            if !work.spend((modulus.len() as u64 * size).saturating_pow(2)) {
                return None;
            }
            let widths = widths(&power, &root);
            if let Some(weights) = weights(&power, &modulus, &widths) {
                let faces = faces(&widths, scale, &root);
                let denominator = BigInt::one() << (scale * stride as u64);
                return Some(Self { stride, faces, weights, denominator });
            }
            power = remainder(times(&power, &power), &modulus);
        }
        None
    }
}

/// The recurrence's polynomial, with its leading 1, for the scaled E = w + λ.
fn in_differences(recurrence: &[BigInt], scale: u64, root: &BigInt) -> Polynomial {
    let mut polynomial = vec![BigInt::one()];
    for (coefficient, degree) in recurrence.iter().rev().zip(1..) {
        polynomial = times(&polynomial, &[root.clone(), BigInt::one()]);
        polynomial[0] += coefficient << (scale * degree);
    }
    polynomial
}

/// The δ_j, from j = 1: powers of two, so narrow that the differences take at most half of what
/// `power` gives to y.
fn widths(power: &[BigInt], root: &BigInt) -> Vec<BigInt> {
    let share = &power[0] / (2 * power.len());
    let width = |(coefficient, j): (&BigInt, u32)| {
        let widest = Pow::pow(root * 2u8, j).min(&share / coefficient.abs().max(BigInt::one()));
        BigInt::one() << widest.bits().saturating_sub(1)
    };
    power[1..].iter().zip(1..).map(width).collect()
}

/// f_0, and then δ_j f_0 + f_j and δ_j f_0 − f_j for each j, given the f_j as combinations of anything.
fn around(differences: &[Polynomial], widths: &[BigInt]) -> Vec<Polynomial> {
    let first = &differences[0];
    let others = &differences[1..];
    let sides = others.iter().zip(widths).flat_map(|(difference, width)| {
        [1, -1]
            .map(|side| first.iter().zip(difference).map(|(a, b)| a * width + b * side).collect())
    });
    chain([first.clone()], sides).collect()
}

/// The faces as combinations of consecutive terms: f_j has the coefficients of (E − λ)^j.
fn faces(widths: &[BigInt], scale: u64, root: &BigInt) -> Vec<Vec<BigInt>> {
    let step = [-root, BigInt::one() << scale];
    let powers = itertools::iterate(vec![BigInt::one()], |power| times(power, &step));
    let padded = |power: Polynomial| {
        power.into_iter().pad_using(widths.len() + 1, |_| BigInt::zero()).collect()
    };
    around(&powers.take(widths.len() + 1).map(padded).collect_vec(), widths)
}

/// `power` is E^N. `None` if it does not keep the cone.
fn weights(power: &Polynomial, modulus: &[BigInt], widths: &[BigInt]) -> Option<Vec<Vec<BigInt>>> {
    let times_w = |image: &Polynomial| remainder([&[BigInt::zero()], &image[..]].concat(), modulus);
    let images = itertools::iterate(power.clone(), times_w).take(power.len()).collect_vec();
    around(&images, widths).iter().map(|image| in_faces(image, widths)).collect()
}

/// a f_0 + Σ b_j f_j as a sum of faces, if the b_j leave something of a.
fn in_faces(combination: &[BigInt], widths: &[BigInt]) -> Option<Vec<BigInt>> {
    let taken: BigInt = combination[1..].iter().zip(widths).map(|(b, width)| b.abs() * width).sum();
    let sides =
        combination[1..].iter().flat_map(|b| [b.clone(), -b].map(|side| side.max(BigInt::zero())));
    let left = &combination[0] - taken;
    left.is_positive().then(|| chain([left], sides).collect())
}

fn times(left: &[BigInt], right: &[BigInt]) -> Polynomial {
    let mut product = vec![BigInt::zero(); left.len() + right.len() - 1];
    for ((i, a), (j, b)) in left.iter().enumerate().cartesian_product(right.iter().enumerate()) {
        product[i + j] += a * b;
    }
    product
}

/// The `modulus` has a leading 1.
fn remainder(mut polynomial: Polynomial, modulus: &[BigInt]) -> Polynomial {
    let degree = modulus.len() - 1;
    while polynomial.len() > degree {
        let leading = polynomial.pop().unwrap_or_default();
        let lower = polynomial.len() - degree;
        for (own, other) in polynomial[lower..].iter_mut().zip(modulus) {
            *own -= &leading * other;
        }
    }
    polynomial
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::dot;

    fn cone(recurrence: &[i32], ratio: i32) -> Option<Cone> {
        let recurrence = recurrence.iter().map(|&c| c.into()).collect_vec();
        Cone::find(&recurrence, &BigRational::from_integer(ratio.into()), 256, &mut Work::full())
    }

    #[test]
    fn the_weights_give_each_face_a_stride_later() {
        // (z − 5)(z² + 16)
        let Cone { stride, faces, weights, denominator } = cone(&[-80, 16, -5], 5).unwrap();
        let mut terms: Vec<BigInt> = [3, -1, 4].map(BigInt::from).into();
        (0..stride)
            .for_each(|t| terms.push(80 * &terms[t] - 16 * &terms[t + 1] + 5 * &terms[t + 2]));
        let now = faces.iter().map(|face| dot(face, &terms)).collect_vec();
        assert!(stride > 1 && now[0] == terms[0] && weights[0][0].is_positive());
        for (face, weights) in faces.iter().zip_eq(&weights) {
            assert!(!weights.iter().any(Signed::is_negative));
            assert_eq!(dot(face, &terms[stride..]) * &denominator, dot(weights, &now));
        }
    }

    #[test]
    fn there_is_none_unless_one_positive_root_dominates() {
        // (z − 3)(z² + 16), and (z − 3)².
        assert!(cone(&[-48, 16, -3], 3).is_none() && cone(&[9, -6], 3).is_none());
    }
}
