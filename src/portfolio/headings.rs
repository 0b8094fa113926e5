//! The columns of a table that give a facility its own numbers.

use itertools::Itertools;

use crate::Model;
use crate::history::Header;
use crate::input::InputError;
use crate::model::Parameter;
use crate::problem::ErrorKind::UnknownName;
use crate::problem::{did_you_mean, quoted};
use crate::table::folded;

/// The columns that are named after a key of the model.
pub(super) fn overriding(
    header: &Header,
    model: &Model,
    no_closure: bool,
) -> Result<Vec<(usize, Parameter)>, InputError> {
    let keys = model.parameters();
    let by_fold = keys.iter().into_group_map_by(|(key, _)| folded(key));
    let mut overrides = Vec::new();
    for (column, (heading, fold)) in header.record.cells.iter().zip(&header.folded).enumerate() {
        let begins = |starts: [&str; 2]| starts.iter().any(|start| fold.starts_with(start));
        let of_closure = begins(["inspectionclosure", "inspectionpenalt"]);
        let of_model =
            of_closure || begins(["penalt", "transition"]) || heading.starts_with("start.");
        let alike = by_fold.get(fold).map_or(&[][..], Vec::as_slice);
        match alike.iter().find(|(key, _)| key == heading || alike.len() == 1) {
            _ if of_closure && no_closure => {}
            Some((_, parameter)) => overrides.push((column, *parameter)),
            // A misspelled key must not pass for a column that is none of our business.
            None if of_model && heading.contains('.') => {
                let cause = format!(
                    "the column {} is not a key that a facility can override",
                    quoted(heading)
                );
                let remedy = did_you_mean(heading, keys.iter().map(|(key, _)| key));
                return Err(header.error(UnknownName.because(cause, remedy)));
            }
            None => {}
        }
    }
    Ok(overrides)
}
