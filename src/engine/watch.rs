//! Waiting for a sequence to enter a [cone](super::cone), and to stay there for a stride.

use std::collections::VecDeque;

use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{Pow, Zero};

use super::chain::dot;
use super::cone::Cone;
use super::recurrence::shortest_recurrence;
use super::rounded::RoundedWalk;
use super::work::{Effort, Work};
use crate::scalar::words;

/// A cone is sought again and again, so each try has only one of so many shares of the work limit.
const CONE_SHARES: u64 = 40;

/// The evidence that a cone gives to a certificate: Q^stride takes each vector to a sum of them.
#[derive(Clone, Debug)]
pub(crate) struct Faces {
    pub stride: usize,
    /// The first is u itself.
    pub vectors: Vec<Vec<BigInt>>,
    pub weights: Vec<Vec<BigInt>>,
    pub denominator: BigInt,
}

/// For how many periods running something has been so.
#[derive(Default)]
struct Streak(usize);

/// A watch on x_s·u, along a walk.
pub(super) struct MassWatch {
    pub faces: Faces,
    never_negative: Streak,
    never_positive: Streak,
    positive: Streak,
}

/// A watch on a sequence whose terms are given exactly.
pub(crate) struct TermWatch {
    /// No recurrence of the sequence is longer.
    order: usize,
    seen: usize,
    /// The latest terms: twice that many.
    terms: VecDeque<BigInt>,
    recurrence: Option<Vec<BigInt>>,
    cone: Option<Cone>,
    inside: Streak,
    work: Work,
}

impl Streak {
    fn record(&mut self, is_so: bool) {
        self.0 = if is_so { self.0 + 1 } else { 0 };
    }
}

impl MassWatch {
    /// Each `cycle` periods make one term, so that a class with that period has one dominant root.
    /// The stride is at most `longest` periods.
    pub fn new(
        walk: &RoundedWalk,
        vector: &[BigInt],
        lasting: &[usize],
        cycle: usize,
        longest: usize,
    ) -> Option<Self> {
        let chain = walk.chain;
        let work = &mut Work::share(CONE_SHARES);
        if !work.spend(chain.walk_cost(cycle * (lasting.len() + 1)).saturating_mul(2)) {
            return None;
        }
        let later = |vector: &Vec<BigInt>| {
            (0..cycle).fold(vector.clone(), |vector, _| chain.apply(&vector, lasting))
        };
        let powers =
            itertools::iterate(vector.to_vec(), later).take(lasting.len() + 2).collect_vec();
        let on_lasting =
            |power: &Vec<BigInt>| lasting.iter().map(|&state| power[state].clone()).collect();
        let recurrence = shortest_recurrence(powers.iter().map(on_lasting), work)?;
        let [now, next] = [0, 1].map(|at| dot(&walk.mass.low, &powers[at]));
        let cone = Cone::find(&recurrence, &ratio(next, now)?, longest / cycle, work)?;

        let vectors = cone.faces.iter().map(|face| combination(face, &powers)).collect();
        let stride = cycle * cone.stride;
        let denominator = cone.denominator * Pow::pow(&chain.scale, stride);
        Some(Self::of(Faces { stride, vectors, weights: cone.weights, denominator }))
    }

    fn of(faces: Faces) -> Self {
        Self { faces, never_negative: Streak(0), never_positive: Streak(0), positive: Streak(0) }
    }

    /// Looks at the walk's current period.
    pub fn observe(&mut self, walk: &RoundedWalk, effort: &mut Effort) {
        let mut avoid =
            |sign| self.faces.vectors.iter().all(|face| effort.avoids(&walk.mass, face, sign));
        let is_inside = avoid(Sign::Minus);
        let is_opposite = avoid(Sign::Plus);
        self.never_negative.record(is_inside);
        self.never_positive.record(is_opposite);
        self.positive.record(
            is_inside && effort.surely(walk.mass.dot(&self.faces.vectors[0]).has(Sign::Plus)),
        );
    }

    pub fn excludes(&self, unwanted: Sign) -> bool {
        let streak =
            if unwanted == Sign::Plus { &self.never_positive } else { &self.never_negative };
        streak.0 >= self.faces.stride
    }

    pub fn stays_positive(&self) -> bool {
        self.positive.0 >= self.faces.stride
    }
}

impl TermWatch {
    /// For a sequence of integers that obeys a recurrence of at most this order, from its first term.
    pub fn new(order: usize, work: Work) -> Self {
        Self {
            order,
            seen: 0,
            terms: VecDeque::new(),
            recurrence: None,
            cone: None,
            inside: Streak(0),
            work,
        }
    }

    /// Whether it could not find the recurrence, and so will never settle.
    pub fn has_given_up(&self) -> bool {
        self.seen >= 2 * self.order && self.recurrence.is_none()
    }

    /// Takes the next term, and says whether every later one has the same sign.
    pub fn settles_with(&mut self, term: BigInt) -> bool {
        self.seen += 1;
        self.terms.push_back(term);
        self.terms.drain(..self.terms.len().saturating_sub(2 * self.order));
        let terms = self.terms.make_contiguous();
        if self.seen == 2 * self.order {
            // So many consecutive terms determine all the rest.
            let windows = terms.windows(self.order).map(<[_]>::to_vec);
            self.recurrence = shortest_recurrence(windows, &mut self.work);
        }
        let Some(recurrence) = &self.recurrence else { return false };
        let latest = &terms[terms.len() - recurrence.len()..];
        if latest.iter().all(Zero::is_zero) {
            return true;
        }
        if self.cone.is_none() && self.seen.is_power_of_two() {
            let growth = ratio(terms[terms.len() - 1].clone(), terms[terms.len() - 2].clone());
            self.cone = growth
                .and_then(|growth| Cone::find(recurrence, &growth, self.seen, &mut self.work));
        }
        let Some(cone) = &self.cone else { return false };
        let sign = latest[0].sign();
        let size = cone.faces.iter().flatten().map(words).sum::<u64>() * words(&latest[0]);
        // The term before counts too, so that a streak cannot run on across a change of sign.
        let since_the_last_look = &terms[terms.len() - recurrence.len() - 1..];
        let is_inside = self.work.spend(size)
            && since_the_last_look.iter().all(|term| term.sign() == sign)
            && cone.faces.iter().all(|face| dot(face, latest).sign() != -sign);
        self.inside.record(is_inside);
        self.inside.0 >= cone.stride
    }
}

/// Σ coefficient × vector.
fn combination(coefficients: &[BigInt], vectors: &[Vec<BigInt>]) -> Vec<BigInt> {
    let terms = || coefficients.iter().zip(vectors);
    (0..vectors[0].len()).map(|at| terms().map(|(c, vector)| c * &vector[at]).sum()).collect()
}

/// Unreduced, and with a positive denominator.
fn ratio(above: BigInt, below: BigInt) -> Option<BigRational> {
    match below.sign() {
        Sign::NoSign => None,
        Sign::Plus => Some(BigRational::new_raw(above, below)),
        Sign::Minus => Some(BigRational::new_raw(-above, -below)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Chain;
    use crate::engine::bounds::EXACT;

    #[test]
    fn terms_that_are_positive_outside_the_cone_settle_nothing() {
        // 10⁹ × 3^t − 6^t is positive up to t = 29, and its roots are those of z² − 9 z + 18.
        let terms =
            (0..200u32).map(|t| 1_000_000_000 * BigInt::from(3).pow(t) - BigInt::from(6).pow(t));
        let mut watch = TermWatch::new(2, Work::full());
        let six = BigRational::from_integer(6.into());
        watch.cone = Cone::find(&[18.into(), (-9).into()], &six, 16, &mut Work::full());
        assert!(watch.cone.is_some());
        let settled = terms.into_iter().position(|term| watch.settles_with(term));
        assert!((Some(30)..Some(60)).contains(&settled), "{settled:?}");
    }

    #[test]
    fn a_mass_must_be_inside_every_face() {
        let model = crate::paper::model("p1").unwrap();
        let chain = Chain::new(&model);
        for (second, is_inside) in [(-1, false), (0, true)] {
            let vectors =
                [[1, 0, 0], [second, 0, 0]].map(|vector| vector.map(BigInt::from).into()).into();
            let faces = Faces { stride: 1, vectors, weights: Vec::new(), denominator: 1.into() };
            let mut watch = MassWatch::of(faces);
            watch.observe(
                &RoundedWalk::new(&chain, &chain.start.numerators, EXACT),
                &mut Effort::new(Work::full()),
            );
            assert_eq!([watch.stays_positive(), watch.excludes(Sign::Minus)], [is_inside; 2]);
            assert!(!watch.excludes(Sign::Plus));
        }
    }
}
