//! The model file. A number is read from its own text, and every part remembers where it stood.

use std::collections::HashMap;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use toml::de::{DeTable, DeValue};

use super::PeriodLength;
use super::options::ModelOptions;
use super::sums::Scales;
use crate::diagnostics::ErrorKind::{BadValue, Empty, Malformed, UnknownName};
use crate::diagnostics::{NoteKind, Notes, Problem, did_you_mean, quoted, say, setting};
use crate::input::InputError;
use crate::input::toml::{Entry, document, entries};
use crate::model::{Place, bad_gap, in_group};
use crate::scalar::{parse_number, plain, whole};
use crate::{Interval, Model, ModelBuilder, ModelError};

const MOVE_HORIZON: &str = "move it to the top of the file, above the first [table]";
const MOVE_TO_INSPECTION: &str = "move it to the table [inspection]";
const WRITE_TOML: &str = "quote names with spaces or accents, and numbers such as \"1/3\", \"8.75%\" or \".721\"; \
                          mark decimals with a point; `tstar init` prints a valid model";
const WRITE_GROUP: &str = "give each group a table, [groups.NAME], with lines such as `inspection.cost = 5`; \
                           put quotes around a name that has a dot";
const WRITE_INTERVAL: &str =
    "in [intervals], write `transitions.V.D = [0.03, 0.06]` or `penalties.D = [12, 18]`";

/// The keys of the whole model, and the tables that a group may have too.
const TOP_KEYS: [&str; 5] = ["horizon", "period_length", "warnings", "group_by", "groups"];
const TABLES: [&str; 6] = ["transitions", "penalties", "harm", "inspection", "start", "intervals"];
const CLOSURE_KEYS: [&str; 2] = ["penalty", "closure"];
const VISIT_KEYS: [&str; 4] = ["cost", "min_gap", "max_gap", "after"];

struct Reader<'a> {
    text: &'a str,
    builder: ModelBuilder,
    offsets: HashMap<Place, usize>,
    /// The group that it reads, unless it reads the whole model.
    group: Option<&'a str>,
}

pub(super) fn read(
    text: &str,
    options: &ModelOptions,
    notes: &mut Notes,
) -> Result<Model, InputError> {
    let document = document(text, WRITE_TOML)?;
    if document.is_empty() {
        let remedy = "`tstar init` prints a model to start from";
        return Err(Empty.because("is empty: it has no [transitions]", remedy).into());
    }
    let mut reader = Reader::new(text, None);
    for entry in entries(&document) {
        reader.section(&entry)?;
    }
    reader.refuse_stray_keys()?;
    let Reader { builder, offsets, .. } = reader;
    let model = options.build(builder, Scales::One, notes, |error| {
        let unplaced = InputError::from(error.problem);
        match offset_of(&error.place, &offsets) {
            Some(offset) => unplaced.at(text, offset),
            None => unplaced,
        }
    })?;
    let is_start = |place: &Place| match place {
        Place::InGroup(_, inner) => options.group.is_some() && **inner == Place::Start,
        _ => *place == Place::Start,
    };
    let is_start_chosen = options.start.is_some() || offsets.keys().any(is_start);
    // A model that is about to be fitted has no moves yet.
    if !(is_start_chosen || options.start_is_unused || options.make_room_for_events) {
        warn_if_start_is_isolated(&model, notes);
    }
    warn_of_stray_visit_keys(&model, notes);
    Ok(model)
}

/// A part that a group lacks is shown at the group's name.
fn offset_of(place: &Place, offsets: &HashMap<Place, usize>) -> Option<usize> {
    let group = || match place {
        Place::InGroup(name, _) => offsets.get(&Place::Group(name.clone())),
        _ => None,
    };
    offsets.get(place).or_else(group).copied()
}

/// A key that is added at the end of a file may fall into `[penalties]`, and name an event.
fn warn_of_stray_visit_keys(model: &Model, notes: &mut Notes) {
    for (event, name) in model.events().iter().enumerate() {
        let never_happens = || model.event_chances().iter().all(|row| row[event].is_zero());
        if VISIT_KEYS.contains(&name.as_str()) && never_happens() {
            let doubt = format!("`{name}` is in [penalties], so it is an event that never happens");
            notes.warn(
                NoteKind::States,
                format!("{doubt}; if it is of visits, {MOVE_TO_INSPECTION}"),
            );
        }
    }
}

/// The first state is the start by default, which is wrong if the states are listed worst first.
fn warn_if_start_is_isolated(model: &Model, notes: &mut Notes) {
    if model.states().len() > 1 && model.reachable().len() == 1 {
        let first = quoted(&model.states()[0]);
        let doubt =
            format!("the facility starts in {first}, the first state, and can reach no other; ");
        notes.warn(NoteKind::Start, say!(doubt, setting("start"), " names the state to start in"));
    }
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, group: Option<&'a str>) -> Self {
        Self { text, builder: Model::builder(), offsets: HashMap::new(), group }
    }

    fn section(&mut self, section: &Entry) -> Result<(), InputError> {
        match section.key {
            key if self.group.is_some() && !TABLES.contains(&key) => {
                Err(self.unknown_in_group(section))
            }
            "group_by" => self.group_by(section),
            "groups" => {
                self.table(section, Place::Groups)?.iter().try_for_each(|group| self.group(group))
            }
            "horizon" => self.horizon(section),
            "period_length" => self.period_length(section),
            "warnings" => self.warnings(section),
            "transitions" => {
                self.table(section, Place::Transitions)?.iter().try_for_each(|row| self.row(row))
            }
            "penalties" => {
                self.numbers(section, Place::Penalties, Place::Penalty, ModelBuilder::penalty)
            }
            "harm" => self.numbers(section, Place::Harms, Place::Harm, ModelBuilder::harm),
            "inspection" => self.inspection(section),
            "intervals" => self.intervals(section),
            "start" if section.value.get_ref().as_table().is_some_and(DeTable::is_empty) => {
                Err(self.error(
                    section.offset,
                    Empty
                        .because("[start] is empty", "give it chances that sum to 1, or remove it"),
                ))
            }
            "start" => {
                self.numbers(section, Place::Start, Place::StartOf, ModelBuilder::start_chance)
            }
            _ => Err(self.unknown(section, &[&TABLES[..], &TOP_KEYS].concat())),
        }
    }

    fn group_by(&mut self, entry: &Entry) -> Result<(), InputError> {
        let column = entry.value.get_ref().as_str().filter(|column| !column.trim().is_empty());
        let remedy = "write one such as `group_by = \"region\"`";
        let problem = BadValue.because("`group_by` is not the heading of a column", remedy);
        let column = column.ok_or_else(|| self.error(entry.offset, problem))?;
        self.builder.group_by(column);
        self.offsets.insert(Place::GroupBy, entry.offset);
        Ok(())
    }

    /// A group's sections are read as the model's own are, by a reader of its own.
    fn group(&mut self, group: &Entry) -> Result<(), InputError> {
        let name = group.key;
        let mut reader = Reader::new(self.text, Some(name));
        for section in self.table(group, Place::Group(name.to_owned()))? {
            reader.section(&section)?;
        }
        for (place, offset) in reader.offsets {
            self.offsets.insert(Place::InGroup(name.to_owned(), Box::new(place)), offset);
        }
        self.builder.group(name, reader.builder.own);
        Ok(())
    }

    fn horizon(&mut self, entry: &Entry) -> Result<(), InputError> {
        let horizon = self.count(entry, Place::Horizon, ModelBuilder::bad_horizon)?;
        self.builder.horizon(Some(horizon));
        Ok(())
    }

    fn gap(&mut self, entry: &Entry, place: Place) -> Result<usize, InputError> {
        self.count(entry, place.clone(), |gap| bad_gap(place, gap))
    }

    /// Reads a whole number of periods. `refuse` is given the text of any other number.
    fn count(
        &mut self,
        entry: &Entry,
        place: Place,
        refuse: impl FnOnce(String) -> ModelError,
    ) -> Result<usize, InputError> {
        let number = self.number(entry, place)?;
        let count = number.to_integer().to_usize().filter(|_| number.is_integer());
        count.ok_or_else(|| self.error(entry.offset, refuse(plain(&number)).problem))
    }

    fn period_length(&mut self, entry: &Entry) -> Result<(), InputError> {
        let length = entry.value.get_ref().as_str().and_then(PeriodLength::from_words);
        let remedy = "write one such as \"1 month\", \"7 days\" or \"quarter\"";
        let problem = BadValue.because("`period_length` is not a length of time", remedy);
        self.builder.period_length = Some(length.ok_or_else(|| self.error(entry.offset, problem))?);
        Ok(())
    }

    fn warnings(&mut self, entry: &Entry) -> Result<(), InputError> {
        let items = entry.value.get_ref().as_array();
        let texts: Option<Vec<_>> =
            items.and_then(|items| items.iter().map(|item| item.get_ref().as_str()).collect());
        let Some(texts) = texts else {
            let remedy = "write them as `warnings = [\"…\", \"…\"]`, or remove the key";
            let problem = Malformed.because("`warnings` is not a list of sentences", remedy);
            return Err(self.error(entry.offset, problem));
        };
        // A control character could steer a terminal, or end a comment in an export.
        self.builder.warnings =
            texts.iter().map(|text| text.replace(char::is_control, " ")).collect();
        Ok(())
    }

    fn row(&mut self, row: &Entry) -> Result<(), InputError> {
        self.builder.state(row.key);
        let place = |to: String| Place::Entry(row.key.to_owned(), to);
        self.numbers(row, Place::Row(row.key.to_owned()), place, |builder, to, chance| {
            builder.transition(row.key, to, chance)
        })
    }

    fn inspection(&mut self, section: &Entry) -> Result<(), InputError> {
        let entries = self.table(section, Place::Inspection)?;
        for entry in &entries {
            self.inspection_key(entry)?;
        }
        // A group takes from the model whichever it lacks.
        if self.group.is_some() {
            return Ok(());
        }
        let has = |key: &str| entries.iter().any(|entry| entry.key == key);
        let missing = CLOSURE_KEYS.into_iter().filter(|key| !has(key)).collect_vec();
        let [key] = missing[..] else { return Ok(()) };
        let remedy = "give it both, as in `penalty = 1` and `closure = { V = 0.3, O = 1 }`; \
                      what a visit itself costs is `cost`";
        let problem = Malformed.because(format!("[inspection] has no `{key}`"), remedy);
        Err(self.error(section.offset, problem))
    }

    fn inspection_key(&mut self, entry: &Entry) -> Result<(), InputError> {
        match entry.key {
            "penalty" => {
                let penalty = self.number(entry, Place::ClosurePenalty)?;
                self.builder.closure_penalty(penalty);
            }
            "closure" => {
                self.numbers(entry, Place::Closures, Place::Closure, ModelBuilder::closure_chance)?;
            }
            "cost" => {
                let cost = self.number(entry, Place::VisitCost)?;
                self.builder.visit_cost(cost);
            }
            "min_gap" => {
                let gap = self.gap(entry, Place::MinGap)?;
                self.builder.min_gap(gap);
            }
            "max_gap" => {
                let gap = self.gap(entry, Place::MaxGap)?;
                self.builder.max_gap(Some(gap));
            }
            "after" => {
                for row in self.table(entry, Place::AfterRows)? {
                    self.after_row(&row)?;
                }
            }
            _ => return Err(self.unknown(entry, &[&CLOSURE_KEYS[..], &VISIT_KEYS].concat())),
        }
        Ok(())
    }

    fn after_row(&mut self, row: &Entry) -> Result<(), InputError> {
        self.builder.after_row(row.key);
        let place = |to: String| Place::After(row.key.to_owned(), to);
        self.numbers(row, Place::AfterRow(row.key.to_owned()), place, |builder, to, chance| {
            builder.after(row.key, to, chance)
        })
    }

    fn intervals(&mut self, section: &Entry) -> Result<(), InputError> {
        for kind in self.interval_table(section)? {
            match kind.key {
                "transitions" => {
                    for row in self.interval_table(&kind)? {
                        for entry in self.interval_table(&row)? {
                            self.interval(&entry, Place::Entry(row.key.into(), entry.key.into()))?;
                        }
                    }
                }
                "penalties" => {
                    for entry in self.interval_table(&kind)? {
                        self.interval(&entry, Place::Penalty(entry.key.into()))?;
                    }
                }
                _ => return Err(self.unknown(&kind, &["transitions", "penalties"])),
            }
        }
        Ok(())
    }

    fn interval_table<'v>(&self, entry: &Entry<'v>) -> Result<Vec<Entry<'v>>, InputError> {
        entry.value.get_ref().as_table().map(entries).ok_or_else(|| {
            let cause = format!("{} does not name one number", quoted(entry.key));
            self.error(entry.offset, Malformed.because(cause, WRITE_INTERVAL))
        })
    }

    fn interval(&mut self, entry: &Entry, number: Place) -> Result<(), InputError> {
        let place = Place::Interval(Box::new(number.clone()));
        let Some([low, high]) = entry.value.get_ref().as_array().map(|ends| &ends[..]) else {
            let cause = format!("{place} must be two numbers in brackets");
            return Err(self.error(entry.offset, Malformed.because(cause, WRITE_INTERVAL)));
        };
        let [low, high] =
            [low, high].map(|value| self.number(&Entry { value, ..*entry }, place.clone()));
        self.builder.interval(number, Interval { low: low?, high: high? });
        Ok(())
    }

    /// A key that is added at the end of a file falls into its last table, where it could pass for
    /// a state, or for an event that never happens.
    fn refuse_stray_keys(&self) -> Result<(), InputError> {
        for key in ["horizon"].into_iter().chain(VISIT_KEYS) {
            let is_named =
                |place: &Place| matches!(place, Place::Entry(_, to) | Place::Row(to) if to == key);
            // An event may have the name of a key of visits, so that gets only a warning.
            let as_event = (key == "horizon").then(|| Place::Penalty(key.to_owned()));
            let as_state = [Place::StartOf(key.to_owned()), Place::Harm(key.to_owned())];
            let stray = as_event.iter().chain(&as_state).find_map(|place| self.offsets.get(place));
            if let Some((&offset, remedy)) = stray.zip(where_to_put(key))
                && !self.offsets.keys().any(is_named)
            {
                let table = if key == "horizon" { "a table" } else { "the wrong table" };
                let cause = format!("`{key}` is inside {table}");
                return Err(self.error(offset, Malformed.because(cause, remedy)));
            }
        }
        Ok(())
    }

    /// Reads a table of named numbers into the builder.
    fn numbers(
        &mut self,
        table: &Entry,
        place: Place,
        place_of: impl Fn(String) -> Place,
        set: impl for<'b> Fn(&'b mut ModelBuilder, &str, BigRational) -> &'b mut ModelBuilder,
    ) -> Result<(), InputError> {
        for entry in self.table(table, place)? {
            let number = self.number(&entry, place_of(entry.key.to_owned()))?;
            set(&mut self.builder, entry.key, number);
        }
        Ok(())
    }

    fn table<'v>(&mut self, entry: &Entry<'v>, place: Place) -> Result<Vec<Entry<'v>>, InputError> {
        let table = entry.value.get_ref().as_table().ok_or_else(|| {
            let remedy = match entry.key {
                "horizon" | "period_length" | "warnings" | "group_by" => MOVE_HORIZON.to_owned(),
                _ if matches!(place, Place::Groups | Place::Group(_)) => WRITE_GROUP.to_owned(),
                "cost" | "min_gap" | "max_gap" => MOVE_TO_INSPECTION.to_owned(),
                key => {
                    format!("name each number, as in {}", quoted(&format!("{key} = {{ N = 1 }}")))
                }
            };
            self.error(entry.offset, Malformed.because(format!("{place} must be a table"), remedy))
        })?;
        self.offsets.insert(place, entry.offset);
        Ok(entries(table))
    }

    fn number(&mut self, entry: &Entry, place: Place) -> Result<BigRational, InputError> {
        let span = entry.value.span();
        let parsed = match entry.value.get_ref() {
            DeValue::Integer(integer) if integer.radix() != 10 => {
                u64::from_str_radix(integer.as_str(), integer.radix())
                    .map(whole)
                    .map_err(|_| crate::scalar::NumberError::Malformed)
            }
            DeValue::Integer(integer) => parse_number(integer.as_str()),
            DeValue::Float(float) => parse_number(float.as_str()),
            DeValue::String(text) => parse_number(text),
            other => {
                let cause =
                    format!("{place} must be a number, but is of type {}", other.type_str());
                let remedy = stray_table(&place)
                    .filter(|_| other.is_table())
                    .unwrap_or("write a number; put quotes around a name that has a dot");
                return Err(self.error(span.start, BadValue.because(cause, remedy)));
            }
        };
        let number = parsed.map_err(|error| {
            let typed = quoted(self.text.get(span.clone()).unwrap_or_default());
            self.error(
                span.start,
                BadValue.because(format!("{place}, {typed}, {error}"), error.remedy()),
            )
        })?;
        self.offsets.insert(place, entry.offset);
        Ok(number)
    }

    fn unknown(&self, entry: &Entry, known: &[&str]) -> InputError {
        let remedy = match entry.key {
            "claim" | "assume" => {
                say!("give a claim file as ", setting("claim").naming_a_file_for("audit"))
            }
            key => where_to_put(key).map_or_else(|| did_you_mean(key, known).into(), Into::into),
        };
        self.error(
            entry.offset,
            UnknownName.because(format!("unknown key or table {}", quoted(entry.key)), remedy),
        )
    }

    fn unknown_in_group(&self, entry: &Entry) -> InputError {
        let remedy = match entry.key {
            key if VISIT_KEYS.contains(&key) || key == "closure" => {
                format!("write it as `inspection.{key}`")
            }
            "groups" => WRITE_GROUP.to_owned(),
            key if TOP_KEYS.contains(&key) => format!("it holds for every group: {MOVE_HORIZON}"),
            key => format!(
                "{}; a group's name needs quotes if it has a dot",
                did_you_mean(key, TABLES)
            ),
        };
        let cause = format!("{} is not something that a group can replace", quoted(entry.key));
        self.error(entry.offset, UnknownName.because(cause, remedy))
    }

    fn error(&self, offset: usize, mut problem: Box<Problem>) -> InputError {
        if let Some(name) = self.group {
            problem.cause = in_group(name, problem.cause);
        }
        InputError::from(problem).at(self.text, offset)
    }
}

/// The remedy for a key of the file that is found in the wrong table.
fn where_to_put(key: &str) -> Option<&'static str> {
    match key {
        "horizon" | "period_length" | "warnings" | "group_by" => Some(MOVE_HORIZON),
        "harm" => Some("give it a table of its own, [harm]"),
        key => VISIT_KEYS.contains(&key).then_some(MOVE_TO_INSPECTION),
    }
}

/// The same for a key such as `after.V`, which makes a table where a number should be.
fn stray_table(place: &Place) -> Option<&'static str> {
    match place {
        Place::Penalty(key) | Place::StartOf(key) | Place::Harm(key) | Place::Entry(key, _) => {
            where_to_put(key)
        }
        _ => None,
    }
}
