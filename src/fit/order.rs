//! Whether the records bear out the order of the states, and the one that the model starts in.

use num_traits::Zero;

use super::labels::{Origin, Outcome};
use super::records::{Pair, Records};
use super::setup::Setup;
use crate::diagnostics::{NoteKind, Notes, quoted, say, setting};
use crate::history::States;

/// Where facilities both decline and recover, the two are about as common. This is clearly not.
const LOPSIDED: f64 = 2.0;
/// An order that the user gave is doubted only on so many standard errors of evidence.
const SURE: f64 = 3.0;

pub(super) fn warn(records: &Records, setup: &Setup, notes: &mut Notes) {
    let states = &records.labels.states;
    if !records.iter().any(|(pair, _)| leaves_its_state(pair)) {
        let doubt = "no facility ever changes its state, so the column may hold something else; ";
        notes.warn(NoteKind::Columns, say!(doubt, setting("state_column"), " names the right one"));
        return;
    }
    let remedy =
        say!("list the states from best to worst with ", setting("states"), ", or in the model");
    if let Some(evidence) = evidence_against_the_order(records) {
        let [best, worst] = [&states[0], &states[states.len() - 1]].map(|state| quoted(state));
        let doubt = format!(
            "the states were taken to run from {best}, the best, to {worst}, but {evidence}; \
             check that time runs the right way, and "
        );
        notes.warn(NoteKind::States, say!(doubt, remedy));
    } else if let Some(start) = isolated_start(records, setup) {
        let doubt = format!(
            "the model starts in {}, from which no facility reached another state; \
             if that is not the best state, ",
            quoted(&states[start])
        );
        notes.warn(NoteKind::States, say!(doubt, remedy));
    }
}

fn leaves_its_state(pair: Pair) -> bool {
    pair.to != Outcome::Seen(pair.from) && pair.to != Outcome::Operating
}

/// What the records show, in words, if they have the order backwards.
fn evidence_against_the_order(records: &Records) -> Option<String> {
    let labels = &records.labels;
    // The FDA's classes have an order of their own.
    if labels.states.len() < 2 || States::new(&labels.states).are_classes() {
        return None;
    }
    let moves_to = |is_counted: fn(&usize, &usize) -> bool| {
        count(records, |pair| labels.state(pair.to).is_some_and(|to| is_counted(&to, &pair.from)))
    };
    let improving = moves_to(usize::lt);
    let declining = moves_to(usize::gt);
    let needed = if labels.origin == Origin::Given { SURE } else { 0.0 };
    if improving > LOPSIDED * declining
        && improving - declining > needed * (improving + declining).sqrt()
    {
        return Some(format!(
            "{improving} moves go towards the best, and only {declining} away from it"
        ));
    }
    let [(best, best_periods), (worst, worst_periods)] =
        [0, labels.states.len() - 1].map(|state| {
            let events = count(records, |pair| pair.from == state && labels.is_event(pair.to));
            (events, records.exposure(state))
        });
    let expected = worst * best_periods / worst_periods;
    let is_riskier =
        best > LOPSIDED * expected && best - expected > SURE * (best + expected).sqrt();
    is_riskier.then(|| "events follow the best far more often than the worst".to_owned())
}

/// The state that the model starts in, if there are others and no pair leads from it to one.
fn isolated_start(records: &Records, setup: &Setup) -> Option<usize> {
    let labels = &records.labels;
    let chances = setup.template.start();
    let is_start = |state: usize| !chances[state].is_zero();
    let leads_on =
        |pair: Pair| is_start(pair.from) && labels.state(pair.to).is_some_and(|to| !is_start(to));
    let has_others = (0..chances.len()).any(|state| !is_start(state));
    let is_isolated = has_others && count(records, leads_on) == 0.0;
    (0..chances.len()).find(|&state| is_start(state)).filter(|_| is_isolated)
}

fn count(records: &Records, is_counted: impl Fn(Pair) -> bool) -> f64 {
    let counted = records.iter().filter(|&(pair, _)| is_counted(pair));
    counted.fold(0.0, |total, (_, count)| total + count)
}
