//! What the coming periods can be counted on to hold, when deadlines are looked ahead to.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::fleet::Fleet;
use super::price::{SLACK, least_effort};
use crate::scalar::to_float;

/// Efforts are in units.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// What one period has.
    pub whole: f64,
    pub smallest_effort: f64,
    /// How many periods to look ahead.
    pub foresight: usize,
    /// What is used of a period on average, since efforts may not fit together.
    usual: f64,
    /// The most that one period can leave unused while a visit waits.
    misfit: f64,
    /// The effort a period that events are counted on to save, by putting off deadlines.
    saved_by_events: f64,
    /// The periods that are laid out. No event is counted on for a deadline among them.
    laid_out: usize,
}

impl Room {
    pub fn of(fleet: &Fleet, whole: f64, laid_out: usize) -> Self {
        let efforts = fleet.kinds.iter().map(|kind| kind.units);
        let (smallest_effort, largest) = efforts.minmax().into_option().unwrap_or((1.0, 1.0));
        let usual = packed(fleet, whole);
        let total: f64 = fleet.kinds.iter().map(|kind| kind.units * kind.count as f64).sum();
        let longest_gap = fleet.outlooks.iter().filter_map(|outlook| outlook.limits.max).max();
        // By then there has been room to visit every facility twice.
        let enough = (2.0 * total / usual).ceil() as usize;
        Self {
            whole,
            smallest_effort,
            foresight: longest_gap.unwrap_or(0).min(enough),
            usual,
            misfit: largest - 1.0,
            saved_by_events: saved_by_events(fleet, usual),
            laid_out,
        }
    }

    /// The deadlines that so many periods can meet. To allow for a misfit in every one would bring
    /// visits forward for ever, at a high cost, so that is allowed for once.
    pub fn over(self, periods: usize) -> f64 {
        if periods <= 1 {
            return periods as f64 * self.whole;
        }
        // A later deadline is likelier to be put off, so the saving grows as a square.
        let beyond = periods.pow(2).saturating_sub(self.laid_out.pow(2));
        let put_off = self.saved_by_events * beyond as f64 / self.foresight as f64;
        (periods as f64 * self.usual - self.misfit).max(self.whole) + put_off
    }
}

/// It is 0 if the deadlines can be met with no event. If they cannot, to try would spend all the
/// capacity on visits that are far too early.
fn saved_by_events(fleet: &Fleet, usual: f64) -> f64 {
    let each = fleet.kinds.iter().filter_map(|kind| {
        let last = fleet.outlook_of(kind).limits.max?;
        Some(kind.units * kind.count as f64 / last as f64)
    });
    let with_no_event: f64 = each.sum();
    if with_no_event <= usual * (1.0 + SLACK) {
        return 0.0;
    }
    let unit = to_float(fleet.unit.size());
    least_effort(fleet).map_or(0.0, |need| with_no_event - need / unit)
}

/// The mean effort of a full period, if every facility is packed into periods, the largest first.
fn packed(fleet: &Fleet, whole: f64) -> f64 {
    let mut counts = BTreeMap::<u64, usize>::new();
    for kind in &fleet.kinds {
        *counts.entry(kind.units as u64).or_default() += kind.count;
    }
    let mut left = whole as u64;
    let mut periods = 0.0;
    let mut wasted = 0.0;
    while !counts.is_empty() {
        if let Some((&effort, count)) = counts.range_mut(..=left).next_back() {
            left -= effort;
            *count -= 1;
            if *count == 0 {
                counts.remove(&effort);
            }
        } else {
            wasted += left as f64;
            periods += 1.0;
            left = whole as u64;
        }
    }
    whole - wasted / f64::max(periods, 1.0)
}
