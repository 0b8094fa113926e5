//! What is believed of a facility, so many periods after a result and given no event since.

use itertools::izip;
use nalgebra::RowDVector;

use crate::diagnostics::interrupt;
use crate::policy::Outlook;

/// A belief that moves less than this in a period has settled.
const SETTLED: f64 = 1e-14;

/// For one outlook. A period past the end of a table is taken for its last.
pub(super) struct Beliefs {
    states: usize,
    /// By result, a row for each period: the belief, and then the chance of no event in that period.
    tables: Vec<Vec<f64>>,
}

#[derive(Clone, Copy)]
pub(super) struct Belief<'a> {
    pub chances: &'a [f64],
    /// The chance of no event in this period.
    pub survival: f64,
}

impl Beliefs {
    /// Each table goes until its belief settles, or to `last`.
    pub fn of(outlook: &Outlook, last: usize) -> Self {
        let beginnings = outlook.tables.iter().filter_map(|table| table.cycles().next());
        let tables = beginnings.map(|beginning| table(outlook, beginning.found, last));
        Self { states: outlook.moves.nrows(), tables: tables.collect() }
    }

    #[inline]
    pub fn after(&self, result: usize, elapsed: usize) -> Belief<'_> {
        let table = &self.tables[result];
        let width = self.states + 1;
        let row = &table[(elapsed * width).min(table.len() - width)..][..width];
        Belief { chances: &row[..self.states], survival: row[self.states] }
    }

    /// The periods in the longest table.
    pub fn periods(&self) -> usize {
        self.tables.iter().map(Vec::len).max().unwrap_or(0) / (self.states + 1)
    }

    pub fn entries(&self) -> usize {
        self.tables.iter().map(Vec::len).sum()
    }
}

impl Belief<'_> {
    #[inline]
    pub fn mean_of(self, by_state: &[f64]) -> f64 {
        izip!(self.chances, by_state).map(|(chance, value)| chance * value).sum()
    }
}

fn table(outlook: &Outlook, beginning: &[f64], last: usize) -> Vec<f64> {
    let mut belief = RowDVector::from_row_slice(beginning);
    let mut next = belief.clone();
    let mut rows = Vec::new();
    for _ in 0..=last {
        interrupt::poll();
        belief.mul_to(&outlook.moves, &mut next);
        // Dividing by the sum, and not by 1 less the hazard, keeps rounding from building up.
        let survival = next.sum();
        rows.extend(belief.iter().chain([&survival]));
        if survival == 0.0 {
            break;
        }
        next /= survival;
        // A tiny chance may still be growing, so each is compared with itself.
        let has_settled = izip!(&next, &belief)
            .all(|(new, old)| (new - old).abs() <= SETTLED * old || new < old && *old <= SETTLED);
        if has_settled {
            break;
        }
        std::mem::swap(&mut belief, &mut next);
    }
    rows
}
