//! The options of every command that reads a table of inspections.

use clap::{Args, ValueEnum};
use tstar::formats::{DateOrder, PeriodLength};
use tstar::history::HistoryOptions;

#[derive(Args)]
#[command(next_help_heading = "Reading the table")]
pub struct Rows {
    /// Keep this `Project Area`, or `all`; repeatable [default: Drug Quality Assurance]
    #[arg(long, value_name = "AREA")]
    project_area: Vec<String>,
    /// Count bad rows and go on, instead of stopping at the first
    #[arg(long)]
    skip_bad_rows: bool,
    /// How to read a date such as 01/02/2024
    #[arg(long, value_enum, value_name = "ORDER")]
    date_order: Option<Order>,
    /// The column that identifies facilities
    #[arg(long, value_name = "HEADING")]
    facility_column: Option<String>,
    /// The column of their names
    #[arg(long, value_name = "HEADING")]
    name_column: Option<String>,
    /// The column of states or classes
    #[arg(long, value_name = "HEADING")]
    state_column: Option<String>,
    /// The column of inspection dates
    #[arg(long, value_name = "HEADING")]
    date_column: Option<String>,
    /// The column of periods elapsed
    #[arg(long, value_name = "HEADING")]
    elapsed_column: Option<String>,
    /// The sheet that holds the model, if that is a workbook; --sheet is the table's
    #[arg(long, value_name = "NAME")]
    pub model_sheet: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Period {
    Day,
    Week,
    Month,
    Quarter,
    HalfYear,
    Year,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    /// Month first
    Mdy,
    /// Day first
    Dmy,
    /// A two-digit year first, as in 25-03-14
    Ymd,
}

impl Rows {
    pub fn options(&self) -> HistoryOptions {
        let mut options = HistoryOptions::default();
        options.project_areas.clone_from(&self.project_area);
        options.facility_column.clone_from(&self.facility_column);
        options.name_column.clone_from(&self.name_column);
        options.state_column.clone_from(&self.state_column);
        options.date_column.clone_from(&self.date_column);
        options.elapsed_column.clone_from(&self.elapsed_column);
        options.date_order = self.date_order.map(|order| match order {
            Order::Mdy => DateOrder::MonthFirst,
            Order::Dmy => DateOrder::DayFirst,
            Order::Ymd => DateOrder::YearFirst,
        });
        options.skip_bad_rows = self.skip_bad_rows;
        options
    }
}

impl Period {
    pub fn length(self) -> PeriodLength {
        match self {
            Self::Day => PeriodLength::Days(1),
            Self::Week => PeriodLength::Days(7),
            Self::Month => PeriodLength::Months(1),
            Self::Quarter => PeriodLength::Months(3),
            Self::HalfYear => PeriodLength::Months(6),
            Self::Year => PeriodLength::Months(12),
        }
    }
}

/// The flag for a setting of a model that is read beside a table.
pub fn model_flag(setting: &str) -> Option<String> {
    (setting == "sheet").then(|| "--model-sheet".to_owned())
}

pub fn parts(day: jiff::civil::Date) -> (i16, i8, i8) {
    (day.year(), day.month(), day.day())
}
