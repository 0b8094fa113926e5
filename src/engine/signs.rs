//! Every way of proving that x_s·u keeps its sign, for one vector u.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Zero;

use super::bounds::Enclosure;
use super::ladder::{Ladder, Rungs};
use super::roots::RootChoices;
use super::rounded::RoundedWalk;
use super::spectrum::Spectrum;
use super::watch::{Faces, MassWatch};
use super::work::{Effort, Work};
use crate::model::MAX_STATES;

/// A ladder makes the simpler certificate, so a cone is sought only after the ladders have had so
/// many periods: the fewer if there is a reason for them to fail.
const PATIENCE: usize = 2048;
const PATIENCE_IN_DOUBT: usize = 256;

/// Why a sign is kept.
#[derive(Clone, Debug)]
pub(crate) enum SignProof {
    Ladder(Rungs),
    /// With a minus, it is −u that is in the cone.
    Cone(Faces, Sign),
}

/// The states ahead of a walk that has gone past as many periods as it has states. They no longer change.
pub(super) struct Lasting {
    pub states: Vec<usize>,
    /// If they have recovery.
    spectrum: Option<Spectrum>,
}

/// The ladders, and perhaps a cone, that follow a walk in the hope of proving a sign.
pub(super) struct SignProver {
    /// u on the states that last, and 0 on the others.
    vector: Vec<BigInt>,
    ladders: Vec<Ladder>,
    watch: Option<MassWatch>,
    periods: usize,
    /// After how many periods a cone is next sought.
    next_try: usize,
}

impl Lasting {
    pub fn ahead_of(walk: &RoundedWalk) -> Self {
        let chain = walk.chain;
        let states = walk.states_ahead();
        let has_recovery = chain.has_recovery_among(&states);
        Self { spectrum: has_recovery.then(|| Spectrum::of(chain, &states)), states }
    }

    /// A number of periods in which every leading class comes round, unless that is too many.
    fn cycle(&self) -> Option<usize> {
        let mut periods = self.spectrum.as_ref()?.leaders.iter().map(|leader| leader.period);
        periods.try_fold(1, |all: usize, period| {
            Some(all.lcm(&period)).filter(|&all| all <= MAX_STATES)
        })
    }
}

impl SignProver {
    pub fn new(walk: &RoundedWalk, whole: &[BigInt], lasting: &Lasting, work: &mut Work) -> Self {
        let chain = walk.chain;
        let states = &lasting.states;
        let mut vector = vec![BigInt::zero(); whole.len()];
        for &state in states {
            vector[state].clone_from(&whole[state]);
        }
        let RootChoices { lists, may_fail } =
            RootChoices::new(chain, &vector, states, lasting.spectrum.as_ref());
        let ladders = lists
            .into_iter()
            .filter_map(|roots| Ladder::new(chain, &vector, states, roots, work))
            .collect();
        let next_try = if may_fail { PATIENCE_IN_DOUBT } else { PATIENCE };
        Self { vector, ladders, watch: None, periods: 0, next_try }
    }

    /// Keeps up with a walk that has advanced one period.
    pub fn advance(&mut self, walk: &RoundedWalk, lasting: &Lasting, effort: &mut Effort) {
        self.periods += 1;
        for ladder in &mut self.ladders {
            ladder.advance(walk, &lasting.states, &mut effort.work);
        }
        if self.periods == self.next_try
            && self.watch.is_none()
            && !self.ladders.iter().any(|ladder| ladder.is_settled)
        {
            self.next_try *= 2;
            self.watch = lasting.cycle().and_then(|cycle| {
                MassWatch::new(walk, &self.vector, &lasting.states, cycle, self.periods)
            });
        }
        if let Some(watch) = &mut self.watch {
            watch.observe(walk, effort);
        }
    }

    /// Shows that x_s·u has no value of the `unwanted` sign from this mass on.
    pub fn exclude(
        &self,
        unwanted: Sign,
        mass: &Enclosure,
        effort: &mut Effort,
    ) -> Option<SignProof> {
        let ladder = self.ladders.iter().find(|ladder| ladder.excludes(unwanted, mass, effort));
        evidence(ladder, self.watch.as_ref().filter(|watch| watch.excludes(unwanted)), -unwanted)
    }

    /// Shows that x_s·u is positive from this mass on.
    pub fn stay_positive(&self, mass: &Enclosure, effort: &mut Effort) -> Option<SignProof> {
        let ladder = self.ladders.iter().find(|ladder| ladder.stays_positive(mass, effort));
        evidence(ladder, self.watch.as_ref().filter(|watch| watch.stays_positive()), Sign::Plus)
    }
}

fn evidence(ladder: Option<&Ladder>, watch: Option<&MassWatch>, side: Sign) -> Option<SignProof> {
    let by_ladder = ladder.map(|ladder| SignProof::Ladder(ladder.evidence.clone()));
    by_ladder.or_else(|| watch.map(|watch| SignProof::Cone(watch.faces.clone(), side)))
}
