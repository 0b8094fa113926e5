//! Visits that repeat: the best policy, the cost of a given rule, and their certificates.

#[path = "../support/mod.rs"]
mod support;

mod brute_force;
mod certificates;
mod known;
mod no_limit;
mod simulation;
mod storm;

use tstar::BigRational as Q;
use tstar::policy::{Gap, Policy};

/// The gap after each state, and then after an event.
fn gaps_by_result(policy: &Policy) -> Vec<Gap> {
    policy.gaps.iter().map(|&(_, gap)| gap).chain([policy.gap_after_event]).collect()
}

/// Its figures, in the oracle's order.
fn figures(policy: &Policy) -> Vec<Q> {
    assert_eq!(policy.cost, &policy.harm + &policy.cost_of_visits);
    let events = policy.events.iter().map(|(_, rate)| rate);
    [&policy.harm, &policy.cost_of_visits, &policy.visits]
        .into_iter()
        .chain(events)
        .cloned()
        .collect()
}
