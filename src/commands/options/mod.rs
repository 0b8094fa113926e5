//! The options that several commands share, and the types of options' values.

mod fitting;
mod inspections;
mod model;
mod register;
mod rules;
mod table;
mod threads;
mod values;

pub use fitting::{Fitting, Resamples};
pub(crate) use inspections::InspectionsInput;
pub use model::{Mark, ModelChanges, ModelInput, Within};
pub use register::RegisterInput;
pub use rules::FixedRules;
pub use table::{NamedPeriod, Order, TableReading};
pub use threads::Threads;
pub use values::{
    AsOf, ColumnValue, Count, Deviation, EventNumber, GapOrNever, Number, PeriodCount,
    PeriodOrNever, Share, Sizes, StateGap, Steps, When,
};
