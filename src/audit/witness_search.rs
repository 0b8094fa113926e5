//! Finding where a conclusion fails: by Eq. (1) in near periods, and by the score's sign beyond.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};

use num_bigint::Sign;
use num_rational::BigRational;

use super::plans::{Implication, Plan, Plans};
use super::scan::{SCANS_PER_BUDGET, Scan};
use super::{Inequality, Scope, Witness};
use crate::engine::{Chain, Work, best_period, dot, value_at};
use crate::scalar::Scalar;
use crate::value::{Cost, PathGraph, Trajectory};
use crate::{Model, Period};

/// The most periods for which every t and j is evaluated.
const MAX_TABLE: usize = 120;
/// The same, when the score's sign is to decide every period anyway.
const MAX_TABLE_WITHOUT_HORIZON: usize = 24;
/// The effort given to the table of plans, and to enumerating paths, in the units of [`Cost`].
const TABLE_EFFORT: f64 = 2e9;
const PATH_EFFORT: f64 = 2e8;
/// The shortest plans that Theorems 1 and 3 speak of have two waits, and are worth more effort.
const SHORTEST_PATH_EFFORT: f64 = 20.0 * PATH_EFFORT;

/// What became of a conclusion.
pub(crate) struct ConclusionResult {
    pub scope: Scope,
    /// Whether some case met its premise, so that something was really claimed.
    pub tested: bool,
    pub witness: Option<Witness>,
}

/// The values of one model, with or without its closure.
pub(super) struct PlanValues {
    model: Model,
    range: Scope,
    trajectory: Trajectory<BigRational>,
    plans: Plans,
    turns: OnceCell<Turns>,
}

/// Where the score turns upwards.
///
/// V^t(σ_(j+1)) − V^t(σ_j) is a positive multiple of the score in period t + j. So a local
/// conclusion that fails anywhere fails within the three periods around the first such turn of its
/// kind: from negative to 0, or from at most 0 to positive.
struct Turns {
    scope: Scope,
    surroundings: Vec<Plans>,
    turns_positive: bool,
}

impl PlanValues {
    pub fn new(model: Model, range: Scope) -> Self {
        let trajectory = Trajectory::new(&model, affordable_table(&model, range));
        let plans = Plans::along(&model, &trajectory);
        Self { model, range, trajectory, plans, turns: OnceCell::new() }
    }

    /// Theorems 1 and 3: Eq. (1) equals the sum over paths, for two waits or more.
    pub fn closed_form(&self) -> ConclusionResult {
        let reach = affordable_paths(&self.model);
        let last = reach.min(self.plans.last);
        let graph = PathGraph::new(&self.model);
        let witness = (2..last).find_map(|waits| {
            let closed_form = graph.closed_form(waits);
            (1..=last - waits).find_map(|period| {
                let by_paths = closed_form.at(self.trajectory.belief(period)?);
                self.disagreement(Plan { period, waits }, by_paths)
            })
        });
        // A failure stands for every longer horizon too.
        let scope = Scope::Through(if witness.is_some() { reach } else { last }).min(self.range);
        ConclusionResult { scope, tested: last > 2, witness }
    }

    /// A witness, if the sum over paths is not the plan's value by recursion.
    fn disagreement(&self, plan: Plan, by_paths: BigRational) -> Option<Witness> {
        let by_recursion = self.plans.value(plan);
        by_recursion.compare(&by_paths).is_ne().then(|| Witness {
            period: plan.period,
            horizon: plan.period + plan.waits,
            premise: None,
            claim: Inequality {
                left_name: format!("{} by recursion", plan.name()),
                left: by_recursion.clone(),
                relation: "=",
                right_name: "the sum over paths".to_owned(),
                right: by_paths,
            },
        })
    }

    /// A conclusion that can fail only around a turn of the score.
    pub fn local(&self, instances: fn(&Plans) -> Vec<Implication>) -> ConclusionResult {
        let near = test(&self.plans, instances);
        if near.witness.is_some() || near.scope == self.range {
            return ConclusionResult { scope: self.range, ..near };
        }
        let turns = self.turns();
        let witness = turns.surroundings.iter().find_map(|plans| test(plans, instances).witness);
        let scope = if witness.is_some() { self.range } else { turns.scope.max(near.scope) };
        ConclusionResult { scope, witness, ..near }
    }

    /// A table that stops short of the range may not hold the optimum, on which these cases depend.
    pub fn global(&self, instances: fn(&Plans) -> Vec<Implication>) -> ConclusionResult {
        let near = test(&self.plans, instances);
        if near.scope == self.range {
            return near;
        }
        let Turns { scope, surroundings, turns_positive } = self.turns();
        let Some(turn) = surroundings.last().filter(|_| *turns_positive) else {
            return ConclusionResult { scope: near.scope.max(*scope), ..near };
        };
        let horizon = match self.range {
            Scope::Through(last) => Some(last),
            Scope::All => None,
        };
        let (scope, witness) = match best_period(&self.model.clone().ending_at(horizon)) {
            Period::At(best) if best <= self.plans.last && near.witness.is_some() => {
                (self.range, near.witness)
            }
            Period::At(best) => self.step_the_wrong_way(best),
            // No plan is optimal, so nothing is claimed.
            Period::Never => (self.range, None),
            Period::Undecided => (Scope::Through(turn.first + 1), None),
        };
        ConclusionResult { scope, witness, tested: near.tested }
    }

    /// The first step by which values fall before the optimal period, or rise from it on.
    fn step_the_wrong_way(&self, best: usize) -> (Scope, Option<Witness>) {
        let chain = Chain::new(&self.model);
        // The periods whose values should be the higher and the lower, and are not.
        let mut wrong = None;
        let scope = self.scores(&chain, 2).run(
            |masses| dot(&masses[0], &chain.gain),
            |period, _, sign| {
                wrong = match sign {
                    // The paper's range of waits starts at 1.
                    Sign::Minus if 1 < period && period < best => Some([period + 1, period]),
                    Sign::Plus if period >= best => Some([period, period + 1]),
                    _ => return Continue(()),
                };
                Break(())
            },
        );
        let Some([higher, lower]) = wrong else { return (scope, None) };
        let Some((left, right)) = self.named_value(higher).zip(self.named_value(lower)) else {
            return (Scope::Through(higher.min(lower)), None);
        };
        let horizon = best.max(higher).max(lower);
        let claim = Inequality::at_least(left, right);
        (scope, Some(Witness { period: 1, horizon, premise: None, claim }))
    }

    /// V(period) and its notation, unless it is past the work limit.
    fn named_value(&self, period: usize) -> Option<(String, BigRational)> {
        let plan = Plan { period: 1, waits: period - 1 };
        Some((plan.name(), value_at(&self.model, period).ok()?))
    }

    /// A scan of the score's sign, through so many periods at a time.
    fn scores<'a>(&self, chain: &'a Chain<'a>, window: usize) -> Scan<'a> {
        Scan { chain, range: self.range, window, degree: 1, work: Work::share(SCANS_PER_BUDGET) }
    }

    fn turns(&self) -> &Turns {
        self.turns.get_or_init(|| {
            let chain = Chain::new(&self.model);
            let mut surroundings = Vec::new();
            let mut turns_positive = false;
            let scope = self.scores(&chain, 3).run(
                |masses| dot(&masses[0], &chain.gain),
                |period, masses, sign| {
                    let next = dot(&masses[1], &chain.gain).sign();
                    turns_positive = sign < next && next == Sign::Plus;
                    if turns_positive || (sign < next && surroundings.is_empty()) {
                        surroundings.push(Plans::around(&self.model, period, masses));
                    }
                    if turns_positive { Break(()) } else { Continue(()) }
                },
            );
            Turns { scope, surroundings, turns_positive }
        })
    }
}

/// The last period of the table of plans.
fn affordable_table(model: &Model, range: Scope) -> usize {
    let cost = Cost::of(model);
    let most = match range {
        Scope::All => MAX_TABLE_WITHOUT_HORIZON,
        Scope::Through(last) => last.min(MAX_TABLE),
    };
    let affordable = (2..=most).take_while(|last| cost.recursion(&(0..=last - 1)) <= TABLE_EFFORT);
    affordable.last().unwrap_or(1)
}

/// The last period up to which paths can be enumerated.
fn affordable_paths(model: &Model) -> usize {
    let mut effort = 0.0;
    let mut last = 1;
    for (waits, cost) in Cost::of(model).paths().enumerate().take(MAX_TABLE) {
        effort += cost;
        let limit = if waits <= 2 { SHORTEST_PATH_EFFORT } else { PATH_EFFORT };
        if effort <= limit {
            last = waits + 1;
        } else {
            break;
        }
    }
    last
}

/// Finds the failing case that needs the shortest horizon, and among those the shortest plans.
fn test(plans: &Plans, instances: fn(&Plans) -> Vec<Implication>) -> ConclusionResult {
    let mut cases = instances(plans);
    cases.retain(|case| case.premise.is_none_or(|premise| plans.bear_out(premise)));
    let failures = cases.iter().filter(|case| !plans.bear_out(case.claim));
    let witness = failures
        .min_by_key(|case| (case.horizon(), Reverse(case.period)))
        .map(|case| plans.witness(case));
    ConclusionResult { scope: Scope::Through(plans.last), tested: !cases.is_empty(), witness }
}
