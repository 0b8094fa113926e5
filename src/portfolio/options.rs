//! How to read a table of inspections as a portfolio.

use crate::calendar::PeriodLength;
use crate::history::HistoryOptions;
use crate::table::{DateOrder, TableOptions};

/// What a table is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Task {
    #[default]
    Rank,
    Plan,
}

/// Which rows and columns to read, and how to make facilities of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct RankingOptions {
    pub task: Task,
    /// Periods are counted up to its `as_of`, or else up to today.
    pub history: HistoryOptions,
    pub period: PeriodLength,
    /// Divide a facility's own rows of chances by their sums.
    pub normalize: bool,
    /// Ignore columns that say how an inspection can close a facility.
    pub no_closure: bool,
}

/// How to read a table of inspections.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PortfolioOptions {
    /// The year, month and day up to which periods are counted. The default is today.
    pub as_of: Option<(i16, i8, i8)>,
    /// The number of the period that it is now, where the table numbers its periods.
    pub as_of_period: Option<i64>,
    /// How long a period is. The default is a calendar month.
    pub period: PeriodLength,
    /// The values of `Project Area` to keep, or `all`. The default is `Drug Quality Assurance`.
    pub project_areas: Vec<String>,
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
    /// The order of dates, where the table does not show it.
    pub date_order: Option<DateOrder>,
    /// Count bad rows and go on, instead of stopping at the first.
    pub skip_bad_rows: bool,
    /// Divide a facility's own rows of chances by their sums.
    pub normalize: bool,
    /// Ignore columns that say how an inspection can close a facility.
    pub no_closure: bool,
    /// The file's conventions.
    pub table: TableOptions,
}

impl Task {
    pub(super) fn verb(self) -> &'static str {
        match self {
            Self::Rank => "rank",
            Self::Plan => "plan",
        }
    }
}

impl RankingOptions {
    /// The only place that reads the fields of the public options.
    pub(super) fn of(options: &PortfolioOptions) -> Self {
        let options = options.clone();
        let history = HistoryOptions {
            as_of: options.as_of,
            project_areas: options.project_areas,
            facility_column: options.facility_column,
            name_column: options.name_column,
            state_column: options.state_column,
            date_column: options.date_column,
            elapsed_column: options.elapsed_column,
            date_order: options.date_order,
            skip_bad_rows: options.skip_bad_rows,
            table: options.table,
            as_of_period: options.as_of_period,
            period_column: options.period_column,
            ..HistoryOptions::default()
        };
        Self {
            task: Task::Rank,
            history,
            period: options.period,
            normalize: options.normalize,
            no_closure: options.no_closure,
        }
    }
}
