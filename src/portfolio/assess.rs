//! Every facility's score and wait: by floats where they are sure, and else exactly.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;

use super::facility::{Due, Facility};
use super::members::Portfolio;
use super::part::{Id, Inputs, Part};
use crate::engine::Outlook;
use crate::fast::{Estimate, InstructionSet};
use crate::problem::quoted;
use crate::scalar::Scalar;
use crate::{Period, TooMuchWork};

/// The largest error bound with which a score is reported. The bound is twice the error.
pub(super) const MAX_ERROR: f32 = 9e-10;
/// Past this, a float is further than that from the number which it rounds.
const MAX_FLOAT_SCORE: f64 = 1e5;

/// How to compute. The order and the waits are the same either way.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method {
    /// In floats, with exact arithmetic wherever they are unsure. The default, with the fastest set.
    Fast(InstructionSet),
    /// In exact arithmetic throughout.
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
    /// By part and row. `UNSURE` now means that the engine left the wait undecided.
    pub estimates: Vec<Vec<Estimate>>,
    /// The rows that the engine was needed for, in order.
    pub fallen: Vec<Id>,
    large: BTreeMap<Id, BigRational>,
}

impl Default for Method {
    fn default() -> Self {
        Self::Fast(InstructionSet::available().pop().unwrap_or(InstructionSet::Portable))
    }
}

impl Portfolio {
    /// Scores the facilities without sorting them.
    pub fn assess(
        &self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Assessment<'_>, TooMuchWork> {
        Ok(Assessment { portfolio: self, scores: Scores::new(self, method, &progress)? })
    }

    /// What floats make of a part, and the rows of which they are unsure.
    fn estimate(&self, at: usize, part: &Part, method: Method) -> (Vec<Estimate>, Vec<Id>) {
        let estimates = match method {
            Method::Fast(instructions) => part.estimate(&self.overrides, instructions),
            Method::Exact => vec![
                Estimate { due_in: Estimate::UNSURE, ..Estimate::default() };
                part.labels.len()
            ],
        };
        let is_sure = |estimate: &Estimate| {
            estimate.due_in != Estimate::UNSURE && estimate.error <= MAX_ERROR
        };
        let unsure = part
            .kept()
            .filter(|&row| !is_sure(&estimates[row]))
            .map(|row| Id::new(at, row))
            .collect();
        (estimates, unsure)
    }

    /// Puts a question to the engine about one facility, which is now in the period given.
    pub(super) fn exactly<T>(
        &self,
        id: Id,
        ask: impl Fn(&Outlook, usize) -> T,
    ) -> Result<T, TooMuchWork> {
        let (part, row) = self.locate(id);
        let (model, now) =
            (part.model(&self.overrides, row), usize::from(part.labels[row].elapsed) + 1);
        let named =
            |error| TooMuchWork::new(format!("for {}, {error}", quoted(self.identifier(id))));
        Ok(ask(&Outlook::new(&model, now).map_err(named)?, now))
    }
}

impl Assessment<'_> {
    /// The facilities.
    pub fn iter(&self) -> impl Iterator<Item = Facility<'_>> {
        let parts = self.portfolio.parts.iter().enumerate();
        let ids = parts.flat_map(|(at, part)| part.kept().map(move |row| Id::new(at, row)));
        ids.map(|id| self.scores.facility(self.portfolio, id))
    }

    /// How many of them needed the exact engine.
    pub fn fallbacks(&self) -> usize {
        self.scores.fallen.len()
    }
}

impl Scores {
    pub fn new(
        portfolio: &Portfolio,
        method: Method,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Self, TooMuchWork> {
        let parts = portfolio.parts.par_iter().enumerate();
        let (estimates, fallen): (Vec<_>, Vec<_>) =
            parts.map(|(at, part)| portfolio.estimate(at, part, method)).unzip();
        let mut scores = Self { estimates, fallen: fallen.concat(), large: BTreeMap::new() };
        scores.fall_back(portfolio, progress)?;
        Ok(scores)
    }

    /// Asks the engine about the unsure rows, once for each distinct set of inputs.
    fn fall_back(
        &mut self,
        portfolio: &Portfolio,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<(), TooMuchWork> {
        let mut alike: IndexMap<Inputs, Vec<Id>> = IndexMap::new();
        for &id in &self.fallen {
            alike.entry(portfolio.parts[id.part()].inputs(id.row())).or_default().push(id);
        }
        let groups = alike.into_values().collect_vec();
        let done = AtomicUsize::new(portfolio.len() - self.fallen.len());
        let solve = |group: &Vec<Id>| {
            portfolio
                .exactly(group[0], by_engine)
                .inspect(|_| progress(done.fetch_add(group.len(), Relaxed)))
        };
        for (group, solved) in groups.iter().zip(groups.par_iter().map(solve).collect::<Vec<_>>()) {
            let (estimate, large_score) = solved?;
            for &id in group {
                self.estimates[id.part()][id.row()] = estimate;
                self.large.extend(large_score.clone().map(|score| (id, score)));
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn of(&self, id: Id) -> Estimate {
        self.estimates[id.part()][id.row()]
    }

    #[inline(always)]
    pub fn facility<'a>(&'a self, portfolio: &'a Portfolio, id: Id) -> Facility<'a> {
        let (part, row) = portfolio.locate(id);
        let ((facility, name), label, estimate) = (part.names(row), part.labels[row], self.of(id));
        Facility {
            facility,
            name,
            state: &portfolio.overrides.model.states()[usize::from(label.state)],
            seen: part.day(row),
            elapsed: label.elapsed.into(),
            score: estimate.score,
            exact_score: self.large.get(&id),
            due_in: match estimate.due_in {
                Estimate::NEVER => Due::Never,
                Estimate::UNSURE => Due::Undecided,
                waits => Due::In(waits as usize),
            },
        }
    }
}

/// The engine's answer as an estimate, and the exact score if a float cannot hold it closely.
fn by_engine(outlook: &Outlook, now: usize) -> (Estimate, Option<BigRational>) {
    let due_in = match outlook.best_period() {
        Period::At(period) => (period - now) as u32,
        Period::Never => Estimate::NEVER,
        Period::Undecided => Estimate::UNSURE,
    };
    let exact = outlook.score();
    let score = f64::from_exact(&exact);
    // Never 0, which would mean that the float is the score.
    let error = (score.abs() * 4.0 * f64::EPSILON + 1e-30) as f32;
    (Estimate { score, error, due_in }, (score.abs() > MAX_FLOAT_SCORE).then_some(exact))
}
