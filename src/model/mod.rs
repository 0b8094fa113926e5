//! A facility that degrades unseen: its states, its events and what they cost.

mod answer;
mod builder;
mod definition;
mod description;
mod difference;
mod error;
mod file;
mod gap;
mod group_check;
mod grouped;
mod groups;
mod interval;
mod keys;
mod left_out;
mod limits;
mod numbers;
mod parameter;
mod place;
mod ranges;
mod remark;
mod repeating;
mod structure;
mod uncertain;
mod visits;
mod visits_builder;

pub use answer::{Period, Worth};
pub use builder::ModelBuilder;
pub use definition::Model;
pub(crate) use description::Description;
pub use error::ModelError;
pub use file::to_toml;
pub use gap::Gap;
pub(crate) use groups::in_group;
pub use interval::Interval;
pub(crate) use keys::{dotted_key, key};
pub(crate) use left_out::Asked;
pub(crate) use limits::{MAX_EVENTS, MAX_GAP, MAX_PERIOD, MAX_STATES};
pub(crate) use numbers::{MAX_COMMON_BITS, Named};
pub(crate) use place::{Parameter, Place};
pub(crate) use ranges::RowRanges;
pub(crate) use visits::GapLimits;
pub(crate) use visits_builder::bad_gap;

pub(crate) use crate::diagnostics::{did_you_mean, quoted};
