//! Which results can follow which, by some gap that is allowed.

use itertools::Itertools;
use num_traits::Zero;
use petgraph::graph::{DiGraph, NodeIndex};

use super::error::PolicyError;
use super::renewal::Renewal;
use crate::engine::Work;

/// For each result and each next one, the shortest allowed gap by which that can follow.
pub(super) struct Routes(Vec<Vec<Option<usize>>>);

impl Routes {
    pub fn of(renewal: &Renewal, work: &mut Work) -> Result<Self, PolicyError> {
        let rows = renewal.results().map(|result| shortest_gaps(renewal, result, work));
        rows.try_collect().map(Self)
    }

    /// The shortest gap by which one of the `targets` can follow a result.
    pub fn gap_towards(&self, result: usize, targets: &[usize]) -> Option<usize> {
        targets.iter().filter_map(|&target| self.0[result][target]).min()
    }

    /// The sets of results that all lead to each other, and that no choice of gaps can leave.
    pub fn traps(&self) -> Vec<Vec<usize>> {
        let results = (0..self.0.len()).collect_vec();
        closed_classes(&results, |result| {
            self.0[result].iter().positions(Option::is_some).collect()
        })
    }
}

/// The strongly connected classes that lead to no other. They, and their members, are in order.
pub(super) fn closed_classes(
    nodes: &[usize],
    successors: impl Fn(usize) -> Vec<usize>,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), (), usize>::default();
    for &node in nodes {
        graph.extend_with_edges(successors(node).into_iter().map(|next| (node, next)));
    }
    // The graph has every number up to the highest, so one that is not a node is a class with no exit.
    let is_closed = |class: &Vec<usize>| {
        let mut exits = class.iter().flat_map(|&node| graph.neighbors(NodeIndex::new(node)));
        nodes.contains(&class[0]) && exits.all(|next| class.binary_search(&next.index()).is_ok())
    };
    let in_order =
        |class: Vec<NodeIndex<usize>>| class.into_iter().map(NodeIndex::index).sorted().collect();
    let classes = petgraph::algo::tarjan_scc(&graph).into_iter().map(in_order);
    classes.filter(is_closed).sorted().collect()
}

fn shortest_gaps(
    renewal: &Renewal,
    result: usize,
    work: &mut Work,
) -> Result<Vec<Option<usize>>, PolicyError> {
    let limits = renewal.limits;
    let mut shortest = vec![None; renewal.results().len()];
    let mut possible =
        renewal.beginnings[result].numerators.iter().map(|x| !x.is_zero()).collect_vec();
    // A state that can be found at all can be within as many more periods as there are states.
    let last = limits.longest().min(limits.min + renewal.states());
    for gap in 1..=last {
        if !work.spend(renewal.states().pow(2) as u64) {
            return Err(PolicyError::Undecided);
        }
        let allowed = gap.max(limits.min);
        if is_at_risk(renewal, &possible) {
            shortest[renewal.event()].get_or_insert(allowed);
        }
        let next = one_period_on(renewal, &possible);
        let has_settled = next == possible;
        possible = next;
        if gap >= limits.min || has_settled {
            for state in possible.iter().positions(|&is_possible| is_possible) {
                shortest[state].get_or_insert(allowed);
            }
        }
        if has_settled {
            break;
        }
    }
    Ok(shortest)
}

fn is_at_risk(renewal: &Renewal, possible: &[bool]) -> bool {
    let mut rows = renewal.model.event_chances().iter().zip(possible);
    rows.any(|(chances, &is_possible)| is_possible && !chances.iter().all(Zero::is_zero))
}

fn one_period_on(renewal: &Renewal, possible: &[bool]) -> Vec<bool> {
    let mut next = vec![false; possible.len()];
    for from in possible.iter().positions(|&is_possible| is_possible) {
        for to in renewal.chain.successors(from) {
            next[to] = true;
        }
    }
    next
}
