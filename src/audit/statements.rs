//! The twelve statements: what each assumes, and what it concludes.

use std::fmt;
use std::str::FromStr;

use super::Hypothesis;
use super::Hypothesis::*;
use super::conclusions::{
    each_further_wait_loses, inspecting_sooner_stays_better, one_wait_beats_longer_ones,
    preferences_persist_both_ways, values_rise_then_fall,
};
use super::evidence::Evidence;
use super::names::{UnknownName, find_by_id};
use super::plans::{Implication, Plans};
use super::witness_search::ConclusionResult;

/// One of the paper's statements, or our correction of one. It displays as, and parses from, its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Statement {
    /// `theorem-1`: the recursion, Eq. (1), equals the closed form, Eq. (2).
    Theorem1,
    /// `lemma-1`: a preference for inspecting sooner persists, and one for waiting held before.
    Lemma1,
    /// `theorem-2`: once one wait does not pay, each further wait loses.
    Theorem2,
    /// `corollary-1`: once one wait does not pay, no longer wait beats it.
    Corollary1,
    /// `corollary-2`: values rise up to the optimal period, and fall after it.
    Corollary2,
    /// `theorem-3`: with closure, Eq. (1) equals Eq. (3).
    Theorem3,
    /// `lemma-2`: the first half of Lemma 1, with closure. False as printed.
    Lemma2,
    /// `theorem-4`: Theorem 2, with closure. False as printed.
    Theorem4,
    /// `corollary-3`: Corollary 1, with closure. False as printed.
    Corollary3,
    /// `lemma-2-corrected`: Lemma 2, with the α-bound shifted one period.
    Lemma2Corrected,
    /// `theorem-4-corrected`: Theorem 4, with the α-bound shifted one period.
    Theorem4Corrected,
    /// `corollary-3-corrected`: Corollary 3, with the α-bound shifted one period.
    Corollary3Corrected,
}

/// The kinds of conclusion, which differ in how far they can be decided.
#[derive(Clone, Copy)]
enum Conclusion {
    /// Eq. (1) equals the sum over paths.
    ClosedForm,
    /// Comparisons that fail, if at all, where the score turns upwards.
    Local(fn(&Plans) -> Vec<Implication>),
    /// Comparisons that depend on the optimal period, and hold unless the score turns positive.
    Global(fn(&Plans) -> Vec<Implication>),
}

/// Whether a statement is about the model with its closure, or without.
#[derive(Clone, Copy, PartialEq)]
enum Closure {
    With,
    Without,
}

const ONE_WAY: &[Hypothesis] = &[NoRecovery];
const RISING: &[Hypothesis] = &[EventsRising];
const PRINTED: &[Hypothesis] =
    &[EventsRising, ClosureRising, JointClosureRising, PenaltyOrder, AlphaBound];
const SHIFTED: &[Hypothesis] =
    &[EventsRising, ClosureRising, JointClosureRising, PenaltyOrder, AlphaBoundShifted];

impl Statement {
    /// Every statement, in the paper's order, and then the corrections.
    pub const ALL: &[Self] = &[
        Self::Theorem1,
        Self::Lemma1,
        Self::Theorem2,
        Self::Corollary1,
        Self::Corollary2,
        Self::Theorem3,
        Self::Lemma2,
        Self::Theorem4,
        Self::Corollary3,
        Self::Lemma2Corrected,
        Self::Theorem4Corrected,
        Self::Corollary3Corrected,
    ];

    #[rustfmt::skip]
    fn definition(self) -> (&'static str, Closure, &'static [Hypothesis], Conclusion) {
        use Closure::{With, Without};
        use Conclusion::{ClosedForm, Global, Local};
        use Statement::*;
        match self {
            Theorem1            => ("theorem-1",             Without, ONE_WAY, ClosedForm),
            Lemma1              => ("lemma-1",               Without, RISING,  Local(preferences_persist_both_ways)),
            Theorem2            => ("theorem-2",             Without, RISING,  Local(each_further_wait_loses)),
            Corollary1          => ("corollary-1",           Without, RISING,  Local(one_wait_beats_longer_ones)),
            Corollary2          => ("corollary-2",           Without, RISING,  Global(values_rise_then_fall)),
            Theorem3            => ("theorem-3",             With,    ONE_WAY, ClosedForm),
            Lemma2              => ("lemma-2",               With,    PRINTED, Local(inspecting_sooner_stays_better)),
            Theorem4            => ("theorem-4",             With,    PRINTED, Local(each_further_wait_loses)),
            Corollary3          => ("corollary-3",           With,    PRINTED, Local(one_wait_beats_longer_ones)),
            Lemma2Corrected     => ("lemma-2-corrected",     With,    SHIFTED, Local(inspecting_sooner_stays_better)),
            Theorem4Corrected   => ("theorem-4-corrected",   With,    SHIFTED, Local(each_further_wait_loses)),
            Corollary3Corrected => ("corollary-3-corrected", With,    SHIFTED, Local(one_wait_beats_longer_ones)),
        }
    }

    /// What the statement assumes.
    pub fn hypotheses(self) -> &'static [Hypothesis] {
        self.definition().2
    }

    /// Whether it is about the model in which an inspection can close the facility.
    pub fn has_closure(self) -> bool {
        self.definition().1 == Closure::With
    }

    /// Whether it rests on the α-bound as printed, and so is subject to [`ERRATUM`](super::ERRATUM).
    pub fn is_misprinted(self) -> bool {
        self.hypotheses().contains(&AlphaBound)
    }

    /// Tests the conclusion alone.
    pub(crate) fn conclude(self, evidence: &Evidence) -> ConclusionResult {
        let values = evidence.values(self.has_closure());
        match self.definition().3 {
            Conclusion::ClosedForm => values.closed_form(),
            Conclusion::Local(instances) => values.local(instances),
            Conclusion::Global(instances) => values.global(instances),
        }
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.definition().0)
    }
}

impl FromStr for Statement {
    type Err = UnknownName;

    fn from_str(id: &str) -> Result<Self, UnknownName> {
        find_by_id(Self::ALL, "statement", id)
    }
}
