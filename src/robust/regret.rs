//! The regret of one period: the most by which any rival can lead it.
//!
//! Carrying every rival's lead back to period 1 would be quadratic. A run of rivals is carried back
//! as one instead, by their greatest lead in each state. That overstates it, so the run with the
//! highest bound is halved, until it is a single rival.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::{Itertools, izip};
use num_rational::BigRational;

use super::rivals::Rivals;
use crate::engine::Work;

/// A regret is given to this many places, and two that differ by less count as equal.
const PLACES: usize = 10;
/// What it costs to take the greater of two leads in one state, in operations on words.
const COMPARISON: u64 = 50;

#[derive(Clone, Debug)]
pub(super) struct Regret {
    pub period: usize,
    pub bound: IBig,
    /// The rival that attains the bound.
    pub rival: usize,
    /// The first rival of each run that proves it.
    pub runs: Vec<usize>,
}

/// Rivals in a row. The first two fields order a heap: of equal bounds, the shortest run is taken,
/// so that a plateau of rivals is not split all along its length.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    rough_bound: IBig,
    length: Reverse<usize>,
    first: usize,
    bound: IBig,
}

impl Rivals {
    /// `None` is past the work limit.
    pub fn regret(&self, period: usize, work: &mut Work) -> Option<Regret> {
        let last = self.last_rival(period);
        let parts = if period > last {
            vec![(1, last)]
        } else {
            vec![(1, period - 1), (period, period), (period + 1, last)]
        };
        let mut runs = BinaryHeap::new();
        for (first, last) in parts.into_iter().filter(|(first, last)| first <= last) {
            runs.push(self.run(period, first, last, work)?);
        }
        while let Run { first, length: Reverse(length @ 2..), .. } = *runs.peek()? {
            runs.pop();
            let middle = first + length / 2;
            runs.push(self.run(period, first, middle - 1, work)?);
            runs.push(self.run(period, middle, first + length - 1, work)?);
        }
        Some(Regret {
            period,
            bound: runs.iter().map(|run| &run.bound).fold(&IBig::ZERO, Ord::max).clone(),
            rival: runs.peek()?.first,
            runs: runs.iter().map(|run| run.first).sorted().collect(),
        })
    }

    /// The bound as a short decimal, rounded up.
    pub fn stated(&self, regret: &Regret) -> BigRational {
        self.worst.shortened(&regret.bound, PLACES)
    }

    /// The greatest difference that does not count.
    pub fn tolerance(&self) -> IBig {
        IBig::from(10).pow(self.worst.places - PLACES)
    }

    fn run(&self, period: usize, first: usize, last: usize, work: &mut Work) -> Option<Run> {
        let length = last - first + 1;
        let mut lead = self.lead(period, last);
        let comparing = COMPARISON * (length * lead.len()) as u64;
        if !work.spend(last.min(period) as u64 * self.worst.cost + comparing) {
            return None;
        }
        for rival in (first..last).rev() {
            if rival < period {
                lead = self.carried_back(&lead);
            }
            lead = izip!(lead, self.lead(period, rival)).map(|(a, b)| a.max(b)).collect();
        }
        for _ in 1..first.min(period) {
            lead = self.carried_back(&lead);
        }
        let bound = self.worst.at_start(&lead);
        // Bounds that differ by less than the tolerance mostly come out equal, as on a plateau.
        let rough_bound = &bound >> (self.tolerance().bit_len() - 1);
        Some(Run { rough_bound, length: Reverse(length), first, bound })
    }
}
