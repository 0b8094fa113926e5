//! The paper's experiment: sample the chain, and score every rule on the same runs.

mod json;
mod means;
mod noise;
mod optima;
mod sampler;
mod tally;
mod uncertainty;

pub use means::{Mean, SampledEndTime, SampledRule};
use rayon::prelude::*;
pub(crate) use tally::RunTally;
pub use uncertainty::{Spread, Uncertainty};

use self::sampler::Sampler;
use super::error::{StudyError, undecided};
use super::rules::{PAPER_PERIODS, Rule, periods};
use crate::scalar::{Random, random_for_part};
use crate::stopping::floats::FloatRows;
use crate::{Model, Period};

const MAX_RUNS: u64 = 1_000_000_000_000;
/// The squares of values are summed in floats, and must not overflow.
const MAX_PENALTY: f64 = 1e100;
/// How many blocks of runs are in memory at once.
const BLOCKS_AT_ONCE: u64 = 64;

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
    if floats
        .penalties()
        .iter()
        .chain([floats.closure_penalty()])
        .any(|&penalty| penalty > MAX_PENALTY)
    {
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
) -> Result<(RunTally, Option<Uncertainty>), StudyError> {
    let source = RunSource {
        matrix: FloatRows::of(model),
        start: model.to_scalar::<f64>().start().to_vec(),
        noise: experiment.noise,
        keeps_matrices: with_uncertainty,
    };
    let empty = RunTally::new(model, rules.iter().map(|&(_, period)| period));
    let study = with_uncertainty.then(|| uncertainty::MatrixStudy::new(model, rules));
    // Blocks have a fixed size and their own seeds, so that threads cannot change the result.
    let size = block_size(model, experiment);
    let block = |index: u64| {
        let runs = size.min(experiment.runs - index * size);
        let mut tally = empty.clone();
        let random = random_for_part(experiment.seed, index);
        let drawn = source.run_block(runs, random, &mut tally)?;
        Ok::<_, StudyError>((tally, study.as_ref().map(|study| study.observe(&drawn))))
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

/// With noise, a block keeps a matrix for each run, and its matrices have about 2¹⁶ entries in all.
/// Without, its runs move as a crowd, which is cheap. What a seed gives depends on these sizes.
fn block_size(model: &Model, experiment: &Experiment) -> u64 {
    if experiment.noise > 0.0 {
        (1 << 16) / model.states().len().pow(2).max(16) as u64 + 8
    } else {
        1 << 14
    }
}

/// What every block of runs is drawn from.
struct RunSource {
    matrix: FloatRows,
    start: Vec<f64>,
    noise: f64,
    keeps_matrices: bool,
}

impl RunSource {
    /// Tallies one block, and returns any matrices kept. Without noise its runs move as a crowd.
    fn run_block(
        &self,
        runs: u64,
        mut random: Random,
        tally: &mut RunTally,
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
