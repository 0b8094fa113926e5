//! The operator T: in each state, the greatest expected worth after one move within the intervals.
//!
//! Numbers are whole multiples of 10^−places, and are rounded up, so every result is an upper
//! bound. T does not enlarge an error, so each use adds at most one unit to it.

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;
use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::model::{Model, RowRanges};
use crate::scalar::long::{from_dashu, to_dashu};
use crate::scalar::{Cleared, words};

/// A number for each state, or for each event.
pub(super) type Vector = Vec<IBig>;

/// What one term of a sum costs beyond its multiplication, in operations on words.
const TERM: u64 = 40;

pub(super) struct WorstMove {
    pub places: usize,
    /// 10^places, which stands for 1.
    pub one: IBig,
    /// The states that the facility can be in. The others have no row, and are worth 0.
    pub states: Vec<usize>,
    /// The work of one use of T.
    pub cost: u64,
    rows: Vec<Option<IntervalRow>>,
    start: Vector,
    start_denominator: IBig,
}

/// A state's chances, as numerators.
struct IntervalRow {
    /// For each target that can have a chance: its least, and how much more it may have.
    ranges: Vec<Option<(IBig, IBig)>>,
    /// What the least chances leave.
    slack: IBig,
    denominator: IBig,
}

impl WorstMove {
    pub fn new(model: &Model, places: usize) -> Self {
        let states = model.possible_states();
        let one = BigInt::from(10).pow(places as u32);
        let mut rows = model.states().iter().map(|_| None).collect_vec();
        let mut cost = 0;
        for &state in &states {
            let ranges = model.row_ranges(state);
            let row = IntervalRow::new(&ranges);
            let terms = row.ranges.iter().flatten().count() as u64 + 3;
            cost += terms * (TERM + 2 * words(&one) * words(&ranges.denominator));
            cost += row.ranges.len() as u64;
            rows[state] = Some(row);
        }
        let start = Cleared::new(model.start());
        Self {
            places,
            one: to_dashu(&one),
            states,
            cost,
            rows,
            start: start.numerators.iter().map(to_dashu).collect(),
            start_denominator: to_dashu(&start.denominator),
        }
    }

    pub fn round_up(&self, number: &BigRational) -> IBig {
        divide_up(to_dashu(number.numer()) * &self.one, &to_dashu(number.denom()))
    }

    /// The number as a decimal of fewer places, rounded up.
    pub fn shortened(&self, number: &IBig, places: usize) -> BigRational {
        let scale = IBig::from(10).pow(places);
        BigRational::new(from_dashu(divide_up(number * &scale, &self.one)), from_dashu(scale))
    }

    /// `reward` + T `worth`, where the events are worth `ends`.
    pub fn after_move(&self, reward: &IBig, worth: &[IBig], ends: &[IBig]) -> Vector {
        let targets = best_first(worth, ends);
        let expected = |row: &IntervalRow| {
            let terms = row.filled(&targets).map(|(chance, _, worth)| chance * worth);
            reward + divide_up(terms.sum(), &row.denominator)
        };
        self.rows.iter().map(|row| row.as_ref().map_or(IBig::ZERO, expected)).collect()
    }

    /// Where a mass goes under the rows that [`after_move`](Self::after_move) chooses.
    pub fn moved(&self, mass: &[IBig], worth: &[IBig], ends: &[IBig]) -> Vector {
        let targets = best_first(worth, ends);
        let mut next = vec![IBig::ZERO; targets.len()];
        for (here, row) in mass.iter().zip(&self.rows) {
            let Some(row) = row else { continue };
            for (chance, to, _) in row.filled(&targets) {
                next[to] += chance * here / &row.denominator;
            }
        }
        next.truncate(mass.len());
        next
    }

    /// b·`worth`.
    pub fn at_start(&self, worth: &[IBig]) -> IBig {
        divide_up(dot(&self.start, worth), &self.start_denominator)
    }

    /// b.
    pub fn first_mass(&self) -> Vector {
        self.start.iter().map(|chance| chance * &self.one / &self.start_denominator).collect()
    }

    /// The greatest entry in a possible state, or 0 if that is greater.
    pub fn highest(&self, vector: &[IBig]) -> IBig {
        self.states.iter().map(|&state| &vector[state]).fold(&IBig::ZERO, Ord::max).clone()
    }
}

impl IntervalRow {
    fn new(ranges: &RowRanges) -> Self {
        let range = |(low, high): (&BigInt, &BigInt)| {
            (*high != BigInt::ZERO).then(|| (to_dashu(low), to_dashu(&(high - low))))
        };
        Self {
            ranges: ranges.low.iter().zip(&ranges.high).map(range).collect(),
            slack: to_dashu(&ranges.slack()),
            denominator: to_dashu(&ranges.denominator),
        }
    }

    /// Each target with its chance, when the slack goes to the first that have room for it.
    fn filled<'a>(
        &'a self,
        targets: &'a [(usize, &'a IBig)],
    ) -> impl Iterator<Item = (IBig, usize, &'a IBig)> {
        let mut slack = self.slack.clone();
        targets.iter().filter_map(move |&(to, worth)| {
            let (low, room) = self.ranges[to].as_ref()?;
            let extra = room.min(&slack).clone();
            slack -= &extra;
            Some((low + extra, to, worth))
        })
    }
}

/// The states and then the events, numbered, in falling order of worth.
fn best_first<'a>(states: &'a [IBig], events: &'a [IBig]) -> Vec<(usize, &'a IBig)> {
    let mut targets = states.iter().chain(events).enumerate().collect_vec();
    targets.sort_by(|(_, one), (_, other)| other.cmp(one));
    targets
}

fn divide_up(above: IBig, below: &IBig) -> IBig {
    -(-above).div_euclid(below)
}

pub(super) fn dot(left: &[IBig], right: &[IBig]) -> IBig {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
