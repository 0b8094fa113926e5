//! From the evidence on a model to a finding on each hypothesis and statement.

use super::hypotheses::Condition;
use super::witness_search::ConclusionResult;
use super::{
    Audit, Evidence, Hypothesis, HypothesisFinding, Scope, Statement, StatementFinding, Verdict,
};
use crate::Model;

/// Checks the seven hypotheses and the twelve statements, up to the model's horizon.
///
/// Without a horizon, a model with no recovery is decided for every period where the work limit
/// allows, and one with recovery up to period 120. Each finding gives its own scope.
pub fn audit(model: &Model) -> Audit {
    let evidence = Evidence::new(model);
    let hypotheses: Vec<_> =
        Hypothesis::ALL.iter().map(|hypothesis| hypothesis.check(&evidence)).collect();
    let statements =
        Statement::ALL.iter().map(|statement| statement.judge(&evidence, &hypotheses)).collect();
    Audit { hypotheses, statements }
}

impl Hypothesis {
    pub(crate) fn check(self, evidence: &Evidence) -> HypothesisFinding {
        let mut finding = HypothesisFinding {
            hypothesis: self,
            holds: true,
            scope: Scope::All,
            first_failure: None,
            reason: None,
        };
        match self.condition() {
            Condition::Fixed(fault) => finding.reason = fault(evidence.model),
            Condition::EachPeriod(bounds) => {
                let (scope, failure) = evidence.first_failure(&bounds(evidence.model));
                finding.scope = scope;
                if let Some((period, broken)) = failure {
                    finding.first_failure = Some(period);
                    finding.reason = Some(broken.to_string());
                }
            }
        }
        finding.holds = finding.reason.is_none();
        finding
    }
}

impl Statement {
    fn judge(self, evidence: &Evidence, hypotheses: &[HypothesisFinding]) -> StatementFinding {
        let assumed =
            hypotheses.iter().filter(|finding| self.hypotheses().contains(&finding.hypothesis));
        let failed = assumed.clone().filter(|finding| !finding.holds);
        let failed_hypotheses: Vec<_> = failed.map(|finding| finding.hypothesis).collect();
        let ConclusionResult { scope, witness, .. } = self.conclude(evidence);
        if !failed_hypotheses.is_empty() {
            let verdict = Verdict::Inapplicable;
            return StatementFinding {
                statement: self,
                verdict,
                scope,
                failed_hypotheses,
                witness,
            };
        }
        // A failure refutes nothing in periods where the hypotheses were not examined.
        let scope = assumed.map(|finding| finding.scope).fold(scope, Scope::min);
        let witness = witness.filter(|witness| Scope::Through(witness.horizon) <= scope);
        let verdict = if witness.is_some() { Verdict::Refuted } else { Verdict::Holds };
        StatementFinding { statement: self, verdict, scope, failed_hypotheses, witness }
    }
}
