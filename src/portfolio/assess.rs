//! Every facility's score and wait: by floats where they are sure, and else exactly.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;

use super::facility::{Due, Facility};
use super::members::Portfolio;
use super::part::{Id, Label, Part};
use crate::TooMuchWork;
use crate::fast::{Estimate, InstructionSet};
use crate::scalar::POWERS_OF_TEN;

/// The largest error bound with which a score is reported. The bound is twice the error.
pub(super) const MAX_ERROR: f32 = 9e-10;
/// The most states for which floats are tried on facilities that all have one model.
const MAX_SEPARATE_STATES: usize = 16;
/// With more parts than this, trying floats on the first one adds little to the time.
const FEW_PARTS: usize = 4;
/// A decimal with fewer units than this in its last place is the shortest decimal of its float.
const MAX_EXACT_UNITS: f64 = 1e14;
/// How many rows ahead a name is asked for, so that it is in the cache in time.
const FETCHED_AHEAD: usize = 16;

/// How to compute. The order and the waits are the same either way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method {
    /// In floats, with exact arithmetic wherever they are unsure. The default, with the fastest set.
    Fast(InstructionSet),
    /// By the exact engine throughout, with no floats.
    Exact,
}

/// The facilities of a portfolio, scored, in the order in which they were added.
#[derive(Debug)]
pub struct Assessment<'a> {
    portfolio: &'a Portfolio,
    scores: Scores,
}

/// What is found of a portfolio's rows.
#[derive(Debug)]
pub(super) struct Scores {
    /// The kept rows. Among them, `UNSURE` means that the engine left the wait undecided.
    pub entries: Vec<Entry>,
    /// Those that the engine was needed for.
    pub fallen: BTreeSet<Id>,
    /// The scores that a float cannot hold closely enough.
    large: BTreeMap<Id, BigRational>,
    pub has_undecided: bool,
}

/// A row. If its estimate's error is 0, its score is exactly that float's shortest decimal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub estimate: Estimate,
    pub label: Label,
    pub id: Id,
}

impl Default for Method {
    fn default() -> Self {
        Self::Fast(InstructionSet::fastest())
    }
}

impl Portfolio {
    /// Scores the facilities without sorting them.
    pub fn assess(
        &self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Assessment<'_>, TooMuchWork> {
        Ok(Assessment { portfolio: self, scores: Scores::new(self, method, &progress) })
    }

    /// Facilities with one model share the engine's walk, which is then quicker than floats for each
    /// if there are many states, or if floats would leave most of a large portfolio in doubt anyway.
    fn quicker_method(&self, method: Method) -> Method {
        let Method::Fast(instructions) = method else { return method };
        let is_mostly_in_doubt = |sample: &Part| {
            let estimates = sample.estimate(&self.overrides, instructions);
            2 * estimates.iter().filter(|found| found.due_in == Estimate::UNSURE).count()
                > estimates.len()
        };
        let is_slow = || {
            self.overrides.model.states().len() > MAX_SEPARATE_STATES
                || (self.parts.len() > FEW_PARTS && is_mostly_in_doubt(&self.parts[0]))
        };
        if self.overrides.parameters.is_empty() && is_slow() { Method::Exact } else { method }
    }

    /// Fills in what floats make of a part's kept rows, and returns those of which they are unsure.
    fn estimate<'e>(
        &self,
        at: usize,
        method: Method,
        entries: &'e mut [Entry],
    ) -> Vec<&'e mut Entry> {
        crate::diagnostics::interrupt::poll();
        let part = &self.parts[at];
        let mut unsure = Vec::new();
        let estimates = match method {
            Method::Fast(instructions) => part.estimate(&self.overrides, instructions),
            Method::Exact => vec![
                Estimate { due_in: Estimate::UNSURE, ..Estimate::default() };
                part.labels.len()
            ],
        };
        for (entry, row) in entries.iter_mut().zip(part.kept()) {
            *entry =
                Entry { estimate: estimates[row], label: part.labels[row], id: Id::new(at, row) };
            if entry.estimate.due_in != Estimate::UNSURE && entry.estimate.error <= MAX_ERROR {
                self.round_if_certain(entry);
            } else {
                unsure.push(entry);
            }
        }
        unsure
    }

    /// A facility that has just been seen, or whose state is certain, has the mean gain at its start as
    /// its score. If that is a decimal of a few places, rounding the float to them gives it exactly,
    /// and ties cost nothing.
    #[inline(always)]
    fn round_if_certain(&self, Entry { estimate, label, id }: &mut Entry) {
        let state = usize::from(label.state);
        let overrides = self.overrides_of(*id);
        if (label.elapsed == 0) | overrides.layout.terminal[state]
            && let Some(scale) = POWERS_OF_TEN.get(
                usize::from(self.parts[id.part()].places[id.row()])
                    + usize::from(overrides.starts[state].places),
            )
            && f64::from(estimate.error) * scale < 0.5
            && estimate.score.abs() * scale < MAX_EXACT_UNITS
        {
            // Adding 0 turns −0 into 0.
            estimate.score = (estimate.score * scale).round() / scale + 0.0;
            estimate.error = 0.0;
        }
    }
}

impl Assessment<'_> {
    /// The facilities.
    pub fn iter(&self) -> impl Iterator<Item = Facility<'_>> {
        self.scores.slice(self.portfolio, 0..self.scores.entries.len())
    }

    /// How many of them needed the exact engine.
    pub fn fallbacks(&self) -> usize {
        self.scores.fallen.len()
    }
}

impl Scores {
    pub fn new(portfolio: &Portfolio, method: Method, progress: &(dyn Fn(usize) + Sync)) -> Self {
        let method = portfolio.quicker_method(method);
        let sizes: Vec<usize> =
            portfolio.parts.par_iter().map(|part| part.kept().count()).collect();
        let count = sizes.iter().sum();
        let mut entries: Vec<Entry> = rayon::iter::repeat_n(Entry::default(), count).collect();
        let mut rest = &mut entries[..];
        let shares = sizes.into_iter().map_while(|size| rest.split_off_mut(..size)).collect_vec();
        let mut unsure: Vec<&mut Entry> = shares
            .into_par_iter()
            .enumerate()
            .flat_map_iter(|(at, share)| portfolio.estimate(at, method, share))
            .collect();
        let fallen: BTreeSet<Id> = unsure.iter().map(|entry| entry.id).collect();
        let rows = unsure.iter().map(|entry| entry.id).collect_vec();
        let mut large = BTreeMap::new();
        let answers = portfolio.by_engine(&rows, &|done| progress(count - rows.len() + done));
        for (entry, (estimate, exact)) in unsure.iter_mut().zip(answers) {
            entry.estimate = estimate;
            portfolio.round_if_certain(entry);
            large.extend(exact.map(|score| (entry.id, score)));
        }
        let has_undecided = unsure.iter().any(|entry| entry.estimate.due_in == Estimate::UNSURE);
        Self { entries, fallen, large, has_undecided }
    }

    /// The facilities in a range of places, as far as there are any.
    #[inline(always)]
    pub fn slice<'a>(
        &'a self,
        portfolio: &'a Portfolio,
        places: Range<usize>,
    ) -> impl ExactSizeIterator<Item = Facility<'a>> {
        let entries =
            self.entries.get(places.start..places.end.min(self.entries.len())).unwrap_or_default();
        (0..entries.len()).map(
            #[inline(always)]
            move |at| self.first_of(portfolio, &entries[at..]),
        )
    }

    #[inline(always)]
    fn first_of<'a>(&'a self, portfolio: &'a Portfolio, entries: &[Entry]) -> Facility<'a> {
        // Once sorted, their names lie all over memory.
        if let Some(later) = entries.get(FETCHED_AHEAD) {
            portfolio.parts[later.id.part()].prefetch(&later.label);
        }
        let Entry { estimate, label, id } = entries[0];
        let (part, row) = portfolio.locate(id);
        let (facility, name) = part.names(&label);
        let exact_score = self.large.get(&id);
        Facility {
            facility,
            name,
            state: &portfolio.overrides.model.states()[usize::from(label.state)],
            seen: part.day(row).map(crate::calendar::parts),
            elapsed: label.elapsed.into(),
            score: if estimate.score.is_finite() || exact_score.is_some() {
                estimate.score
            } else {
                f64::NAN
            },
            exact_score,
            due_in: match estimate.due_in {
                Estimate::NEVER => Due::Never,
                Estimate::UNSURE => Due::Undecided,
                waits => Due::In(waits as usize),
            },
        }
    }
}
