//! Choosing the roots of ladders. Any roots are sound, so floats may guess them.
//!
//! In the states of a leading class, the top of a ladder tends to have the sign of Q^j u, turned
//! once for each root above that class's rate. The aim is that all of those signs agree.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::chain::Chain;
use super::spectrum::{RESOLUTION, Spectrum};
use crate::scalar::{Scalar, shortest_decimal};

/// How far beside a leading rate its root goes, as a share of the gap to the nearest other one.
const NUDGE: f64 = 1e-4;
/// A float near 1 has no digits beyond this.
const FLOAT_ACCURACY: f64 = 1e-15;

/// A leading class's rate, and whether Q^j u tends to be positive in it.
type LeadingTerm = (f64, bool);

/// The lists of roots that are worth trying for a vector, each ascending.
pub(super) struct RootChoices {
    pub lists: Vec<Vec<BigRational>>,
    /// Whether some class cycles, or two decay alike with opposite signs, which no roots may mend.
    pub may_fail: bool,
}

impl RootChoices {
    /// There is a `spectrum` if the states that last have recovery.
    pub fn new(
        chain: &Chain,
        vector: &[BigInt],
        lasting: &[usize],
        spectrum: Option<&Spectrum>,
    ) -> Self {
        let mut lists = vec![Vec::new(), diagonal(chain, lasting, spectrum)];
        let Some(Spectrum { leaders, lesser }) = spectrum else {
            return Self { lists: lists.into_iter().dedup().collect(), may_fail: false };
        };
        let leads = leaders.iter().map(|leader| (leader.rate, leader.is_positive(chain, vector)));
        let mut leads = leads.collect_vec();
        let are_alike = |a: &LeadingTerm, b: &LeadingTerm| (a.0 - b.0).abs() < RESOLUTION;
        let has_rivals = leads.iter().tuple_windows().any(|(a, b)| are_alike(a, b) && a.1 != b.1);
        leads.dedup_by(|a, b| are_alike(a, b));
        lists.push(between_rates(&leads));
        lists.extend(lesser.as_ref().map(|lesser| near_eigenvalues(&leads, lesser)));
        let may_fail = has_rivals || leaders.iter().any(|leader| leader.period > 1);
        Self { lists: lists.into_iter().unique().collect(), may_fail }
    }
}

/// The chances of staying in the states that are never entered twice. Each removes its term exactly.
///
/// A root at or above the rate of the slowest class would turn the sign of what is left.
fn diagonal(chain: &Chain, lasting: &[usize], spectrum: Option<&Spectrum>) -> Vec<BigRational> {
    let slowest = spectrum.and_then(|spectrum| spectrum.leaders.first());
    let ceiling = slowest.map_or(f64::INFINITY, |leader| leader.rate - RESOLUTION);
    let alone = chain.classes_among(lasting).filter(|class| class.states.len() == 1);
    let stays = alone.map(|class| &chain.moves[class.states[0]][class.states[0]]);
    let roots = stays.filter(|stay| !stay.is_zero() && f64::from_exact(stay) < ceiling);
    roots.cloned().sorted_by(Scalar::compare).collect()
}

/// A short decimal between each two neighbouring rates whose signs differ, nearer to the lower.
fn between_rates(leads: &[LeadingTerm]) -> Vec<BigRational> {
    let turns = leads.iter().rev().tuple_windows().filter(|(lower, higher)| lower.1 != higher.1);
    let root = |(lower, higher): (&LeadingTerm, &LeadingTerm)| {
        let gap = higher.0 - lower.0;
        rounded(lower.0 + gap / 4.0, gap / 4.0)
    };
    turns.map(root).collect()
}

/// A root beside every eigenvalue but the largest. Each all but removes its term, so the top needs
/// little shift even where decay is slow. One for a leading class goes on the side that suits its sign.
fn near_eigenvalues(leads: &[LeadingTerm], lesser: &[f64]) -> Vec<BigRational> {
    let Some((&(slowest, wanted), others)) = leads.split_first() else { return Vec::new() };
    let is_apart = |value: &f64| leads.iter().all(|lead| (lead.0 - value).abs() > RESOLUTION);
    let mut roots =
        lesser.iter().copied().filter(|value| *value < slowest && is_apart(value)).collect_vec();
    for &(rate, is_positive) in others {
        let neighbours = leads.iter().map(|lead| lead.0).chain(roots.iter().copied()).chain([0.0]);
        let gap = neighbours
            .filter(|&other| other != rate)
            .fold(1.0, |gap: f64, other| gap.min((other - rate).abs()));
        let is_turned = roots.iter().filter(|&&root| root > rate).count() % 2 == 1;
        let nudge = (gap * NUDGE).max(RESOLUTION / 10.0);
        let already_agrees = (is_positive != is_turned) == wanted;
        roots.push(if already_agrees { rate - nudge } else { rate + nudge });
    }
    let exact =
        roots.into_iter().sorted_by(f64::total_cmp).map(|root| rounded(root, FLOAT_ACCURACY));
    exact.filter(Signed::is_positive).collect()
}

/// A decimal whose last place is at most `tolerance`.
fn rounded(number: f64, tolerance: f64) -> BigRational {
    let places = (-tolerance.log10()).ceil().max(0.0) as usize;
    shortest_decimal(format!("{number:.places$}").parse().unwrap_or(number))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn floats(roots: Vec<BigRational>) -> Vec<f64> {
        roots.iter().map(f64::from_exact).collect()
    }

    #[test]
    fn a_short_root_goes_wherever_the_sign_turns() {
        let leads = [(0.9, true), (0.8, true), (0.76, false), (0.2, true)];
        assert_eq!(floats(between_rates(&leads)), [0.3, 0.77]);
    }

    #[test]
    fn roots_beside_the_eigenvalues_make_every_leading_sign_agree() {
        let rates = [0.9, 0.7, 0.5, 0.45];
        let lesser = [0.95, 0.8, 0.7, 0.6, 0.55, 0.1, -0.3];
        for signs in std::iter::repeat_n([false, true], rates.len()).multi_cartesian_product() {
            let leads = rates.into_iter().zip(signs).collect_vec();
            let roots = floats(near_eigenvalues(&leads, &lesser));
            let expected = [0.1, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8];
            assert!(
                roots.iter().zip_eq(expected).all(|(root, value)| (root - value).abs() < 2e-5),
                "{roots:?}"
            );
            for &(rate, is_positive) in &leads {
                let factor: f64 = roots.iter().map(|root| rate - root).product();
                assert_eq!(is_positive == (factor > 0.0), leads[0].1);
                assert!(roots.iter().all(|root| (root - rate).abs() > 1e-6));
            }
        }
    }
}
