//! Sorting facilities by score, from floats that are only known to be near their scores.

use std::ops::Range;

use rayon::prelude::*;

use super::assess::{Entry, MAX_ERROR, Method, Scores};
use super::facility::Facility;
use super::members::Portfolio;
use super::part::Id;
use super::ties::settle;
use crate::TooMuchWork;
use crate::fast::Estimate;

/// The facilities of a portfolio, the most urgent first.
#[derive(Debug)]
pub struct Ranking<'a> {
    portfolio: &'a Portfolio,
    scores: Scores,
}

impl Portfolio {
    /// Scores the facilities and sorts them: the lowest score first, and equal ones by identifier.
    ///
    /// `progress` hears how many are done. It does not fail: a facility that is past the work limit
    /// is undecided, and comes last if even its score is not known.
    pub fn rank(
        &self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Ranking<'_>, TooMuchWork> {
        Ok(Ranking { portfolio: self, scores: Scores::sorted(self, method, &progress) })
    }
}

impl Ranking<'_> {
    /// How many facilities there are.
    pub fn len(&self) -> usize {
        self.scores.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The facilities in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.slice(0..self.len())
    }

    /// Those in a range of places, counting from 0, as far as there are any.
    pub fn slice(&self, places: Range<usize>) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.scores.slice(self.portfolio, places)
    }

    /// Whether the engine's work limit left some facility's wait undecided.
    pub fn has_undecided(&self) -> bool {
        self.scores.has_undecided
    }

    /// How many of them needed the exact engine, for their wait or for their place.
    pub fn fallbacks(&self) -> usize {
        self.scores.fallen.len()
    }
}

impl Scores {
    /// The scores, in their exact order.
    pub fn sorted(
        portfolio: &Portfolio,
        method: Method,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Self {
        let mut scores = Self::new(portfolio, method, progress);
        scores.entries.par_sort_unstable_by(|a, b| a.estimate.score.total_cmp(&b.estimate.score));
        let close_runs = scores.entries.par_chunk_by_mut(are_close).filter(|run| run.len() > 1);
        let settled: Vec<_> = close_runs.map(|run| settle_run(portfolio, run)).collect();
        for (compared, has_undecided) in settled {
            scores.fallen.extend(compared);
            scores.has_undecided |= has_undecided;
        }
        scores
    }
}

/// Puts close scores in their exact order. It gives the rows that needed the engine for that, and
/// whether any row is left undecided.
fn settle_run(portfolio: &Portfolio, run: &mut [Entry]) -> (Vec<Id>, bool) {
    let compared = settle(portfolio, run);
    let has_undecided = run.iter().any(|row| row.estimate.due_in == Estimate::UNSURE);
    (compared, has_undecided)
}

/// Whether the exact scores of neighbours could be in the other order.
fn are_close(lower: &Entry, higher: &Entry) -> bool {
    // Infinite floats stand for scores that may be anywhere past the largest finite one.
    let [lower, higher] =
        [lower, higher].map(|entry| entry.estimate.score.clamp(f64::MIN, f64::MAX));
    // A large score is the nearest float, so its error is relative.
    higher - lower <= 2.0 * f64::from(MAX_ERROR) + 16.0 * f64::EPSILON * lower.abs()
}
