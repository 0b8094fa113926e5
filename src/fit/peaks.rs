//! The search for the highest likelihood, from many starts.

use itertools::Itertools;
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::climb::Climb;
use super::crosstab;
use super::records::Records;
use super::space::Point;
use super::surface::{Spot, Surface};
use crate::diagnostics::Progress;

/// Half the 95% point of χ² with one degree of freedom: how far below the highest log-likelihood
/// a matrix can be, and still be plausible.
pub(super) const PLAUSIBLE: f64 = 1.920_729_410_347_062;
/// Log-likelihoods closer than this are the same.
pub(super) const LEVEL: f64 = 1e-4;
/// How many times the moves that were seen are multiplied, for starts that resemble the records.
const HIDDEN_MOVES: [f64; 3] = [1.0, 3.0, 10.0];
/// So many that each of the three kinds of random start has four.
const RANDOM_STARTS: u64 = 12;
/// What the moves of a start are multiplied by, in turn, where a visit is to do most of the moving.
const SLOWINGS: [f64; 2] = [0.3, 0.03];
/// A peak must be this much higher than another to be put before it.
const HIGHER: f64 = LEVEL / 10.0;
/// Peaks are different if some coordinate differs by more than this: half a standard error.
const APART: f64 = 0.5;
/// A climb to a summit goes on until a step promises less than this.
const SUMMIT_TOLERANCE: f64 = 1e-11;
/// The most peaks that intervals are drawn around.
const MAX_PLAUSIBLE: usize = 4;

/// Where the climbs ended.
#[derive(Clone, Debug)]
pub(super) struct Peaks {
    /// The highest, and then any others that are plausible.
    pub plausible: Vec<Climb>,
    /// The log-likelihood at the end of each climb.
    pub ends: Vec<f64>,
}

impl Peaks {
    pub fn find(surface: &Surface, records: &Records, progress: &Progress) -> Option<Self> {
        let starts = starts(records);
        progress.begin("climbs", starts.len() as u64);
        let ends: Vec<Spot> = starts
            .par_iter()
            .map(|weights| summit(surface, &surface.space.point(weights)))
            .inspect(|_| progress.count_one())
            .flatten()
            .collect();
        let mut peaks = Self { plausible: Vec::new(), ends: Vec::new() };
        for spot in ends {
            peaks.add(surface, spot);
        }
        (!peaks.plausible.is_empty()).then_some(peaks)
    }

    pub fn best(&self) -> &Spot {
        &self.plausible[0].spot
    }

    /// Climbs from one more start.
    pub fn try_from(&mut self, surface: &Surface, start: &Point) {
        if let Some(spot) = summit(surface, start) {
            self.add(surface, spot);
        }
    }

    fn add(&mut self, surface: &Surface, spot: Spot) {
        let level = spot.log_likelihood;
        self.ends.push(level);
        let is_new = |known: &Climb| {
            level > known.spot.log_likelihood + HIGHER || are_apart(surface, &known.spot, &spot)
        };
        if self.plausible.first().is_some_and(|best| level < best.spot.log_likelihood - PLAUSIBLE)
            || !self.plausible.iter().all(is_new)
        {
            return;
        }
        self.plausible.retain(|known| are_apart(surface, &known.spot, &spot));
        // Of equal peaks the earlier stays first, since the first starts are the natural ones.
        let place =
            self.plausible.partition_point(|known| known.spot.log_likelihood > level - HIGHER);
        self.plausible.insert(place, Climb { covariance: surface.covariance(&spot), spot });
        let lowest = self.best().log_likelihood - PLAUSIBLE;
        self.plausible.retain(|peak| peak.spot.log_likelihood >= lowest);
        self.plausible.truncate(MAX_PLAUSIBLE);
    }
}

/// Whether two peaks differ by a good part of a standard error.
fn are_apart(surface: &Surface, one: &Spot, other: &Spot) -> bool {
    !surface.space.entries.is_empty() && (&one.point - &other.point).amax() > APART
}

/// The peak above a start, with no negative coordinate, and exactly 0 in those that tend there.
fn summit(surface: &Surface, start: &Point) -> Option<Spot> {
    let identity = DMatrix::identity(start.len(), start.len());
    let climb = surface.climb(start, identity, SUMMIT_TOLERANCE)?;
    let top = surface.at(climb.spot.point.abs())?;
    let snapped = top.point.zip_map(&top.marginal_gain, snap_to_zero);
    let is_as_good = |spot: &Spot| {
        spot.is_stationary()
            && spot.log_likelihood > top.log_likelihood - 1e-9 - surface.noise(&top)
    };
    surface.at(snapped).filter(is_as_good).or(Some(top))
}

/// 0 for a coordinate that is a hundredth of a standard error from it, and would gain next to
/// nothing by growing. A climb only ever comes close to 0.
fn snap_to_zero(size: f64, marginal_gain: f64) -> f64 {
    if size < 0.01 && marginal_gain < 1e-4 { 0.0 } else { size }
}

/// Weights for each entry. Those with a strong diagonal come first: from others, a climb can end
/// at a matrix that swings between states and only looks right at the gaps that were seen.
fn starts(records: &Records) -> Vec<Vec<f64>> {
    let states = records.labels.states.len();
    let width = records.labels.width();
    // Each row has half a move more, shared out, so that no weight is 0.
    let seen = crosstab::moves(records).concat();
    let moves = seen.iter().map(|count| count + 0.5 / width as f64).collect_vec();
    let exposures = (0..states).map(|state| records.exposure(state).max(1.0)).collect_vec();
    let rate = |entry: usize| moves[entry] / exposures[entry / width];
    let mean_gap = exposures.iter().sum::<f64>() / records.total();
    let evenly = 1.0 / (width as f64 * mean_gap);

    let mut starts = Vec::new();
    starts.extend(HIDDEN_MOVES.map(|times| staying(states, width, |entry| times * rate(entry))));
    // One that owes nothing to the records: about a tenth leave in each period.
    starts.push(staying(states, width, |_| 0.1 / width as f64));
    for seed in 0..RANDOM_STARTS {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Squaring spreads the draws over orders of magnitude. None is 0.
        let mut draw = move || random.sample::<f64, _>(Exp1).powi(2) + 1e-3;
        starts.push(match seed % 3 {
            0 => staying(states, width, |entry| 2.0 * rate(entry) * draw()),
            1 => staying(states, width, |_| 2.0 * evenly * draw()),
            // Anywhere among the states, with events about as rare as they were.
            _ => (0..states * width)
                .map(|entry| if entry % width < states { draw() } else { rate(entry) })
                .collect(),
        });
    }
    if records.law.has_after { with_after(starts, records, rate) } else { starts }
}

/// Each start, with a visit that changes little. Then, from the other extreme, starts in which the
/// visit does nearly all: A is the table of moves, and each Q is slowed.
fn with_after(
    starts: Vec<Vec<f64>>,
    records: &Records,
    rate: impl Fn(usize) -> f64,
) -> Vec<Vec<f64>> {
    let states = records.labels.states.len();
    let width = records.labels.width();
    let changing_little = staying(states, width, |_| 0.1 / width as f64);
    let crosstab =
        crosstab::moves(records).concat().into_iter().map(|count| count + 0.5).collect_vec();
    let slowed =
        starts.iter().zip(SLOWINGS.iter().cycle()).map(|(start, slowing)| {
            let is_event = |entry: usize| entry % width >= states;
            staying(states, width, |entry| {
                if is_event(entry) { rate(entry) } else { slowing * start[entry] }
            })
        });
    let by_time = starts.iter().map(|start| [&start[..], &changing_little].concat());
    by_time.chain(slowed.map(|start| [&start[..], &crosstab].concat())).collect()
}

/// Weights with 1 on the diagonal.
fn staying(states: usize, width: usize, mut leaving: impl FnMut(usize) -> f64) -> Vec<f64> {
    let weight = |entry: usize| if entry / width == entry % width { 1.0 } else { leaving(entry) };
    (0..states * width).map(weight).collect()
}
