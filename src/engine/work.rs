//! The work limit. It counts operations and not seconds, so an answer is the same on any machine.

/// What is left of a budget of operations on 64-bit words.
#[derive(Debug)]
pub(crate) struct Work(u64);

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
        self.0.checked_sub(cost).map(|left| self.0 = left).is_some()
    }

    /// Records work that is already done.
    pub fn charge(&mut self, cost: u64) {
        self.0 = self.0.saturating_sub(cost);
    }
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
