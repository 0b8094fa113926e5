//! The options of every command that reads a table of inspections.

use clap::{Args, ValueEnum};

use super::model::ModelChanges;
use super::values::{AsOf, ColumnValue};
use crate::Model;
use crate::calendar::parts;
use crate::commands::{Error, Message, Result, Source};
use crate::formats::{DateOrder, Loaded, ModelOptions, PeriodLength};
use crate::history::HistoryOptions;

#[derive(Args)]
#[command(next_help_heading = "Reading the table")]
pub struct TableReading {
    /// Keep this `Project Area`, or `all`; repeatable [default: Drug Quality Assurance]
    #[arg(long, value_name = "AREA")]
    pub project_area: Vec<String>,
    /// Keep only the rows that have this value in this column; repeatable
    #[arg(long, value_name = "COLUMN=VALUE")]
    pub r#where: Vec<ColumnValue>,
    /// Count bad rows and go on, instead of stopping at the first
    #[arg(long)]
    pub skip_bad_rows: bool,
    /// How to read a date such as 01/02/2024
    #[arg(long, value_enum, value_name = "ORDER")]
    pub date_order: Option<Order>,
    /// The column that identifies facilities
    #[arg(long, value_name = "HEADING")]
    pub facility_column: Option<String>,
    /// The column of their names
    #[arg(long, value_name = "HEADING")]
    pub name_column: Option<String>,
    /// The column of states or classes
    #[arg(long, value_name = "HEADING")]
    pub state_column: Option<String>,
    /// The column of inspection dates
    #[arg(long, value_name = "HEADING")]
    pub date_column: Option<String>,
    /// The column that numbers the periods, from earlier to later
    #[arg(long, value_name = "HEADING")]
    pub period_column: Option<String>,
    /// The column that says how many periods ago each visit was
    #[arg(long, value_name = "HEADING")]
    pub elapsed_column: Option<String>,
    /// The sheet that holds the model, if that is a workbook; --sheet is the table's
    #[arg(long, value_name = "NAME")]
    pub model_sheet: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NamedPeriod {
    Day,
    Week,
    Month,
    Quarter,
    HalfYear,
    Year,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Order {
    /// Month first
    Mdy,
    /// Day first
    Dmy,
    /// A two-digit year first, as in 25-03-14
    Ymd,
}

impl TableReading {
    pub(crate) fn options(&self, as_of: Option<AsOf>, changes: &ModelChanges) -> HistoryOptions {
        let conditions = self.r#where.iter().map(|kept| (kept.heading.clone(), kept.value.clone()));
        HistoryOptions {
            as_of: if let Some(AsOf::Day(day)) = as_of { Some(parts(day)) } else { None },
            as_of_period: if let Some(AsOf::Period(period)) = as_of { Some(period) } else { None },
            table: changes.table_options(),
            project_areas: self.project_area.clone(),
            conditions: conditions.collect(),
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
            period_column: self.period_column.clone(),
            register: None,
        }
    }

    /// Reads the model that goes with the table. The setting `sheet` is the table's, so the model's
    /// messages name `model_sheet` in its place.
    pub(crate) fn read_model(
        &self,
        source: &Source,
        mut options: ModelOptions,
    ) -> Result<Loaded<Model>> {
        options.table.sheet.clone_from(&self.model_sheet);
        let redirect = |message: &Message| message.redirected("sheet", "model_sheet");
        match source.read_model(&options) {
            Ok(loaded) => Ok(loaded.rewording(redirect)),
            Err(Error::Input(error)) => Err(error.rewording(redirect).into()),
            Err(error) => Err(error),
        }
    }
}

impl NamedPeriod {
    /// The length that was asked for, or else the model's own, or else a month.
    pub(crate) fn chosen(asked: Option<Self>, model: Option<&Model>) -> PeriodLength {
        asked.map(Self::length).or_else(|| model?.period_length()).unwrap_or_default()
    }

    fn length(self) -> PeriodLength {
        match self {
            Self::Day => PeriodLength::Days(1),
            Self::Week => PeriodLength::Days(7),
            Self::Month => PeriodLength::Months(1),
            Self::Quarter => PeriodLength::Months(3),
            Self::HalfYear => PeriodLength::Months(6),
            Self::Year => PeriodLength::YEAR,
        }
    }
}
