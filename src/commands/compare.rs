//! `tstar compare`

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;

use super::options::{FixedRules, ModelInput, Number};
use super::shared::{output, progress};
use super::{Answer, Command, Front, Result, Source, Status};
use crate::formats::Loaded;
use crate::report::wording;
use crate::scalar::readable;
use crate::study::{Comparison, Rule, SharePeriod};
use crate::{BigRational, Period};

/// The shares of events to catch, unless others are given.
const DEFAULT_PERCENTAGES: [u8; 3] = [50, 75, 90];

/// Compare inspection rules, exactly
#[derive(Args)]
pub struct Request {
    #[command(flatten)]
    pub rules: FixedRules,
    /// Find the latest period that catches this share of events; repeatable [default: 50% 75% 90%]
    #[arg(long, value_name = "SHARE")]
    pub catch: Vec<Number>,
    #[command(flatten)]
    pub model: ModelInput,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let model = self.model.load(front)?;
        let compare = || Comparison::new(&model.content, &self.rules.periods(), &self.shares());
        front.answer(model.with(progress::spinning("comparing", compare)?))
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }
}

impl Request {
    fn shares(&self) -> Vec<BigRational> {
        if self.catch.is_empty() {
            let share = |percent: u8| BigRational::new(percent.into(), 100.into());
            return DEFAULT_PERCENTAGES.map(share).into();
        }
        self.catch.iter().map(|Number(share)| share.clone()).collect()
    }
}

impl Answer for Loaded<Comparison> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(&self.content, out)
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.content.is_undecided())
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
