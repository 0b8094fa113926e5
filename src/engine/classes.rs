//! The strongly connected classes of a chain, over which Q is block triangular.

use itertools::Itertools;
use num_integer::Integer;
use petgraph::graph::{DiGraph, NodeIndex};

use super::chain::{Chain, Class};

impl Chain<'_> {
    /// The classes among some states, which are in order. Each comes after all that it leads to.
    pub(super) fn classes_among(&self, states: &[usize]) -> impl Iterator<Item = &Class> {
        let all = self.classes.get_or_init(|| self.find_classes());
        all.iter().filter(|class| states.binary_search(&class.states[0]).is_ok())
    }

    /// Whether the chain can leave some state and enter it again.
    pub fn has_recovery(&self) -> bool {
        self.has_recovery_among(&self.reachable)
    }

    pub(super) fn has_recovery_among(&self, states: &[usize]) -> bool {
        self.classes_among(states).any(|class| class.states.len() > 1)
    }

    /// The classes among some states that are never left, and in which the run never ends.
    pub(super) fn closed_classes(&self, states: &[usize]) -> impl Iterator<Item = &Class> {
        self.classes_among(states).filter(|class| self.is_closed(&class.states))
    }

    /// The first state that can be reached, and from which the run can never end.
    pub fn endless_state(&self) -> Option<usize> {
        let mut reachable = self.reachable.iter().copied();
        reachable.find(|&state| self.is_closed(&self.ahead_of(std::iter::once(state))))
    }

    /// Whether a run goes on for ever among some states, which are in order.
    fn is_closed(&self, states: &[usize]) -> bool {
        states.iter().all(|&state| {
            self.successors(state).all(|to| states.binary_search(&to).is_ok())
                && self.rows[state].is_full()
        })
    }

    fn find_classes(&self) -> Vec<Class> {
        let mut graph = DiGraph::<(), (), usize>::default();
        let nodes = self.rows.iter().map(|_| graph.add_node(())).collect_vec();
        for &from in &self.reachable {
            graph.extend_with_edges(self.successors(from).map(|to| (nodes[from], nodes[to])));
        }
        let components = petgraph::algo::tarjan_scc(&graph);
        components.iter().map(|nodes| self.class_of(nodes)).collect()
    }

    fn class_of(&self, nodes: &[NodeIndex<usize>]) -> Class {
        let states = nodes.iter().map(|node| node.index()).sorted().collect_vec();
        Class { period: self.period_of(&states), states }
    }

    /// Any two paths to a state differ in length by a multiple of the period.
    fn period_of(&self, class: &[usize]) -> usize {
        let mut depths = vec![None; class.len()];
        let mut period = 0;
        let mut pending = vec![(0, 0usize)];
        while let Some((at, depth)) = pending.pop() {
            if let Some(known) = depths[at] {
                period = period.gcd(&depth.abs_diff(known));
            } else {
                depths[at] = Some(depth);
                let within =
                    self.successors(class[at]).filter_map(|to| class.binary_search(&to).ok());
                pending.extend(within.map(|next| (next, depth + 1)));
            }
        }
        period
    }
}
