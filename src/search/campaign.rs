//! Testing numbered cases in parallel, up to the first that is a counterexample.
//!
//! Each case has its own random numbers, and results are counted in the order of the cases. So the
//! number of threads changes nothing. What a case is, and how it is made, is up to the caller.

use std::ops::Range;

use rayon::prelude::*;

use super::random::{self, Random};
use crate::TooMuchWork;
use crate::diagnostics::interrupt;

/// The bounds on how many cases run in parallel between looks at the results.
const SMALLEST_BATCH: usize = 16;
const LARGEST_BATCH: usize = 4096;
/// The rest of a batch is wasted once a counterexample turns up. So within those bounds, a batch
/// has one case for every so many that are done.
const DONE_PER_BATCHED: usize = 16;

/// What exact arithmetic says about a case.
pub(crate) enum Trial<Case> {
    /// Its hypotheses are not as asked, or it meets the premise nowhere. It is no evidence.
    Ineligible,
    Survived,
    Broken(Box<Case>),
    /// It is past the work limit, which ends the search.
    Abandoned(TooMuchWork),
}

/// How many cases to test, and from which seed.
pub(crate) struct Campaign {
    pub cases: usize,
    pub seed: u64,
}

/// How a campaign ended.
pub(crate) struct CampaignResult<Case> {
    /// How many cases were tested, up to and including a broken one.
    pub cases: usize,
    pub eligible: usize,
    pub broken: Option<Case>,
}

impl<Case> Trial<Case> {
    pub fn is_eligible(&self) -> bool {
        matches!(self, Self::Survived | Self::Broken(_))
    }

    pub fn is_broken(&self) -> bool {
        matches!(self, Self::Broken(_))
    }
}

impl Campaign {
    /// `test` makes and judges the case of a given number. Any details that it gives with the trial
    /// go to `record`, in order, for the cases that count. `progress` hears how many are done.
    pub fn run<Case: Send, Details: Send>(
        &self,
        test: impl Fn(usize, &mut Random) -> (Trial<Case>, Details) + Sync,
        mut record: impl FnMut(&Trial<Case>, Details),
        progress: impl Fn(usize),
    ) -> Result<CampaignResult<Case>, TooMuchWork> {
        let mut result = CampaignResult { cases: 0, eligible: 0, broken: None };
        while result.cases < self.cases {
            let trials: Vec<_> = self
                .batch_after(result.cases)
                .into_par_iter()
                .map(|number| test(number, &mut random::for_case(self.seed, number)))
                .collect();
            for (trial, details) in trials {
                record(&trial, details);
                result.cases += 1;
                result.eligible += usize::from(trial.is_eligible());
                match trial {
                    Trial::Ineligible | Trial::Survived => {}
                    Trial::Broken(case) => {
                        return Ok(CampaignResult { broken: Some(*case), ..result });
                    }
                    Trial::Abandoned(error) => return Err(error),
                }
            }
            interrupt::poll();
            progress(result.cases);
        }
        Ok(result)
    }

    fn batch_after(&self, done: usize) -> Range<usize> {
        let size = (done / DONE_PER_BATCHED).clamp(SMALLEST_BATCH, LARGEST_BATCH);
        done..self.cases.min(done.saturating_add(size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Odd cases survive and even ones are ineligible, except for those that are listed.
    fn run(
        broken: &[usize],
        abandoned: usize,
    ) -> (Result<CampaignResult<usize>, TooMuchWork>, Vec<usize>) {
        let test = |number: usize, _: &mut Random| {
            let trial = match number {
                _ if broken.contains(&number) => Trial::Broken(Box::new(number)),
                _ if number == abandoned => Trial::Abandoned(TooMuchWork::new(String::new())),
                _ if number % 2 == 1 => Trial::Survived,
                _ => Trial::Ineligible,
            };
            (trial, number)
        };
        let mut recorded = Vec::new();
        let campaign = Campaign { cases: 100, seed: 0 };
        let result = campaign.run(test, |_, number| recorded.push(number), |_| {});
        (result, recorded)
    }

    #[test]
    fn nothing_after_the_first_broken_case_counts_even_in_its_batch() {
        let (result, recorded) = run(&[20, 22], 21);
        let result = result.unwrap();
        assert_eq!((result.cases, result.eligible, result.broken), (21, 11, Some(20)));
        assert_eq!(recorded, Vec::from_iter(0..=20));
    }

    #[test]
    fn an_abandoned_case_ends_the_campaign_before_a_later_broken_one() {
        assert!(run(&[22], 21).0.is_err());
    }
}
