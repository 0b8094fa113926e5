//! Whether a formula is true, in exact arithmetic.

use super::formula::Formula;
use super::instance::Instance;
use super::number::Exact;

/// In the order of `or`, which takes the last of its parts' truths.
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

    /// Of two truths, it keeps the one that was better tested.
    fn and(self, other: Self) -> Self {
        if self == Self::Undefined || other == Self::Undefined || self.is_true() && other.is_true()
        {
            self.max(other)
        } else {
            self.min(other)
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
        match formula {
            Formula::Compare(comparison) => match self.sides(comparison) {
                Some([left, right]) => {
                    comparison.relation.admits(self.course.meter.order(&left, &right)).into()
                }
                None => Truth::Undefined,
            },
            Formula::Recovers(recovers) => (self.course.numbers.recovers == *recovers).into(),
            Formula::All(parts) => {
                parts.iter().map(|part| self.truth(part)).fold(Truth::EmptyFor, Truth::and)
            }
            Formula::Any(parts) => {
                parts.iter().map(|part| self.truth(part)).fold(Truth::Fails, Truth::max)
            }
            Formula::Unless(excuse, conclusion) => {
                match (self.truth(excuse), self.truth(conclusion)) {
                    (Truth::Holds, conclusion) if conclusion != Truth::Undefined => Truth::Excused,
                    (excuse, conclusion) => excuse.max(conclusion),
                }
            }
            Formula::For(variable, body) => {
                let truths = self.each(variable).map(|instance| instance.truth(body));
                settle(truths, Truth::Fails, Truth::and).unwrap_or(Truth::EmptyFor)
            }
            Formula::Exists(variable, body) => {
                let truths = self.each(variable).map(|instance| instance.truth(body));
                settle(truths, Truth::Holds, Truth::max).unwrap_or(Truth::EmptyExists)
            }
        }
    }
}

/// Combines the instances that are defined, and stops at one that is `decisive`.
fn settle(
    truths: impl Iterator<Item = Truth>,
    decisive: Truth,
    combine: fn(Truth, Truth) -> Truth,
) -> Option<Truth> {
    let mut combined = None;
    for truth in truths.filter(|truth| truth.is_defined()) {
        if truth == decisive {
            return Some(decisive);
        }
        combined = Some(combined.map_or(truth, |earlier| combine(earlier, truth)));
    }
    combined
}
