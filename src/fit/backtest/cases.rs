//! The facilities that a backtest can be scored on, and those that it cannot.

use itertools::Itertools;

use super::answer::Untested;
use crate::fit::labels::{Labels, Outcome};
use crate::fit::observations::PeriodFinding;
use crate::history::States;

/// A facility that has a visit by the cut, and a finding after it.
pub(super) struct Case {
    pub last_state: usize,
    /// The offset of that visit's row.
    pub last_row: usize,
    /// The periods from that visit to the cut.
    pub elapsed: usize,
    /// The mean of its states by the cut, numbered from the best.
    pub mean_grade: f64,
    /// The first finding afterwards, by its column in [Q R].
    pub found: usize,
    /// The periods from the last visit to that.
    pub gap: usize,
}

/// For each column of [Q R], its place from the best state. Events come after every state.
pub(super) fn grades(labels: &Labels) -> Vec<usize> {
    let states = States::new(&labels.states);
    let count = labels.states.len();
    let better = |state: usize| {
        (0..count).filter(|&other| states.severity(other) < states.severity(state)).count()
    };
    (0..labels.width()).map(|column| if column < count { better(column) } else { count }).collect()
}

/// `cut` is the last period that was fitted.
pub(super) fn cases(
    facilities: &[Vec<PeriodFinding>],
    labels: &Labels,
    cut: i64,
) -> (Vec<Case>, Untested) {
    let grades = grades(labels);
    let mut cases = Vec::new();
    let mut untested = Untested::default();
    for findings in facilities {
        let seen = findings.iter().filter(|finding| finding.outcome != Outcome::Operating);
        let (earlier, later): (Vec<&PeriodFinding>, Vec<_>) =
            seen.partition(|finding| finding.period <= cut);
        let Some(last) = earlier.last() else {
            untested.new += 1;
            continue;
        };
        let Some(last_state) = labels.state(last.outcome) else {
            untested.ended += 1;
            continue;
        };
        let Some(&&PeriodFinding { period, outcome: Outcome::Seen(found), .. }) = later.first()
        else {
            untested.not_revisited += 1;
            continue;
        };
        let states = earlier.iter().filter_map(|finding| labels.state(finding.outcome));
        let own_grades = states.map(|state| grades[state]).collect_vec();
        cases.push(Case {
            last_state,
            last_row: last.offset,
            elapsed: cut.abs_diff(last.period) as usize,
            mean_grade: own_grades.iter().sum::<usize>() as f64 / own_grades.len() as f64,
            found,
            gap: period.abs_diff(last.period) as usize,
        });
    }
    (cases, untested)
}
