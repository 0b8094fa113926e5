//! `tstar sensitivity`

use std::io::{self, Write};

use crate::report::wording::worth;
use crate::scalar::readable;
use crate::study::{PenaltyRange, Region, Sensitivity, Varied};
use crate::{BigRational, Model, Period, Worth};
use clap::Args;
use itertools::Itertools;

use super::model::{ModelArguments, penalty};
use super::{Answer, Form, Front, Result, Status, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// The event whose penalty varies; give it twice for two
    #[arg(long, value_name = "EVENT", required = true)]
    vary: Vec<String>,
    /// A period to ask about; repeatable [default: 1 to 36]
    #[arg(long, value_name = "T")]
    period: Vec<usize>,
    /// With two events, the highest penalty of one in the box [default: about four times its own]
    #[arg(long, value_name = "EVENT=X", value_parser = penalty)]
    highest: Vec<(String, BigRational)>,
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

struct Found(Model, Sensitivity);

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let model = arguments.model.load(front)?.content;
    let Arguments { vary, highest, .. } = arguments;
    let periods =
        if arguments.period.is_empty() { (1..=36).collect() } else { arguments.period.clone() };
    if highest.iter().any(|(event, _)| vary.len() != 2 || !vary.contains(event)) {
        return Err("--highest is for one of two events that vary\n\
                    help: name that event with --vary, or leave --highest out"
            .into());
    }
    let chosen =
        |event| highest.iter().rfind(|(known, _)| known == event).map(|(_, top)| top.clone());
    let found = progress::spinning("varying the penalties", || match vary.as_slice() {
        [event] => Ok(Sensitivity::to_one(&model, event, &periods)),
        [x, y] => Ok(Sensitivity::to_two(&model, [(x, chosen(x)), (y, chosen(y))], &periods)),
        _ => Err("at most two penalties can vary; give --vary once or twice"),
    })??;
    front.answer(Found(model, found), Form::new(arguments.json))
}

impl Answer for Found {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.1)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(&self.0, &self.1, out)
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.1.is_undecided())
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
