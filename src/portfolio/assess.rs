//! Every facility's score and wait: by floats where they are sure, and else exactly.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;

use super::part::{Inputs, Label};
use super::{Due, Facility, Id, Method, Part, Portfolio};
use crate::engine::Outlook;
use crate::fast::Estimate;
use crate::model::quoted;
use crate::scalar::Scalar;
use crate::{Period, TooMuchWork};

/// The largest error bound with which a score is reported. The bound is twice the error.
const MAX_ERROR: f32 = 9e-10;
/// Past this, a float is further than that from the number which it rounds.
const MAX_FLOAT_SCORE: f64 = 1e5;

/// The facilities of a portfolio, scored, in the order in which they were added.
pub struct Assessment<'a> {
    pub(super) portfolio: &'a Portfolio,
    /// By part and row. `UNSURE` now means that the engine left the wait undecided.
    pub(super) estimates: Vec<Vec<Estimate>>,
    /// The rows that the engine was needed for, in order.
    pub(super) fallen: Vec<Id>,
    large_scores: BTreeMap<Id, BigRational>,
}

impl<'a> Assessment<'a> {
    pub(super) fn new(
        portfolio: &'a Portfolio,
        method: Method,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Self, TooMuchWork> {
        let estimate = |(at, part): (usize, &Part)| {
            let estimates = match method {
                Method::Fast(instructions) => {
                    instructions.estimate(part.batch(&portfolio.overrides))
                }
                Method::Exact => {
                    vec![Estimate { score: 0.0, error: 0.0, due_in: Estimate::UNSURE }; part.len()]
                }
            };
            let is_sure = |estimate: &Estimate| {
                estimate.due_in != Estimate::UNSURE && estimate.error <= MAX_ERROR
            };
            let unsure = estimates.iter().positions(|estimate| !is_sure(estimate));
            let unsure = unsure.filter(|&row| part.is_kept(row));
            let unsure: Vec<Id> = unsure.map(|row| Id::new(at, row)).collect();
            (estimates, unsure)
        };
        let (estimates, fallen): (Vec<_>, Vec<_>) =
            portfolio.parts.par_iter().enumerate().map(estimate).unzip();
        let mut assessment =
            Self { portfolio, estimates, fallen: fallen.concat(), large_scores: BTreeMap::new() };
        assessment.fall_back(progress)?;
        Ok(assessment)
    }

    /// Asks the engine about the unsure rows, once for each distinct set of inputs.
    fn fall_back(&mut self, progress: &(dyn Fn(usize) + Sync)) -> Result<(), TooMuchWork> {
        let portfolio = self.portfolio;
        let mut alike: IndexMap<Inputs, Vec<Id>> = IndexMap::new();
        for &id in &self.fallen {
            alike.entry(portfolio.parts[id.part()].inputs(id.row())).or_default().push(id);
        }
        let groups: Vec<Vec<Id>> = alike.into_values().collect();
        let done = AtomicUsize::new(
            portfolio.parts.iter().map(Part::len).sum::<usize>() - self.fallen.len(),
        );
        let solve = |group: &Vec<Id>| {
            let (score, due_in) = portfolio.exactly(group[0], |outlook, now| {
                let due_in = match outlook.best_period() {
                    Period::At(period) => (period - now) as u32,
                    Period::Never => Estimate::NEVER,
                    Period::Undecided => Estimate::UNSURE,
                };
                (outlook.score(), due_in)
            })?;
            progress(done.fetch_add(group.len(), Relaxed));
            let float = f64::from_exact(&score);
            // Never 0, which would mean that the float is the score.
            let error = (float.abs() * 4.0 * f64::EPSILON + 1e-30) as f32;
            Ok((
                Estimate { score: float, error, due_in },
                (float.abs() > MAX_FLOAT_SCORE).then_some(score),
            ))
        };
        let solved: Vec<Result<_, TooMuchWork>> = groups.par_iter().map(solve).collect();
        for (group, solved) in groups.iter().zip(solved) {
            let (estimate, large_score) = solved?;
            for &id in group {
                self.estimates[id.part()][id.row()] = estimate;
                self.large_scores.extend(large_score.clone().map(|score| (id, score)));
            }
        }
        Ok(())
    }

    /// The facilities.
    pub fn iter(&self) -> impl Iterator<Item = Facility<'_>> {
        let parts = self.portfolio.parts.iter().enumerate();
        parts
            .flat_map(|(at, part)| part.kept().map(move |row| Id::new(at, row)))
            .map(|id| self.facility(id))
    }

    /// How many of them needed the exact engine.
    pub fn fallbacks(&self) -> usize {
        self.fallen.len()
    }

    #[inline(always)]
    pub(super) fn facility(&self, id: Id) -> Facility<'_> {
        let (part, row) = self.portfolio.locate(id);
        self.describe(id, &part.labels[row], &self.estimates[id.part()][row])
    }

    #[inline(always)]
    pub(super) fn describe<'s>(
        &'s self,
        id: Id,
        label: &'s Label,
        estimate: &Estimate,
    ) -> Facility<'s> {
        let (part, row) = self.portfolio.locate(id);
        let (facility, name) = part.names_of(label);
        Facility {
            facility,
            name,
            state: &self.portfolio.overrides.model.states()[usize::from(label.state)],
            seen: part.day(row),
            elapsed: label.elapsed.into(),
            score: estimate.score,
            exact_score: self.large_scores.get(&id),
            due_in: match estimate.due_in {
                Estimate::NEVER => Due::Never,
                Estimate::UNSURE => Due::Undecided,
                waits => Due::In(waits as usize),
            },
        }
    }
}

impl Portfolio {
    /// Puts a question to the engine about one facility, which is now in the period given.
    pub(super) fn exactly<T>(
        &self,
        id: Id,
        ask: impl Fn(&Outlook, usize) -> T,
    ) -> Result<T, TooMuchWork> {
        let (part, row) = self.locate(id);
        let (model, now) =
            (part.model(&self.overrides, row), usize::from(part.labels[row].elapsed) + 1);
        let named = |error| TooMuchWork::new(format!("for {}, {error}", quoted(part.names(row).0)));
        Ok(ask(&Outlook::new(&model, now).map_err(named)?, now))
    }
}
