//! `tstar sensitivity`

use std::io::Write;

use clap::Args;
use itertools::Itertools;
use serde_json::{Map, Value, json};
use tstar::report::wording::{default_highest, worth};
use tstar::scalar::readable;
use tstar::study::{PenaltyRange, Region, Requirement, StudyError, least_rise, ranges, regions};
use tstar::{BigRational, Model, Period, Worth};

use crate::model::{ModelArguments, penalty};
use crate::{Result, Status, output, progress};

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

/// The answer for one event or two: its fields in JSON, and a title and a table for people.
struct Answer {
    fields: Value,
    title: String,
    header: [&'static str; 2],
    rows: Vec<[String; 2]>,
    decided: bool,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let model = arguments.model.load()?;
    let periods =
        if arguments.period.is_empty() { (1..=36).collect() } else { arguments.period.clone() };
    if arguments
        .highest
        .iter()
        .any(|(event, _)| arguments.vary.len() != 2 || !arguments.vary.contains(event))
    {
        return Err("--highest is for one of two events that vary\nhelp: name that event with --vary, or leave --highest out".into());
    }
    let (mut answer, rises) = progress::spinning("varying the penalties", || {
        let answer = match arguments.vary.as_slice() {
            [event] => one_event(&model, event, &periods),
            [first, second] => two_events(&model, [first, second], &arguments.highest, &periods),
            _ => Err(StudyError::Invalid(
                "at most two penalties can vary; give --vary once or twice".to_owned(),
            )),
        }?;
        let rises: Vec<_> =
            model.events().iter().map(|event| least_rise(&model, event)).try_collect()?;
        Ok::<_, StudyError>((answer, rises))
    })?;
    let optimum = tstar::solve(&model).period;
    let rises = model.events().iter().zip(rises);
    let status = if answer.decided { Status::Answered } else { Status::Undecided };
    if arguments.json {
        answer.fields["period"] = json!(optimum);
        answer.fields["least_rise"] =
            rises.map(|(event, rise)| (event.clone(), json!(rise))).collect::<Map<_, _>>().into();
        output::json(out, &answer.fields)?;
        return Ok(status);
    }
    match optimum {
        Period::At(period) => {
            writeln!(out, "At the model's own penalties, period {period} is optimal.")?
        }
        other => writeln!(out, "At the model's own penalties, the optimum is {other}.")?,
    }
    for (event, rise) in rises {
        match rise {
            Some(Worth::Finite(rise)) => writeln!(
                out,
                "A rise of {} in the penalty of {event} brings it forward.",
                readable(&rise)
            )?,
            Some(Worth::Infinite) => {
                writeln!(out, "No rise in the penalty of {event} brings it forward.")?
            }
            None => {}
        }
    }
    writeln!(out, "\n{}\n", answer.title)?;
    output::table(out, "rl", &answer.header, &answer.rows)?;
    Ok(status)
}

fn one_event(
    model: &Model,
    event: &str,
    periods: &[usize],
) -> std::result::Result<Answer, StudyError> {
    let ranges = ranges(model, event, periods)?;
    let field = |range: &PenaltyRange| {
        if !range.decided {
            return json!({ "period": range.period, "low": "undecided", "high": "undecided" });
        }
        let (low, high) = range.ends.as_ref().map(|(low, high)| (low.to_string(), high)).unzip();
        json!({ "period": range.period, "low": low, "high": high })
    };
    let row = |range: &PenaltyRange| {
        let none = if range.decided { "no penalty makes it optimal" } else { "undecided" };
        let ends =
            range.ends.as_ref().map(|(low, high)| format!("{} to {}", readable(low), worth(high)));
        [range.period.to_string(), ends.unwrap_or_else(|| none.to_owned())]
    };
    Ok(Answer {
        fields: json!({ "ranges": ranges.iter().map(field).collect_vec() }),
        title: format!("The penalties of {event} for which each period is as good as any:"),
        decided: ranges.iter().all(|range| range.decided),
        header: ["period", "penalty"],
        rows: ranges.iter().map(row).collect(),
    })
}

fn two_events(
    model: &Model,
    events: [&str; 2],
    chosen: &[(String, BigRational)],
    periods: &[usize],
) -> std::result::Result<Answer, StudyError> {
    let highest = events.map(|event| {
        let own = model
            .events()
            .iter()
            .zip(model.penalties())
            .find(|(known, _)| *known == event)
            .map(|(_, penalty)| default_highest(penalty));
        chosen
            .iter()
            .rfind(|(known, _)| known == event)
            .map(|(_, highest)| highest.clone())
            .or(own)
            .unwrap_or_default()
    });
    let regions = regions(model, events, &highest, periods)?;
    let by_event = |numbers: &[BigRational]| {
        events
            .iter()
            .zip(numbers)
            .map(|(event, number)| (event.to_string(), json!(number.to_string())))
            .collect::<Map<_, _>>()
    };
    let inequality = |cut: &Requirement| json!({ "against": cut.against, "coefficients": by_event(&cut.coefficients), "at_most": cut.bound.to_string() });
    let field = |region: &Region| {
        let corners = region
            .corners
            .iter()
            .map(|corner| corner.each_ref().map(ToString::to_string))
            .collect_vec();
        if !region.decided {
            return json!({ "period": region.period, "corners": "undecided", "inequalities": "undecided" });
        }
        json!({ "period": region.period, "corners": corners, "inequalities": region.inequalities.iter().map(inequality).collect_vec() })
    };
    let row = |region: &Region| {
        let corners = region
            .corners
            .iter()
            .map(|[x, y]| format!("({}, {})", readable(x), readable(y)))
            .join(" ");
        [
            region.period.to_string(),
            if corners.is_empty() {
                if region.decided { "no penalties in the box make it optimal" } else { "undecided" }
                    .to_owned()
            } else {
                corners
            },
        ]
    };
    let ([first, second], [right, top]) = (events, highest.each_ref().map(readable));
    Ok(Answer {
        fields: json!({ "box": by_event(&highest), "regions": regions.iter().map(field).collect_vec() }),
        title: format!(
            "The penalties ({first}, {second}) for which each period is as good as any, in the box from (0, 0) to ({right}, {top}):"
        ),
        decided: regions.iter().all(|region| region.decided),
        header: ["period", "corners"],
        rows: regions.iter().map(row).collect(),
    })
}
