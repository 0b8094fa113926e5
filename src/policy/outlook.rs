//! Where a facility is likely to be, at each gap after each result, in floats.
//!
//! It holds no costs, so facilities that differ only in those can share one.

use itertools::{Itertools, izip};
use nalgebra::{DMatrix, RowDVector};

use crate::Model;
use crate::diagnostics::interrupt;
use crate::model::{Gap, GapLimits};
use crate::scalar::to_float;

/// A mass below this changes no sum of floats, so later gaps are as good as the last one.
const NEGLIGIBLE: f64 = 1e-17;
/// The most floats in the tables of all the results together.
const MAX_ENTRIES: usize = 1 << 23;
/// `never` is reckoned as so many periods. Squaring stops as soon as nothing is left.
const AS_GOOD_AS_NEVER: u64 = 1 << 50;

pub(crate) struct Outlook {
    pub limits: GapLimits,
    /// Q.
    pub moves: DMatrix<f64>,
    /// By result.
    pub tables: Vec<Table>,
}

/// The cycles after one result: for each gap from 0 up to some length, and for the last that is allowed.
pub(crate) struct Table {
    states: usize,
    /// A [`Reach`] for each gap, one after another.
    rows: Vec<f64>,
    last: Vec<f64>,
}

/// One cycle.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    /// The periods that are expected in each state.
    pub time_in: &'a [f64],
    /// The chance that the visit is made, and finds each state.
    pub found: &'a [f64],
}

impl Outlook {
    pub fn of(model: &Model) -> Self {
        let limits = model.gap_limits();
        let states = model.states().len();
        let moves =
            DMatrix::from_fn(states, states, |from, to| to_float(&model.transitions()[from][to]));
        let affordable = MAX_ENTRIES / (2 * states * (states + 1));
        let length = limits.longest().min(affordable);
        let leap = Leap::over(&moves, limits.max.map_or(AS_GOOD_AS_NEVER, |gap| gap as u64));
        let after = model.after();
        let beginnings = after.iter().map(Vec::as_slice).chain([model.start()]);
        let tables = beginnings.map(|row| {
            let beginning = RowDVector::from_iterator(states, row.iter().map(to_float));
            Table::new(&moves, &leap, beginning, length)
        });
        Self { limits, tables: tables.collect(), moves }
    }

    /// The gaps in the longest table.
    pub fn periods(&self) -> usize {
        self.tables.iter().map(|table| table.cycles().len()).max().unwrap_or(0)
    }

    /// The floats in all the tables.
    pub fn entries(&self) -> usize {
        self.tables.iter().map(|table| table.rows.len()).sum()
    }

    /// The longest gap that is allowed, which may be `never`.
    pub fn last_gap(&self) -> Gap {
        self.limits.max.map_or(Gap::Never, Gap::Periods)
    }
}

impl Table {
    fn new(moves: &DMatrix<f64>, leap: &Leap, mut mass: RowDVector<f64>, length: usize) -> Self {
        let states = mass.len();
        let last = [&mass * &leap.sum, &mass * &leap.power];
        let last = last.iter().flatten().copied().collect_vec();
        let mut time_in = RowDVector::zeros(states);
        let mut next = mass.clone();
        let mut rows = Vec::new();
        for _ in 0..=length {
            interrupt::poll();
            rows.extend(time_in.iter().chain(&mass));
            if mass.sum() < NEGLIGIBLE {
                break;
            }
            time_in += &mass;
            mass.mul_to(moves, &mut next);
            std::mem::swap(&mut mass, &mut next);
        }
        Self { states, rows, last }
    }

    /// The cycles of gaps 0, 1, 2 and so on, as far as the table goes.
    pub fn cycles(&self) -> impl ExactSizeIterator<Item = Reach<'_>> + DoubleEndedIterator {
        self.rows.chunks_exact(2 * self.states).map(Reach::of)
    }

    /// Whether a gap is in the table, or so late that it is as good as the last.
    pub fn covers(&self, gap: usize) -> bool {
        let has_ended = |cycle: Reach| cycle.found.iter().sum::<f64>() < NEGLIGIBLE;
        gap < self.cycles().len() || self.cycles().next_back().is_some_and(has_ended)
    }

    /// A gap that is past the table is taken for the last.
    pub fn cycle(&self, gap: Gap) -> Reach<'_> {
        let width = 2 * self.states;
        let row = match gap {
            Gap::Periods(periods) => self.rows.get(periods * width..(periods + 1) * width),
            Gap::Never => None,
        };
        Reach::of(row.unwrap_or(&self.last))
    }
}

impl<'a> Reach<'a> {
    fn of(row: &'a [f64]) -> Self {
        let (time_in, found) = row.split_at(row.len() / 2);
        Self { time_in, found }
    }

    /// Its expected total, given what each period adds in each state, and what a visit that finds it does.
    pub fn total(self, each_period: &[f64], on_finding: &[f64]) -> f64 {
        let terms = izip!(self.time_in, each_period, self.found, on_finding);
        terms.map(|(time, rate, chance, lump)| time * rate + chance * lump).sum()
    }
}

/// Q^k, and I + Q + … + Q^(k−1).
struct Leap {
    power: DMatrix<f64>,
    sum: DMatrix<f64>,
}

impl Leap {
    /// By squaring, from the highest bit of the number of periods down.
    fn over(moves: &DMatrix<f64>, periods: u64) -> Self {
        let states = moves.nrows();
        let mut power = DMatrix::identity(states, states);
        let mut sum = DMatrix::zeros(states, states);
        for bit in (0..u64::BITS - periods.leading_zeros()).rev() {
            interrupt::poll();
            if power.sum() < NEGLIGIBLE {
                power.fill(0.0);
                break;
            }
            sum += &power * &sum;
            power = &power * &power;
            if (periods >> bit) & 1 == 1 {
                sum += &power;
                power *= moves;
            }
        }
        Self { power, sum }
    }
}
