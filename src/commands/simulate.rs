//! `tstar simulate`

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;

use super::options::{Count, Deviation, FixedRules, ModelInput, Threads};
use super::shared::{output, progress};
use super::{Answer, Command, Front, Result, Source, Status};
use crate::formats::Loaded;
use crate::study::{
    Experiment, Mean, Rule, SampledEndTime, SampledRule, Simulation, Uncertainty, simulate,
};

pub const DEFAULT_RUNS: Count = Count(100_000);

/// Compare inspection rules by simulation, with or without noise in the matrix
#[derive(Args)]
pub struct Request {
    /// How many runs
    #[arg(long, value_name = "N", default_value_t = DEFAULT_RUNS)]
    pub runs: Count,
    /// Draw a new matrix for each run, with this standard deviation in its entries
    #[arg(long, value_name = "S", default_value = "0", allow_negative_numbers = true)]
    pub noise: Deviation,
    #[command(flatten)]
    pub rules: FixedRules,
    /// The same seed gives the same result
    #[arg(long, default_value_t)]
    pub seed: Count,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub model: ModelInput,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let model = self.model.load(front)?;
        let experiment = Experiment {
            runs: self.runs.0 as u64,
            noise: self.noise.0,
            seed: self.seed.0 as u64,
            fixed: self.rules.periods(),
        };
        let simulation = progress::counting("runs", experiment.runs, |done| {
            simulate(&model.content, &experiment, done)
        })?;
        front.answer(model.with(simulation))
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.threads)
    }
}

impl Answer for Loaded<Simulation> {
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

fn explain(simulation: &Simulation, out: &mut dyn Write) -> io::Result<()> {
    let [optimal, expected] = [Rule::OptimalWithClosure, Rule::ExpectedTime]
        .map(|rule| shown(simulation.rule(rule).and_then(|rule| rule.value_with_closure)));
    let runs = simulation.experiment.runs;
    write!(out, "Counting closures, the rule optimal-with-closure earned {optimal}, ")?;
    writeln!(out, "and expected-time {expected}.")?;
    writeln!(out, "Each ± is one standard error, with the number of runs at {runs}.\n")?;
    let rows = simulation.rules.iter().map(row).collect_vec();
    output::table(out, "lrrrr", &["rule", "period", "caught", "value", "with closure"], &rows)?;

    let SampledEndTime { mean, sd, median, min, max, endless, unfinished, .. } =
        simulation.end_time;
    write!(out, "\nThe end time has mean {}, standard deviation {sd:.4} ", shown(Some(mean)))?;
    writeln!(out, "and median {median}, and ran from {min} to {max}.")?;
    if endless + unfinished > 0 {
        write!(out, "In {endless} runs no event could ever happen, ")?;
        writeln!(out, "and {unfinished} were given up as too long.")?;
    }
    simulation.uncertainty.iter().try_for_each(|found| explain_noise(found, out))
}

fn explain_noise(found: &Uncertainty, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "\nHad each drawn matrix been known, the rules' periods would have had these quantiles.\n\
         The loss is what planning on the mean matrix gives up.\n"
    )?;
    let spreads = [
        (Rule::Optimal, &found.optimal),
        (Rule::OptimalWithClosure, &found.optimal_with_closure),
        (Rule::ExpectedTime, &found.expected_time),
    ];
    let rows = spreads.map(|(rule, spread)| {
        let periods = [5, 25, 50, 75, 95].map(|percent| spread.percentile(percent).to_string());
        let loss = if rule == Rule::ExpectedTime { String::new() } else { shown(spread.loss) };
        itertools::chain!([rule.to_string()], periods, [loss]).collect_vec()
    });
    output::table(out, "lrrrrrr", &["rule", "5%", "25%", "50%", "75%", "95%", "loss"], &rows)
}

fn row(rule: &SampledRule) -> [String; 5] {
    let [caught, value, with_closure] =
        [rule.caught, rule.value, rule.value_with_closure].map(shown);
    [rule.rule.to_string(), rule.period.to_string(), caught, value, with_closure]
}

fn shown(found: Option<Mean>) -> String {
    match found.filter(|found| !found.mean.is_nan()) {
        Some(Mean { mean, error, .. }) if error.is_finite() => format!("{mean:.4} ± {error:.4}"),
        Some(Mean { mean, .. }) => format!("{mean:.4}"),
        None => "undecided".to_owned(),
    }
}
