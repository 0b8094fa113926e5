//! Testing what the paper's running text says about its study.

use itertools::Itertools;
use num_traits::Zero;
use rayon::prelude::*;

use super::reproduction::Plots;
use super::{Claim, MODELS, printed};
use crate::audit::{Evidence, Hypothesis};
use crate::engine::value_at;
use crate::scalar::{Scalar, decimal, whole};
use crate::study::{Experiment, Spread, StudyError, compare, ranges, simulate};
use crate::{BigRational, Period, Worth};

const MATRICES_DRAWN: u64 = 200_000;

pub(super) fn plots(seed: u64) -> Result<Plots, StudyError> {
    let gains = |halves: u32| {
        Ok((
            f64::from(halves) / 2.0,
            gains(&format!("{halves}/2"))?.map(|gain| f64::from_exact(&gain)),
        ))
    };
    let steps = |&matrix: &&'static str| {
        Ok((
            matrix,
            ranges(&printed::model(matrix, "0").without_closure(), "D", &(4..=22).collect_vec())?,
        ))
    };
    let histogram = |noise: f64| {
        let experiment = Experiment { runs: MATRICES_DRAWN, noise, seed, fixed: Vec::new() };
        Ok(simulate(&printed::model("p1", "18"), &experiment, |_| {})?
            .uncertainty
            .map(|found| (noise, found.expected_time)))
    };
    Ok(Plots {
        gains: (28..=60).map(gains).collect::<Result<_, StudyError>>()?,
        steps: MODELS.iter().map(steps).collect::<Result<_, StudyError>>()?,
        histograms: [0.01, 0.02]
            .into_iter()
            .map(histogram)
            .flatten_ok()
            .collect::<Result<_, StudyError>>()?,
    })
}

/// For p1, what each optimal rule gains over the expected-time rule, on its own kind of value.
fn gains(d: &str) -> Result<[BigRational; 2], StudyError> {
    let rules = compare(&printed::model("p1", d), &[])?;
    let (open, closing) =
        (rules[0].against(&rules[2]).value, rules[1].against(&rules[2]).value_with_closure);
    Ok([open.unwrap_or_default(), closing.unwrap_or_default()])
}

pub(super) fn claims(plots: &Plots) -> Result<Vec<Claim>, StudyError> {
    let mut claims = vec![hypotheses_hold()];
    claims.extend(
        [("14", 7.0), ("18", 4.0)]
            .into_iter()
            .map(|(d, points)| closure_catches_fewer(d, points))
            .collect::<Result<Vec<_>, _>>()?,
    );
    claims.extend(histogram_shares(&plots.histograms));
    claims.extend([later_ranges_are_narrower(plots), gain_is_quadratic()?]);
    Ok(claims)
}

fn claim(claim: &str, holds: bool, finding: String) -> Claim {
    Claim { claim: claim.to_owned(), holds, finding }
}

fn hypotheses_hold() -> Claim {
    let meets_all = |[matrix, d, ..]: &[&str; 5]| {
        let model = printed::model(matrix, d);
        let evidence = Evidence::new(&model);
        Hypothesis::ALL
            .iter()
            .map(|hypothesis| hypothesis.check(&evidence))
            .all(|found| found.holds && found.scope == crate::audit::Scope::All)
    };
    let (met, all) = (
        printed::periods().par_iter().filter(|row| meets_all(row)).count(),
        printed::periods().len(),
    );
    claim(
        "Every matrix and penalty tested meets the theorems' hypotheses.",
        met == all,
        format!("{met} of {all} meet all seven, in every period."),
    )
}

fn closure_catches_fewer(d: &str, points: f64) -> Result<Claim, StudyError> {
    let rules = compare(&printed::model("p1", d), &[])?;
    let more = rules[0]
        .against(&rules[1])
        .caught
        .as_ref()
        .map_or(f64::NAN, |share| 100.0 * f64::from_exact(share));
    Ok(claim(
        &format!("With p1 and d = {d}, ignoring closure catches about {points}% more events."),
        (more - points).abs() <= 1.0,
        format!("{more:.2}% more."),
    ))
}

fn histogram_shares(histograms: &[(f64, Spread)]) -> Vec<Claim> {
    type Quoted = (usize, &'static str, std::ops::RangeInclusive<usize>, fn(f64) -> bool);
    let quoted: [Quoted; 4] = [
        (0, "over 90% of expected-time periods are from 17 to 21", 17..=21, |share| share > 90.0),
        (1, "under 65% are from 17 to 21", 17..=21, |share| share < 65.0),
        (0, "only 1% are 24 or later", 24..=usize::MAX, |share| (share - 1.0).abs() <= 1.0),
        (1, "over 10% are 24 or later", 24..=usize::MAX, |share| share > 10.0),
    ];
    let test = |(at, words, periods, holds): Quoted| {
        let (noise, spread) = histograms.get(at)?;
        let counted = spread
            .counts
            .iter()
            .filter(|(period, _)| matches!(period, Period::At(period) if periods.contains(period)));
        let share =
            100.0 * counted.map(|(_, count)| count).sum::<u64>() as f64 / MATRICES_DRAWN as f64;
        Some(claim(
            &format!("With p1 and s = {noise}, {words}."),
            holds(share),
            format!("{share:.1}% are."),
        ))
    };
    quoted.into_iter().filter_map(test).collect()
}

fn later_ranges_are_narrower(plots: &Plots) -> Claim {
    let width = |ends: &Option<(BigRational, Worth)>| {
        ends.as_ref().and_then(|(low, high)| Some(high.finite()? - low))
    };
    let pairs = plots
        .steps
        .iter()
        .flat_map(|(_, ranges)| ranges.iter().map(|range| width(&range.ends)).tuple_windows())
        .collect_vec();
    let narrower =
        pairs.iter().filter(|(earlier, later)| later.is_some() && later < earlier).count();
    let finding = format!(
        "From period 4 to 22 of the three matrices, {narrower} of {} steps are narrower than the one before.",
        pairs.len()
    );
    claim("Later periods are optimal for narrower ranges of d.", narrower == pairs.len(), finding)
}

/// A quadratic's third differences are 0.
fn gain_is_quadratic() -> Result<Claim, StudyError> {
    let [a, b, c, d] = ["14", "18", "22", "26"].map(gains);
    let third_difference = &d?[0] - whole(3) * (&c?[0] - &b?[0]) - &a?[0];
    let line = |period: usize| {
        let [free, priced] =
            ["0", "1"].map(|d| value_at(&printed::model("p1", d).without_closure(), period));
        free.and_then(|free| Ok((&free - priced?, free)))
    };
    let ((base_cost, base), (cost, free)) = (line(19)?, line(12)?);
    let pole = &base / &base_cost;
    let finding = format!(
        "It is a ratio of linear functions, with a piece for each optimal period t: V(t) / V(19) − 1. For p1 without closure, where t = 12 that is \
         ({} d − {}) / ({} − {} d). Every piece has its pole at d = {pole} ≈ {}, where the expected-time rule is worth 0.",
        decimal(&(&base_cost - cost), 6),
        decimal(&(&base - free), 6),
        decimal(&base, 6),
        decimal(&base_cost, 6),
        decimal(&pole, 4),
    );
    Ok(claim(
        "The relative gain over the expected-time rule is quadratic in d.",
        third_difference.is_zero(),
        finding,
    ))
}
