//! `tstar sensitivity`

use std::io::{self, Write};
use std::ops::RangeInclusive;

use clap::Args;
use itertools::Itertools;

use super::options::{Count, EventNumber, ModelInput};
use super::shared::{output, progress};
use super::{Answer, Command, Error, Front, Result, Source, Status};
use crate::diagnostics::{say, setting};
use crate::formats::Loaded;
use crate::report::wording::worth;
use crate::scalar::readable;
use crate::study::{PenaltyRange, Region, Sensitivity, Varied};
use crate::{BigRational, Model, Period, Worth};

/// Three years of months.
const DEFAULT_PERIODS: RangeInclusive<usize> = 1..=36;

/// Find the penalties for which each period is optimal
#[derive(Args)]
pub struct Request {
    /// The event whose penalty varies; give it twice for two
    #[arg(long, value_name = "EVENT", required = true)]
    pub vary: Vec<String>,
    /// A period to ask about; repeatable [default: 1 to 36]
    #[arg(long, value_name = "T")]
    pub period: Vec<Count>,
    /// With two events, the highest penalty of one in the box [default: about four times its own]
    #[arg(long, value_name = "EVENT=X")]
    pub highest: Vec<EventNumber>,
    #[command(flatten)]
    pub model: ModelInput,
}

struct Found(Model, Sensitivity);

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let model = self.model.load(front)?;
        self.check_highest()?;
        let found = progress::spinning("varying the penalties", || self.vary(&model.content))?;
        front.answer(model.map(|model| Found(model, found)))
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }
}

impl Request {
    fn check_highest(&self) -> Result<()> {
        let is_one_of_two = |event| self.vary.len() == 2 && self.vary.contains(event);
        if self.highest.iter().all(|highest| is_one_of_two(&highest.event)) {
            return Ok(());
        }
        Err(Error::bad_request(
            say!(setting("highest"), " is for one of two events that vary"),
            say!(
                "name that event with ",
                setting("vary"),
                ", or leave ",
                setting("highest"),
                " out"
            ),
        ))
    }

    fn vary(&self, model: &Model) -> Result<Sensitivity> {
        let periods = self.periods();
        match self.vary.as_slice() {
            [event] => Ok(Sensitivity::to_one(model, event, &periods)?),
            [first, second] => {
                let events = [first, second].map(|event| (event.as_str(), self.highest(event)));
                Ok(Sensitivity::to_two(model, events, &periods)?)
            }
            _ => Err(Error::BadRequest(say!(
                "at most two penalties can vary; give ",
                setting("vary"),
                " once or twice"
            ))),
        }
    }

    fn periods(&self) -> Vec<usize> {
        if self.period.is_empty() {
            return DEFAULT_PERIODS.collect();
        }
        self.period.iter().map(|&Count(period)| period).collect()
    }

    /// Of several for one event, the last counts.
    fn highest(&self, event: &str) -> Option<BigRational> {
        let highest = self.highest.iter().rfind(|highest| highest.event == event)?;
        Some(highest.number.clone())
    }
}

impl Answer for Loaded<Found> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, &self.with(&self.content.1))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(&self.content.0, &self.content.1, out)
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.content.1.is_undecided())
    }
}

fn explain(model: &Model, found: &Sensitivity, out: &mut dyn Write) -> io::Result<()> {
    let optimum = match found.period {
        Period::At(period) => format!("period {period} is optimal"),
        other => format!("the optimum is {other}"),
    };
    writeln!(out, "At the model's own penalties, {optimum}.")?;
    for event in model.events() {
        let rise = match found.least_rise(event) {
            Some(Worth::Finite(rise)) => format!("A rise of {}", readable(rise)),
            Some(Worth::Infinite) => "No rise".to_owned(),
            None => continue,
        };
        writeln!(out, "{rise} in the penalty of {event} brings it forward.")?;
    }
    let optimal = "for which each period is as good as any";
    match &found.varied {
        Varied::One { event, ranges, .. } => {
            writeln!(out, "\nThe penalties of {event} {optimal}:\n")?;
            let rows = ranges.iter().map(range_row).collect_vec();
            output::table(out, "rl", &["period", "penalty"], &rows)
        }
        Varied::Two { events: [first, second], highest, regions, .. } => {
            write!(out, "\nThe penalties ({first}, {second}) {optimal}, ")?;
            writeln!(out, "in the box from (0, 0) to {}:\n", point(highest))?;
            let rows = regions.iter().map(region_row).collect_vec();
            output::table(out, "rl", &["period", "corners"], &rows)
        }
    }
}

fn range_row(range: &PenaltyRange) -> [String; 2] {
    let ends = match &range.ends {
        Some((low, high)) => format!("{} to {}", readable(low), worth(high)),
        None if range.decided => "no penalty makes it optimal".to_owned(),
        None => "undecided".to_owned(),
    };
    [range.period.to_string(), ends]
}

fn region_row(region: &Region) -> [String; 2] {
    let corners = match region.corners.as_slice() {
        [] if region.decided => "no penalties in the box make it optimal".to_owned(),
        [] => "undecided".to_owned(),
        corners => corners.iter().map(point).join(" "),
    };
    [region.period.to_string(), corners]
}

fn point([x, y]: &[BigRational; 2]) -> String {
    format!("({}, {})", readable(x), readable(y))
}
