//! How far a model is from making a formula true, in floats.
//!
//! A comparison that is false is as far as its sides are apart. An `or` and an `exists` take their
//! nearest part. An `and` and a `for` add theirs up, so that mending any part counts as progress.

use itertools::iproduct;

use crate::claim::formula::{Formula, Relation};
use crate::claim::instance::Instance;
use crate::claim::slots::{ONE_STEP_PERIOD, OPTIMAL_PERIOD};
use crate::claim::survey::Survey;
use crate::claim::table::QuantityTable;

/// A difference that rounding could explain, as a share of the sides.
const NOISE: f64 = 1e-13;
/// A strict comparison needs more than this, so that a climb cannot win on what `NOISE` forgives.
const CLEAR: f64 = 1e-10;
/// The distance of a strict comparison whose sides are equal, in a formula that is to be met.
const NEAR_TIE: f64 = 0.01;
/// The same in one that is to be broken. Many instances are equalities whatever the model, as
/// x ≥ x is. If those counted as nearly broken, they would hide every instance that can be.
const FAR_TIE: f64 = 1e4;

/// A formula that a search tries to make true.
pub(super) struct Goal {
    formula: Formula,
    names_optimal_period: bool,
    names_one_step_period: bool,
    /// The distance of a strict comparison whose sides are equal.
    tie: f64,
    /// That of a `for` with no instance that is defined.
    empty: f64,
}

/// A period that is supposed to be the optimal or the one-step one, and how far that is from true.
struct Supposition {
    period: i64,
    distance: f64,
}

impl Goal {
    pub fn meeting(formula: &Formula) -> Self {
        let survey = Survey::of([formula]);
        Self {
            formula: formula.clone(),
            names_optimal_period: survey.names[OPTIMAL_PERIOD],
            names_one_step_period: survey.names[ONE_STEP_PERIOD],
            tie: NEAR_TIE,
            empty: 0.0,
        }
    }

    /// An empty `for` is true, but refutes nothing.
    pub fn breaking(formula: &Formula) -> Self {
        Self { tie: FAR_TIE, empty: f64::INFINITY, ..Self::meeting(&formula.clone().negated()) }
    }

    /// The optimal period moves in jumps, which give no direction. So each period is tried in its
    /// place, at the distance that the model is from making it optimal. So is the one-step period.
    pub fn distance(&self, instance: &Instance<f64>) -> f64 {
        let mut nearest = self.of(instance, &self.formula).unwrap_or(f64::INFINITY);
        if !self.names_optimal_period && !self.names_one_step_period {
            return nearest;
        }
        let table = instance.table;
        let last = table.sizes.periods;
        let optimal =
            suppositions(self.names_optimal_period, last, |at| self.to_optimal(table, at));
        let one_step =
            suppositions(self.names_one_step_period, last, |at| self.to_one_step(table, at));
        for (optimal, one_step) in iproduct!(&optimal, &one_step) {
            let to_periods = optimal.distance + one_step.distance;
            if to_periods < nearest {
                let supposed = instance
                    .with(OPTIMAL_PERIOD, optimal.period)
                    .with(ONE_STEP_PERIOD, one_step.period);
                let rest = self.of(&supposed, &self.formula).unwrap_or(f64::INFINITY);
                nearest = nearest.min(to_periods + rest);
            }
        }
        nearest
    }

    /// The optimal period is worth more than every earlier one, and no less than any later one.
    fn to_optimal(&self, table: &QuantityTable<f64>, period: usize) -> f64 {
        let values = table.values(1).unwrap_or_default();
        let (earlier, later) = values.split_at(period - 1);
        let value = later[0];
        let to_beat: f64 =
            earlier.iter().map(|&rival| self.between(value, Relation::Above, rival)).sum();
        let to_match: f64 =
            later.iter().map(|&rival| self.between(value, Relation::AtLeast, rival)).sum();
        to_beat + to_match
    }

    /// The one-step period is the first whose score is at most 0.
    fn to_one_step(&self, table: &QuantityTable<f64>, period: usize) -> f64 {
        let to_wait: f64 =
            (1..period).map(|at| self.to_score_sign(table, at, Relation::Above)).sum();
        to_wait + self.to_score_sign(table, period, Relation::AtMost)
    }

    /// The last period has no score, and so asks for nothing.
    fn to_score_sign(&self, table: &QuantityTable<f64>, period: usize, relation: Relation) -> f64 {
        table.score(period).map_or(0.0, |&score| self.between(score, relation, 0.0))
    }

    /// `None` if it is undefined.
    fn of(&self, instance: &Instance<f64>, formula: &Formula) -> Option<f64> {
        match formula {
            Formula::Compare(comparison) => {
                let [left, right] = instance.sides(comparison)?;
                let distance = self.between(left, comparison.relation, right);
                // No change of the chances or penalties mends a comparison of counts.
                Some(if comparison.is_guard && distance > 0.0 { f64::INFINITY } else { distance })
            }
            Formula::Recovers(recovers) if instance.table.numbers.recovers == *recovers => {
                Some(0.0)
            }
            // One new move can make a cycle, so there is no slope to follow.
            Formula::Recovers(true) => Some(1.0),
            Formula::Recovers(false) => Some(chances_of_going_back(instance.table)),
            Formula::All(parts) => parts.iter().map(|part| self.of(instance, part)).sum(),
            Formula::Any(parts) => parts.iter().try_fold(f64::INFINITY, |nearest, part| {
                Some(nearest.min(self.of(instance, part)?))
            }),
            Formula::Unless(excuse, conclusion) => {
                Some(self.of(instance, excuse)?.min(self.of(instance, conclusion)?))
            }
            Formula::For(..) => Some(self.of_instances(instance, formula).unwrap_or(self.empty)),
            Formula::Exists(..) => {
                Some(self.of_instances(instance, formula).unwrap_or(f64::INFINITY))
            }
        }
    }

    /// Likewise, but `None` too for a quantifier that has no instance, which an outer one skips.
    fn of_instances(&self, instance: &Instance<f64>, formula: &Formula) -> Option<f64> {
        let (Formula::For(variable, body) | Formula::Exists(variable, body)) = formula else {
            return self.of(instance, formula);
        };
        let distances = instance.each(variable).filter_map(|each| self.of_instances(&each, body));
        match formula {
            Formula::For(..) => distances.reduce(|sum, distance| sum + distance),
            _ => distances.reduce(f64::min),
        }
    }

    /// By how much a comparison falls short of being true.
    fn between(&self, left: f64, relation: Relation, right: f64) -> f64 {
        let scale = 1.0 + left.abs() + right.abs();
        let (shortfall, is_strict) = match relation {
            Relation::AtLeast | Relation::Above => (right - left, relation == Relation::Above),
            Relation::AtMost | Relation::Below => (left - right, relation == Relation::Below),
            Relation::Equal => ((left - right).abs(), false),
            Relation::Unequal => (-(left - right).abs(), true),
        };
        if !scale.is_finite() {
            f64::INFINITY
        } else if is_strict && shortfall.abs() <= CLEAR * scale {
            self.tie
        } else if shortfall <= NOISE * scale {
            0.0
        } else {
            shortfall
        }
    }
}

/// One for each period up to `last`. Of a period that the formula does not name, any one will do.
fn suppositions(is_named: bool, last: usize, distance: impl Fn(usize) -> f64) -> Vec<Supposition> {
    if !is_named {
        return vec![Supposition { period: 0, distance: 0.0 }];
    }
    (1..=last)
        .map(|period| Supposition { period: period as i64, distance: distance(period) })
        .collect()
}

/// Every cycle has a move to an earlier state, so without those there is no recovery.
fn chances_of_going_back(table: &QuantityTable<f64>) -> f64 {
    let rows = table.numbers.rows.chunks(table.sizes.states + table.sizes.events);
    rows.enumerate().flat_map(|(state, row)| &row[..state]).sum()
}
