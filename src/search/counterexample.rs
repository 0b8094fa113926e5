//! What a search hands over.

use crate::Model;
use crate::audit::Witness;

/// A model on which a conclusion fails: that of a statement, or of a
/// [claim](crate::claim::Counterexample), which has a witness of its own kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample<W = Witness> {
    /// The model, with the horizon within which it meets the hypotheses.
    pub model: Model,
    /// Where the conclusion fails.
    pub witness: W,
}
