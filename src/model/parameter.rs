//! One number of a model, as something to vary.

use num_rational::BigRational;

use super::{Model, Parameter, Place};

impl Model {
    /// Every parameter, with its key in a model file, such as `transitions.N.V`.
    pub(crate) fn parameters(&self) -> Vec<(String, Parameter)> {
        let states = self.states.iter().enumerate();
        let targets = self.states.iter().chain(&self.events).enumerate();
        let chances =
            itertools::iproduct!(states.clone(), targets).map(|((row, from), (column, to))| {
                (format!("transitions.{from}.{to}"), Parameter::Chance(row, column))
            });
        let penalties = self
            .events
            .iter()
            .enumerate()
            .map(|(at, event)| (format!("penalties.{event}"), Parameter::Penalty(at)));
        let closures = states.map(|(at, state)| {
            (format!("inspection.closure.{state}"), Parameter::ClosureChance(at))
        });
        chances
            .chain(penalties)
            .chain(closures)
            .chain([("inspection.penalty".to_owned(), Parameter::ClosurePenalty)])
            .collect()
    }

    /// The entries of a state's row of [Q R].
    pub(crate) fn row(&self, state: usize) -> impl Iterator<Item = Parameter> + use<> {
        (0..self.states.len() + self.events.len()).map(move |to| Parameter::Chance(state, to))
    }

    pub(crate) fn get(&self, parameter: Parameter) -> &BigRational {
        match parameter {
            Parameter::Chance(from, to) if to < self.states.len() => &self.transitions[from][to],
            Parameter::Chance(from, to) => &self.event_chances[from][to - self.states.len()],
            Parameter::Penalty(event) => &self.penalties[event],
            Parameter::ClosureChance(state) => &self.closure_chances[state],
            Parameter::ClosurePenalty => &self.closure_penalty,
        }
    }

    /// Changes one number. The caller must leave the model valid before it is solved.
    pub(crate) fn set(&mut self, parameter: Parameter, value: BigRational) {
        self.has_closure |= parameter == Parameter::ClosurePenalty;
        *match parameter {
            Parameter::Chance(from, to) if to < self.states.len() => {
                &mut self.transitions[from][to]
            }
            Parameter::Chance(from, to) => &mut self.event_chances[from][to - self.states.len()],
            Parameter::Penalty(event) => &mut self.penalties[event],
            Parameter::ClosureChance(state) => &mut self.closure_chances[state],
            Parameter::ClosurePenalty => &mut self.closure_penalty,
        } = value;
    }

    pub(crate) fn place(&self, parameter: Parameter) -> Place {
        let name =
            |at: usize| self.states.iter().chain(&self.events).nth(at).cloned().unwrap_or_default();
        match parameter {
            Parameter::Chance(from, to) => Place::Entry(name(from), name(to)),
            Parameter::Penalty(event) => Place::Penalty(self.events[event].clone()),
            Parameter::ClosureChance(state) => Place::Closure(name(state)),
            Parameter::ClosurePenalty => Place::ClosurePenalty,
        }
    }
}
