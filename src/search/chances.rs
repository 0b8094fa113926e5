//! The chances of a small model, in whole numbers.

use num_integer::Integer;

use super::limits::MAX_STATES;

/// Every chance is a count of units, of which `grid` make 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chances {
    pub grid: u32,
    /// The rows of [Q R].
    pub rows: Vec<Vec<u32>>,
    pub start: Vec<u32>,
    pub closure: Vec<u32>,
}

/// A set of states, with one bit for each.
type StateSet = u8;
const _: () = assert!(MAX_STATES <= StateSet::BITS as usize);

impl Chances {
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    pub fn events(&self) -> usize {
        self.rows[0].len() - self.states()
    }

    /// Every chance: of the matrix, the start and closure.
    pub fn entries(&self) -> impl Iterator<Item = u32> {
        self.rows.iter().chain([&self.start, &self.closure]).flatten().copied()
    }

    /// Removes a state, and sends to `kept` whatever went to it.
    pub fn merge_states(&mut self, removed: usize, kept: usize) {
        self.rows.remove(removed);
        self.closure.remove(removed);
        for row in self.rows.iter_mut().chain([&mut self.start]) {
            merge(row, removed, kept);
        }
    }

    /// Removes an event, and adds its chances to those of `kept`.
    pub fn merge_events(&mut self, removed: usize, kept: usize) {
        let states = self.states();
        for row in &mut self.rows {
            merge(row, states + removed, states + kept);
        }
    }

    /// Rounds to another grid. Rows still sum to 1, and zeros stay.
    pub fn regrid(&mut self, grid: u32) {
        for row in self.rows.iter_mut().chain([&mut self.start]) {
            *row = apportion(grid, row);
        }
        for units in &mut self.closure {
            *units = apportion(grid, &[*units, self.grid - *units])[0];
        }
        self.grid = grid;
    }

    /// Moves to the coarsest grid that holds the same chances.
    pub fn reduce(&mut self) {
        let common = self.entries().fold(self.grid, |common, units| common.gcd(&units));
        self.regrid(self.grid / common);
    }

    /// Whether a state that the start can reach can be left and entered again. It agrees with
    /// [`Model::recovering_state`](crate::Model::recovering_state), and allocates nothing.
    pub fn recovers(&self) -> bool {
        let states = self.states();
        let mut after: [StateSet; MAX_STATES] = [0; _];
        for (from, row) in self.rows.iter().enumerate() {
            // Staying in a state is not leaving it.
            after[from] = support(&row[..states]) & !(1 << from);
        }
        let mut reached = support(&self.start);
        // Warshall's closure: whatever leads to a state also leads to all that come after it.
        for through in 0..states {
            let onward = after[through];
            for set in after.iter_mut().chain([&mut reached]) {
                if contains(*set, through) {
                    *set |= onward;
                }
            }
        }
        (0..states).any(|state| contains(reached & after[state], state))
    }
}

/// The states that have some chance.
fn support(chances: &[u32]) -> StateSet {
    chances
        .iter()
        .enumerate()
        .fold(0, |set, (state, &units)| set | StateSet::from(units > 0) << state)
}

fn contains(set: StateSet, state: usize) -> bool {
    set & (1 << state) != 0
}

fn merge(row: &mut Vec<u32>, removed: usize, kept: usize) {
    row[kept] += row[removed];
    row.remove(removed);
}

/// Shares out `units` in proportion to `weights`, or gives all to the first if they are 0.
///
/// It rounds the running totals and not the shares, so that the shares add up.
pub(super) fn apportion(units: u32, weights: &[u32]) -> Vec<u32> {
    let total_weight: u64 = weights.iter().copied().map(u64::from).sum();
    let mut shares = Vec::with_capacity(weights.len());
    let mut weight_so_far = 0;
    let mut given = 0;
    for &weight in weights {
        weight_so_far += u64::from(weight);
        let rounded =
            (u64::from(units) * weight_so_far + total_weight / 2).checked_div(total_weight);
        let due = rounded.map_or(units, |due| due as u32);
        shares.push(due - given);
        given = due;
    }
    shares
}
