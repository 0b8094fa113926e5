//! The search for the highest likelihood, from many starts.

use itertools::Itertools;
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::climb::Climb;
use super::records::{Outcome, Records};
use super::space::Point;
use super::surface::{Spot, Surface};

/// Half the 95% point of χ² with one degree of freedom: how far below the highest log-likelihood
/// a matrix can be, and still be plausible.
pub(super) const PLAUSIBLE: f64 = 1.920_729_410_347_062;
/// Log-likelihoods closer than this are the same.
pub(super) const LEVEL: f64 = 1e-4;
/// How many times the moves that were seen are multiplied, for starts that resemble the records.
const HIDDEN_MOVES: [f64; 3] = [1.0, 3.0, 10.0];
const RANDOM_STARTS: u64 = 12;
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
    pub fn find(surface: &Surface, records: &Records) -> Option<Self> {
        let ends: Vec<Spot> = (starts(records).par_iter())
            .filter_map(|weights| summit(surface, &surface.space.point(weights)))
            .collect();
        let mut peaks = Self { plausible: Vec::new(), ends: Vec::new() };
        ends.into_iter().for_each(|spot| peaks.add(surface, spot));
        (!peaks.plausible.is_empty()).then_some(peaks)
    }

    pub fn best(&self) -> &Spot {
        &self.plausible[0].spot
    }

    /// Climbs from one more start.
    pub fn try_from(&mut self, surface: &Surface, start: &Point) {
        summit(surface, start).into_iter().for_each(|spot| self.add(surface, spot));
    }

    fn add(&mut self, surface: &Surface, spot: Spot) {
        let level = spot.log_likelihood;
        self.ends.push(level);
        let is_new = |known: &Climb| {
            level > known.spot.log_likelihood + LEVEL / 10.0
                || are_apart(surface, &known.spot, &spot)
        };
        if self.plausible.first().is_some_and(|best| level < best.spot.log_likelihood - PLAUSIBLE)
            || !self.plausible.iter().all(is_new)
        {
            return;
        }
        self.plausible.retain(|known| are_apart(surface, &known.spot, &spot));
        // Of equal peaks the earlier stays first, since the first starts are the natural ones.
        let place = self
            .plausible
            .partition_point(|known| known.spot.log_likelihood > level - LEVEL / 10.0);
        self.plausible.insert(place, Climb { covariance: surface.covariance(&spot), spot });
        let lowest = self.best().log_likelihood - PLAUSIBLE;
        self.plausible.retain(|peak| peak.spot.log_likelihood >= lowest);
        self.plausible.truncate(MAX_PLAUSIBLE);
    }
}

/// Whether two peaks differ by a good part of a standard error.
fn are_apart(surface: &Surface, one: &Spot, other: &Spot) -> bool {
    !surface.space.entries.is_empty() && (&one.point - &other.point).amax() > 0.5
}

/// The peak above a start, with no negative coordinate, and exactly 0 in those that tend there.
fn summit(surface: &Surface, start: &Point) -> Option<Spot> {
    let untaught = DMatrix::identity(start.len(), start.len());
    let top = surface.at(surface.climb(start, untaught, 1e-11)?.spot.point.abs())?;
    let tends_to_zero = |size: f64, appetite: f64| size < 0.01 && appetite < 1e-4;
    let snapped =
        top.point.zip_map(
            &top.appetite,
            |size, appetite| {
                if tends_to_zero(size, appetite) { 0.0 } else { size }
            },
        );
    let is_as_good = |spot: &Spot| {
        spot.is_stationary()
            && spot.log_likelihood > top.log_likelihood - 1e-9 - surface.noise(&top)
    };
    surface.at(snapped).filter(is_as_good).or(Some(top))
}

/// Weights for each entry. Those with a strong diagonal come first: from others, a climb can end
/// at a matrix that swings between states and only looks right at the gaps that were seen.
fn starts(records: &Records) -> Vec<Vec<f64>> {
    let states = records.labels.states.len();
    let width = records.labels.width();
    let mut moves = vec![0.5 / width as f64; states * width];
    for (pair, count) in records.iter() {
        if let Outcome::Seen(to) = pair.to {
            moves[pair.from * width + to] += count;
        }
    }
    let exposures = (0..states).map(|state| records.exposure(state).max(1.0)).collect_vec();
    let rate = |entry: usize| moves[entry] / exposures[entry / width];
    let mean_gap = exposures.iter().sum::<f64>() / records.total();
    let evenly = 1.0 / (width as f64 * mean_gap);

    let mut starts = Vec::new();
    starts.extend(HIDDEN_MOVES.map(|times| staying(states, width, |entry| times * rate(entry))));
    starts.push(staying(states, width, |_| 0.1 / width as f64));
    for seed in 0..RANDOM_STARTS {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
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
    starts
}

/// Weights with 1 on the diagonal.
fn staying(states: usize, width: usize, mut leaving: impl FnMut(usize) -> f64) -> Vec<f64> {
    let weight = |entry: usize| if entry / width == entry % width { 1.0 } else { leaving(entry) };
    (0..states * width).map(weight).collect()
}
