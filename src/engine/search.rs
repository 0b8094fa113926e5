//! The search for the best period, and for the period of the one-step rule. It needs only signs.

use num_bigint::{BigInt, Sign};

use super::bounds::{Bounds, EXACT};
use super::chain::Chain;
use super::rounded::RoundedWalk;
use super::tail::{Conclusion, Proof, Rule, Tail};
use super::work::Effort;
use crate::Period;

/// A search is repeated at the next of these only if rounding left it in doubt.
pub(super) const PRECISIONS: [u64; 3] = [384, 8192, EXACT];
/// A horizon this near is quicker to reach than V(∞) is to find.
const NEAR_HORIZON: usize = 256;
const FEW_STATES: usize = 16;

/// Which is the best period from `now` on, for a facility that had the mass `start` in period 1?
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub chain: &'a Chain<'a>,
    pub start: &'a [BigInt],
    pub now: usize,
    pub horizon: Option<usize>,
    /// The last that may be examined.
    pub last_period: usize,
    /// Whether the optimum is wanted, and whether the one-step period is.
    pub wants_optimum: bool,
    pub wants_one_step: bool,
}

pub(super) struct Findings {
    pub optimum: Option<(Period, Proof)>,
    pub one_step: Option<Period>,
    /// The last period that was examined for the optimum, and the best up to there.
    pub examined: usize,
    pub best: usize,
}

/// A walk that remembers its best period, and tries the tail rules as it goes.
struct Search<'a> {
    question: Question<'a>,
    walk: RoundedWalk<'a>,
    /// The states that the start leads to.
    origin: Vec<usize>,
    /// V(t + 1) − V(t), and V(best) − V(t), on the walk's scale.
    gain: Bounds,
    lag: Bounds,
    best: usize,
    /// The first period whose score is at most 0, or undecided if rounding has hidden that.
    first_stop: Option<Period>,
    tail: Option<Tail>,
    effort: Effort,
}

impl Question<'_> {
    pub fn answer(mut self) -> Findings {
        let mut found =
            Findings { optimum: None, one_step: None, examined: self.now, best: self.now };
        for precision in PRECISIONS {
            let Some(mut search) = Search::new(self, precision) else { break };
            if self.wants_optimum {
                found.optimum = search.optimum();
                if found.optimum.is_some() || search.walk.period > found.examined {
                    (found.examined, found.best) = (search.walk.period, search.best);
                }
            }
            if self.wants_one_step {
                found.one_step = search.one_step_period();
            }
            self.wants_optimum &= found.optimum.is_none();
            self.wants_one_step &= found.one_step.is_none();
            if !(search.effort.is_in_doubt && (self.wants_optimum || self.wants_one_step)) {
                break;
            }
        }
        found
    }
}

impl<'a> Search<'a> {
    fn new(question: Question<'a>, precision: u64) -> Option<Self> {
        let mut walk = RoundedWalk::new(question.chain, question.start, precision);
        let mut effort = Effort::full();
        let origin = walk.states_ahead();
        walk.skip_to(question.now, &mut effort.work).then_some(())?;
        let gain = Bounds::default();
        let lag = Bounds::default();
        let best = question.now;
        let mut search =
            Self { question, walk, origin, gain, lag, best, first_stop: None, tail: None, effort };
        search.look_at_gain();
        Some(search)
    }

    fn optimum(&mut self) -> Option<(Period, Proof)> {
        let horizon = self.question.horizon;
        let mut rising = None;
        loop {
            let cutoff = self.walk.period;
            if horizon == Some(cutoff) {
                return Some((
                    Period::At(self.best),
                    rising.unwrap_or(Proof { cutoff, rule: Rule::Horizon }),
                ));
            }
            if let Some(tail) = self.tail.as_ref().filter(|_| self.is_checkpoint()) {
                match tail.conclude(&self.walk, &self.lag, &mut self.effort) {
                    Some(Conclusion::BestStands(rule)) => {
                        return Some((Period::At(self.best), Proof { cutoff, rule }));
                    }
                    Some(Conclusion::Never(rule)) if horizon.is_none() => {
                        return Some((Period::Never, Proof { cutoff, rule }));
                    }
                    _ => {}
                }
                if horizon.is_some() && rising.is_none() {
                    let kept = tail.keeps_rising(&self.walk, &mut self.effort);
                    rising = kept.map(|kept| Proof { cutoff, rule: Rule::Rising(kept) });
                }
            }
            // Once V has passed every earlier period and only rises, the horizon is the best.
            if let Some(proof) = rising.take_if(|_| self.best == cutoff) {
                return Some((Period::At(horizon?), proof));
            }
            self.follow_best()?;
        }
    }

    fn one_step_period(&mut self) -> Option<Period> {
        let last = self.question.horizon.map_or(Period::Never, Period::At);
        loop {
            if let Some(stop) = self.first_stop {
                return Some(stop).filter(|&stop| stop != Period::Undecided);
            }
            let tail = self.tail.as_ref().filter(|_| self.is_checkpoint());
            if last == Period::At(self.walk.period)
                || tail.and_then(|tail| tail.keeps_rising(&self.walk, &mut self.effort)).is_some()
            {
                return Some(last);
            }
            self.advance()?;
        }
    }

    /// Moves on one period and compares it with the best, unless that is past a limit or in doubt.
    fn follow_best(&mut self) -> Option<()> {
        let lag = self.lag.minus(&self.gain);
        let is_better = self.effort.known(lag.has(Sign::Minus))?;
        let dropped = self.advance()?;
        self.lag = lag.at_least_zero().times(&self.walk.chain.scale).dropping(dropped);
        if is_better {
            self.best = self.walk.period;
        }
        Some(())
    }

    /// Moves on one period, unless that is past a limit, and says how many bits the walk dropped.
    fn advance(&mut self) -> Option<u64> {
        if self.walk.period >= self.question.last_period
            || !self.effort.work.spend(self.walk.step_cost())
        {
            return None;
        }
        let dropped = self.walk.advance();
        self.look_at_gain();
        match &mut self.tail {
            Some(tail) => tail.advance(&self.walk, &mut self.effort),
            None if self.walk.period > self.origin.len() => {
                self.tail = Some(Tail::new(&self.walk, &mut self.effort))
            }
            None => {}
        }
        if self.is_time_for_limit()
            && let Some(tail) = &mut self.tail
        {
            tail.add_limit(&self.walk, &self.origin, &mut self.effort);
        }
        Some(dropped)
    }

    fn look_at_gain(&mut self) {
        self.gain = self.walk.mass.dot(&self.walk.chain.gain);
        if self.question.wants_one_step && self.first_stop.is_none() {
            self.first_stop = match self.effort.known(self.gain.has(Sign::Plus)) {
                Some(true) => None,
                Some(false) => Some(Period::At(self.walk.period)),
                None => Some(Period::Undecided),
            };
        }
    }

    /// With many states V(∞) costs as much as many periods, so those get their chance first.
    fn is_time_for_limit(&self) -> bool {
        let Question { chain, now, horizon, wants_optimum, .. } = self.question;
        let states = self.origin.len();
        wants_optimum
            && self.walk.period == now.max(states) + 1 + 2 * states.saturating_sub(FEW_STATES)
            && horizon.is_none_or(|last| last > self.walk.period + NEAR_HORIZON)
            && !chain.may_never_fail(&self.origin)
    }

    /// Trying the rules can cost more than a step, so it is done less often as periods pass.
    fn is_checkpoint(&self) -> bool {
        let periods = self.walk.period + 1 - self.question.now;
        periods.is_multiple_of(1 << periods.ilog2().saturating_sub(5))
    }
}
