//! What visiting a facility now gains over its best later visit, at the price, given no event so far.
//!
//! Call that P(k), k periods after a result. Waiting one period gains b_k·γ, with the policy's γ. Then,
//! if there has been no event, the facility may wait on, which it does if P(k + 1) is negative. So
//! P(k) = −b_k·γ + s_k min(P(k + 1), 0), where s_k is the chance of no event. It is the paper's score
//! with the future priced in.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use rayon::prelude::*;

use super::beliefs::{Belief, Beliefs};
use super::choice::{Candidate, Deadline};
use super::error::PlanError;
use super::fleet::{Fleet, MAX_ENTRIES};
use super::price::BATCH;
use crate::model::GapLimits;
use crate::policy::Estimate;

/// What is known of a facility.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub kind: u32,
    /// A state, or after the states an event.
    pub result: u32,
    pub elapsed: u32,
}

pub(super) struct Priorities {
    pub price: f64,
    kinds: Vec<KindPriorities>,
    beliefs: Vec<Beliefs>,
}

pub(super) struct KindPriorities {
    pub limits: GapLimits,
    pub effort: f64,
    /// The same, in the fleet's unit.
    pub units: f64,
    dynamics: usize,
    /// γ.
    gains_of_waiting: Vec<f64>,
    /// P, for each result and then each of `length` periods.
    table: Vec<f64>,
    length: usize,
}

impl Priorities {
    /// `estimates` are the kinds' at the price. No facility is followed for more than `periods` from now.
    pub fn of(
        fleet: &Fleet,
        price: f64,
        estimates: &[Estimate],
        periods: usize,
    ) -> Result<Self, PlanError> {
        let too_large = || PlanError::TooLarge(fleet.kinds.len());
        let beliefs = beliefs(fleet, periods).ok_or_else(too_large)?;
        let length_of = |dynamics: usize| {
            fleet.outlooks[dynamics].limits.max.unwrap_or_else(|| beliefs[dynamics].periods())
        };
        let entries: usize = fleet.kinds.iter().map(|kind| length_of(kind.dynamics)).sum();
        if entries * fleet.results() > MAX_ENTRIES {
            return Err(too_large());
        }
        let kinds =
            fleet.kinds.par_iter().zip(estimates).with_min_len(BATCH).map(|(kind, estimate)| {
                let outlook = fleet.outlook_of(kind);
                let mut priorities = KindPriorities {
                    limits: outlook.limits,
                    effort: kind.effort,
                    units: kind.units,
                    dynamics: kind.dynamics,
                    gains_of_waiting: estimate.gains_of_waiting(outlook, &kind.costs_at(price)),
                    table: Vec::new(),
                    length: length_of(kind.dynamics),
                };
                let row = |result| priorities.row(&beliefs[kind.dynamics], result);
                priorities.table = (0..fleet.results()).map(row).concat();
                priorities
            });
        let kinds = kinds.collect();
        Ok(Self { price, kinds, beliefs })
    }

    #[inline]
    pub fn kind(&self, position: Position) -> &KindPriorities {
        &self.kinds[position.kind as usize]
    }

    #[inline]
    pub fn belief(&self, position: Position) -> Belief<'_> {
        let beliefs = &self.beliefs[self.kind(position).dynamics];
        beliefs.after(position.result as usize, position.elapsed as usize)
    }

    /// P. From the deadline on, it is what a visit now gains over one in the next period.
    #[inline]
    pub fn gain(&self, position: Position) -> f64 {
        let kind = self.kind(position);
        let elapsed = position.elapsed as usize;
        if elapsed >= kind.length && kind.limits.max.is_some() {
            return -self.belief(position).mean_of(&kind.gains_of_waiting);
        }
        kind.table[position.result as usize * kind.length + elapsed.min(kind.length - 1)]
    }

    /// A whole facility, with its priority for a key: its gain for each unit of effort.
    #[inline]
    pub fn candidate(&self, position: Position) -> Candidate {
        let kind = self.kind(position);
        let priority = self.gain(position) / kind.effort;
        let elapsed = position.elapsed as i32;
        Candidate {
            key: priority,
            effort: kind.units,
            deadline: kind
                .limits
                .max
                .map(|last| Deadline { left: last as i32 - elapsed, every: last as u32 }),
            is_allowed: position.elapsed as usize >= kind.limits.min,
            // The price is not paid, so spare capacity is used while a visit repays its real cost.
            is_wanted: priority > -self.price,
            is_divisible: false,
        }
    }
}

impl KindPriorities {
    /// P after one result, found backwards from the end of the table.
    fn row(&self, beliefs: &Beliefs, result: usize) -> Vec<f64> {
        let mut row = vec![0.0; self.length];
        let mut later = self.gain_beyond(beliefs.after(result, self.length));
        for elapsed in (0..self.length).rev() {
            let belief = beliefs.after(result, elapsed);
            let must_wait_on = elapsed + 1 < self.limits.min;
            let onwards = if must_wait_on { later } else { later.min(0.0) };
            later = -belief.mean_of(&self.gains_of_waiting) + belief.survival * onwards;
            row[elapsed] = later;
        }
        row
    }

    /// The least of P and 0, just past the table. At a deadline the facility must be visited. With none,
    /// its belief has settled, so a wait that gains is repeated until an event.
    fn gain_beyond(&self, belief: Belief) -> f64 {
        if self.limits.max.is_some() {
            return 0.0;
        }
        let hazard = (1.0 - belief.survival).max(f64::EPSILON);
        (-belief.mean_of(&self.gains_of_waiting) / hazard).min(0.0)
    }
}

/// For each outlook, as far as any facility can get, unless that is past the limit of size.
fn beliefs(fleet: &Fleet, periods: usize) -> Option<Vec<Beliefs>> {
    let seen = fleet.roster.sites.iter().filter_map(|site| site.last);
    let oldest = seen.map(|last| last.elapsed).max().unwrap_or(0);
    let entries = AtomicUsize::new(0);
    let beliefs = fleet.outlooks.par_iter().map(|outlook| {
        // The outlook goes to the last gap, or else until an event is as good as sure.
        let ahead = outlook.limits.max.unwrap_or_else(|| outlook.periods());
        let beliefs = Beliefs::of(outlook, oldest + periods + ahead);
        let total = entries.fetch_add(beliefs.entries(), Relaxed) + beliefs.entries();
        (total <= MAX_ENTRIES).then_some(beliefs)
    });
    beliefs.collect()
}
