//! Tables of inspections, such as the FDA's export. Nothing here needs a model.
//!
//! A [`History`] holds a table's visits, to be cut, split and fitted. [`read_history`] lists them:
//!
//! ```
//! use tstar::history::{HistoryOptions, history_from_bytes};
//!
//! let table = b"facility,date,state\nnorth,2024-03-01,NAI\nnorth,2025-06-17,VAI\n";
//! let history = history_from_bytes("sites.csv", table, &HistoryOptions::default())?.content;
//! let found: Vec<_> = history.iter().map(|visit| (visit.date, visit.state.as_str())).collect();
//! assert_eq!(found, [(Some((2024, 3, 1)), "NAI"), (Some((2025, 6, 17)), "VAI")]);
//! # Ok::<(), tstar::formats::InputError>(())
//! ```

mod agreement;
mod attribute;
mod columns;
mod damage;
mod dates;
mod filters;
mod header;
mod headings;
mod identifiers;
mod ledger;
mod listing;
mod options;
mod other_times;
mod periods;
mod read;
mod register;
mod roles;
mod rows;
mod sites;
mod states;
mod step;
mod store;
mod time;
mod unmatched;
mod value;
mod wide;

pub(crate) use attribute::Attribute;
pub(crate) use filters::Conditions;
pub(crate) use header::Header;
pub(crate) use identifiers::{
    facility_key, likeness, likeness_hash, require_facility, warn_of_lookalikes,
};
pub(crate) use ledger::Ledger;
pub use ledger::Tally;
pub use listing::{Visit, history_from_bytes, read_history};
pub use options::HistoryOptions;
pub(crate) use other_times::Clock;
pub(crate) use periods::{are_years, refuse_packed_dates};
pub(crate) use read::with_purpose;
pub(crate) use register::Register;
pub(crate) use rows::{InspectionRow, RowReader, require_count};
pub(crate) use sites::Sites;
pub(crate) use states::{
    Badness, OPERATING, PAPER_STATES, States, class_of, code_or_label, is_usual_state,
};
pub(crate) use step::Step;
pub use time::Moment;
pub(crate) use time::Time;
pub use value::History;
