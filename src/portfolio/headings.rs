//! The columns of a table that give a facility its own numbers.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;

use super::options::{RankingOptions, Task};
use super::visit_keys::VisitKey;
use crate::Model;
use crate::diagnostics::ErrorKind::{Ambiguous, UnknownName};
use crate::diagnostics::{NoteKind, Notes, did_you_mean, listed, quoted};
use crate::history::Header;
use crate::input::InputError;
use crate::model::{Parameter, Place};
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

const OF_HARM: &[(&str, &str)] = &[("harm", ""), ("harmof", ""), ("harmin", ""), ("", "harm")];
/// The folded headings of the other numbers on visits.
const OF_VISITS: [(VisitKey, &[&str]); 4] = [
    (
        VisitKey::Cost,
        &[
            "cost",
            "inspectioncost",
            "visitcost",
            "costofvisit",
            "costofavisit",
            "costpervisit",
            "costperinspection",
        ],
    ),
    (VisitKey::MinGap, &["mingap", "inspectionmingap", "minimumgap"]),
    (VisitKey::MaxGap, &["maxgap", "inspectionmaxgap", "maximumgap"]),
    (VisitKey::Effort, &["effort", "inspectioneffort", "visiteffort", "effortpervisit"]),
];
/// These are like [`TELLING`], for a plan.
const TELLING_OF_VISITS: [&str; 6] = ["cost", "harm", "effort", "gap", "mingap", "maxgap"];

/// A number that a facility may have of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum OwnKey {
    Parameter(Parameter),
    Horizon,
    Visit(VisitKey),
}

/// The columns of one table that give facilities their own numbers.
pub(super) struct OwnColumns {
    pub read: Vec<(usize, OwnKey)>,
    /// Those that only a plan would read.
    pub left_out: Vec<usize>,
    /// What the user was told of those that are read.
    pub note: Option<String>,
}

/// What a column's heading makes of it.
enum Meaning {
    Number(OwnKey),
    /// It is a number for a plan, and the task is a ranking.
    LeftOut,
    /// It is written as a key, and is none.
    Misspelled,
    Lookalike,
    Other,
}

/// The headings that a model gives a meaning to.
struct Vocabulary {
    /// Every key that the task reads, as a model file has it.
    keys: IndexMap<String, OwnKey>,
    names: ParameterNames,
    is_for_plan: bool,
    no_closure: bool,
}

/// A model's parameters by their folded names, without the word for their kind.
#[derive(Default)]
struct ParameterNames {
    events: HashMap<String, Vec<Parameter>>,
    states: HashMap<String, Vec<Parameter>>,
    harms: HashMap<String, Vec<VisitKey>>,
    /// As in `N V`.
    pairs: HashMap<String, Vec<Parameter>>,
    /// As in `N to V`.
    moves: HashMap<String, Vec<Parameter>>,
}

impl OwnKey {
    pub fn in_words(self, model: &Model) -> String {
        match self {
            Self::Parameter(parameter) => model.place(parameter).to_string(),
            Self::Horizon => Place::Horizon.to_string(),
            Self::Visit(key) => key.in_words(model),
        }
    }
}

impl OwnColumns {
    /// `is_taken` tells the columns that say which facility was seen, when and in what state.
    pub fn find(
        header: &Header,
        is_taken: impl Fn(usize) -> bool,
        model: &Model,
        options: &RankingOptions,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let vocabulary = Vocabulary::of(model, options);
        let horizon = header.headed("horizon")?;
        let read = horizon.map(|column| (column, OwnKey::Horizon)).into_iter().collect();
        let mut found = Self { read, left_out: Vec::new(), note: None };
        let mut lookalikes = Vec::new();
        for (column, heading) in header.record.cells.iter().enumerate() {
            if is_taken(column) || Some(column) == horizon {
                continue;
            }
            match vocabulary.meaning(heading) {
                Meaning::Number(key) => found.read.push((column, key)),
                Meaning::LeftOut => found.left_out.push(column),
                Meaning::Misspelled => {
                    let fault = "is not a key that a facility can override";
                    let cause = format!("the column {} {fault}", quoted(heading));
                    let remedy = did_you_mean(heading, vocabulary.keys.keys());
                    return Err(header.error(UnknownName.because(cause, remedy)));
                }
                Meaning::Lookalike => lookalikes.push(heading),
                Meaning::Other => {}
            }
        }
        if let Some(twice) = found.read.iter().map(|&(_, key)| key).duplicates().next() {
            let cause = format!("{} is given twice", twice.in_words(model));
            return Err(header.error(Ambiguous.because(cause, "remove one")));
        }
        warn_of_lookalikes(&lookalikes, &vocabulary.keys, notes);
        found.tell(header, model, notes);
        Ok(found)
    }

    fn tell(&mut self, header: &Header, model: &Model, notes: &mut Notes) {
        let use_of = |&(column, key): &(usize, OwnKey)| match key {
            OwnKey::Horizon => header.quoted(column),
            _ => format!("{} for {}", header.quoted(column), key.in_words(model)),
        };
        if !self.read.is_empty() {
            let used = self.read.iter().map(use_of).join(", ");
            let note = format!("facilities have their own numbers from {used}");
            notes.tell(NoteKind::Columns, &note);
            self.note = Some(note);
        }
        if !self.left_out.is_empty() {
            let headings = listed(self.left_out.iter().map(|&column| header.record.cell(column)));
            let doubt = format!(
                "the facilities' own {headings} went unread, since this answer is about one \
                 inspection; `plan` uses such numbers"
            );
            notes.warn(NoteKind::LeftOut, doubt);
        }
    }
}

impl Vocabulary {
    fn of(model: &Model, options: &RankingOptions) -> Self {
        let is_for_plan = options.task == Task::Plan;
        let parameters = model.parameters().into_iter();
        let mut keys: IndexMap<_, _> =
            parameters.map(|(key, parameter)| (key, OwnKey::Parameter(parameter))).collect();
        if is_for_plan {
            keys.extend(VisitKey::all(model).map(|(heading, key)| (heading, OwnKey::Visit(key))));
        }
        Self { keys, names: ParameterNames::of(model), is_for_plan, no_closure: options.no_closure }
    }

    fn meaning(&self, heading: &str) -> Meaning {
        let fold = folded(&heading.replace("->", "to").replace(['→', '>'], "to"));
        if self.no_closure && is_of_closure(&fold) {
            return Meaning::Other;
        }
        match self.key_of(heading, &fold) {
            Some(OwnKey::Parameter(Parameter::ClosureChance(_) | Parameter::ClosurePenalty))
                if self.no_closure =>
            {
                Meaning::Other
            }
            Some(OwnKey::Visit(_)) if !self.is_for_plan => Meaning::LeftOut,
            Some(key) => Meaning::Number(key),
            None if is_written_as_key(heading, &fold) => Meaning::Misspelled,
            None if self.is_for_plan && heading.starts_with("harm.") => Meaning::Misspelled,
            None if self.names.resembles(heading, &fold) => Meaning::Lookalike,
            None if self.is_for_plan && resembles_visit_key(heading) => Meaning::Lookalike,
            None => Meaning::Other,
        }
    }

    fn key_of(&self, heading: &str, fold: &str) -> Option<OwnKey> {
        let parameter = || self.names.meant_by(fold).exactly_one().ok().map(OwnKey::Parameter);
        let of_visits = || self.names.visit_key(fold).map(OwnKey::Visit);
        self.keys.get(heading).copied().or_else(parameter).or_else(of_visits)
    }
}

/// Warns of headings that were ignored, though they look like overrides.
fn warn_of_lookalikes(headings: &[&String], keys: &IndexMap<String, OwnKey>, notes: &mut Notes) {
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
        for (state, name) in all[..model.states().len()].iter().enumerate() {
            names.harms.entry(name.clone()).or_default().push(VisitKey::Harm(state));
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

    /// The number on visits of which a folded heading is an obvious spelling.
    fn visit_key(&self, fold: &str) -> Option<VisitKey> {
        let plain = OF_VISITS.iter().find(|(_, headings)| headings.contains(&fold));
        let harm = || within(fold, OF_HARM, &self.harms).unique().exactly_one().ok();
        plain.map(|&(key, _)| key).or_else(harm)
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
                || words
                    .iter()
                    .any(|word| TELLING.iter().any(|telling| is_slip_for(word, telling)))
                || self.meant_by(fold).next().is_some())
    }
}

/// Whether a word is a telling one, but for at most one slip.
fn is_slip_for(word: &str, telling: &str) -> bool {
    word.len() <= LONGEST_TELLING && strsim::damerau_levenshtein(word, telling) <= 1
}

/// These words are short, so the first letter must be right: `farm` and `post` are no slips.
fn resembles_visit_key(heading: &str) -> bool {
    let words = words(heading);
    let mut pairs = words.iter().cartesian_product(TELLING_OF_VISITS);
    pairs.any(|(word, telling)| word.starts_with(&telling[..1]) && is_slip_for(word, telling))
}

/// The numbers that are named between the two parts of any of the frames.
fn within<'a, Key: Copy>(
    fold: &'a str,
    frames: &'a [(&str, &str)],
    names: &'a HashMap<String, Vec<Key>>,
) -> impl Iterator<Item = Key> {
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
