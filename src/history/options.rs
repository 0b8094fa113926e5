//! How to read a history.

use std::sync::Arc;

use num_rational::BigRational;

use super::register::Register;
use crate::table::{DateOrder, TableOptions};

/// Which rows and columns of a table to read. The default finds the usual ones.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HistoryOptions {
    /// Leave out rows dated after this year, month and day.
    pub as_of: Option<(i16, i8, i8)>,
    /// Leave out rows after the period of this number, where the table numbers its periods.
    pub as_of_period: Option<i64>,
    /// The values of `Project Area` to keep, or `all`. The default is `Drug Quality Assurance`.
    pub project_areas: Vec<String>,
    /// Keep only the rows that have these values, each after its column's heading. A row must match
    /// in every such column, and may have any of the values that are given for one.
    pub conditions: Vec<(String, String)>,
    /// The heading of the column that identifies facilities, if it is not a usual one.
    pub facility_column: Option<String>,
    /// The same for their names.
    pub name_column: Option<String>,
    /// The same for their states or classes.
    pub state_column: Option<String>,
    /// The same for the dates of inspections.
    pub date_column: Option<String>,
    /// The same for the periods elapsed.
    pub elapsed_column: Option<String>,
    /// The same for the numbers of periods.
    pub period_column: Option<String>,
    /// Where times are numbers: the length of one period, of which each is a multiple. A time is
    /// divided by it as it is read, so `as_of_period` and any [`Moment`](super::Moment) count periods.
    pub step: Option<BigRational>,
    /// The order of dates, where the table does not show it.
    pub date_order: Option<DateOrder>,
    /// Count bad rows and go on, instead of stopping at the first.
    pub skip_bad_rows: bool,
    /// The file's conventions.
    pub table: TableOptions,
    /// Leave out the rows of any facility that is not in this.
    pub(crate) register: Option<Arc<Register>>,
}
