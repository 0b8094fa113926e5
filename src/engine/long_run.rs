//! Where V goes as the periods pass, whether or not the run is sure to end.
//!
//! Let ρ be the mean gain a period in the long run, from each state, and let w = g − ρ + Q w. Then
//! V(s) − V(t) = (s − t) b·ρ + x_t·w − x_s·w. If the run is sure to end, ρ is 0. Otherwise the *drift*
//! b·ρ may have either sign, though for a model it is always positive.

use itertools::{Itertools, iproduct, izip};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Zero;

use super::chain::Chain;
use super::never::{accumulate, expected_totals};
use super::work::Work;
use crate::scalar::{Cleared, weigh, whole};
use crate::stopping::Stopping;

pub(super) struct LongRun {
    /// The sign of b·ρ.
    pub drift: Sign,
    /// w, times the chain's unit. Of all the solutions, it is the one for which x_t·w averages to 0.
    pub remaining: Cleared,
}

/// A chain that is cut wherever it enters an *anchor*: one chosen state of each closed class.
/// What is left is sure to end, and from an anchor it is one cycle back to that anchor.
struct Cycles<'a> {
    /// Q, uncut.
    moves: &'a [Vec<BigRational>],
    anchors: &'a [usize],
    cut: Chain<'a>,
    /// The mean number of periods until the cut, from each state.
    lengths: Vec<BigRational>,
}

/// Whether V has no upper bound. `reachable` has the states that `start` leads to.
///
/// If it is past the work limit to tell, the answer is no. No tail rule can then hold wrongly.
pub(super) fn grows_without_bound(chain: &Chain, start: &[BigInt], reachable: &[usize]) -> bool {
    if chain.closed_classes(reachable).next().is_none() {
        return false;
    }
    earns_for_ever(chain, reachable)
        || LongRun::find(chain, start, reachable, &mut Work::full())
            .is_some_and(|long_run| long_run.drift == Sign::Plus)
}

/// A quick proof of a positive drift, which covers every model that has one.
///
/// Let u be the worth of stopping. What a period itself earns is g + u − Q u, which has the same
/// long-run mean as g. So it is enough that there are closed classes, and that this is positive in them.
pub(super) fn earns_for_ever(chain: &Chain, reachable: &[usize]) -> bool {
    let closed = chain.closed_classes(reachable).flat_map(|class| &class.states).copied();
    let closed = closed.collect_vec();
    if closed.is_empty() {
        return false;
    }
    let later = chain.apply(&chain.worth, &closed);
    closed.iter().all(|&at| (&chain.gain[at] + &chain.worth[at]) * &chain.scale > later[at])
}

impl LongRun {
    /// `reachable` has the states that `start` leads to. `None` is past the work limit.
    pub fn find(
        chain: &Chain,
        start: &[BigInt],
        reachable: &[usize],
        work: &mut Work,
    ) -> Option<Self> {
        let anchors = chain.closed_classes(reachable).map(|class| class.states[0]).collect_vec();
        if anchors.is_empty() {
            let remaining = accumulate(chain, reachable, &chain.gain, work)?;
            return Some(Self { drift: Sign::NoSign, remaining });
        }
        let cut_moves = without_columns(chain.moves, &anchors);
        let cycles = Cycles::new(chain.moves, &cut_moves, &anchors, reachable, work)?;

        let gain = chain.gain.iter().cloned().map(whole).collect_vec();
        let mean_gain = cycles.long_run_means(&gain, work)?;
        // This solves w = g − ρ + Q w, since g − ρ sums to 0 over a cycle.
        let solution = expected_totals(&cycles.cut, &minus(&gain, &mean_gain), work)?;
        let centred = minus(&solution, &cycles.long_run_means(&solution, work)?);
        let drift = weigh(&start.iter().cloned().map(whole).collect_vec(), &mean_gain);
        Some(Self { drift: drift.numer().sign(), remaining: Cleared::new(&centred) })
    }
}

impl<'a> Cycles<'a> {
    fn new(
        moves: &'a [Vec<BigRational>],
        cut_moves: &'a [Vec<BigRational>],
        anchors: &'a [usize],
        reachable: &[usize],
        work: &mut Work,
    ) -> Option<Self> {
        let zeros = vec![BigRational::zero(); moves.len()];
        // The cut may part a state from the true start, so this one has a share in each.
        let mut start = zeros.clone();
        for &state in reachable {
            start[state] = whole(reachable.len()).recip();
        }
        let cut = Chain::of(&Stopping {
            moves: cut_moves,
            gain: zeros.clone(),
            worth: zeros,
            start,
            first_period: 1,
            horizon: None,
        });
        let lengths = expected_totals(&cut, &vec![whole(1); moves.len()], work)?;
        Some(Self { moves, anchors, cut, lengths })
    }

    /// From each state, the mean a period of a reward, in the long run.
    ///
    /// In a closed class it is a cycle's total over a cycle's length. From elsewhere, it is that of
    /// whichever anchor is entered.
    fn long_run_means(&self, reward: &[BigRational], work: &mut Work) -> Option<Vec<BigRational>> {
        let totals = expected_totals(&self.cut, reward, work)?;
        let mut at_anchors = vec![BigRational::zero(); reward.len()];
        for &anchor in self.anchors {
            at_anchors[anchor] = &totals[anchor] / &self.lengths[anchor];
        }
        let on_entering = self.moves.iter().map(|row| weigh(&at_anchors, row)).collect_vec();
        expected_totals(&self.cut, &on_entering, work)
    }
}

fn without_columns(matrix: &[Vec<BigRational>], columns: &[usize]) -> Vec<Vec<BigRational>> {
    let mut matrix = matrix.to_vec();
    for (row, &column) in iproduct!(0..matrix.len(), columns) {
        matrix[row][column].set_zero();
    }
    matrix
}

fn minus(left: &[BigRational], right: &[BigRational]) -> Vec<BigRational> {
    izip!(left, right).map(|(a, b)| a - b).collect()
}
