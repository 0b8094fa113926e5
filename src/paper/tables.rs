//! Recomputing the paper's tables, cell by cell.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;

use super::printed::{self, float, last_digit};
use crate::scalar::{Scalar, decimal, parse_number};
use crate::study::floats::worth;
use crate::study::simulation::{RunTally, sample};
use crate::study::{
    self, Experiment, PAPER_PERIODS, Rule, Scored, StudyError, compare, latest_to_catch,
    score_rules,
};
use crate::{Period, Worth};

const THEIR_RUNS: f64 = 1e5;
/// Twenty times theirs, so that nearly all of a difference is their sampling error.
const OUR_RUNS: u64 = 2_000_000;
/// A true figure is further out than this once in 16,000 cells, and some 700 are judged.
const STANDARD_ERRORS: f64 = 4.0;

/// Cells of one kind.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The cells, in the paper's order.
    pub cells: Vec<Cell>,
}

/// A printed figure, and ours in the same form.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cell {
    /// The matrix, and the noise and the penalty where they apply.
    pub setting: String,
    /// What the figure is.
    pub quantity: String,
    /// As printed.
    pub theirs: String,
    /// As computed.
    pub ours: String,
    /// Whether they agree: within one unit of the last digit if the figure is exact, and within four
    /// standard errors if it was simulated. `None` for the extremes of a sample, which are not judged.
    pub agrees: Option<bool>,
}

impl Table {
    /// How many cells were judged.
    pub fn judged(&self) -> usize {
        self.cells.iter().filter(|cell| cell.agrees.is_some()).count()
    }

    /// How many agree.
    pub fn agreeing(&self) -> usize {
        self.cells.iter().filter(|cell| cell.agrees == Some(true)).count()
    }
}

/// The rules for each matrix and d, and a sample for each matrix and noise, which serves every d.
pub(super) struct Samples {
    rules: BTreeMap<[&'static str; 2], Vec<Scored>>,
    tallies: BTreeMap<[&'static str; 2], RunTally>,
}

impl Samples {
    pub fn new(seed: u64) -> Result<Self, StudyError> {
        let scored = |[matrix, d, ..]: [&'static str; 5]| {
            Ok(([matrix, d], compare(&printed::model(matrix, d), PAPER_PERIODS)?))
        };
        let rules: BTreeMap<_, _> =
            printed::periods().into_iter().map(scored).collect::<Result<_, StudyError>>()?;
        let mut samples = Self { rules, tallies: BTreeMap::new() };
        let settings =
            printed::comparisons().into_iter().map(|[matrix, noise, ..]| [matrix, noise]);
        for [matrix, noise] in settings.unique() {
            samples.tallies.insert([matrix, noise], samples.tally(matrix, noise, seed)?);
        }
        Ok(samples)
    }

    /// Runs that serve every d: a tally does not depend on the penalties, only on the periods.
    fn tally(&self, matrix: &str, noise: &str, seed: u64) -> Result<RunTally, StudyError> {
        let for_each_d = self.rules.iter().filter(|([known, _], _)| *known == matrix);
        let scored = for_each_d.flat_map(|(_, rules)| rules);
        let periods = scored.map(|scored| (scored.rule, scored.period)).collect_vec();
        let experiment =
            Experiment { runs: OUR_RUNS, noise: float(noise), seed, ..Experiment::default() };
        let (tally, _) =
            sample(&printed::model(matrix, "0"), &experiment, &periods, false, &|_| {})?;
        Ok(tally)
    }

    /// A measure of a rule, exactly if there is no noise, and its standard deviation in one run.
    fn measure(
        &self,
        [matrix, noise, d, measure, rule, _]: [&'static str; 6],
        model: &crate::Model<f64>,
    ) -> Option<(f64, f64)> {
        let rule = match rule {
            "t_V" => Rule::Optimal,
            "t_VC" => Rule::OptimalWithClosure,
            "t_E" => Rule::ExpectedTime,
            fixed => fixed.parse().map_or(Rule::Never, Rule::Fixed),
        };
        let exact = self.rules[&[matrix, d]].iter().find(|scored| scored.rule == rule)?;
        let sampled = self.tallies[&[matrix, noise]].score(model, rule, exact.period);
        let (exact, sampled) = match measure {
            "caught" => (f64::from_exact(exact.caught.as_ref()?), sampled.caught?),
            "value" => (worth(exact.value.as_ref()?), sampled.value?),
            _ => (worth(exact.value_with_closure.as_ref()?), sampled.value_with_closure?),
        };
        let mean = if noise == "0" { exact } else { sampled.mean };
        let sd = sampled.error * (OUR_RUNS as f64).sqrt();
        Some((mean, sd))
    }
}

/// How far apart their mean and ours may be, if one run has this standard deviation.
fn tolerance(sd: f64) -> f64 {
    STANDARD_ERRORS * sd * (1.0 / THEIR_RUNS + 1.0 / OUR_RUNS as f64).sqrt()
}

fn cell(setting: String, quantity: &str, theirs: &str, ours: String, agrees: Option<bool>) -> Cell {
    Cell { setting, quantity: quantity.to_owned(), theirs: theirs.to_owned(), ours, agrees }
}

pub(super) fn periods() -> Result<Table, StudyError> {
    let mut cells = Vec::new();
    for [matrix, d, printed @ ..] in printed::periods() {
        let rules = [Rule::Optimal, Rule::OptimalWithClosure, Rule::ExpectedTime];
        let scored = score_rules(&printed::model(matrix, d), rules)?;
        for (scored, name, theirs) in itertools::izip!(scored, ["t_V", "t_VC", "t_E"], printed) {
            let ours = scored.period.to_string();
            cells.push(cell(
                format!("{matrix}, d = {d}"),
                name,
                theirs,
                ours.clone(),
                Some(ours == theirs.replace("Inf", "never")),
            ));
        }
    }
    Ok(Table { cells })
}

/// A cell that is printed relative to t_E is first turned back into a plain value, so that one
/// misprint spoils no others unless it is t_E's own.
pub(super) fn values(samples: &Samples) -> Result<Table, StudyError> {
    let mut cells = Vec::new();
    for rows in printed::comparisons().chunk_by(|a, b| a[..4] == b[..4]) {
        let [matrix, noise, d, measure, _, their_base] = rows[0];
        let model = printed::model(matrix, d).to_scalar();
        let measured = |row| {
            samples
                .measure(row, &model)
                .ok_or_else(|| StudyError::Invalid(format!("{row:?} has no value")))
        };
        let (our_base, _) = measured(rows[0])?;
        for &row @ [.., rule, theirs] in rows {
            let (ours, sd) = measured(row)?;
            let (absolute, rounding) = printed_value(measure, rule, theirs, their_base);
            let shown = as_printed(measure, rule, ours, our_base);
            let agrees = (absolute - ours).abs() <= tolerance(sd) + rounding;
            cells.push(cell(
                format!("{matrix}, s = {noise}, d = {d}"),
                &format!("{measure}, rule {rule}"),
                theirs,
                shown,
                Some(agrees),
            ));
        }
    }
    Ok(Table { cells })
}

/// The plain value that a cell stands for, and the most that rounding can have moved it.
/// `base` is the cell of t_E.
fn printed_value(measure: &str, rule: &str, cell: &str, base: &str) -> (f64, f64) {
    let base_digit = last_digit(base);
    let base = float(base);
    match (measure, rule) {
        (_, "t_E") => (base, base_digit),
        ("caught", _) => (base + float(cell), base_digit),
        _ => (base * (1.0 + float(cell)), base_digit + base * last_digit(cell)),
    }
}

/// Our figure in the paper's form, where `base` is ours for t_E.
fn as_printed(measure: &str, rule: &str, ours: f64, base: f64) -> String {
    match (measure, rule) {
        ("caught", "t_E") => format!("{:.3}%", 100.0 * ours),
        (_, "t_E") => format!("{ours:.4}"),
        ("caught", _) => format!("{:+.3}%", 100.0 * (ours - base)),
        _ => format!("{:+.3}%", 100.0 * (ours / base - 1.0)),
    }
}

pub(super) fn end_times(samples: &Samples) -> Table {
    let mut cells = Vec::new();
    for [matrix, noise, d, mean, sd, median, min, max] in printed::end_times() {
        let tally = &samples.tallies[&[matrix, noise]];
        let ours = tally.end_time();
        let average = |of: &dyn Fn(f64) -> f64| {
            tally.histogram().map(|(end, count)| of(end) * count as f64).sum::<f64>()
                / OUR_RUNS as f64
        };
        // The spread of a sample's deviation comes from the fourth moment, and of its median
        // from the shares around it.
        let sd_spread = (average(&|end| (end - ours.mean.mean).powi(4)) - ours.sd.powi(4)).sqrt()
            / (2.0 * ours.sd);
        let share_up_to = |period: f64| average(&|end| f64::from(end <= period));
        let median_fits = share_up_to(float(median)) >= 0.5 - tolerance(0.5)
            && share_up_to(float(median) - 1.0) <= 0.5 + tolerance(0.5);
        let figures = [
            (
                "mean",
                mean,
                format!("{:.4}", ours.mean.mean),
                Some((float(mean) - ours.mean.mean).abs() <= tolerance(ours.sd)),
            ),
            (
                "standard deviation",
                sd,
                format!("{:.4}", ours.sd),
                Some((float(sd) - ours.sd).abs() <= tolerance(sd_spread)),
            ),
            ("median", median, ours.median.to_string(), Some(median_fits)),
            ("least", min, ours.min.to_string(), None),
            ("greatest", max, ours.max.to_string(), None),
        ];
        let setting = format!("{matrix}, s = {noise}, d = {d}");
        cells.extend(figures.map(|(name, theirs, ours, agrees)| {
            cell(setting.clone(), &format!("{name} end time"), theirs, ours, agrees)
        }));
    }
    Table { cells }
}

pub(super) fn ranges() -> Result<Table, StudyError> {
    let mut cells = Vec::new();
    for [matrix, share, period, low, high] in printed::ranges() {
        let model = printed::model(matrix, "0").without_closure();
        let latest = latest_to_catch(&model, &parse_number(share).unwrap_or_default())?;
        let ends = match latest {
            Period::At(period) => {
                study::ranges(&model, "D", &[period])?.pop().and_then(|range| range.ends)
            }
            _ => None,
        };
        let (ours, close) = match ends {
            Some((our_low, Worth::Finite(our_high))) => {
                let close = |ours, theirs| {
                    (f64::from_exact(ours) - float(theirs)).abs() <= last_digit(theirs)
                };
                (
                    format!("{} to {}", decimal(&our_low, 4), decimal(&our_high, 4)),
                    close(&our_low, low) && close(&our_high, high),
                )
            }
            _ => ("none".to_owned(), false),
        };
        let theirs = format!("period {period}: {low} to {high}");
        let agrees = close && latest.to_string() == period;
        cells.push(cell(
            matrix.to_owned(),
            &format!("d to catch {share}"),
            &theirs,
            format!("period {latest}: {ours}"),
            Some(agrees),
        ));
    }
    Ok(Table { cells })
}
