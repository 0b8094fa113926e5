//! A 95% interval for the optimal period, from refits of resampled records.
//!
//! The entries' own intervals cannot give one, since they lose how the entries vary together.
//!
//! Resampling knows only what the records hold. So the interval is widened where they hold little: to
//! that of [draws](super::posterior) by likelihood if they are few, and to the periods of plausible
//! matrices that make a move which was never seen.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Itertools;
use rand::RngExt;
use rand_distr::Binomial;
use rayon::prelude::*;

use super::estimate::Estimator;
use super::likelihood::Likelihood;
use super::peaks::LEVEL;
use super::posterior::draws;
use super::records::Records;
use super::space::Point;
use super::surface::Surface;
use crate::Period;
use crate::engine::best_period;
use crate::scalar::{Random, random_for_part};

/// A refit climbs until a step promises less than this.
const TOLERANCE: f64 = 1e-5;
/// Each end of a 95% interval leaves out one resample in this many.
const TAIL: usize = 40;
/// Records are few if they have fewer facilities than this, or fewer pairs than the next.
const ENOUGH_FACILITIES: usize = 50;
const ENOUGH_PAIRS: f64 = 200.0;
/// Draws are shared among so many chains, whatever the threads.
const CHAINS: usize = 8;

impl Estimator {
    /// The interval's ends. It holds the period of every plausible peak.
    pub(super) fn period_interval(
        &self,
        resamples: usize,
        seed: u64,
        progress: &(dyn Fn(u64) + Sync),
    ) -> (Period, Period) {
        let done = AtomicU64::new(0);
        let periods: Vec<Period> = (0..resamples as u64)
            .into_par_iter()
            .map(|index| self.refit(&mut random_for_part(seed, index)))
            .inspect(|_| progress(done.fetch_add(1, Relaxed) + 1))
            .collect();
        let peaks = self.peaks.plausible.iter().map(|peak| &peak.spot.point);
        let mut held =
            peaks.chain(&self.unseen_moves).map(|point| self.period_at(point)).collect_vec();
        if are_few(&self.records) {
            let (low, high) = ends(&self.drawn_periods(resamples, seed), &[]);
            held.extend([low, high]);
        }
        ends(&periods, &held)
    }

    /// The periods of at least so many matrices, drawn by their likelihood.
    fn drawn_periods(&self, count: usize, seed: u64) -> Vec<Period> {
        let likelihood = Likelihood::new(&self.records, &self.records.counts);
        let surface = Surface { likelihood: &likelihood, space: &self.space, pull: None };
        let chain = |chain: usize| {
            let peak = &self.peaks.plausible[chain % self.peaks.plausible.len()];
            // These parts come after those of the resamples.
            let random = random_for_part(seed, (count + chain) as u64);
            let points = draws(surface, &peak.spot, random).take(count.div_ceil(CHAINS));
            points.map(|point| self.period_at(&point))
        };
        (0..CHAINS).into_par_iter().flat_map_iter(chain).collect()
    }

    fn refit(&self, random: &mut Random) -> Period {
        let likelihood = Likelihood::new(&self.records, &resampled(&self.records, random));
        let surface = Surface { likelihood: &likelihood, space: &self.space, pull: None };
        let climbs = (self.peaks.plausible.iter())
            .filter_map(|peak| surface.climb(&peak.spot.point, peak.covariance.clone(), TOLERANCE));
        let best = climbs.reduce(|best, other| {
            if other.spot.log_likelihood > best.spot.log_likelihood + LEVEL { other } else { best }
        });
        best.map_or(Period::Undecided, |best| self.period_at(&best.spot.point))
    }

    fn period_at(&self, point: &Point) -> Period {
        let model = self.setup.model(&self.space.matrix(point), self.places);
        model.map_or(Period::Undecided, |model| best_period(&model))
    }
}

fn are_few(records: &Records) -> bool {
    (1..ENOUGH_FACILITIES).contains(&records.facilities.len()) || records.total() < ENOUGH_PAIRS
}

/// The counts of as many facilities as there are, drawn with replacement; or of pairs, if
/// facilities are not known.
fn resampled(records: &Records, random: &mut Random) -> Vec<f64> {
    if records.facilities.is_empty() {
        return resampled_pairs(records, random);
    }
    let total = records.facilities.len() as u32;
    let mut times = vec![0u32; total as usize];
    (0..total).for_each(|_| times[random.random_range(0..total) as usize] += 1);
    let mut counts = vec![0.0; records.counts.len()];
    for (pairs, times) in records.facilities.iter().zip(times) {
        pairs.iter().for_each(|&pair| counts[pair as usize] += f64::from(times));
    }
    counts
}

/// A multinomial draw, as one binomial for each kind of pair.
fn resampled_pairs(records: &Records, random: &mut Random) -> Vec<f64> {
    let mut weight = records.total();
    let mut draws = records.total() as u64;
    let mut counts = Vec::with_capacity(records.counts.len());
    for count in &records.counts {
        let law = Binomial::new(draws, (count / weight).min(1.0));
        let taken = law.map_or(0, |law| random.sample(law));
        weight -= count;
        draws -= taken;
        counts.push(taken as f64);
    }
    counts
}

/// The 2.5% and 97.5% points, widened to hold `own`. An undecided period counts against both.
fn ends(periods: &[Period], own: &[Period]) -> (Period, Period) {
    let left_out = ((periods.len() + 1) / TAIL).saturating_sub(1);
    let end = |outwards: &dyn Fn(&&Period) -> i64| {
        let quantile = periods.iter().sorted_by_key(outwards).nth_back(left_out);
        quantile.into_iter().chain(own).max_by_key(outwards).copied().unwrap_or(Period::Undecided)
    };
    let low = end(&|period| -lateness(period, 0));
    let high = end(&|period| lateness(period, i64::MAX));
    (low, high)
}

/// A number in the order of the periods, which is `undecided` for one that is not known.
fn lateness(period: &Period, undecided: i64) -> i64 {
    match *period {
        Period::At(period) => period as i64,
        // After every period, with room for an undecided one to be later still.
        Period::Never => i64::MAX / 2,
        Period::Undecided => undecided,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Period::{At, Never, Undecided};

    #[test]
    fn the_ends_leave_out_a_fortieth_each_and_never_guess() {
        let periods = (1..=999).map(At).collect_vec();
        assert_eq!(ends(&periods, &[At(500)]), (At(25), At(975)));
        assert_eq!(ends(&periods, &[At(3), Never]), (At(3), Never));
        let some_undecided = [&periods[..990], &[Undecided; 9]].concat();
        assert_eq!(ends(&some_undecided, &[]), (At(16), At(975)));
        assert_eq!(ends(&[At(5), Undecided], &[]), (Undecided, Undecided));
    }
}
