//! An accepted certificate, as a Coq file that runs the checker on it.

use itertools::Itertools;

use super::file::CoqFile;
use super::sources::{ANSWERS, CHECKER, MODEL};
use super::terms::{comment, integer, list, rational};
use crate::check::format::{Cone, Proof, Remainder, Signs, Table};
use crate::check::{CheckError, Proved};
use crate::{Model, Period, Worth};

/// From here on, Coq warns that it stores a count in another way. That changes no meaning.
const LARGE_COUNT: usize = 5000;

pub(super) fn file(proved: &Proved, proof: &Proof) -> Result<String, CheckError> {
    let model = &proved.model;
    let evidence = format!(
        "Definition certificate : rule :=\n  {}.\n\n\
         Lemma is_accepted : accepts facility horizon claimed certificate = true.\n\
         Proof. vm_cast_no_check (eq_refl true). Qed.    (* The kernel does the computing, once. *)\n\n\
         Definition it_holds : claim := accepted_is_optimal _ _ _ _ is_accepted.",
        rule(model, proof)?
    );
    let has_large_count = model.horizon().max(proof.cutoff()) >= Some(LARGE_COUNT);
    let quiet = if has_large_count { "Set Warnings \"-abstract-large-number\".\n" } else { "" };
    let claim = format!("{quiet}{}", claim(proved));
    Ok(CoqFile { definitions: &[MODEL, ANSWERS], model, claim, proofs: CHECKER, evidence }.text())
}

fn claim(proved: &Proved) -> String {
    let horizon = proved.model.horizon().map_or("None".into(), |last| format!("Some {last}%nat"));
    let claimed = match (proved.period, &proved.value) {
        (_, Worth::Infinite) => "Unbounded".to_owned(),
        (Period::At(period), Worth::Finite(value)) => {
            format!("InPeriod {period} ({})", rational(value))
        }
        (_, Worth::Finite(value)) => format!("Never ({})", rational(value)),
    };
    format!(
        "{}\n\
         Definition horizon : option nat := {horizon}.\n\
         Definition claimed : optimum := {claimed}.\n\
         Definition claim : Prop := is_optimum facility horizon claimed.",
        comment(&format!("In words: {}.", proved.in_words()))
    )
}

fn rule(model: &Model, proof: &Proof) -> Result<String, CheckError> {
    let kept = match proof.signs()? {
        Some(Signs::Ladder(ladder)) => {
            format!(
                "(Ladder {} {})",
                list(ladder.exact_roots()?.iter().map(rational)),
                ladder.shift
            )
        }
        Some(Signs::Cone(faces)) => cone(model, faces),
        None => String::new(),
    };
    Ok(match proof {
        Proof::Horizon {} => "Horizon".to_owned(),
        Proof::Unbounded { state } => {
            format!("Immortal {}", model.states().iter().take_while(|&name| name != state).count())
        }
        Proof::Falling { cutoff, .. } => format!("Falling {cutoff} {kept}"),
        Proof::Rising { cutoff, .. } => format!("Rising {cutoff} {kept}"),
        Proof::Ceiling { cutoff, remainder: w } => {
            format!("Ceiling {cutoff} {}", remainder(model, w))
        }
        Proof::BelowLimit { cutoff, remainder: w, .. } => {
            format!("BelowLimit {cutoff} {} {kept}", remainder(model, w))
        }
    })
}

fn remainder(model: &Model, Remainder { numerators, denominator }: &Remainder) -> String {
    format!("(Remainder {}%Z {}%Z)", by_state(model, numerators), integer(denominator))
}

fn cone(model: &Model, Cone { stride, scale, vectors, weights, denominator }: &Cone) -> String {
    let vectors = list(vectors.iter().map(|vector| by_state(model, vector)));
    let weights = list(weights.iter().map(|row| list(row.iter().map(|weight| integer(weight)))));
    let integers = [integer(scale), vectors, weights, integer(denominator)];
    format!("(Cone {stride} {})", integers.iter().map(|term| format!("{term}%Z")).join(" "))
}

fn by_state(model: &Model, entries: &Table<String>) -> String {
    list(entries.by_state(model).map(integer))
}
