//! `tstar simulate`

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};
use tstar::Period;
use tstar::study::{Experiment, Mean, PAPER_PERIODS, SampledRule, Simulation, Spread, simulate};

use crate::model::ModelArguments;
use crate::output::float;
use crate::threads::Threads;
use crate::{Result, Status, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// How many runs
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    runs: u64,
    /// Draw a new matrix for each run, with this standard deviation in its entries
    #[arg(long, value_name = "S", default_value_t = 0.0, allow_negative_numbers = true)]
    noise: f64,
    /// A fixed period to score; repeatable
    #[arg(long, value_name = "T", default_values_t = PAPER_PERIODS.to_vec())]
    rule: Vec<usize>,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    arguments.threads.apply()?;
    let (model, mut experiment) = (arguments.model.load()?, Experiment::default());
    (experiment.runs, experiment.noise, experiment.seed) =
        (arguments.runs, arguments.noise, arguments.seed);
    experiment.fixed.clone_from(&arguments.rule);
    let simulation =
        progress::counting("runs", experiment.runs, |done| simulate(&model, &experiment, done))?;
    if arguments.json {
        output::json(out, &document(&experiment, &simulation))?
    } else {
        explain(&experiment, &simulation, out)?
    }
    Ok(if simulation.rules.iter().any(|rule| rule.value.is_none()) {
        Status::Undecided
    } else {
        Status::Answered
    })
}

fn document(experiment: &Experiment, simulation: &Simulation) -> Value {
    let (mean, error) = (
        |found: Option<Mean>| found.map(|found| float(found.mean)),
        |found: Option<Mean>| found.map(|found| float(found.error)),
    );
    let rule = |rule: &SampledRule| {
        json!({
            "rule": rule.rule, "period": rule.period,
            "caught": mean(rule.caught), "caught_se": error(rule.caught),
            "value": mean(rule.value), "value_se": error(rule.value),
            "value_with_closure": mean(rule.value_with_closure), "value_with_closure_se": error(rule.value_with_closure),
        })
    };
    let spread = |spread: &Spread| {
        let counts = spread
            .counts
            .iter()
            .map(|(period, count)| json!({ "period": period, "count": count }))
            .collect_vec();
        json!({ "periods": counts, "loss": mean(spread.loss), "loss_se": error(spread.loss) })
    };
    let (end, period) = (&simulation.end_time, |period: f64| {
        if period.is_finite() { json!(period as u64) } else { float(period) }
    });
    json!({
        "runs": experiment.runs, "noise": experiment.noise, "seed": experiment.seed,
        "rules": simulation.rules.iter().map(rule).collect_vec(),
        "end_time": {
            "mean": float(end.mean.mean), "mean_se": float(end.mean.error), "sd": float(end.sd),
            "median": period(end.median), "min": period(end.min), "max": period(end.max),
            "endless": end.endless, "unfinished": end.unfinished,
        },
        "across_matrices": simulation.uncertainty.as_ref().map(|found| json!({
            "expected-time": spread(&found.expected_time), "optimal": spread(&found.optimal), "optimal-with-closure": spread(&found.optimal_with_closure),
        })),
    })
}

fn explain(
    experiment: &Experiment,
    simulation: &Simulation,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (runs, end) = (experiment.runs, &simulation.end_time);
    let shown = |found: Option<Mean>| match found.filter(|found| !found.mean.is_nan()) {
        Some(Mean { mean, error, .. }) if error.is_finite() => format!("{mean:.4} ± {error:.4}"),
        found => found.map_or_else(|| "undecided".to_owned(), |found| format!("{:.4}", found.mean)),
    };
    let (optimal, expected) = (
        shown(simulation.rules[1].value_with_closure),
        shown(simulation.rules[2].value_with_closure),
    );
    writeln!(
        out,
        "Counting closures, the rule optimal-with-closure earned {optimal}, and expected-time {expected}.\nEach ± is one standard error, with the number of runs at {runs}.\n"
    )?;
    let row = |rule: &SampledRule| {
        [
            rule.rule.to_string(),
            rule.period.to_string(),
            shown(rule.caught),
            shown(rule.value),
            shown(rule.value_with_closure),
        ]
    };
    output::table(
        out,
        "lrrrr",
        &["rule", "period", "caught", "value", "with closure"],
        &simulation.rules.iter().map(row).collect_vec(),
    )?;
    writeln!(
        out,
        "\nThe end time has mean {}, standard deviation {:.4} and median {}, and ran from {} to {}.",
        shown(Some(end.mean)),
        end.sd,
        end.median,
        end.min,
        end.max
    )?;
    if end.endless + end.unfinished > 0 {
        writeln!(
            out,
            "In {} runs no event could ever happen, and {} were given up as too long.",
            end.endless, end.unfinished
        )?;
    }
    let Some(found) = &simulation.uncertainty else { return Ok(()) };
    writeln!(
        out,
        "\nHad each drawn matrix been known, the rules' periods would have had these quantiles.\nThe loss is what planning on the mean matrix gives up.\n"
    )?;
    let quantile = |spread: &Spread, percent: u64| {
        let mut reached = 0;
        let found = spread.counts.iter().find(|(_, count)| {
            reached += count;
            100 * reached >= percent * runs
        });
        found.map_or(Period::Undecided, |&(period, _)| period).to_string()
    };
    let spreads = [
        ("optimal", &found.optimal),
        ("optimal-with-closure", &found.optimal_with_closure),
        ("expected-time", &found.expected_time),
    ];
    let row = |(name, spread): (&str, &Spread)| {
        let loss = if name == "expected-time" { String::new() } else { shown(spread.loss) };
        [name.to_owned()]
            .into_iter()
            .chain([5, 25, 50, 75, 95].map(|percent| quantile(spread, percent)))
            .chain([loss])
            .collect_vec()
    };
    output::table(
        out,
        "lrrrrrr",
        &["rule", "5%", "25%", "50%", "75%", "95%", "loss"],
        &spreads.map(row),
    )
}
