//! Changes to a model as it is read.

use num_rational::BigRational;

use super::{InputError, TableOptions};
use crate::model::{did_you_mean, quoted};
use crate::{Model, ModelBuilder, ModelError};

/// How to read a model, and what to change in it. The default changes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// Penalties to set, by event.
    pub penalties: Vec<(String, BigRational)>,
    /// A state to start in for certain.
    pub start: Option<String>,
    /// A horizon, in place of the file's.
    pub horizon: Option<usize>,
    /// Ignore that an inspection can close the facility.
    pub no_closure: bool,
    /// Divide each row by its sum.
    pub normalize: bool,
    /// Read a matrix file's columns as the moves from each state.
    pub transpose: bool,
    /// The file's conventions. Only the encoding applies to TOML.
    pub table: TableOptions,
}

impl ModelOptions {
    /// Builds the model with these changes. `locate` points an error at its place in the file.
    pub(super) fn build(
        &self,
        file: &str,
        mut builder: ModelBuilder,
        notes: &mut Vec<String>,
        locate: impl Fn(ModelError) -> InputError,
    ) -> Result<Model, InputError> {
        let unknown = |option: &str, name: &str, kind: &str, remedy: String| {
            InputError::new(
                file,
                format!("{option} names {}, which is not {kind}", quoted(name)),
                remedy,
            )
        };
        for (event, penalty) in &self.penalties {
            if !builder.mentions_event(event) {
                return Err(unknown(
                    "--penalty",
                    event,
                    "an event",
                    did_you_mean(event, builder.event_names()),
                ));
            }
            builder.penalty(event, penalty.clone());
        }
        if let Some(state) = &self.start {
            if !builder.state_names().any(|known| known == state) {
                return Err(unknown(
                    "--start",
                    state,
                    "a state",
                    did_you_mean(state, builder.state_names()),
                ));
            }
            builder.start_in(state);
        }
        if self.horizon.is_some() {
            builder.horizon(self.horizon);
        }
        let model = match builder.build() {
            Err(_) if self.normalize => {
                notes.push("each row was divided by its sum".to_owned());
                builder.normalize(true).build()
            }
            built => built,
        };
        let model = model
            .map_err(|error| self.blame_option(file, &error).unwrap_or_else(|| locate(error)))?;
        Ok(if self.no_closure { model.without_closure() } else { model })
    }

    /// An error about something that an option set must not point into the file.
    fn blame_option(&self, file: &str, error: &ModelError) -> Option<InputError> {
        use crate::model::Place::{Horizon, Penalty};
        let option = match &error.0.place {
            Horizon if self.horizon.is_some() => "--horizon",
            Penalty(event) if self.penalties.iter().any(|(set, _)| set == event) => "--penalty",
            _ => return None,
        };
        Some(InputError::new(file, format!("with {option}, {}", error.cause()), error.remedy()))
    }
}
