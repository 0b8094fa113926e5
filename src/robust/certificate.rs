//! Writing a regret down with its proof.

use indexmap::IndexMap;

use super::periods::{NEVER, period_at};
use super::regret::Regret;
use super::rivals::Rivals;
use crate::check::format::{Description, Format, Table};
use crate::check::regret_format::{Certificate, Claim, Intervals, NAME, Proof, Tail, VERSION};
use crate::model::{Model, Place};

pub(super) fn of(model: &Model, rivals: &Rivals, regret: &Regret) -> Certificate {
    let side = if regret.period == NEVER { &rivals.earlier } else { &rivals.later };
    let entry = |&state: &usize| (model.states()[state].clone(), side.last()[state].to_string());
    let tail = (!rivals.has_horizon).then(|| Tail {
        cutoff: rivals.span,
        numerators: Table(rivals.worst.states.iter().map(entry).collect()),
    });
    Certificate {
        format: Format { name: NAME.to_owned(), version: VERSION },
        model: Description::of(model),
        intervals: intervals(model),
        claim: Claim {
            period: period_at(regret.period),
            regret: rivals.stated(regret).to_string(),
        },
        proof: Proof { places: rivals.worst.places, runs: regret.runs.clone(), tail },
    }
}

fn intervals(model: &Model) -> Intervals {
    let mut transitions = IndexMap::new();
    let mut penalties = IndexMap::new();
    for (place, interval) in model.intervals() {
        let (table, name) = match place {
            Place::Entry(from, to) => {
                (&mut transitions.entry(from).or_insert(Table(IndexMap::new())).0, to)
            }
            Place::Penalty(event) => (&mut penalties, event),
            _ => continue,
        };
        table.insert(name, [interval.low.to_string(), interval.high.to_string()]);
    }
    Intervals { transitions: Table(transitions), penalties: Table(penalties) }
}
