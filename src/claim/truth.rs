//! Whether a formula is true, in exact arithmetic.

use super::formula::Formula;
use super::instance::Instance;
use super::number::Exact;

/// From the least true to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    Fails,
    /// False only because an `exists` has no instance that is defined.
    EmptyExists,
    /// True only because a `for` has none.
    EmptyFor,
    /// True only because the premise of an implication is never met.
    Excused,
    Holds,
    /// Some quantity in it is undefined.
    Undefined,
}

impl Truth {
    pub fn is_true(self) -> bool {
        matches!(self, Self::EmptyFor | Self::Excused | Self::Holds)
    }

    /// Whether some instance of it is defined. A quantifier skips the others.
    pub fn is_defined(self) -> bool {
        matches!(self, Self::Fails | Self::Excused | Self::Holds)
    }
}

/// What becomes of an `and` or an `or` that has an undefined part.
#[derive(Clone, Copy, PartialEq)]
enum Logic {
    /// It is undefined too. This is what a claim means.
    Strict,
    /// It is undefined unless another part settles it.
    Kleene,
}

impl Logic {
    /// Of two truths, it keeps the one that was better tested.
    fn and(self, one: Truth, other: Truth) -> Truth {
        match (one.min(other), one.max(other)) {
            (Truth::Fails, _) if self == Self::Kleene => Truth::Fails,
            (_, Truth::Undefined) => Truth::Undefined,
            (least, most) if least.is_true() => most,
            (least, _) => least,
        }
    }

    /// The mirror of `and`, so that a formula and its negation always have opposite truths.
    fn or(self, one: Truth, other: Truth) -> Truth {
        match (one.min(other), one.max(other)) {
            (settled @ (Truth::Excused | Truth::Holds), Truth::Undefined)
                if self == Self::Kleene =>
            {
                settled
            }
            // A part that really fails was better tested than an empty one.
            (least, Truth::EmptyExists) => least,
            (_, most) => most,
        }
    }
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

impl Instance<'_, Exact> {
    pub fn truth(&self, formula: &Formula) -> Truth {
        self.truth_in(Logic::Strict, formula)
    }

    /// Whether a formula would have the other truth if no instance were skipped that its defined
    /// parts settle. That is seldom what its author meant.
    pub fn rests_on_skipping(&self, formula: &Formula, truth: Truth) -> bool {
        truth.is_defined() && self.truth_in(Logic::Kleene, formula).is_true() != truth.is_true()
    }

    fn truth_in(&self, logic: Logic, formula: &Formula) -> Truth {
        let truth_of = |part| self.truth_in(logic, part);
        match formula {
            Formula::Compare(comparison) => match self.sides(comparison) {
                Some([left, right]) => {
                    comparison.relation.admits(self.table.meter.order(&left, &right)).into()
                }
                None => Truth::Undefined,
            },
            Formula::Recovers(recovers) => (self.table.numbers.recovers == *recovers).into(),
            Formula::All(parts) => {
                parts.iter().map(truth_of).fold(Truth::EmptyFor, |all, part| logic.and(all, part))
            }
            Formula::Any(parts) => {
                parts.iter().map(truth_of).fold(Truth::EmptyExists, |any, part| logic.or(any, part))
            }
            Formula::Unless(excuse, conclusion) => match (truth_of(excuse), truth_of(conclusion)) {
                (Truth::Holds, conclusion) if conclusion != Truth::Undefined => Truth::Excused,
                (excuse, conclusion) => logic.or(excuse, conclusion),
            },
            Formula::For(variable, body) => {
                let truths = self.each(variable).map(|each| each.truth_in(logic, body));
                settle(truths, Truth::Fails).unwrap_or(Truth::EmptyFor)
            }
            Formula::Exists(variable, body) => {
                let truths = self.each(variable).map(|each| each.truth_in(logic, body));
                settle(truths, Truth::Holds).unwrap_or(Truth::EmptyExists)
            }
        }
    }
}

/// The truest of the instances that are defined, unless one is `decisive`.
fn settle(truths: impl Iterator<Item = Truth>, decisive: Truth) -> Option<Truth> {
    let mut truest = None;
    for truth in truths.filter(|truth| truth.is_defined()) {
        if truth == decisive {
            return Some(decisive);
        }
        truest = truest.max(Some(truth));
    }
    truest
}
