//! What is computed once about a model, for its hypotheses and conclusions to draw on.

use std::cell::OnceCell;
use std::ops::ControlFlow::{Break, Continue};

use num_bigint::Sign;

use super::bound::Bound;
use super::scan::{SCANS_PER_BUDGET, Scan};
use super::witness_search::PlanValues;
use super::{Inequality, Scope};
use crate::Model;
use crate::engine::{Chain, Work};

/// A model under audit.
pub(crate) struct Evidence<'a> {
    pub model: &'a Model,
    chain: Chain<'a>,
    /// The periods that the audit is about.
    range: Scope,
    with_closure: OnceCell<PlanValues>,
    without_closure: OnceCell<PlanValues>,
}

impl<'a> Evidence<'a> {
    pub fn new(model: &'a Model) -> Self {
        let chain = Chain::new(model);
        let range = model
            .horizon()
            .map_or(Scope::All, |horizon| Scope::Through(model.last_belief(horizon)));
        Self {
            model,
            chain,
            range,
            with_closure: OnceCell::new(),
            without_closure: OnceCell::new(),
        }
    }

    pub(super) fn values(&self, closure: bool) -> &PlanValues {
        if closure && self.model.has_closure() {
            self.with_closure.get_or_init(|| PlanValues::new(self.model.clone(), self.range))
        } else {
            self.without_closure
                .get_or_init(|| PlanValues::new(self.model.without_closure(), self.range))
        }
    }

    /// How far all the bounds are decided, and the earliest index at which one fails.
    pub(super) fn first_failure(&self, bounds: &[Bound]) -> (Scope, Option<(usize, Inequality)>) {
        let mut scope = self.range;
        let mut failure = None;
        for bound in bounds {
            // After one failure, only an earlier one matters.
            let range =
                failure.as_ref().map_or(scope, |(index, _)| scope.min(Scope::Through(index - 1)));
            // The bounds of one hypothesis split the work of one scan.
            let work = Work::share(SCANS_PER_BUDGET * bounds.len() as u64);
            let scan = Scan {
                chain: &self.chain,
                range,
                window: bound.last_index(1),
                degree: bound.beliefs(),
                work,
            };
            let reached = scan.run(
                |masses| bound.margin(masses),
                |period, masses, sign| {
                    if sign != Sign::Minus {
                        return Continue(());
                    }
                    failure = Some((bound.last_index(period), bound.evaluate(period, masses)));
                    Break(())
                },
            );
            if reached < range {
                scope = reached;
            }
        }
        (scope, failure.filter(|(index, _)| Scope::Through(*index) <= scope))
    }
}
