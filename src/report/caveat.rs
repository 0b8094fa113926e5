//! The warning that goes with the paper's models.

use crate::{Model, paper};

/// What to say beside an answer, if its model is one of the paper's.
pub(crate) fn caveat(model: &Model) -> Option<&'static str> {
    paper::is_illustration(model).then_some(
        "This model is an illustration from the paper. \
         It is not an estimate, and says nothing about any real site.",
    )
}
