//! Judging a claim on one model, over as many of its periods as can be afforded.

use std::ops::RangeInclusive;

use super::instance::Instance;
use super::model_numbers::ModelNumbers;
use super::number::{Exact, Meter};
use super::quantity::Reads;
use super::slots::{ONE_STEP_PERIOD, OPTIMAL_PERIOD};
use super::survey::WORK_PER_STEP;
use super::table::QuantityTable;
use super::truth::Truth;
use super::{Claim, FailedAssumption, Finding, Verdict, Witness};
use crate::audit::Scope;
use crate::model::MAX_PERIOD;
use crate::{Model, Period, solve};

/// The horizon that a model without one is given: more than the least only for a claim that
/// speaks of late periods.
const GIVEN_HORIZONS: RangeInclusive<usize> = 120..=MAX_PERIOD;
/// Some ten seconds.
const WORK: u64 = 10_000_000_000;

/// How the periods that were examined stand to those of the model.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Whole,
    /// The model has no horizon, and was given one.
    Given,
    /// Likewise, but the claim names an optimal or a one-step period that no horizon contains.
    Endless,
    /// The work limit came first.
    CutShort,
}

impl Claim {
    /// Judges the claim on one model, exactly, up to its horizon. A model without one is given
    /// 120, or twice the latest period that the claim mentions.
    ///
    /// Where that is past the work limit, the finding has a shorter scope or is undecided.
    pub fn audit(&self, model: &Model) -> Finding {
        let (horizon, reach) = self.horizon_for(model);
        let numbers = ModelNumbers::of_model(model);
        let meter = Meter::new(WORK);
        let mut finding = Finding::undecided(Scope::Through(0), String::new());
        // The work is hard to foresee, so the horizon doubles for as long as it can be afforded.
        for halvings in (0..=horizon.ilog2()).rev() {
            match self.judge(model, &numbers, horizon >> halvings, &meter) {
                Some(further) => finding = further,
                None => return self.qualify(finding, Reach::CutShort),
            }
        }
        if reach == Reach::Given
            && self.survey.counts_to_the_horizon()
            && let Some(failure) = finding.failure()
            && !is_repeated(failure, self.judge(model, &numbers, horizon + 1, &meter))
        {
            let reason = "It fails at one horizon, by numbers that change with the horizon. \
                          Give the model one.";
            return Finding::undecided(finding.scope, reason.to_owned());
        }
        let ends_by_itself = model.horizon().is_none() && reach == Reach::Whole;
        if ends_by_itself || !self.survey.reads.has(Reads::PERIODS) {
            finding.scope = Scope::All;
        }
        self.qualify(finding, reach)
    }

    fn horizon_for(&self, model: &Model) -> (usize, Reach) {
        if !self.survey.reads.has(Reads::PERIODS) {
            return (1, Reach::Whole);
        }
        let last = model.last_belief(model.horizon().unwrap_or(usize::MAX));
        // Even without a horizon, beliefs end if an event becomes certain.
        if model.horizon().is_some() || last < usize::MAX {
            return (last, Reach::Whole);
        }
        let mentioned = (2.0 * self.survey.largest_count) as usize;
        let mut horizon = mentioned.clamp(*GIVEN_HORIZONS.start(), *GIVEN_HORIZONS.end());
        if !self.survey.names_a_best_period() {
            return (horizon, Reach::Given);
        }
        let solution = solve(model);
        let best_periods =
            [(OPTIMAL_PERIOD, solution.period), (ONE_STEP_PERIOD, solution.one_step_period)];
        for (slot, period) in best_periods {
            if self.survey.names[slot] {
                let Period::At(period) = period else { return (1, Reach::Endless) };
                horizon = horizon.max(period + 1);
            }
        }
        (horizon, Reach::Given)
    }

    /// The finding if `horizon` were the model's, or `None` if the meter runs out.
    fn judge(
        &self,
        model: &Model,
        numbers: &ModelNumbers<Exact>,
        horizon: usize,
        meter: &Meter,
    ) -> Option<Finding> {
        let table = QuantityTable::new(numbers, horizon, meter);
        // Each formula is evaluated twice: as it is, and without skipping.
        let visits = 2.0 * WORK_PER_STEP * self.steps(table.sizes);
        if !meter.spend(visits as u64) {
            return None;
        }
        let instance = Instance::new(&table, &self.survey);
        let truths: Vec<_> = self.formulas().map(|formula| instance.truth(formula)).collect();
        let mut formulas = self.formulas().zip(&truths);
        let rests_on_skipping =
            formulas.any(|(formula, &truth)| instance.rests_on_skipping(formula, truth));
        let unmet = self.assumptions.iter().zip(&truths).filter(|(_, truth)| !truth.is_true());
        let failed_hypotheses: Vec<_> = unmet
            .map(|(assumed, _)| FailedAssumption {
                name: assumed.name.clone(),
                witness: Witness::find(&instance, &assumed.formula, model),
            })
            .collect();
        let truth = truths[self.assumptions.len()];
        let conclusion_holds = truth.is_defined().then_some(truth.is_true());
        let witness = match conclusion_holds {
            Some(false) => Witness::find(&instance, &self.conclusion, model),
            _ => None,
        };
        let verdict = match conclusion_holds {
            _ if !failed_hypotheses.is_empty() => Verdict::Inapplicable,
            Some(true) => Verdict::Holds,
            Some(false) => Verdict::Refuted,
            None => Verdict::Vacuous,
        };
        let scope = Scope::Through(table.sizes.periods);
        let premise_is_never_met = truth == Truth::Excused;
        let finding = Finding {
            verdict,
            scope,
            failed_hypotheses,
            witness,
            conclusion_holds,
            premise_is_never_met,
            rests_on_skipping,
            reason: None,
        };
        (!meter.has_run_out()).then_some(finding)
    }

    /// Says why not every period was examined, and withdraws a verdict that the rest could undo.
    fn qualify(&self, finding: Finding, reach: Reach) -> Finding {
        let scope = finding.scope;
        let (reason, is_withdrawn) = match (reach, scope) {
            (Reach::Whole, _) | (_, Scope::All) => return finding,
            (Reach::Given, Scope::Through(last)) => {
                (format!("The model has no horizon, so {last} was taken as one."), false)
            }
            (Reach::Endless, _) => {
                let reason = "It names an optimal or a one-step period, and that is `never` or undecided. \
                              Give the model a horizon.";
                (reason.to_owned(), true)
            }
            (Reach::CutShort, Scope::Through(last)) if last <= 1 => (
                "It is past the work limit. Use fewer variables, or a smaller model.".to_owned(),
                true,
            ),
            (Reach::CutShort, Scope::Through(last)) => (
                format!("The work limit allowed a horizon of only {last}."),
                self.survey.depends_on_the_horizon() || finding.verdict == Verdict::Vacuous,
            ),
        };
        if is_withdrawn {
            Finding::undecided(scope, reason)
        } else if finding.awaits_a_period() {
            Finding::undecided(
                scope,
                format!("{reason} It asks for a period that may come after that."),
            )
        } else {
            Finding { reason: Some(reason), ..finding }
        }
    }
}

fn lacks_a_period(witness: &Option<Witness>) -> bool {
    witness.as_ref().is_some_and(|witness| witness.lacks_a_period)
}

/// Whether the finding for a later horizon rests on the same failure.
fn is_repeated(failure: &Witness, later: Option<Finding>) -> bool {
    later.is_some_and(|later| later.failure().is_some_and(|again| again.repeats(failure)))
}

impl Finding {
    /// The first of the failures that its verdict rests on.
    fn failure(&self) -> Option<&Witness> {
        self.failed_hypotheses.first().map_or(&self.witness, |failed| &failed.witness).as_ref()
    }

    fn undecided(scope: Scope, reason: String) -> Self {
        Self {
            verdict: Verdict::Undecided,
            scope,
            failed_hypotheses: Vec::new(),
            witness: None,
            conclusion_holds: None,
            premise_is_never_met: false,
            rests_on_skipping: false,
            reason: Some(reason),
        }
    }

    /// Whether its verdict rests only on failures that a later period could undo.
    fn awaits_a_period(&self) -> bool {
        match self.verdict {
            Verdict::Refuted => lacks_a_period(&self.witness),
            Verdict::Inapplicable => {
                self.failed_hypotheses.iter().all(|failed| lacks_a_period(&failed.witness))
            }
            _ => false,
        }
    }
}
