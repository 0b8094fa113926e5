//! How far each group is drawn towards the pooled fit.
//!
//! A group is fitted to its own pairs, and to all the others at a lower weight. Those together count
//! as a number of *borrowed* pairs, which is the same for each group, so that a small one is drawn
//! further. If it borrows all that there are, it has the pooled fit. The number is chosen by the
//! likelihood of facilities that were held out.

use std::iter::successors;

use itertools::{Itertools, iproduct, izip};
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::estimate::Estimator;
use super::groups::GroupPairs;
use super::likelihood::Likelihood;
use super::records::Records;
use super::space::Space;
use super::surface::Surface;
use crate::diagnostics::Progress;

const FOLDS: usize = 5;
/// Each number that is tried is so many times the one before.
const STEP: f64 = 3.0;
/// Held-out log-likelihoods closer than this are as good, and the least borrowing is then taken.
const AS_GOOD: f64 = 1.0;
/// The weight of a held-out pair in its own fit. Without any, a rare move would be impossible.
const TRACE: f64 = 1e-3;
/// A climb goes on until a step promises less than this.
const TOLERANCE: f64 = 1e-4;

pub(super) struct Borrowing {
    pub pairs: f64,
    /// The held-out log-likelihood, less that of the pooled fit.
    pub held_out_gain: f64,
}

/// How often one group has each kind of pair, and how often all the others do.
pub(super) struct Counts {
    pub own: Vec<f64>,
    others: Vec<f64>,
}

impl Counts {
    pub fn of(group: &GroupPairs, records: &Records) -> Self {
        let own = records.counts_of(&group.facilities);
        let others = izip!(&records.counts, &own).map(|(all, own)| all - own).collect();
        Self { own, others }
    }

    /// As many of so many pairs as there are to borrow.
    pub fn available(&self, pairs: f64) -> f64 {
        pairs.min(self.others.iter().sum())
    }

    pub fn borrowing(&self, pairs: f64) -> Vec<f64> {
        let weight = (pairs / self.others.iter().sum::<f64>()).min(1.0);
        izip!(&self.own, &self.others).map(|(own, others)| own + weight * others).collect()
    }

    fn holding_out(&self, held_out: &[f64]) -> Self {
        let own = izip!(&self.own, held_out).map(|(own, out)| own - (1.0 - TRACE) * out).collect();
        Self { own, others: self.others.clone() }
    }
}

impl Borrowing {
    pub fn choose(pooled: &Estimator, groups: &[GroupPairs], progress: &Progress) -> Self {
        let ladder = ladder(pooled);
        let folds = iproduct!(groups, 0..FOLDS).collect_vec();
        progress.begin("held-out fits", folds.len() as u64);
        let by_fold: Vec<Vec<f64>> = folds
            .into_par_iter()
            .map(|(group, fold)| held_out_likelihoods(pooled, group, fold, &ladder))
            .inspect(|_| progress.count_one())
            .collect();
        let total = |rung: usize| by_fold.iter().map(|scores| scores[rung]).sum::<f64>();
        let totals = (0..ladder.len()).map(total).collect_vec();
        let best = totals.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let chosen = totals.iter().rposition(|&total| total >= best - AS_GOOD).unwrap_or(0);
        Self { pairs: ladder[chosen], held_out_gain: totals[chosen] - totals[0] }
    }
}

/// The numbers to try, from enough for the pooled fit down to one for each free chance.
fn ladder(pooled: &Estimator) -> Vec<f64> {
    let least = pooled.space.freedom().max(1) as f64;
    let all = pooled.records.total();
    let rising = successors(Some(least), |&pairs| (pairs < all).then_some(pairs * STEP));
    rising.collect_vec().into_iter().rev().collect()
}

/// For each rung, the log-likelihood of one fold of a group's facilities, by a fit without them.
fn held_out_likelihoods(
    pooled: &Estimator,
    group: &GroupPairs,
    fold: usize,
    ladder: &[f64],
) -> Vec<f64> {
    let records = &pooled.records;
    let held_out = records.counts_of(group.facilities.iter().skip(fold).step_by(FOLDS));
    let training = Counts::of(group, records).holding_out(&held_out);
    let test = Likelihood::new(records, &held_out);
    let mut matrix = pooled.matrix();
    let score = |&pairs: &f64| {
        matrix = refitted(pooled, training.borrowing(pairs), &matrix);
        test.of(&matrix)
    };
    ladder.iter().map(score).collect()
}

/// The peak above a matrix, if the pairs had these counts.
pub(super) fn refitted(estimator: &Estimator, counts: Vec<f64>, start: &[f64]) -> Vec<f64> {
    let records = estimator.records.with_counts(counts);
    let space = Space::new(&estimator.setup.held(), &records.exposures());
    let likelihood = Likelihood::new(&records, &records.counts);
    let surface = Surface { likelihood: &likelihood, space: &space, pull: None };
    let size = space.entries.len();
    let climb = surface.climb(&space.point(start), DMatrix::identity(size, size), TOLERANCE);
    climb.map_or_else(|| start.to_vec(), |climb| space.matrix(&climb.spot.point))
}
