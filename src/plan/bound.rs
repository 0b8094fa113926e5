//! The bound: no plan within the capacity m costs less a period than Σ g(λ) − λ m, for any price λ.
//!
//! Floats propose each kind's g and h. A scan with a proved error bound settles them where there is a
//! last gap, and the exact engine elsewhere. If they turn out poor, the kind is solved exactly.

use num_rational::BigRational;
use num_traits::Zero;
use rayon::prelude::*;

use super::error::PlanError;
use super::fleet::{Fleet, blame};
use super::price::{BATCH, Sample};
use super::scan::ShortCosts;
use crate::diagnostics::{Progress, interrupt};
use crate::engine::Work;
use crate::policy::{Estimate, Evidence, PolicyError, Renewal};
use crate::scalar::{Scalar, significant, to_float};

/// The significant digits of the price and of the bound.
const DIGITS: i32 = 12;
/// A price such as 0.5, which floats may find just too low, is raised so before it is rounded down.
const NUDGE: f64 = 1.0 + 1e-13;
/// A proved g may be below its estimate by this share of a facility's mean cost.
const TOLERANCE: f64 = 1e-7;
/// A g that the engine is to confirm is lowered by this share of the stakes, to clear its rounding.
const MARGIN: f64 = 1e-11;

pub(super) struct Bound {
    pub price: BigRational,
    pub value: BigRational,
    /// By kind.
    pub estimates: Vec<Estimate>,
    pub proofs: Vec<KindProof>,
}

/// Why no rule costs one kind of facility less than its g.
#[derive(Clone, Debug)]
pub(super) enum KindProof {
    /// Every gap was scanned.
    Scanned(ShortCosts),
    Exact(Evidence),
}

impl Bound {
    /// The bound at a short price near the sample's.
    pub fn at(
        fleet: &Fleet,
        sample: &Sample,
        capacity: &BigRational,
        progress: &Progress,
    ) -> Result<Self, PlanError> {
        let price = significant(&exact(sample.price * NUDGE), DIGITS);
        let tolerance = TOLERANCE * sample.cost / fleet.roster.sites.len() as f64;
        let prove = |kind: usize| {
            interrupt::poll();
            let proved = prove_kind(fleet, kind, sample, &price, tolerance);
            progress.count_one();
            proved
        };
        let kinds = (0..fleet.kinds.len()).into_par_iter().with_min_len(BATCH);
        let proved: Vec<_> = kinds.map(prove).collect();
        let (estimates, proofs): (Vec<_>, Vec<_>) = proved.into_iter().collect::<Result<_, _>>()?;

        let mut total = 0.0;
        for (kind, proof) in fleet.kinds.iter().zip(&proofs) {
            total = below(total + below(kind.count as f64 * proof.cost_rounded_down()));
        }
        let value = significant(&(exact(total) - &price * capacity), DIGITS);
        Ok(Self { price, value, estimates, proofs })
    }
}

impl KindProof {
    fn cost_rounded_down(&self) -> f64 {
        match self {
            Self::Scanned(short) => short.cost(),
            Self::Exact(evidence) if evidence.cost().is_zero() => 0.0,
            Self::Exact(evidence) => f64::from_exact(&evidence.cost()).next_down(),
        }
    }
}

fn prove_kind(
    fleet: &Fleet,
    at: usize,
    sample: &Sample,
    price: &BigRational,
    tolerance: f64,
) -> Result<(Estimate, KindProof), PlanError> {
    let kind = &fleet.kinds[at];
    let exact_kind = &fleet.roster.kinds[at];
    let outlook = fleet.outlook_of(kind);
    let costs = kind.costs_at(to_float(price));
    let estimate = Estimate::best(outlook, &costs, sample.lines[at].gaps.to_vec());
    let estimate = estimate.ok_or(PlanError::UnwieldyNumbers)?;

    let is_close = |short: &ShortCosts| estimate.cost - short.cost() <= tolerance;
    let proposed = ShortCosts::near(&estimate, &costs, MARGIN);
    let scanned = proposed.clone().scanned(outlook, &costs, exact_kind.model.events().len());
    if let Some(scanned) = scanned.filter(is_close) {
        return Ok((estimate, KindProof::Scanned(scanned)));
    }
    let renewal = Renewal::of(&exact_kind.model).with_surcharge(&(price * &exact_kind.effort));
    let evidence = exact_evidence(&renewal, Some(proposed).filter(is_close), &estimate)
        .map_err(|error| blame(fleet.roster, at, error))?;
    Ok((estimate, KindProof::Exact(evidence)))
}

fn exact_evidence(
    renewal: &Renewal,
    proposed: Option<ShortCosts>,
    estimate: &Estimate,
) -> Result<Evidence, PolicyError> {
    let work = &mut Work::full();
    if let Some(proposed) = proposed
        && let Some(evidence) = Evidence::confirming(renewal, proposed.exact(), work)?
    {
        return Ok(evidence);
    }
    Evidence::of_the_least_cost(renewal, &estimate.gaps, work)
}

/// A float that is not above the true result of the one operation that gave this. A sum that comes
/// to 0 is exact, and so is such a product with a count.
fn below(rounded: f64) -> f64 {
    if rounded == 0.0 { 0.0 } else { rounded.next_down() }
}

fn exact(float: f64) -> BigRational {
    BigRational::from_float(float).unwrap_or_default()
}
