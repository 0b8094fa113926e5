//! A roster in floats. Kinds that move alike share their tables, and differ only in their costs.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indexmap::IndexMap;
use itertools::{Itertools, chain};
use num_rational::BigRational;
use rayon::prelude::*;

use super::capacity::Unit;
use super::error::PlanError;
use crate::Model;
use crate::model::GapLimits;
use crate::policy::{Costs, Outlook, PolicyError, Renewal};
use crate::portfolio::roster::Roster;
use crate::scalar::to_float;

/// The most floats in each sort of table, over all kinds: 400 MB.
pub(super) const MAX_ENTRIES: usize = 50_000_000;
/// Within this range, no sum or product of a plan overflows, and underflow cannot matter.
const COSTS: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

pub(super) struct Fleet<'a> {
    pub roster: &'a Roster,
    /// In the order of the roster's kinds.
    pub kinds: Vec<FloatKind>,
    pub outlooks: Vec<Outlook>,
    pub unit: Unit,
}

pub(super) struct FloatKind {
    /// The place of its outlook.
    pub dynamics: usize,
    pub costs: Costs,
    pub effort: f64,
    /// The same, in the fleet's unit.
    pub units: f64,
    /// How many facilities are of this kind.
    pub count: usize,
}

/// All that an outlook depends on: the limits on gaps, and the floats of Q, A and the start.
type DynamicsKey = (GapLimits, Vec<u64>);

impl<'a> Fleet<'a> {
    /// Each of the roster's kinds has a facility.
    pub fn of(roster: &'a Roster) -> Result<Self, PlanError> {
        let unit = Unit::of(roster.kinds.iter().map(|kind| &kind.effort))?;
        let mut first_kinds = IndexMap::<DynamicsKey, usize>::new();
        let mut kinds = Vec::new();
        for (at, kind) in roster.kinds.iter().enumerate() {
            let entry = first_kinds.entry(dynamics_key(&kind.model));
            let dynamics = entry.index();
            entry.or_insert(at);
            let costs = Costs::of(&kind.model);
            let effort = to_float(&kind.effort);
            let is_wieldy = |cost: &f64| *cost == 0.0 || COSTS.contains(cost);
            if !chain!(&costs.period, &costs.visit).all(is_wieldy) || !COSTS.contains(&effort) {
                return Err(PlanError::UnwieldyNumbers);
            }
            kinds.push(FloatKind { dynamics, costs, effort, units: unit.efforts[at], count: 0 });
        }
        for site in &roster.sites {
            kinds[site.kind].count += 1;
        }
        let outlooks = outlooks(roster, &first_kinds.into_values().collect_vec())?;
        Ok(Self { roster, kinds, outlooks, unit })
    }

    pub fn outlook_of(&self, kind: &FloatKind) -> &Outlook {
        &self.outlooks[kind.dynamics]
    }

    /// The number of results: each state, and then an event.
    pub fn results(&self) -> usize {
        self.roster.model.states().len() + 1
    }
}

impl FloatKind {
    /// Its costs, if each unit of effort has this price.
    pub fn costs_at(&self, price: f64) -> Costs {
        let visit = self.costs.visit.iter().map(|cost| cost + price * self.effort);
        Costs { period: self.costs.period.clone(), visit: visit.collect() }
    }
}

/// A fault of a kind's model, told of its first facility.
pub(super) fn blame(roster: &Roster, kind: usize, error: PolicyError) -> PlanError {
    let site = roster.sites.iter().find(|site| site.kind == kind);
    PlanError::Policy {
        facility: site.map(|site| site.facility.clone()).unwrap_or_default(),
        error,
    }
}

fn dynamics_key(model: &Model) -> DynamicsKey {
    let bits = |number: &BigRational| to_float(number).to_bits();
    let mut key =
        chain!(model.transitions().iter().flatten(), model.start()).map(bits).collect_vec();
    for (found, row) in model.rows_of_after() {
        key.push(found as u64);
        key.extend(row.iter().map(bits));
    }
    (model.gap_limits(), key)
}

/// The outlooks of some kinds, each of which must have a policy to choose.
fn outlooks(roster: &Roster, kinds: &[usize]) -> Result<Vec<Outlook>, PlanError> {
    let faults: Vec<_> = kinds
        .par_iter()
        .map(|&kind| Renewal::of(&roster.kinds[kind].model).require_a_choice())
        .collect();
    for (&kind, fault) in kinds.iter().zip(faults) {
        fault.map_err(|error| blame(roster, kind, error))?;
    }
    let entries = AtomicUsize::new(0);
    let within_the_limit = |&kind: &usize| {
        let outlook = Outlook::of(&roster.kinds[kind].model);
        let total = entries.fetch_add(outlook.entries(), Relaxed) + outlook.entries();
        (total <= MAX_ENTRIES).then_some(outlook)
    };
    let outlooks: Option<Vec<_>> = kinds.par_iter().map(within_the_limit).collect();
    outlooks.ok_or(PlanError::TooLarge(roster.kinds.len()))
}
