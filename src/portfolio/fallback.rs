//! Asking the engine about the facilities that floats leave in doubt.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;

use super::members::Portfolio;
use super::part::{Id, Inputs};
use super::starts::CertainStarts;
use crate::Period;
use crate::engine::{Chain, Cohort, EXACT, Score};
use crate::fast::Estimate;

/// The bits to which scores are found. Each is tried only where the last was not enough.
pub(super) const PRECISIONS: [u64; 6] = [256, 1024, 4096, 16_384, 65_536, EXACT];
/// Past this, a float is further from the number that it rounds than a score may be.
const MAX_FLOAT_SCORE: f64 = 1e5;

/// The engine's answer as an estimate, and the exact score if a float cannot hold it closely.
pub(super) type Answer = (Estimate, Option<BigRational>);

/// A facility, as its cohort knows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Member {
    /// The period that it is in, where period 1 is when it was seen.
    period: usize,
    horizon: Option<usize>,
}

impl Portfolio {
    /// Puts a question to each cohort about its members, which are in ascending order, and gives the
    /// answers in the order of `rows`. Facilities with the same model share their chain.
    pub(super) fn ask<T: Clone + Send>(
        &self,
        rows: &[Id],
        question: impl Fn(&Cohort, &[Member]) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let mut by_model: IndexMap<_, Vec<(usize, Id)>> = IndexMap::new();
        for (at, &id) in rows.iter().enumerate() {
            crate::diagnostics::interrupt::poll();
            let Inputs { group, numbers, .. } = self.parts[id.part()].inputs(id.row());
            by_model.entry((group, numbers)).or_default().push((at, id));
        }
        let alike = by_model.into_values().collect_vec();
        let mut answers: Vec<_> =
            alike.par_iter().flat_map_iter(|rows| self.ask_of_one_model(rows, &question)).collect();
        answers.sort_unstable_by_key(|&(at, _)| at);
        answers.into_iter().map(|(_, answer)| answer).collect()
    }

    fn ask_of_one_model<T: Clone + Send>(
        &self,
        rows: &[(usize, Id)],
        question: &(impl Fn(&Cohort, &[Member]) -> Vec<T> + Sync),
    ) -> Vec<(usize, T)> {
        let mut cohorts: BTreeMap<usize, BTreeMap<Member, Vec<usize>>> = BTreeMap::new();
        for &(at, id) in rows {
            let (part, row) = self.locate(id);
            let period = usize::from(part.labels[row].elapsed) + 1;
            let member = Member { period, horizon: part.horizon(row) };
            let start = self.overrides_of(id).starts[usize::from(part.labels[row].state)];
            cohorts
                .entry(start.first_alike.into())
                .or_default()
                .entry(member)
                .or_default()
                .push(at);
        }
        let (part, row) = self.locate(rows[0].1);
        let model = part.model(&self.overrides, row);
        let starts = CertainStarts::new(&model, cohorts.keys().copied());
        let chain = Chain::of(&starts.problem());
        let ask_cohort = |(state, members): (usize, BTreeMap<Member, Vec<usize>>)| {
            let answers =
                question(&Cohort::new(&chain, state), &members.keys().copied().collect_vec());
            members
                .into_values()
                .zip(answers)
                .flat_map(|(places, answer)| places.into_iter().map(move |at| (at, answer.clone())))
        };
        let cohorts = starts.states.iter().copied().zip(cohorts.into_values()).collect_vec();
        cohorts.into_par_iter().flat_map_iter(ask_cohort).collect()
    }

    /// Each row's score and wait. `progress` hears how many distinct facilities are done.
    pub(super) fn by_engine(&self, rows: &[Id], progress: &(dyn Fn(usize) + Sync)) -> Vec<Answer> {
        let done = AtomicUsize::new(0);
        self.ask(rows, |cohort, members| {
            let answers = floats(cohort, members).into_iter().zip(waits(cohort, members));
            progress(done.fetch_add(members.len(), Relaxed) + members.len());
            answers.map(|(score, due_in)| answer(score, due_in)).collect()
        })
    }
}

pub(super) fn scores(cohort: &Cohort, members: &[Member], precision: u64) -> Vec<Option<Score>> {
    cohort.scores(&members.iter().map(|member| member.period).collect_vec(), precision)
}

/// Each score as a float, and exactly if it is large. `None` if that is past the work limit.
fn floats(cohort: &Cohort, members: &[Member]) -> Vec<Option<(f64, Option<BigRational>)>> {
    let mut found = vec![None; members.len()];
    let mut open = (0..members.len()).collect_vec();
    for precision in PRECISIONS {
        let scores = scores(cohort, &open.iter().map(|&at| members[at]).collect_vec(), precision);
        for (at, score) in std::mem::take(&mut open).into_iter().zip(scores) {
            match (score.as_ref().and_then(Score::float), score) {
                (_, None) => {}
                (Some(float), _) if float.abs() <= MAX_FLOAT_SCORE => {
                    found[at] = Some((float, None))
                }
                (Some(float), Some(Score::Exact(exact))) => found[at] = Some((float, Some(exact))),
                _ => open.push(at),
            }
        }
    }
    found
}

fn waits(cohort: &Cohort, members: &[Member]) -> Vec<u32> {
    let mut waits = vec![Estimate::UNSURE; members.len()];
    for (horizon, places) in (0..members.len()).into_group_map_by(|&at| members[at].horizon) {
        let periods = places.iter().map(|&at| members[at].period).collect_vec();
        for (at, best) in places.into_iter().zip(cohort.best_periods(&periods, horizon)) {
            waits[at] = match best {
                Period::At(period) => (period - members[at].period) as u32,
                Period::Never => Estimate::NEVER,
                Period::Undecided => Estimate::UNSURE,
            };
        }
    }
    waits
}

/// A facility whose score is not known goes last, as if that were infinite, and is undecided.
fn answer(score: Option<(f64, Option<BigRational>)>, due_in: u32) -> Answer {
    let due_in = if score.is_some() { due_in } else { Estimate::UNSURE };
    let (score, exact) = score.unwrap_or((f64::INFINITY, None));
    // It covers what `Score::float` allows. It is never 0, which would mean that the float is the score.
    let error = (score.abs() * 4.0 * f64::EPSILON + 1e-30) as f32;
    (Estimate { score, error, due_in }, exact)
}
