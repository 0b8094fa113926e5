//! The options of every command that reads a table of inspections.

use clap::{Args, ValueEnum};
use num_rational::{BigRational, Rational64};
use num_traits::ToPrimitive;

use super::model::ModelChanges;
use super::values::{AsOf, ColumnValue, Number, When};
use crate::Model;
use crate::calendar::parts;
use crate::commands::{Error, Message, Result, Source};
use crate::diagnostics::{say, setting};
use crate::formats::{DateOrder, Loaded, ModelOptions, PeriodLength};
use crate::history::{HistoryOptions, Moment, Step};
use crate::input::InputError;
use crate::scalar::brief;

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
    /// The table's times are multiples of this number, which is one period
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub step: Option<Number>,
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
    pub(crate) fn options(
        &self,
        as_of: Option<AsOf>,
        changes: &ModelChanges,
    ) -> Result<HistoryOptions> {
        let as_of_period = match as_of {
            Some(AsOf::Time(time)) => Some(self.period_of(time, "as_of")?),
            _ => None,
        };
        let conditions = self.r#where.iter().map(|kept| (kept.heading.clone(), kept.value.clone()));
        Ok(HistoryOptions {
            as_of: if let Some(AsOf::Day(day)) = as_of { Some(parts(day)) } else { None },
            as_of_period,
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
            step: self.step.clone().map(|Number(step)| step),
            register: None,
        })
    }

    /// The day or the period that was given to the setting of this name.
    pub(crate) fn moment(&self, when: When, name: &'static str) -> Result<Moment> {
        match when {
            When::Day(day) => Ok(Moment::Day(parts(day))),
            When::Time(time) => self.period_of(time, name).map(Moment::Period),
        }
    }

    /// A setting's time is written as the table's are, so it is divided by the step too.
    fn period_of(&self, time: Rational64, name: &'static str) -> Result<i64> {
        let step = Step::new(self.step.as_ref().map(|Number(step)| step));
        let time = BigRational::new((*time.numer()).into(), (*time.denom()).into());
        let subject = say!(setting(name), format!(" {} ", brief(&time)));
        let periods = step.map_err(InputError::from)?.periods(time);
        let periods = periods.map_err(|why| {
            let remedy = say!(why.remedy, "; a day is written as 2026-03-19");
            Error::bad_request(say!(subject.clone(), why.cause), remedy)
        })?;
        periods
            .to_i64()
            .ok_or_else(|| Error::bad_request(say!(subject, "is too many periods"), "correct it"))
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
