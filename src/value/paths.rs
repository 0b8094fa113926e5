//! Eqs. (2) and (3): the value of a plan, as a sum over the paths between states.

use itertools::iproduct;
use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::Model;
use crate::scalar::Scalar;

/// The states that the facility can be in, with an edge for each move between them.
pub(crate) struct PathGraph<'a, S> {
    model: &'a Model<S>,
    /// A node holds its state's position in the model, and an edge its probability.
    graph: DiGraph<usize, S>,
}

/// The coefficient of each b_S in Eq. (2) or (3), for one number of waits.
pub(crate) struct ClosedForm<S>(Vec<S>);

impl<S: Scalar> ClosedForm<S> {
    /// 1 + Σ_S Σ_S' (k_SS' − c̃_SS'IC) b_S.
    pub fn at(&self, belief: &[S]) -> S {
        let terms = self.0.iter().zip(belief).map(|(k, b)| k.clone() * b.clone());
        terms.fold(S::one(), S::add)
    }
}

impl<'a, S: Scalar> PathGraph<'a, S> {
    pub fn new(model: &'a Model<S>) -> Self {
        let mut graph = DiGraph::new();
        let nodes: Vec<NodeIndex> =
            model.reachable().into_iter().map(|s| graph.add_node(s)).collect();
        for (&from, &to) in iproduct!(&nodes, &nodes) {
            let chance = &model.transitions()[graph[from]][graph[to]];
            // A loop of probability 0 stays, because f_θ adds 1 along it.
            if from == to || !chance.is_zero() {
                graph.add_edge(from, to, chance.clone());
            }
        }
        Self { model, graph }
    }

    /// Enumerates Θ^waits for Eq. (2), and with closure Θ^(waits + 1) for Eq. (3).
    pub fn closed_form(&self, waits: usize) -> ClosedForm<S> {
        let mut coefficients = vec![S::zero(); self.model.states().len()];
        for last in self.graph.node_indices() {
            let k = self.k(self.graph[last]);
            // f_θ = p_θ1θ2 f_(θ2, …) + 1 if θ1 = θ2 = θ_last, and without the 1 otherwise.
            let f = |first: NodeIndex, second: NodeIndex, chance: &S, rest: &S| {
                let product = chance.clone() * rest.clone();
                if first == second && second == last { product + S::one() } else { product }
            };
            self.add_paths(&mut coefficients, last, waits, f, k);

            if self.model.has_closure() {
                let chance = self.model.closure_chances()[self.graph[last]].clone();
                let loss = S::zero() - self.model.closure_penalty().clone() * chance;
                let product = |_, _, chance: &S, rest: &S| chance.clone() * rest.clone();
                self.add_paths(&mut coefficients, last, waits + 1, product, loss);
            }
        }
        ClosedForm(coefficients)
    }

    /// k_S = 1 − (d + 1) p_SD − (c + 1) p_SC.
    fn k(&self, state: usize) -> S {
        let events = self.model.penalties().iter().zip(&self.model.event_chances()[state]);
        events.fold(S::one(), |k, (penalty, chance)| {
            k - (penalty.clone() + S::one()) * chance.clone()
        })
    }

    /// Visits every path of `length` states that ends in `last`, and adds `factor` times its
    /// weight to the coefficient of its first state.
    ///
    /// Paths grow from their end, as the definition of f_θ does. One state alone weighs 1.
    fn add_paths(
        &self,
        coefficients: &mut [S],
        last: NodeIndex,
        length: usize,
        prepend: impl Fn(NodeIndex, NodeIndex, &S, &S) -> S,
        factor: S,
    ) {
        let mut pending = vec![(last, 1, S::one())];
        while let Some((first, states, weight)) = pending.pop() {
            crate::diagnostics::interrupt::poll();
            if states == length {
                let coefficient = &mut coefficients[self.graph[first]];
                *coefficient = coefficient.clone() + factor.clone() * weight;
            } else if states < length {
                for edge in self.graph.edges_directed(first, Incoming) {
                    let longer = prepend(edge.source(), first, edge.weight(), &weight);
                    pending.push((edge.source(), states + 1, longer));
                }
            }
        }
    }
}
