//! The conclusions that compare plans, one function each, as the paper words them.
//!
//! Each lists its cases over all t and j for which every plan compared inspects by the last period.

use super::plans::{Implication, Plan, Plans};

/// Lemma 1: both of its halves.
pub(super) fn preferences_persist_both_ways(plans: &Plans) -> Vec<Implication> {
    let mut instances = inspecting_sooner_stays_better(plans);
    instances.extend(inspecting_later_was_better(plans));
    instances
}

/// Lemma 2, and the first half of Lemma 1:
/// if V^t(σ_j) ≥ V^t(σ_(j+1)), then V^(t+1)(σ_j) ≥ V^(t+1)(σ_(j+1)).
pub(super) fn inspecting_sooner_stays_better(plans: &Plans) -> Vec<Implication> {
    indices(plans)
        .filter(|(t, j)| t + j + 2 <= plans.last)
        .map(|(t, j)| Implication {
            period: t,
            premise: Some(plan(t, j).over(plan(t, j + 1))),
            claim: plan(t + 1, j).over(plan(t + 1, j + 1)),
        })
        .collect()
}

/// The second half of Lemma 1:
/// if V^t(σ_j) ≤ V^t(σ_(j+1)), then V^(t−1)(σ_j) ≤ V^(t−1)(σ_(j+1)).
fn inspecting_later_was_better(plans: &Plans) -> Vec<Implication> {
    indices(plans)
        .filter(|&(t, j)| t > plans.first && t + j < plans.last)
        .map(|(t, j)| Implication {
            period: t,
            premise: Some(plan(t, j + 1).over(plan(t, j))),
            claim: plan(t - 1, j + 1).over(plan(t - 1, j)),
        })
        .collect()
}

/// Theorems 2 and 4: if V^t(i) ≥ V^t(ni, i), then V^t(σ_j) ≥ V^t(σ_(j+1)) for j ≥ 1.
pub(super) fn each_further_wait_loses(plans: &Plans) -> Vec<Implication> {
    indices(plans)
        .filter(|&(t, j)| j >= 1 && t + j < plans.last)
        .map(|(t, j)| Implication {
            period: t,
            premise: Some(plan(t, 0).over(plan(t, 1))),
            claim: plan(t, j).over(plan(t, j + 1)),
        })
        .collect()
}

/// Corollaries 1 and 3: if V^t(i) ≥ V^t(ni, i), then V^t(ni, i) ≥ V^t(σ_j) for j ≥ 2.
pub(super) fn one_wait_beats_longer_ones(plans: &Plans) -> Vec<Implication> {
    indices(plans)
        .filter(|&(_, j)| j >= 2)
        .map(|(t, j)| Implication {
            period: t,
            premise: Some(plan(t, 0).over(plan(t, 1))),
            claim: plan(t, 1).over(plan(t, j)),
        })
        .collect()
}

/// Corollary 2: if σ_j* is optimal from period 1, then V¹(σ_j) ≤ V¹(σ_(j+1)) for 1 ≤ j < j*, and
/// V¹(σ_j) ≥ V¹(σ_(j+1)) for j ≥ j*. It is taken for every optimal j*.
pub(super) fn values_rise_then_fall(plans: &Plans) -> Vec<Implication> {
    let earliest = (0..plans.last).find(|&j| is_optimal(plans, j));
    let latest = (0..plans.last).rfind(|&j| is_optimal(plans, j));
    let rising = (1..latest.unwrap_or(0)).map(|j| plan(1, j + 1).over(plan(1, j)));
    let falling = (earliest.unwrap_or(0)..plans.last - 1).map(|j| plan(1, j).over(plan(1, j + 1)));
    rising.chain(falling).map(|claim| Implication { period: 1, premise: None, claim }).collect()
}

/// Whether, from period 1, no plan is worth more than waiting so many times.
fn is_optimal(plans: &Plans, waits: usize) -> bool {
    (0..plans.last).all(|j| plans.bear_out(plan(1, waits).over(plan(1, j))))
}

fn plan(period: usize, waits: usize) -> Plan {
    Plan { period, waits }
}

/// Every t and j for which σ_j^t inspects by the last period.
fn indices(plans: &Plans) -> impl Iterator<Item = (usize, usize)> {
    (plans.first..=plans.last).flat_map(|t| (0..=plans.last - t).map(move |j| (t, j)))
}
