//! The work limit. It counts operations and not seconds, so an answer is the same on any machine.

use num_bigint::{BigInt, Sign};

use super::bounds::Enclosure;

/// What an allocation costs, in operations on words.
pub(super) const OVERHEAD: u64 = 24;

/// A search that is in doubt goes on for one of so many shares of the budget, since another rule
/// may yet settle it. The rest is kept for a search with more digits.
const DOUBT_SHARES: u64 = 10;

/// What is left of a budget of operations on 64-bit words.
#[derive(Clone, Debug)]
pub(crate) struct Work(u64);

/// What a search has left of its budget, and whether rounding has hidden a sign from it.
pub(super) struct Effort {
    pub work: Work,
    /// What was left of the budget when rounding first hid a sign.
    left_at_first_doubt: Option<u64>,
}

impl Work {
    /// The budget for one question: some twenty seconds on a current core.
    pub fn full() -> Self {
        Self(20_000_000_000)
    }

    /// One of `parts` equal shares of the full budget.
    pub fn share(parts: u64) -> Self {
        Self(Self::full().0 / parts)
    }

    pub fn affords(&self, cost: u64) -> bool {
        cost <= self.0
    }

    /// Spends `cost` if that much is left, and says whether it was.
    #[must_use]
    pub fn spend(&mut self, cost: u64) -> bool {
        crate::diagnostics::interrupt::poll();
        let Some(left) = self.0.checked_sub(cost) else { return false };
        self.0 = left;
        true
    }

    /// Records work that is already done.
    pub fn charge(&mut self, cost: u64) {
        crate::diagnostics::interrupt::poll();
        self.0 = self.0.saturating_sub(cost);
    }
}

impl Effort {
    pub fn new(work: Work) -> Self {
        Self { work, left_at_first_doubt: None }
    }

    /// Remembers that rounding has hidden a sign.
    pub fn doubt(&mut self) {
        self.left_at_first_doubt.get_or_insert(self.work.0);
    }

    pub fn is_in_doubt(&self) -> bool {
        self.left_at_first_doubt.is_some()
    }

    /// Whether it is time to give way to a search with more digits.
    pub fn has_doubted_long(&self) -> bool {
        let patience = Work::share(DOUBT_SHARES);
        self.left_at_first_doubt.is_some_and(|left| !patience.affords(left - self.work.0))
    }

    /// Passes on what bounds say, and remembers if that is nothing.
    pub fn known(&mut self, fact: Option<bool>) -> Option<bool> {
        if fact.is_none() {
            self.doubt();
        }
        fact
    }

    pub fn surely(&mut self, fact: Option<bool>) -> bool {
        self.known(fact) == Some(true)
    }

    pub fn surely_not(&mut self, fact: Option<bool>) -> bool {
        self.known(fact) == Some(false)
    }

    /// Whether the product of a mass and a vector surely lacks a sign.
    pub fn avoids(&mut self, mass: &Enclosure, vector: &[BigInt], sign: Sign) -> bool {
        self.work.charge(mass.words() * vector.iter().map(crate::scalar::words).sum::<u64>());
        self.surely_not(mass.dot(vector).has(sign))
    }
}

/// The cost of multiplying two long numbers. Karatsuba's method takes three products of half the
/// length, and so grows by the power log₂ 3.
pub(super) fn karatsuba_cost(words: u64) -> f64 {
    6.0 * (words as f64).powf(1.585)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_left_can_be_spent() {
        let mut work = Work(10);
        assert!(work.spend(7) && !work.spend(4));
        work.charge(1);
        assert!(work.affords(2) && !work.affords(3));
    }
}
