//! The likeliest matrix, with an interval for each entry, as a model with short decimals.

use indexmap::IndexMap;
use itertools::{Itertools, izip};
use num_rational::BigRational;
use num_traits::{One, Zero};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::likelihood::Likelihood;
use super::peaks::{LEVEL, Peaks};
use super::profile::{Profile, profile};
use super::records::Records;
use super::setup::{EntrySource, Setup};
use super::space::{Point, Space};
use super::surface::Surface;
use crate::Model;
use crate::diagnostics::ErrorKind::TooLarge;
use crate::diagnostics::{Problem, Progress};
use crate::model::{Interval, Parameter};
use crate::scalar::whole;

/// Decimals have the fewest of these places that cost the log-likelihood next to nothing.
const PLACES: std::ops::Range<usize> = 6..40;
/// What rounding may cost the log-likelihood.
const ROUNDING_LOSS: f64 = 1e-3;
/// How often the intervals are drawn again, around a higher peak that drawing them has found.
const MAX_ROUNDS: usize = 4;

/// One chance of the fitted matrix, with its 95% interval.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The state that is left.
    #[serde(skip)]
    pub from: String,
    /// The state or event that is entered.
    #[serde(skip)]
    pub to: String,
    /// The likeliest chance.
    pub estimate: f64,
    /// The interval's lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// Whether it was held at the given model's number, and not fitted.
    pub held: bool,
    /// Whether the records cannot determine it: values far apart fit equally well, or its interval
    /// is more than half of all that it could be.
    pub undetermined: bool,
}

/// All that a refit needs.
#[derive(Clone, Debug)]
pub(super) struct Estimator {
    pub records: Records,
    pub setup: Setup,
    pub space: Space,
    pub peaks: Peaks,
    pub places: usize,
    /// For each move that was fitted as 0, a plausible matrix in which it is as likely as it can be.
    pub unseen_moves: Vec<Point>,
}

impl Estimator {
    /// The estimator, the entries of the matrix row by row, and the model.
    pub fn run(
        records: Records,
        setup: Setup,
        space: Space,
        progress: &Progress,
    ) -> Result<(Self, Vec<Entry>, Model), Box<Problem>> {
        let likelihood = Likelihood::new(&records, &records.counts);
        let surface = Surface { likelihood: &likelihood, space: &space, pull: None };
        let mut peaks = Peaks::find(&surface, &records, progress).ok_or_else(too_extreme)?;
        let profiles = profiles(surface, &mut peaks, progress);
        let best = peaks.best();
        let matrix = space.matrix(&best.point);
        let enough = best.log_likelihood - ROUNDING_LOSS - surface.noise(best);
        let (places, model) =
            shortest_model(&setup, &matrix, &likelihood, enough).ok_or_else(too_extreme)?;
        let unseen = profiles.iter().zip(&best.point).filter(|&(_, &coordinate)| coordinate == 0.0);
        let unseen_moves = unseen.map(|(profile, _)| profile.furthest.clone()).collect();
        let estimator = Self { records, setup, space, peaks, places, unseen_moves };
        let entries = estimator.entries(&matrix, &profiles);
        let model = estimator.with_intervals(model, &entries);
        Ok((estimator, entries, model))
    }

    /// The likeliest matrix.
    pub fn matrix(&self) -> Vec<f64> {
        self.space.matrix(&self.peaks.best().point)
    }

    /// The log-likelihood of a model as it is written, if the pairs had these counts.
    pub fn likelihood_of(&self, model: &Model, counts: &[f64]) -> f64 {
        Likelihood::new(&self.records, counts).of(&self.setup.floats_of(model))
    }

    fn entries(&self, matrix: &[f64], profiles: &[Profile]) -> Vec<Entry> {
        let labels = &self.records.labels;
        // The rows of A have the same names as those of [Q R].
        let names = labels.states.iter().cartesian_product(labels.names()).cycle();
        let mut entries = izip!(names, matrix, &self.setup.sources)
            .map(|((from, to), &estimate, &source)| {
                let is_unseen = source == EntrySource::Unseen;
                let (low, high) = if is_unseen { (0.0, 1.0) } else { (estimate, estimate) };
                Entry {
                    from: from.clone(),
                    to,
                    estimate,
                    low,
                    high,
                    held: source != EntrySource::Fitted,
                    undetermined: is_unseen,
                }
            })
            .collect_vec();
        for (coordinate, Profile { low, high, is_flat, .. }) in profiles.iter().enumerate() {
            let entry = &mut entries[self.space.entries[coordinate]];
            entry.low = low.min(entry.estimate);
            entry.high = high.max(entry.estimate);
            entry.undetermined = *is_flat || high - low > self.space.row_of(coordinate).room / 2.0;
        }
        entries
    }

    /// The model with these entries' intervals, rounded outwards. What was held keeps its own.
    fn with_intervals(&self, mut model: Model, entries: &[Entry]) -> Model {
        let unit = num_traits::pow(whole(10), self.places);
        let scaled = |end: f64| BigRational::from_float(end).unwrap_or_default() * &unit;
        let awaits_events = !self.setup.has_risk(&self.records);
        for (at, entry, source) in izip!(self.setup.parameters(), entries, &self.setup.sources) {
            let own = model.get(at).clone();
            // Its user will take events' chances out of staying, which an interval would forbid.
            let gives_way = awaits_events
                && !own.is_zero()
                && matches!(at, Parameter::Chance(from, to) if from == to);
            let low = (scaled(entry.low).floor() / &unit).min(own.clone());
            let high = (scaled(entry.high).ceil() / &unit).min(BigRational::one()).max(own);
            if *source != EntrySource::Held {
                model.set_interval(
                    at,
                    (entry.low < entry.high && !gives_way).then_some(Interval { low, high }),
                );
            }
        }
        model
    }
}

fn too_extreme() -> Box<Problem> {
    let remedy = "check its longest gaps and largest counts";
    TooLarge.because("its chances are too extreme to fit", remedy)
}

/// The fewest places to which the matrix can be rounded and still have a log-likelihood of
/// `enough`, and the model that has them.
fn shortest_model(
    setup: &Setup,
    matrix: &[f64],
    likelihood: &Likelihood,
    enough: f64,
) -> Option<(usize, Model)> {
    PLACES.clone().find_map(|places| {
        let model = setup.model(matrix, places)?;
        (likelihood.of(&setup.floats_of(&model)) >= enough).then_some((places, model))
    })
}

/// The profile of each free entry. One that passes over a higher hill starts a new climb.
fn profiles(surface: Surface, peaks: &mut Peaks, progress: &Progress) -> Vec<Profile> {
    let mut rounds = 0;
    loop {
        let entries = surface.space.entries.len();
        progress.begin("intervals", entries as u64);
        let profiles: Vec<_> = (0..entries)
            .into_par_iter()
            .map(|coordinate| profile(surface, peaks, coordinate))
            .inspect(|_| progress.count_one())
            .collect();
        let top = peaks.best().log_likelihood + LEVEL + surface.noise(peaks.best());
        let spots = profiles.iter().map(|profile| &profile.highest);
        let highest = spots.max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood));
        rounds += 1;
        match highest.filter(|spot| spot.log_likelihood > top && rounds < MAX_ROUNDS) {
            Some(spot) => peaks.try_from(&surface, &spot.point),
            None => return profiles,
        }
    }
}

pub(super) fn by_state_and_target<S: Serializer>(
    entries: &[Entry],
    to: S,
) -> Result<S::Ok, S::Error> {
    let mut rows = IndexMap::<_, IndexMap<_, _>>::new();
    for entry in entries {
        rows.entry(&entry.from).or_default().insert(&entry.to, entry);
    }
    rows.serialize(to)
}
