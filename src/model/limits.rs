//! How large a model may be.

/// The most hidden states in a model.
pub(crate) const MAX_STATES: usize = 200;
/// The most events in a model.
pub(crate) const MAX_EVENTS: usize = 100;
/// The most groups in a model.
pub(crate) const MAX_GROUPS: usize = 1000;
/// The latest horizon, and the latest period that anything is computed for.
pub(crate) const MAX_PERIOD: usize = 100_000;
/// The longest gap between two visits, of which the first is in period 1.
pub(crate) const MAX_GAP: usize = MAX_PERIOD - 1;
