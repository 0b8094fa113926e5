//! The option of the commands that compare inspection rules.

use clap::Args;

use super::values::Count;
use crate::study::PAPER_PERIODS;

#[derive(Args)]
pub struct FixedRules {
    /// A fixed period to score, beside the named rules; repeatable [default: 24 60 120]
    #[arg(long, value_name = "T")]
    pub rule: Vec<Count>,
}

impl FixedRules {
    pub(crate) fn periods(&self) -> Vec<usize> {
        if self.rule.is_empty() {
            return PAPER_PERIODS.to_vec();
        }
        self.rule.iter().map(|&Count(period)| period).collect()
    }
}
