//! The strongly connected classes of a chain, over which Q is block triangular.

use itertools::Itertools;
use num_integer::Integer;
use num_traits::Zero;
use petgraph::graph::DiGraph;

use super::chain::{Chain, Class};

impl Chain<'_> {
    /// `sources` and every state that they lead to, in order.
    pub(super) fn ahead_of(&self, sources: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut seen = vec![false; self.rows.len()];
        let mut pending = sources.collect_vec();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                pending.extend(self.successors(state));
            }
        }
        seen.into_iter().positions(|is_seen| is_seen).collect()
    }

    fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        self.rows[state].entries.iter().map(|&(to, _)| to)
    }

    /// The classes among some states, which are in order. Each comes after all that it leads to.
    pub(super) fn classes_among(&self, states: &[usize]) -> impl Iterator<Item = &Class> {
        let all = self.classes.get_or_init(|| self.find_classes());
        all.iter().filter(|class| states.binary_search(&class.states[0]).is_ok())
    }

    /// Whether some of the states, which are all that lie ahead, never lead to an event.
    pub(super) fn may_never_fail(&self, states: &[usize]) -> bool {
        self.classes_among(states).any(|Class { states, .. }| {
            states.iter().all(|&state| {
                self.model.event_chances()[state].iter().all(Zero::is_zero)
                    && self.successors(state).all(|to| states.binary_search(&to).is_ok())
            })
        })
    }

    fn find_classes(&self) -> Vec<Class> {
        let mut graph = DiGraph::<(), (), usize>::default();
        let nodes = self.rows.iter().map(|_| graph.add_node(())).collect_vec();
        for &from in &self.reachable {
            graph.extend_with_edges(self.successors(from).map(|to| (nodes[from], nodes[to])));
        }
        let class = |nodes: Vec<petgraph::graph::NodeIndex<usize>>| {
            let states = nodes.iter().map(|node| node.index()).sorted().collect_vec();
            Class { period: self.period_of(&states), states }
        };
        petgraph::algo::tarjan_scc(&graph).into_iter().map(class).collect()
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
