//! The columns of a table that give a facility its own numbers.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;

use crate::Model;
use crate::diagnostics::ErrorKind::UnknownName;
use crate::diagnostics::{NoteKind, Notes, did_you_mean, listed, quoted};
use crate::history::Header;
use crate::input::InputError;
use crate::model::Parameter;
use crate::table::{folded, words};

/// What may stand before and after a parameter's names in a folded heading.
const OF_PENALTY: &[(&str, &str)] = &[
    ("penalties", ""),
    ("penalty", ""),
    ("penaltyof", ""),
    ("penaltyfor", ""),
    ("", "penalty"),
    ("", "penalties"),
];
const OF_CHANCE: &[(&str, &str)] =
    &[("transitions", ""), ("transition", ""), ("probability", ""), ("prob", ""), ("chance", "")];
/// These go with `N to V`, which needs no other word.
const OF_MOVE: &[(&str, &str)] = &[("", ""), ("from", ""), ("p", ""), ("transitionfrom", "")];
const OF_CLOSURE: &[(&str, &str)] = &[
    ("inspectionclosure", ""),
    ("closure", ""),
    ("closurechance", ""),
    ("closurein", ""),
    ("", "closure"),
];
const CLOSURE_PENALTY: [&str; 3] = ["inspectionpenalty", "inspectionpenalties", "closurepenalty"];
/// A heading with one of these words, even misspelled, was probably meant to override something.
const TELLING: [&str; 6] =
    ["penalty", "penalties", "transition", "transitions", "closure", "horizon"];

/// Longer words are no misspelling of those, and measuring how far they are takes time.
const LONGEST_TELLING: usize = 19;
/// What may stand around a parameter's names in a heading that is too vague to be taken for it.
const LIKE_CHANCE: &[(&str, &str)] = &[("", ""), ("p", "")];
/// No facility has a row of `after` of its own.
const LIKE_AFTER: &[(&str, &str)] = &[("after", ""), ("inspectionafter", "")];
const LIKE_PENALTY: &[(&str, &str)] = &[("cost", ""), ("", "cost"), ("pen", ""), ("", "")];

/// The columns that override the model's numbers, and the one that overrides its horizon.
pub(super) struct OwnColumns {
    pub parameters: Vec<(usize, Parameter)>,
    pub horizon: Option<usize>,
    /// What the user was told of them.
    pub note: Option<String>,
}

/// A model's parameters by their folded names, without the word for their kind.
#[derive(Default)]
struct ParameterNames {
    events: HashMap<String, Vec<Parameter>>,
    states: HashMap<String, Vec<Parameter>>,
    /// As in `N V`.
    pairs: HashMap<String, Vec<Parameter>>,
    /// As in `N to V`.
    moves: HashMap<String, Vec<Parameter>>,
}

impl OwnColumns {
    /// `is_taken` tells the columns that say which facility was seen, when and in what state.
    pub fn find(
        header: &Header,
        is_taken: impl Fn(usize) -> bool,
        model: &Model,
        no_closure: bool,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let keys = IndexMap::<_, _>::from_iter(model.parameters());
        let names = ParameterNames::of(model);
        let mut found =
            Self { parameters: Vec::new(), horizon: header.headed("horizon")?, note: None };
        let mut used = found.horizon.iter().map(|&at| quoted(header.record.cell(at))).collect_vec();
        let mut lookalikes = Vec::new();
        for (column, heading) in header.record.cells.iter().enumerate() {
            let fold = folded(&heading.replace("->", "to").replace(['→', '>'], "to"));
            if is_taken(column)
                || Some(column) == found.horizon
                || no_closure && is_of_closure(&fold)
            {
                continue;
            }
            match keys.get(heading).copied().or_else(|| names.meant_by(&fold).exactly_one().ok()) {
                Some(Parameter::ClosureChance(_) | Parameter::ClosurePenalty) if no_closure => {}
                Some(parameter) => {
                    used.push(format!("{} for {}", quoted(heading), model.place(parameter)));
                    found.parameters.push((column, parameter));
                }
                None if is_written_as_key(heading, &fold) => {
                    let fault = "is not a key that a facility can override";
                    let cause = format!("the column {} {fault}", quoted(heading));
                    let remedy = did_you_mean(heading, keys.keys());
                    return Err(header.error(UnknownName.because(cause, remedy)));
                }
                None if names.resembles(heading, &fold) => lookalikes.push(heading),
                None => {}
            }
        }
        warn_of_lookalikes(&lookalikes, &keys, notes);
        if !used.is_empty() {
            let note = format!("facilities have their own numbers from {}", used.join(", "));
            notes.tell(NoteKind::Columns, &note);
            found.note = Some(note);
        }
        Ok(found)
    }
}

/// Warns of headings that were ignored, though they look like overrides.
fn warn_of_lookalikes(headings: &[&String], keys: &IndexMap<String, Parameter>, notes: &mut Notes) {
    let Some(first) = headings.first() else { return };
    let penalties = listed(keys.keys().filter(|key| key.starts_with("penalties.")));
    let remedy = if folded(first).contains("penalt") && !penalties.is_empty() {
        format!("its penalties are {penalties}")
    } else {
        did_you_mean(first, keys.keys().map(String::as_str).chain(["horizon"]))
    };
    let fault = "which may be meant as an override but names no number of the model";
    notes.warn(NoteKind::Columns, format!("ignored {}, {fault}; {remedy}", listed(headings)));
}

impl ParameterNames {
    fn of(model: &Model) -> Self {
        let mut names = Self::default();
        let all =
            model.states().iter().chain(model.events()).map(|name| folded(name)).collect_vec();
        for (_, parameter) in model.parameters() {
            let add = |map: &mut HashMap<_, Vec<_>>, name: String| {
                map.entry(name).or_default().push(parameter)
            };
            match parameter {
                Parameter::Chance(from, to) => {
                    add(&mut names.pairs, format!("{}{}", all[from], all[to]));
                    add(&mut names.moves, format!("{}to{}", all[from], all[to]));
                }
                Parameter::Penalty(event) => {
                    add(&mut names.events, all[model.states().len() + event].clone())
                }
                Parameter::ClosureChance(state) => add(&mut names.states, all[state].clone()),
                Parameter::ClosurePenalty => {}
            }
        }
        names
    }

    /// Each parameter of which a folded heading is an obvious spelling.
    fn meant_by<'a>(&'a self, fold: &'a str) -> impl Iterator<Item = Parameter> {
        let kinds = [
            (OF_PENALTY, &self.events),
            (OF_CHANCE, &self.pairs),
            (OF_CHANCE, &self.moves),
            (OF_MOVE, &self.moves),
            (OF_CLOSURE, &self.states),
        ];
        let named = kinds.into_iter().flat_map(move |(frames, names)| within(fold, frames, names));
        named.chain(CLOSURE_PENALTY.contains(&fold).then_some(Parameter::ClosurePenalty)).unique()
    }

    /// Whether a heading was probably meant to override something.
    fn resembles(&self, heading: &str, fold: &str) -> bool {
        let words = words(heading);
        let is_pair = words.len() > 1 && within(fold, LIKE_CHANCE, &self.pairs).next().is_some();
        let is_cost = within(fold, LIKE_PENALTY, &self.events).next().is_some();
        !fold.is_empty()
            && (is_pair
                || is_cost
                || within(fold, LIKE_AFTER, &self.pairs).next().is_some()
                || fold.contains("penalt")
                || words.iter().any(|word| is_telling(word))
                || self.meant_by(fold).next().is_some())
    }
}

/// Whether a word is one of the [`TELLING`] ones, but for at most one slip.
fn is_telling(word: &str) -> bool {
    word.len() <= LONGEST_TELLING
        && TELLING.iter().any(|telling| strsim::damerau_levenshtein(word, telling) <= 1)
}

/// The parameters that are named between the two parts of any of the frames.
fn within<'a>(
    fold: &'a str,
    frames: &'a [(&str, &str)],
    names: &'a HashMap<String, Vec<Parameter>>,
) -> impl Iterator<Item = Parameter> {
    let insides =
        frames.iter().filter_map(|(before, after)| fold.strip_prefix(before)?.strip_suffix(after));
    insides
        .filter(|inside| !inside.is_empty())
        .filter_map(|inside| names.get(inside))
        .flatten()
        .copied()
}

fn is_of_closure(fold: &str) -> bool {
    ["inspectionclosure", "inspectionpenalt", "closure"].iter().any(|start| fold.starts_with(start))
}

/// A misspelled key must not pass for a column that is none of our business.
fn is_written_as_key(heading: &str, fold: &str) -> bool {
    let sections = ["inspectionclosure", "inspectionpenalt", "penalt", "transition"];
    heading.starts_with("start.")
        || heading.contains('.') && sections.iter().any(|start| fold.starts_with(start))
}
