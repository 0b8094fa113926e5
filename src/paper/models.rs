//! The paper's three models.

use itertools::Itertools;

use crate::{BigRational, Model};

/// The names of the built-in models.
pub const MODELS: &[&str] = &["p1", "p2", "p3"];

/// The model file of a built-in model.
pub fn source(name: &str) -> Option<&'static str> {
    match name {
        "p1" => Some(include_str!("models/p1.toml")),
        "p2" => Some(include_str!("models/p2.toml")),
        "p3" => Some(include_str!("models/p3.toml")),
        _ => None,
    }
}

/// A built-in model, with the lowest failure penalty that the paper tries on it.
pub fn model(name: &str) -> Option<Model> {
    crate::formats::parse_model(source(name)?).ok()
}

/// Whether a model has the moves of a built-in one, and so says nothing about any real site.
pub(crate) fn is_illustration(other: &Model) -> bool {
    let is_alike = |known: Model| {
        known.transitions() == other.transitions() || moves_by_name(&known).eq(moves_by_name(other))
    };
    MODELS.iter().filter_map(|name| model(name)).any(is_alike)
}

/// The chances between states, whatever order those were written in.
fn moves_by_name(model: &Model) -> impl Iterator<Item = &BigRational> {
    let states = (0..model.states().len()).sorted_by_key(|&state| &model.states()[state]);
    states.clone().cartesian_product(states).map(|(from, to)| &model.transitions()[from][to])
}
