//! The paper's sequences in floats, with the penalties left as unknowns.
//!
//! The events' penalties are a *scale* s times given weights, and c̃ is a *ratio* ρ times s.

use itertools::Itertools;

use super::window::{Affine, NOISE};
use crate::search::chances::Chances;

/// One entry for each period that has a belief. Index 0 is period 1.
pub(super) struct FloatSequences(Vec<Outlook>);

/// What follows from the belief of one period t.
struct Outlook {
    /// q^t.
    closure: f64,
    /// P\[e\]^(t+1), for each event.
    events: Vec<f64>,
    /// P\[nr\]^(t+1).
    no_report: f64,
    /// L^(t+1), if the scale is 1.
    loss: f64,
}

impl FloatSequences {
    /// Follows a model up to the horizon, or until an event is certain.
    pub fn new(chances: &Chances, weights: &[u32], horizon: usize) -> Self {
        let grid = f64::from(chances.grid);
        let mut belief = chances.start.iter().map(|&units| f64::from(units) / grid).collect_vec();
        let mut outlooks = Vec::with_capacity(horizon);
        for _ in 0..horizon {
            let mut arriving = (0..chances.states() + chances.events())
                .map(|to| weighted_sum(&belief, chances.rows.iter().map(|row| &row[to])) / grid)
                .collect_vec();
            let events = arriving.split_off(chances.states());
            let no_report: f64 = arriving.iter().sum();
            outlooks.push(Outlook {
                closure: weighted_sum(&belief, &chances.closure) / grid,
                loss: weighted_sum(&events, weights),
                events,
                no_report,
            });
            if no_report == 0.0 {
                break;
            }
            belief = arriving.into_iter().map(|mass| mass / no_report).collect();
        }
        Self(outlooks)
    }

    /// T: the last period that has a belief.
    pub fn last_period(&self) -> usize {
        self.0.len()
    }

    pub fn events_rise(&self) -> bool {
        // The last outlook's events are in period T + 1, of which the hypothesis says nothing.
        let outlooks = &self.0[..self.last_period() - 1];
        let events = self.0[0].events.len();
        (0..events).all(|event| never_falls(outlooks.iter().map(|outlook| outlook.events[event])))
    }

    pub fn closure_rises(&self) -> bool {
        never_falls(self.0.iter().map(|outlook| outlook.closure))
    }

    pub fn joint_closure_rises(&self) -> bool {
        never_falls(self.0.iter().tuple_windows().map(|(now, next)| now.no_report * next.closure))
    }

    /// The printed α-bound's left side less its right, over s, as a function of ρ: for each t.
    pub fn alpha_margins(&self) -> impl Iterator<Item = Affine> {
        self.0.iter().tuple_windows().map(|(before, now, next)| Affine {
            constant: now.loss - before.loss,
            slope: now.closure - next.closure,
        })
    }

    /// The same for the shifted α-bound.
    pub fn shifted_alpha_margins(&self) -> impl Iterator<Item = Affine> {
        // The third period is there to keep L^(t+2) within the horizon.
        self.0.iter().tuple_windows().map(|(now, next, _)| Affine {
            constant: next.loss - now.loss,
            slope: now.closure - next.closure,
        })
    }

    /// The score in a period before T, as a function of s, for a given ρ.
    pub fn score_by_scale(&self, period: usize, ratio: f64) -> Affine {
        let now = &self.0[period - 1];
        Affine { constant: now.no_report, slope: ratio * self.closure_saved(period) - now.loss }
    }

    /// The same as a function of c̃, for a given s.
    pub fn score_by_closure_penalty(&self, period: usize, scale: f64) -> Affine {
        let now = &self.0[period - 1];
        Affine { constant: now.no_report - scale * now.loss, slope: self.closure_saved(period) }
    }

    /// q^t − P\[nr\]^(t+1) q^(t+1): by how much one wait lowers the chance of being closed.
    fn closure_saved(&self, period: usize) -> f64 {
        let now = &self.0[period - 1];
        let next = &self.0[period];
        now.closure - now.no_report * next.closure
    }
}

fn weighted_sum<'a>(chances: &[f64], weights: impl IntoIterator<Item = &'a u32>) -> f64 {
    chances.iter().zip(weights).map(|(chance, &weight)| chance * f64::from(weight)).sum()
}

fn never_falls(terms: impl Iterator<Item = f64>) -> bool {
    terms.tuple_windows().all(|(before, after)| after >= before - NOISE)
}
