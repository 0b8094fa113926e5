//! `tstar compare`

use std::io::Write;

use clap::Args;
use itertools::Itertools;
use serde_json::json;
use tstar::report::wording;
use tstar::scalar::{parse_number, readable};
use tstar::study::{
    PAPER_PERIODS, Scored, StudyError, compare, end_time, latest_to_catch, quantile,
};
use tstar::{BigRational, Period};

use crate::model::{ModelArguments, number};
use crate::{Result, Status, output, progress};

const QUANTILES: [&str; 5] = ["0.1", "0.25", "0.5", "0.75", "0.9"];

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

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let model = arguments.model.load()?;
    let chances: Vec<_> = QUANTILES.into_iter().map(parse_number).try_collect()?;
    let (catches, rules, end, quantiles) = progress::spinning("comparing", || {
        let catches: Vec<_> =
            arguments.catch.iter().map(|share| latest_to_catch(&model, share)).try_collect()?;
        let quantiles: Vec<_> =
            chances.iter().map(|chance| quantile(&model, chance)).try_collect()?;
        Ok::<_, StudyError>((
            catches,
            compare(&model, &arguments.rule)?,
            end_time(&model)?,
            quantiles,
        ))
    })?;

    if arguments.json {
        let text = |number: &Option<BigRational>| number.as_ref().map(ToString::to_string);
        let rule = |scored: &Scored| {
            let differs = scored.against(&rules[2]);
            let [caught, value, with_closure] =
                [&differs.caught, &differs.value, &differs.value_with_closure].map(text);
            json!({
                "rule": scored.rule, "period": scored.period, "caught": text(&scored.caught),
                "value": scored.value, "value_with_closure": scored.value_with_closure,
                "against_expected_time": { "caught": caught, "value": value, "value_with_closure": with_closure },
            })
        };
        let by_share = |shares: &[BigRational], periods: &[Period]| {
            shares
                .iter()
                .zip(periods)
                .map(|(share, period)| json!({ "share": share.to_string(), "period": period }))
                .collect_vec()
        };
        let end_time = json!({
            "mean": end.mean, "variance": end.variance, "sd": output::float(end.sd()),
            "median": quantiles[2], "quantiles": by_share(&chances, &quantiles),
        });
        output::json(
            out,
            &json!({ "rules": rules.iter().map(rule).collect_vec(), "end_time": end_time, "latest_to_catch": by_share(&arguments.catch, &catches) }),
        )?;
    } else {
        let [optimal, closing, expected] = [0, 1, 2].map(|at| rules[at].period);
        writeln!(
            out,
            "The optimal period is {optimal} without closure and {closing} with it. The expected-time rule's is {expected}.\n"
        )?;
        output::grid(out, &wording::comparison(&rules))?;
        writeln!(out, "\n{}\n", wording::COMPARISON_NOTE)?;
        writeln!(
            out,
            "With no inspection, the period of the event has mean {} and standard deviation {:.4}.",
            wording::worth(&end.mean),
            end.sd()
        )?;
        writeln!(
            out,
            "It has come with chance {}.",
            QUANTILES
                .iter()
                .zip(&quantiles)
                .map(|(chance, period)| match period {
                    Period::At(period) => format!("{chance} by period {period}"),
                    other => format!("{chance}: {other}"),
                })
                .join(", ")
        )?;
        for (share, period) in arguments.catch.iter().zip(&catches) {
            let percent = readable(&(share * BigRational::from_integer(100.into())));
            match period {
                Period::Never => writeln!(
                    out,
                    "Every period has a {percent}% chance of coming before any event."
                )?,
                period => writeln!(
                    out,
                    "The latest period that catches {percent}% of events is {period}."
                )?,
            }
        }
    }
    let undecided = rules.iter().any(|scored| scored.value.is_none())
        || catches.iter().chain(&quantiles).contains(&Period::Undecided);
    Ok(if undecided { Status::Undecided } else { Status::Answered })
}
