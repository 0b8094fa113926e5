//! The search for the best period, and for the period of the one-step rule.
//!
//! It walks period by period, remembers the best so far, and stops when a [tail rule](super::tail)
//! speaks for every later period. All of that needs only signs, so the walk is rounded.

use std::cell::OnceCell;

use num_bigint::Sign;

use super::bounds::{Bounds, PRECISIONS};
use super::long_run::{LongRun, earns_for_ever};
use super::question::{Findings, Optimum, Question};
use super::rounded::RoundedWalk;
use super::tail::{Conclusion, Tail, TailProof, TailRule};
use super::work::{Effort, Work};
use crate::Period;

/// A horizon within so many periods is quicker to reach than V(∞) is to find.
const NEAR_HORIZON: usize = 256;
/// Each state beyond so many puts off finding V(∞) by two periods.
const FEW_STATES: usize = 16;
/// The tail rules are tried 2 to this power times, each time that the periods examined double.
const CHECKPOINT_BITS: u32 = 5;

/// One attempt at a question, at one precision.
struct Search<'a> {
    question: Question<'a>,
    walk: RoundedWalk<'a>,
    /// The states that the start leads to.
    reachable: Vec<usize>,
    /// V(t + 1) − V(t), on the walk's scale, where t is the walk's period.
    gain: Bounds,
    /// Each period so far that beat all before it.
    bests: Vec<usize>,
    /// V(best) − V(t), on the walk's scale.
    lag: Bounds,
    one_step: OneStep,
    /// There is none until the states ahead of the walk have stopped changing.
    tail: Option<Tail>,
    /// It is exact, so one attempt finds it for all. `None` is past the work limit.
    long_run: &'a OnceCell<Option<LongRun>>,
    effort: Effort,
}

/// What the one-step rule has done so far. It stops at the first gain that is at most 0.
#[derive(Clone, Copy, PartialEq)]
enum OneStep {
    Waiting,
    StoppedIn(usize),
    /// Rounding hid the sign of a gain.
    InDoubt,
}

/// Searches at the lowest precision, and again at the next for whatever rounding left in doubt.
/// The attempts share one budget.
pub(super) fn answer(question: Question) -> Findings {
    answer_within(question, &mut Work::full())
}

/// The same, out of a budget that other work shares.
pub(super) fn answer_within(mut question: Question, work: &mut Work) -> Findings {
    let first = question.first_period;
    let mut found = Findings { optimum: None, one_step: None, examined: first, bests: vec![first] };
    let long_run = OnceCell::new();
    for precision in PRECISIONS {
        let Some(mut search) = Search::begin(question, precision, &long_run, work.clone()) else {
            break;
        };
        if question.wants_optimum {
            found.optimum = search.find_optimum();
            question.wants_optimum = found.optimum.is_none();
            // Longer numbers cost more, so an attempt that fails may not get as far as the last.
            if found.optimum.is_some() || search.walk.period > found.examined {
                found.examined = search.walk.period;
                found.bests = std::mem::take(&mut search.bests);
            }
        }
        if question.wants_one_step {
            found.one_step = search.find_one_step_period();
            question.wants_one_step = found.one_step.is_none();
        }
        let is_open = question.wants_optimum || question.wants_one_step;
        let is_in_doubt = search.effort.is_in_doubt();
        *work = search.effort.work;
        if !is_open || !is_in_doubt {
            break;
        }
    }
    found
}

impl<'a> Search<'a> {
    /// A search in the first period that may be chosen, unless reaching it is past the work limit.
    fn begin(
        question: Question<'a>,
        precision: u64,
        long_run: &'a OnceCell<Option<LongRun>>,
        work: Work,
    ) -> Option<Self> {
        let mut walk = RoundedWalk::new(question.chain, question.start, precision);
        let mut effort = Effort::new(work);
        let reachable = walk.states_ahead();
        if !walk.skip_to(question.first_period, &mut effort.work) {
            return None;
        }
        let mut search = Self {
            question,
            walk,
            reachable,
            gain: Bounds::default(),
            bests: vec![question.first_period],
            lag: Bounds::default(),
            one_step: OneStep::Waiting,
            tail: None,
            long_run,
            effort,
        };
        search.update_gain();
        Some(search)
    }

    /// `None` if a limit comes first, or rounding hides which of two periods is better.
    fn find_optimum(&mut self) -> Option<Optimum> {
        // That V only rises from some period on. It settles nothing until V passes the best so far.
        let mut rising = None;
        while !self.is_at_horizon() {
            if let Some(optimum) = self.try_tail_rules() {
                return Some(optimum);
            }
            if let Some(horizon) = self.question.horizon {
                rising = rising.or_else(|| self.prove_rising());
                let is_best_so_far = self.best() == self.walk.period;
                if is_best_so_far && let Some(proof) = rising {
                    return Some(Optimum { period: Period::At(horizon), proof });
                }
            }
            self.advance_and_compare()?;
        }
        let proof = rising.unwrap_or_else(|| self.proof_by(TailRule::Horizon));
        Some(Optimum { period: Period::At(self.best()), proof })
    }

    /// Goes on from wherever the search for the optimum ended.
    fn find_one_step_period(&mut self) -> Option<Period> {
        loop {
            match self.one_step {
                OneStep::StoppedIn(period) => return Some(Period::At(period)),
                OneStep::InDoubt => return None,
                OneStep::Waiting => {}
            }
            if self.is_at_horizon() || self.prove_rising().is_some() {
                return Some(self.question.horizon.map_or(Period::Never, Period::At));
            }
            self.advance()?;
        }
    }

    /// The optimum, if this is a checkpoint and some rule covers every later period.
    fn try_tail_rules(&mut self) -> Option<Optimum> {
        let tail = self.tail.as_ref().filter(|_| self.is_checkpoint())?;
        let (period, rule) = match tail.conclude(&self.walk, &self.lag, &mut self.effort)? {
            Conclusion::BestStands(rule) => (Period::At(self.best()), rule),
            Conclusion::Never(rule) if self.question.horizon.is_none() => (Period::Never, rule),
            // V tends to a limit above the best so far, but the horizon may come too soon.
            Conclusion::Never(_) => return None,
        };
        Some(Optimum { period, proof: self.proof_by(rule) })
    }

    /// That V rises in every period from this one on, if this is a checkpoint and it can be shown.
    fn prove_rising(&mut self) -> Option<TailProof> {
        let tail = self.tail.as_ref().filter(|_| self.is_checkpoint())?;
        let signs = tail.keeps_rising(&self.walk, &mut self.effort)?;
        Some(self.proof_by(TailRule::Rising(signs)))
    }

    fn proof_by(&self, rule: TailRule) -> TailProof {
        TailProof { cutoff: self.walk.period, rule }
    }

    /// Moves on one period and compares it with the best, unless that is past a limit or in doubt.
    fn advance_and_compare(&mut self) -> Option<()> {
        let next_lag = self.lag.minus(&self.gain);
        let is_better = self.effort.known(next_lag.has(Sign::Minus))?;
        let dropped_bits = self.advance()?;
        if is_better {
            self.bests.push(self.walk.period);
        }
        // A new best has no lag. Any other lag must follow the walk to its new scale.
        self.lag = next_lag.at_least_zero().times(&self.walk.chain.scale).dropping(dropped_bits);
        Some(())
    }

    /// Moves on one period, unless that is past a limit, and says how many bits the walk dropped.
    fn advance(&mut self) -> Option<u64> {
        let may_go_on = self.walk.period < self.question.last_examined
            && !self.effort.has_doubted_long()
            && self.effort.work.spend(self.walk.step_cost());
        if !may_go_on {
            return None;
        }
        let dropped_bits = self.walk.advance();
        self.update_gain();
        self.update_tail();
        Some(dropped_bits)
    }

    fn update_gain(&mut self) {
        self.gain = self.walk.mass.dot(&self.walk.chain.gain);
        if self.question.wants_one_step && self.one_step == OneStep::Waiting {
            self.one_step = match self.effort.known(self.gain.has(Sign::Plus)) {
                Some(true) => OneStep::Waiting,
                Some(false) => OneStep::StoppedIn(self.walk.period),
                None => OneStep::InDoubt,
            };
        }
    }

    fn update_tail(&mut self) {
        if let Some(tail) = &mut self.tail {
            tail.advance(&self.walk, &mut self.effort);
        } else if self.walk.period > self.reachable.len() {
            // A path this long has been round a cycle, so the states ahead no longer change.
            self.tail = Some(Tail::new(&self.walk, &mut self.effort));
        }
        if self.is_time_for_limit()
            && let Some(tail) = &mut self.tail
            && !tail.keeps_falling(&self.walk, &mut self.effort)
        {
            let Question { chain, start, .. } = self.question;
            let find = || LongRun::find(chain, start, &self.reachable, &mut self.effort.work);
            if let Some(long_run) = self.long_run.get_or_init(find) {
                tail.add_limit(&self.walk, long_run, &mut self.effort);
            }
        }
    }

    /// Whether to find V(∞) in this period. With many states that costs as much as many periods, so
    /// those get their chance first.
    fn is_time_for_limit(&self) -> bool {
        let Question { chain, first_period, horizon, wants_optimum, .. } = self.question;
        let states = self.reachable.len();
        let first_with_a_tail = first_period.max(states) + 1;
        let delay = 2 * states.saturating_sub(FEW_STATES);
        wants_optimum
            && self.walk.period == first_with_a_tail + delay
            && horizon.is_none_or(|last| last > self.walk.period + NEAR_HORIZON)
            && !earns_for_ever(chain, &self.reachable)
    }

    /// The first of the best periods so far.
    fn best(&self) -> usize {
        self.bests.last().copied().unwrap_or(self.question.first_period)
    }

    fn is_at_horizon(&self) -> bool {
        self.question.horizon == Some(self.walk.period)
    }

    /// Trying the rules can cost more than a step, so it is done less often as periods pass.
    fn is_checkpoint(&self) -> bool {
        let examined = self.walk.period + 1 - self.question.first_period;
        let spacing = 1 << examined.ilog2().saturating_sub(CHECKPOINT_BITS);
        examined.is_multiple_of(spacing)
    }
}
