//! What the study works out in plain floats. Nothing exact rests on it.

use crate::scalar::Scalar;
use crate::stopping::floats::FloatRows;

impl FloatRows {
    /// Which states can lead to an event, and then `true` for each event.
    pub fn mortal(&self, mortal: &mut Vec<bool>) {
        let states = self.0.len();
        mortal.clear();
        mortal.extend((0..self.0[0].len()).map(|target| target >= states));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for state in (0..states).rev() {
                let mut targets = self.0[state].iter().zip(&*mortal);
                if !mortal[state] && targets.any(|(&chance, &leads)| leads && chance > 0.0) {
                    mortal[state] = true;
                    changed = true;
                }
            }
        }
    }

    /// The expected total, from `start`, of a reward for each operating period. It is infinite if the
    /// facility may run for ever. States are eliminated one by one, with no subtraction of chances.
    pub fn lifetime_total(&self, start: &[f64], reward: &[f64]) -> f64 {
        let mut rows = self.0.clone();
        let mut mass = start.to_vec();
        let mut reward = reward.to_vec();
        let mut total = 0.0;
        for state in 0..start.len() {
            let (earlier, later) = rows.split_at_mut(state + 1);
            let onward = &earlier[state][state + 1..];
            let leaving: f64 = onward.iter().sum();
            let per_visit = if leaving > 0.0 { reward[state] / leaving } else { f64::INFINITY };
            let divert = |row: &mut [f64], earned: &mut f64| {
                bypass(&mut row[state..], earned, onward, leaving, per_visit);
            };
            for (row, earned) in later.iter_mut().zip(&mut reward[state + 1..]) {
                divert(row, earned);
            }
            divert(&mut mass, &mut total);
        }
        total
    }
}

/// Takes a state out of a row that starts with the chance to enter it. What would enter earns a
/// whole stay there, and moves on as the state's `onward` chances do, which sum to `leaving`.
fn bypass(row: &mut [f64], earned: &mut f64, onward: &[f64], leaving: f64, per_visit: f64) {
    let entering = row[0];
    if entering > 0.0 {
        *earned += entering * per_visit;
        for (entry, chance) in row[1..].iter_mut().zip(onward).filter(|(_, chance)| **chance > 0.0)
        {
            *entry += entering * chance / leaving;
        }
    }
}

pub(crate) fn worth(worth: &crate::Worth) -> f64 {
    worth.finite().map_or(f64::INFINITY, f64::from_exact)
}
