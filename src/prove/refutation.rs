//! A counterexample to one of the built-in statements, as a Coq file.

use itertools::Itertools;

use super::file::CoqFile;
use super::sources::{BELIEFS, CONCLUSIONS, HYPOTHESES, MODEL, PATHS, REFUTATION, SourcePart};
use super::terms::comment;
use crate::audit::{Hypothesis, Statement, Witness};
use crate::search::{Counterexample, Search};

/// One part of the claim, and the lemma of Refutation.v that turns it into a computation.
struct Fact {
    statement: String,
    lemma: String,
}

/// A Coq file which proves that the hypotheses that a search kept hold of its counterexample, and
/// that the statement's conclusion fails there.
///
/// ```
/// use tstar::audit::Statement;
/// use tstar::search::{Search, search};
///
/// let request = Search::new(Statement::Theorem4);
/// let found = search(&request, |_| {})?.counterexample.unwrap();
/// assert!(tstar::prove::refutation(&request, &found).contains("~ each_further_wait_loses"));
/// # Ok::<(), tstar::search::SearchError>(())
/// ```
pub fn refutation(request: &Search, found: &Counterexample) -> String {
    let Counterexample { model, witness } = found;
    let last = model.last_belief(model.horizon().unwrap_or(witness.horizon));
    let kept = request.statement.hypotheses().iter().filter(|kept| !request.dropped.contains(kept));

    let mut facts = vec![fact("valid facility", "is_valid_sound")];
    let model = if request.statement.has_closure() {
        model
    } else {
        facts.push(fact("closure_penalty facility == 0", "Qeq_bool_eq"));
        &model.without_closure()
    };
    let (definitions, failure) = conclusion(request.statement, witness, last);
    facts.extend(kept.map(|&kept| hypothesis(kept, last)).chain(failure));

    let claim = format!(
        "{}\nDefinition claim : Prop :=\n  {}.",
        comment(&format!("A counterexample to {request}: {witness}.")),
        facts.iter().map(|fact| &fact.statement).join(" /\\\n  ")
    );
    let evidence = format!(
        "Lemma it_holds : claim.\nProof.\n  refine ({}_{}).\n{}Qed.",
        "conj _ (".repeat(facts.len() - 1),
        ")".repeat(facts.len() - 1),
        facts.iter().map(|fact| format!("  - apply ({}). now vm_compute.\n", fact.lemma)).join("")
    );
    CoqFile { definitions, model, claim, proofs: REFUTATION, evidence }.text()
}

fn fact(statement: impl Into<String>, lemma: impl Into<String>) -> Fact {
    Fact { statement: statement.into(), lemma: lemma.into() }
}

/// Definitions.v names each hypothesis as its id does.
fn hypothesis(hypothesis: Hypothesis, last: usize) -> Fact {
    let name = hypothesis.to_string().replace('-', "_");
    let arguments = match hypothesis {
        Hypothesis::NoRecovery => "facility".to_owned(),
        Hypothesis::PenaltyOrder => "(observed facility)".to_owned(),
        _ => format!("(observed facility) {last}"),
    };
    fact(format!("{name} {arguments}"), format!("{name}_if"))
}

/// What the conclusion is stated in; and that what it takes for granted holds, and it does not.
fn conclusion(
    statement: Statement,
    witness: &Witness,
    last: usize,
) -> (&'static [SourcePart], [Fact; 2]) {
    use Statement::*;
    let (name, first) = match statement {
        Theorem1 => return closed_form("equation_2", witness),
        Theorem3 => return closed_form("equation_3", witness),
        Lemma1 => ("preferences_persist", ""),
        Lemma2 | Lemma2Corrected => ("sooner_stays_better", ""),
        Theorem2 | Theorem4 | Theorem4Corrected => ("each_further_wait_loses", ""),
        Corollary1 | Corollary3 | Corollary3Corrected => ("one_wait_beats_longer", ""),
        Corollary2 => ("values_rise_then_fall", " 1"),
    };
    let at =
        if statement == Corollary2 { String::new() } else { format!(" _ _ {}", witness.period) };
    let facts = [
        fact(format!("has_beliefs (observed facility) {last}"), "has_beliefs_if"),
        fact(format!("~ {name} (plan_value facility) {last}{first}"), format!("{name}_fails{at}")),
    ];
    (&[MODEL, BELIEFS, HYPOTHESES, CONCLUSIONS], facts)
}

fn closed_form(equation: &str, witness: &Witness) -> (&'static [SourcePart], [Fact; 2]) {
    let t = witness.period;
    let j = witness.horizon - witness.period;
    let differs =
        format!("~ plan_value facility {t} {j} == {equation} facility (belief facility {t}) {j}");
    let facts = [
        fact(format!("distribution facility (belief facility {t})"), "distribution_if"),
        fact(differs, "closed_form_fails"),
    ];
    (&[MODEL, BELIEFS, PATHS], facts)
}
