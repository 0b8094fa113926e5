//! A model's groups, each kept as no more than the numbers that it replaces.

use indexmap::IndexMap;

use super::description::Description;
use super::{ModelError, Place};
use crate::diagnostics::{Message, quoted, say};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Groups {
    /// The column that gives each facility's group.
    pub by: Option<String>,
    pub all: IndexMap<String, Description>,
}

impl Groups {
    pub fn without_closure(&self) -> Self {
        let mut groups = self.clone();
        for group in groups.all.values_mut() {
            group.closure_penalty = None;
            group.closure_chances.clear();
        }
        groups
    }
}

/// What was said of a model, as it is said of one of its groups.
pub(crate) fn in_group(name: &str, message: Message) -> Message {
    say!(format!("in the group {}, ", quoted(name)), message)
}

impl ModelError {
    /// The same fault, in one of the model's groups.
    pub(crate) fn in_group(self, name: &str) -> Self {
        let Self { place, mut problem } = self;
        problem.cause = in_group(name, problem.cause);
        Place::InGroup(name.to_owned(), place).has(problem)
    }
}
