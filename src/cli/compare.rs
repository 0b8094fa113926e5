//! `tstar compare`

use std::io::{self, Write};

use crate::report::wording;
use crate::scalar::readable;
use crate::study::{Comparison, PAPER_PERIODS, Rule, SharePeriod};
use crate::{BigRational, Period};
use clap::Args;
use itertools::Itertools;

use super::model::{ModelArguments, number};
use super::{Answer, Form, Front, Result, Status, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A fixed period to compare, beside the named rules; repeatable
    #[arg(long, value_name = "T", default_values_t = PAPER_PERIODS.to_vec())]
    rule: Vec<usize>,
    /// Find the latest period that catches this share of events; repeatable
    #[arg(long, value_name = "SHARE", default_values = ["50%", "75%", "90%"], value_parser = number)]
    catch: Vec<BigRational>,
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let model = arguments.model.load(front)?.content;
    let compare = || Comparison::new(&model, &arguments.rule, &arguments.catch);
    front.answer(progress::spinning("comparing", compare)?, Form::new(arguments.json))
}

impl Answer for Comparison {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(self, out)
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.is_undecided())
    }
}

fn explain(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    let [optimal, closing, expected] =
        [Rule::Optimal, Rule::OptimalWithClosure, Rule::ExpectedTime]
            .map(|rule| comparison.rule(rule).map_or(Period::Undecided, |scored| scored.period));
    write!(out, "The optimal period is {optimal} without closure and {closing} with it. ")?;
    writeln!(out, "The expected-time rule's is {expected}.\n")?;
    output::grid(out, &wording::comparison(&comparison.rules))?;
    writeln!(out, "\n{}\n", wording::COMPARISON_NOTE)?;

    let mean = wording::worth(&comparison.end_time.mean);
    let sd = comparison.end_time.sd();
    write!(out, "With no inspection, the period of the event has ")?;
    writeln!(out, "mean {mean} and standard deviation {sd:.4}.")?;
    let quantiles = comparison.quantiles.iter().map(|quantile| match quantile.period {
        Period::At(period) => format!("{} by period {period}", readable(&quantile.share)),
        other => format!("{}: {other}", readable(&quantile.share)),
    });
    writeln!(out, "It has come with chance {}.", quantiles.format(", "))?;
    for SharePeriod { share, period, .. } in &comparison.latest_to_catch {
        let percent = readable(&(share * BigRational::from_integer(100.into())));
        if *period == Period::Never {
            writeln!(out, "Every period has a {percent}% chance of coming before any event.")?;
        } else {
            writeln!(out, "The latest period that catches {percent}% of events is {period}.")?;
        }
    }
    Ok(())
}
