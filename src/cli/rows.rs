//! The options of every command that reads a table of inspections.

use crate::Model;
use crate::calendar::parts;
use crate::formats::{DateOrder, PeriodLength};
use crate::history::HistoryOptions;
use clap::{Args, ValueEnum};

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
        HistoryOptions {
            project_areas: self.project_area.clone(),
            facility_column: self.facility_column.clone(),
            name_column: self.name_column.clone(),
            state_column: self.state_column.clone(),
            date_column: self.date_column.clone(),
            elapsed_column: self.elapsed_column.clone(),
            date_order: self.date_order.map(|order| match order {
                Order::Mdy => DateOrder::MonthFirst,
                Order::Dmy => DateOrder::DayFirst,
                Order::Ymd => DateOrder::YearFirst,
            }),
            skip_bad_rows: self.skip_bad_rows,
            ..HistoryOptions::default()
        }
    }
}

impl Period {
    /// The length that was asked for, or else the model's own, or else a month.
    pub fn chosen(asked: Option<Self>, model: Option<&Model>) -> PeriodLength {
        asked.map(Self::length).or_else(|| model?.period_length()).unwrap_or_default()
    }

    fn length(self) -> PeriodLength {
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

pub fn day(text: &str) -> Result<(i16, i8, i8), &'static str> {
    text.parse()
        .map(parts)
        .map_err(|_| "write a day of the calendar with its year first, such as 2026-03-19")
}
