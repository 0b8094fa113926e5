//! The paper's experiment: sample the chain, and score every rule on the same runs.

mod json;
mod noise;
mod sampler;
mod tally;
mod uncertainty;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
pub(crate) use tally::Tally;
pub use uncertainty::{Spread, Uncertainty};

use self::sampler::Sampler;
use super::floats::FloatRows;
use super::rules::{PAPER_PERIODS, periods};
use super::{Rule, StudyError, undecided};
use crate::{Model, Period};

const MAX_RUNS: u64 = 1_000_000_000_000;
/// How many blocks of runs are in memory at once.
const BLOCKS_AT_ONCE: u64 = 64;

type Random = Xoshiro256PlusPlus;

/// What to simulate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// How many runs: 100,000 by default, as in the paper.
    pub runs: u64,
    /// If above 0, each run has its own matrix, with this standard deviation in its entries.
    pub noise: f64,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    /// The fixed periods to score.
    pub fixed: Vec<usize>,
}

/// What the runs showed. It serialises as `simulate --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// What was simulated.
    pub experiment: Experiment,
    /// The rules, in the order of [`compare`](super::compare). Their periods are those of the model.
    pub rules: Vec<SampledRule>,
    /// When the event came.
    pub end_time: SampledEndTime,
    /// With noise, how the best periods varied with the matrix.
    pub uncertainty: Option<Uncertainty>,
}

/// A rule's means over the runs. A figure is `None` if its period is undecided, or it needs the end
/// of an unfinished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SampledRule {
    /// Which rule.
    pub rule: Rule,
    /// When it inspects.
    pub period: Period,
    /// The share of runs in which that was before the event.
    pub caught: Option<Mean>,
    /// What it earned, if inspections never close the facility.
    pub value: Option<Mean>,
    /// What it earned, less the expected cost of closure in the state that it found.
    pub value_with_closure: Option<Mean>,
}

/// The mean of a sample. It may be infinite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mean {
    /// The mean.
    pub mean: f64,
    /// Its standard error. This is not a number if there is one run, or the mean is infinite.
    pub error: f64,
}

/// The end times of the runs. A figure is infinite, or not a number, if it depends on a run that
/// could never end, or was left unfinished.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SampledEndTime {
    /// Their mean.
    pub mean: Mean,
    /// Their standard deviation.
    pub sd: f64,
    /// Their lower median: exact up to 16,384, and within 0.1% beyond.
    pub median: f64,
    /// The earliest.
    pub min: f64,
    /// The latest.
    pub max: f64,
    /// How many runs reached a state from which no event can happen.
    pub endless: u64,
    /// How many were given up, after a million changes of state or 10¹² periods.
    pub unfinished: u64,
}

impl Simulation {
    /// One rule, if it was scored. Only a fixed period may not have been.
    pub fn rule(&self, rule: Rule) -> Option<&SampledRule> {
        self.rules.iter().find(|sampled| sampled.rule == rule)
    }

    /// Whether some rule's value is unknown.
    pub fn is_undecided(&self) -> bool {
        self.rules.iter().any(|sampled| sampled.value.is_none())
    }
}

impl Default for Experiment {
    fn default() -> Self {
        Self { runs: 100_000, noise: 0.0, seed: 0, fixed: PAPER_PERIODS.to_vec() }
    }
}

/// Runs the experiment, in constant memory. `progress` hears how many runs are done.
pub fn simulate(
    model: &Model,
    experiment: &Experiment,
    progress: impl Fn(u64),
) -> Result<Simulation, StudyError> {
    let Experiment { runs, noise, .. } = *experiment;
    if !(1..=MAX_RUNS).contains(&runs) {
        return Err(StudyError::Invalid(format!(
            "there cannot be {runs} runs; choose from 1 to {MAX_RUNS}"
        )));
    }
    if !(0.0..=1.0).contains(&noise) {
        return Err(StudyError::Invalid(format!(
            "the noise is {noise}, but it is a standard deviation of chances; choose from 0 to 1"
        )));
    }
    let floats = model.to_scalar::<f64>();
    if floats.penalties().iter().chain([floats.closure_penalty()]).any(|&penalty| penalty > 1e100) {
        return Err(StudyError::Invalid(
            "a penalty above 1e100 is too large to simulate; use `compare`, which is exact"
                .to_owned(),
        ));
    }
    let rules = periods(model, &experiment.fixed)?;
    let (tally, uncertainty) = sample(model, experiment, &rules, noise > 0.0, &progress)?;
    let rules =
        rules.into_iter().map(|(rule, period)| tally.score(&floats, rule, period)).collect();
    Ok(Simulation {
        experiment: experiment.clone(),
        rules,
        end_time: tally.end_time(),
        uncertainty,
    })
}

/// Tallies the runs for the periods of `rules`. The tally does not depend on the penalties.
pub(crate) fn sample(
    model: &Model,
    experiment: &Experiment,
    rules: &[(Rule, Period)],
    with_uncertainty: bool,
    progress: &dyn Fn(u64),
) -> Result<(Tally, Option<Uncertainty>), StudyError> {
    let source = Source {
        matrix: FloatRows::of(model),
        start: model.to_scalar::<f64>().start().to_vec(),
        noise: experiment.noise,
        keeps_matrices: with_uncertainty,
    };
    let empty = Tally::new(model, rules.iter().map(|&(_, period)| period));
    let study = with_uncertainty.then(|| uncertainty::Study::new(model, rules));
    // Blocks have a fixed size and their own seeds, so that threads cannot change the result.
    let size = if experiment.noise > 0.0 {
        (1 << 16) / model.states().len().pow(2).max(16) as u64 + 8
    } else {
        1 << 14
    };
    let block = |index: u64| {
        let runs = size.min(experiment.runs - index * size);
        let mut tally = empty.clone();
        let random = Random::seed_from_u64(experiment.seed.rotate_left(40) ^ index);
        let drawn = source.run_block(runs, random, &mut tally)?;
        Ok::<_, StudyError>((tally, study.as_ref().map(|study| study.observe(&drawn)).transpose()?))
    };

    let blocks = experiment.runs.div_ceil(size);
    let mut tally = empty.clone();
    let mut observed = uncertainty::Observed::default();
    for first in (0..blocks).step_by(BLOCKS_AT_ONCE as usize) {
        let last = blocks.min(first + BLOCKS_AT_ONCE);
        for outcome in (first..last).into_par_iter().map(block).collect::<Vec<_>>() {
            let (more, matrices) = outcome?;
            tally.add(&more);
            matrices.into_iter().for_each(|more| observed.add(more));
        }
        progress(experiment.runs.min(last * size));
    }
    Ok((tally, with_uncertainty.then(|| observed.conclude(experiment.runs))))
}

/// What every block of runs is drawn from.
struct Source {
    matrix: FloatRows,
    start: Vec<f64>,
    noise: f64,
    keeps_matrices: bool,
}

impl Source {
    /// Tallies one block, and returns any matrices kept. Without noise its runs move as a crowd.
    fn run_block(
        &self,
        runs: u64,
        mut random: Random,
        tally: &mut Tally,
    ) -> Result<Vec<FloatRows>, StudyError> {
        crate::diagnostics::interrupt::poll();
        let mut sampler = Sampler::new(&self.matrix, &self.start);
        let mut kept = Vec::new();
        if self.noise > 0.0 {
            let mut drawn = self.matrix.clone();
            for _ in 0..runs {
                if tally.is_hopeless() {
                    break;
                }
                noise::draw(&self.matrix, self.noise, &mut random, &mut drawn);
                sampler.follow(&drawn);
                sampler.run(&mut random, tally);
                kept.extend(self.keeps_matrices.then(|| drawn.clone()));
            }
        } else {
            sampler.run_crowd(runs, &mut random, tally);
        }
        if tally.is_hopeless() {
            Err(undecided("following runs that last so long"))
        } else {
            Ok(kept)
        }
    }
}

impl Mean {
    /// From the sum of `count` values, and the sum of their squares.
    fn of(count: u64, sum: f64, squares: f64) -> Self {
        let (count, mean) = (count as f64, sum / count as f64);
        let spread = squares - sum * mean;
        Self {
            mean,
            error: (if spread < 0.0 { 0.0 } else { spread } / (count - 1.0) / count).sqrt(),
        }
    }
}
