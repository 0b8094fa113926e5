//! Changes to a model as it is read.

use num_rational::BigRational;

use super::sums::{Scales, account_for_division};
use crate::diagnostics::ErrorKind::{BadSum, TooLarge, UnknownName};
use crate::diagnostics::{NoteKind, Notes, did_you_mean, listed, quoted, say, setting, switch};
use crate::input::InputError;
use crate::model::Place;
use crate::table::TableOptions;
use crate::{Model, ModelBuilder, ModelError};

/// How to read a model, and what to change in it. The default changes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// A group to take in place of the whole model. The other changes are then made to that.
    pub group: Option<String>,
    /// Penalties to set, by event.
    pub penalties: Vec<(String, BigRational)>,
    /// A state to start in for certain.
    pub start: Option<String>,
    /// A horizon, in place of the file's.
    pub horizon: Option<usize>,
    /// The costs of a period in some states, to set.
    pub harm: Vec<(String, BigRational)>,
    /// The cost of a visit, in place of the file's.
    pub cost: Option<BigRational>,
    /// The fewest periods between visits, in place of the file's.
    pub min_gap: Option<usize>,
    /// The most periods between visits, in place of the file's.
    pub max_gap: Option<usize>,
    /// Ignore that an inspection can close the facility.
    pub no_closure: bool,
    /// Divide each row by its sum.
    pub normalize: bool,
    /// Read a matrix file's columns as the moves from each state.
    pub transpose: bool,
    /// Say nothing of where a matrix starts, as a portfolio's facilities each have their own start.
    pub(crate) start_is_unused: bool,
    /// Where a row's moves sum to 1 and chances of events were added to it, shrink the moves in
    /// proportion. That completes a model that was fitted to records with no events.
    pub make_room_for_events: bool,
    /// The file's conventions. Only the encoding applies to TOML.
    pub table: TableOptions,
}

impl ModelOptions {
    /// Makes these changes to a model that was read earlier, which errors call `name`.
    pub(crate) fn change(
        &self,
        name: &str,
        earlier: &super::Loaded<Model>,
    ) -> Result<super::Loaded<Model>, InputError> {
        let model = &earlier.content;
        let mut notes = Notes::default();
        let changed = if self.transpose {
            let remedy = say!("pass ", switch("transpose"), " when the matrix is read");
            Err(crate::ErrorKind::Malformed.because("is no longer a matrix", remedy).into())
        } else {
            self.rebuild(model, &mut notes, |error| error.problem.into())
        };
        let changed = changed.map_err(|error| error.in_file(name))?;
        repeat_warnings(&changed, &mut notes);
        Ok(notes.on(changed).after(earlier))
    }

    /// Builds the model with these changes. `locate` points an error at its place in the file.
    pub(super) fn build(
        &self,
        builder: ModelBuilder,
        scales: Scales,
        notes: &mut Notes,
        locate: impl Fn(ModelError) -> InputError,
    ) -> Result<Model, InputError> {
        let model = if self.group.is_some() {
            let whole = self.completing(&builder).apply(builder, scales, notes, &locate)?;
            self.rebuild(&whole, notes, locate)?
        } else {
            self.apply(builder, scales, notes, locate)?
        };
        repeat_warnings(&model, notes);
        Ok(model)
    }

    /// Only those of the changes without which a description may not be a model.
    fn completing(&self, builder: &ModelBuilder) -> Self {
        let is_unpriced = |event: &String| !builder.event_names().any(|known| known == event);
        Self {
            penalties: self.penalties.iter().filter(|it| is_unpriced(&it.0)).cloned().collect(),
            normalize: self.normalize,
            make_room_for_events: self.make_room_for_events,
            ..Self::default()
        }
    }

    /// Picks the group of a model, if one is asked for, and makes the other changes.
    fn rebuild(
        &self,
        whole: &Model,
        notes: &mut Notes,
        locate: impl Fn(ModelError) -> InputError,
    ) -> Result<Model, InputError> {
        let group = self.group.as_ref().map(|name| pick_group(whole, name)).transpose()?;
        let model = group.as_ref().unwrap_or(whole);
        let changed = self.apply(model.to_builder(), Scales::One, notes, locate)?;
        Ok(changed.written_with_sums(model.written_sums()))
    }

    /// Makes every change but the choice of a group.
    fn apply(
        &self,
        mut builder: ModelBuilder,
        scales: Scales,
        notes: &mut Notes,
        locate: impl Fn(ModelError) -> InputError,
    ) -> Result<Model, InputError> {
        for (event, penalty) in &self.penalties {
            if !builder.mentions_event(event) {
                return Err(unknown("penalty", event, "an event", builder.event_names()));
            }
            if builder.penalty(event, penalty.clone()).drop_outgrown_interval(event) {
                let dropped =
                    format!(" is outside the interval of {}, which was dropped", quoted(event));
                notes.tell(NoteKind::Intervals, say!(setting("penalty"), dropped));
            }
        }
        let crowded =
            if self.make_room_for_events { builder.make_room_for_events() } else { Vec::new() };
        if !crowded.is_empty() {
            notes.tell(
                NoteKind::Numbers,
                format!("the moves from {} were shrunk to make room for events", listed(crowded)),
            );
        }
        if let Some(state) = &self.start {
            require_state("start", state, &builder)?;
            builder.start_in(state);
        }
        if self.horizon.is_some() {
            builder.horizon(self.horizon);
        }
        self.change_visits(&mut builder)?;
        self.tell_of_replacements(&builder, notes);
        let model = match builder.build() {
            Err(error) if error.kind() == BadSum => self.divide(builder, scales, error, notes),
            built => built,
        };
        let model =
            model.map_err(|error| self.blame_option(&error).unwrap_or_else(|| locate(error)))?;
        Ok(if self.no_closure { model.without_closure() } else { model })
    }

    /// Tells of each number that is set here, and that some groups do not take from the model.
    fn tell_of_replacements(&self, builder: &ModelBuilder, notes: &mut Notes) {
        for (option, place) in self.places() {
            let groups = builder.groups().filter(|(_, group)| group.gives(&place));
            let groups = listed(groups.map(|(name, _)| name));
            if !groups.is_empty() {
                let effect = format!(" sets {place} in the model, but not in {groups}");
                let remedy = say!("with ", setting("group"), ", it sets that group's");
                let note = say!(setting(option), effect, ", where the group has its own; ", remedy);
                notes.tell(NoteKind::Model, note);
            }
        }
    }

    /// Each number that is set here and that a group may replace, with the option that sets it.
    fn places(&self) -> Vec<(&'static str, Place)> {
        let mut places = Vec::new();
        places.extend(self.penalties.iter().map(|it| ("penalty", Place::Penalty(it.0.clone()))));
        places.extend(self.harm.iter().map(|it| ("harm", Place::Harm(it.0.clone()))));
        places.extend(self.start.is_some().then_some(("start", Place::Start)));
        places.extend(self.cost.is_some().then_some(("cost", Place::VisitCost)));
        places.extend(self.min_gap.is_some().then_some(("min_gap", Place::MinGap)));
        places.extend(self.max_gap.is_some().then_some(("max_gap", Place::MaxGap)));
        places
    }

    fn change_visits(&self, builder: &mut ModelBuilder) -> Result<(), InputError> {
        for (state, harm) in &self.harm {
            require_state("harm", state, builder)?;
            builder.harm(state, harm.clone());
        }
        if let Some(cost) = &self.cost {
            builder.visit_cost(cost.clone());
        }
        if let Some(gap) = self.min_gap {
            builder.min_gap(gap);
        }
        if self.max_gap.is_some() {
            builder.max_gap(self.max_gap);
        }
        Ok(())
    }

    /// The model with each row divided by its sum, if that is harmless or was asked for.
    fn divide(
        &self,
        mut builder: ModelBuilder,
        scales: Scales,
        undivided: ModelError,
        notes: &mut Notes,
    ) -> Result<Model, ModelError> {
        let model = match builder.normalize(true).build() {
            Err(error) if error.kind() == TooLarge && !self.normalize => return Err(undivided),
            built => built?,
        };
        account_for_division(&builder, &model, scales, self.normalize, notes).map(|()| model)
    }

    /// Whether a penalty is set for an event of this name.
    pub(super) fn prices(&self, name: &str) -> bool {
        self.penalties.iter().any(|(event, _)| event == name)
    }

    /// Whether harm is set for a state of this name. With a penalty too, it is an event.
    pub(super) fn harms(&self, name: &str) -> bool {
        self.harm.iter().any(|(state, _)| state == name) && !self.prices(name)
    }

    /// An error about something that an option set must not point into the file.
    fn blame_option(&self, error: &ModelError) -> Option<InputError> {
        use Place::{Harm, Horizon, MaxGap, MinGap, Penalty, VisitCost};
        let option = match &*error.place {
            Horizon if self.horizon.is_some() => "horizon",
            Penalty(event) if self.prices(event) => "penalty",
            Harm(state) if self.harms(state) => "harm",
            VisitCost if self.cost.is_some() => "cost",
            MinGap if self.min_gap.is_some() => "min_gap",
            // The file's `min_gap` may be above it.
            MinGap | MaxGap if self.max_gap.is_some() => "max_gap",
            _ => return None,
        };
        Some(
            error
                .kind()
                .because(say!("with ", setting(option), ", ", error.cause()), error.remedy())
                .into(),
        )
    }
}

fn repeat_warnings(model: &Model, notes: &mut Notes) {
    model.repeated_warnings().for_each(|warning| notes.warn(NoteKind::Stored, warning));
}

fn pick_group(model: &Model, name: &str) -> Result<Model, InputError> {
    let kind = if model.has_groups() { "a group" } else { "a group: the model has none" };
    model.group(name).ok_or_else(|| unknown("group", name, kind, model.groups()))
}

fn require_state(
    option: &'static str,
    name: &str,
    builder: &ModelBuilder,
) -> Result<(), InputError> {
    if builder.state_names().any(|known| known == name) {
        return Ok(());
    }
    Err(unknown(option, name, "a state", builder.state_names()))
}

/// That an option names something which is not of the `kind` that it should be.
fn unknown(
    option: &'static str,
    name: &str,
    kind: &str,
    known: impl Iterator<Item = impl AsRef<str>>,
) -> InputError {
    let cause = say!(setting(option), format!(" names {}, which is not {kind}", quoted(name)));
    UnknownName.because(cause, did_you_mean(name, known)).into()
}
