//! A portfolio's rows, in parts that threads fill and score independently.
//!
//! A part is stored by column, in narrow types, so that a million facilities take little memory.
//! Rows go in by two steps: [`Part::push`] adds each, and then [`Part::fill`] gives all the new
//! ones their own numbers, which are read and checked a column at a time.

use itertools::Itertools;
use jiff::civil::Date;
use num_traits::Zero;

use super::membership::{Group, Membership, select};
use super::optional::OptionalColumn;
use super::override_values::OverrideValues;
use super::overrides::{Faults, Overrides};
use super::prefetch::prefetch;
use super::stored::{StoredValues, ValuesKey};
use crate::Model;
use crate::diagnostics::ErrorKind::{BadValue, TooLarge};
use crate::diagnostics::{Problem, quoted};
use crate::fast::{Batch, Estimate, InstructionSet, Layout};
use crate::model::Parameter;
use crate::table::MAX_ROWS;

/// Half of the periods that the engine examines, which leaves it the rest to look ahead.
const MAX_ELAPSED: usize = 50_000;
/// The most bytes in an identifier, or in a name.
const MAX_NAME_BYTES: usize = 1000;
/// A guess at the length of an identifier, by which room is reserved.
const USUAL_NAME_BYTES: usize = 8;
/// The waits that are left where there is no horizon.
const ENDLESS: u32 = u32::MAX;

const _: () = assert!(MAX_ROWS <= 1 << u16::BITS);

/// A row of a portfolio: its part, and its place there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(pub u32);

/// A facility, as an inspection found it.
#[derive(Default)]
pub(super) struct Sighting<'a> {
    pub facility: &'a str,
    pub name: &'a str,
    pub state: usize,
    pub elapsed: usize,
    pub day: Option<Date>,
    pub horizon: Option<usize>,
    pub finding: Finding,
    /// Where its row starts in its file.
    pub offset: usize,
}

/// What a row says of its facility. On one day, the first outweighs the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Finding {
    /// An event has ended its run.
    Event,
    /// It was found in the row's state.
    #[default]
    State,
    /// It was still operating, in a state that was not seen.
    Operating,
}

/// What a ranking shows of a row. It is carried through the sort, so it is kept small.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Label {
    /// Where the identifier starts in the part's text. The name follows it.
    text_start: u32,
    facility_bytes: u16,
    name_bytes: u16,
    pub elapsed: u16,
    pub state: u8,
    /// Whether it stands for its facility.
    pub kept: bool,
}

/// Up to [`MAX_ROWS`] rows.
#[derive(Debug)]
pub(super) struct Part {
    /// Each row's identifier and name, end to end.
    text: String,
    pub labels: Vec<Label>,
    /// Where each row starts in its file.
    offsets: Vec<u32>,
    days: OptionalColumn<Option<Date>>,
    /// How many more waits each row's horizon allows.
    waits_left: OptionalColumn<u32>,
    /// The horizon of each row that is past it.
    passed_horizons: OptionalColumn<Option<u32>>,
    findings: OptionalColumn<Finding>,
    /// For each column of own numbers, the rows that are blank in it, in order.
    pub blanks: Vec<Vec<u16>>,
    values: StoredValues,
    /// The values of the portfolio's keys on visits.
    pub visit_values: StoredValues,
    /// Each row's place in the register, if there is one.
    pub sites: Vec<u32>,
    pub membership: Membership,
    /// The most decimal places in the gains of each row that has been filled.
    pub places: Vec<u8>,
    /// Whether some facility's chances are to be divided by their sum, as floats left it off 1.
    pub has_float_excess: bool,
}

/// Everything that a facility's score and wait depend on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Inputs<'a> {
    state: u8,
    elapsed: u16,
    waits_left: u32,
    pub group: Group,
    pub numbers: ValuesKey<'a>,
}

/// Everything that a facility's kind depends on, in a plan.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct KindKey<'a> {
    horizon: Option<usize>,
    group: Group,
    numbers: ValuesKey<'a>,
    visit_numbers: ValuesKey<'a>,
}

impl Inputs<'_> {
    /// The same, had the facility been seen in another group and state.
    pub fn seen_in(self, (group, state): (Group, u8)) -> Self {
        Self { group, state, ..self }
    }
}

impl Id {
    pub fn new(part: usize, row: usize) -> Self {
        Self((part * MAX_ROWS + row) as u32)
    }

    pub fn part(self) -> usize {
        self.0 as usize / MAX_ROWS
    }

    pub fn row(self) -> usize {
        self.0 as usize % MAX_ROWS
    }
}

impl Sighting<'_> {
    /// Refuses what is past the limits, within which it fits a [`Label`].
    #[inline(always)]
    fn require_within_limits(&self) -> Result<(), Box<Problem>> {
        let elapsed = self.elapsed;
        if elapsed > MAX_ELAPSED {
            let cause = format!("{elapsed} periods have elapsed, and the limit is {MAX_ELAPSED}");
            return Err(TooLarge.because(cause, "check the figure, or use a longer period"));
        }
        if self.facility.len().max(self.name.len()) > MAX_NAME_BYTES {
            let remedy = format!("name it in 1 to {MAX_NAME_BYTES} bytes");
            return Err(TooLarge.because("the facility's name is too long", remedy));
        }
        Ok(())
    }

    /// The facility is in period `elapsed` + 1, and may wait until the horizon.
    #[inline(always)]
    fn waits_left(&self) -> u32 {
        self.horizon.map_or(ENDLESS, |last| last.saturating_sub(self.elapsed + 1) as u32)
    }

    #[inline(always)]
    fn passed_horizon(&self) -> Option<u32> {
        self.horizon.filter(|&last| last <= self.elapsed).map(|last| last as u32)
    }
}

impl Default for Part {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

/// Adding rows.
impl Part {
    pub fn with_capacity(rows: usize) -> Self {
        Self {
            text: String::with_capacity(USUAL_NAME_BYTES * rows),
            labels: Vec::with_capacity(rows),
            offsets: Vec::with_capacity(rows),
            days: OptionalColumn::new(None),
            waits_left: OptionalColumn::new(ENDLESS),
            passed_horizons: OptionalColumn::new(None),
            findings: OptionalColumn::new(Finding::State),
            blanks: Vec::new(),
            values: StoredValues::default(),
            visit_values: StoredValues::default(),
            sites: Vec::new(),
            membership: Membership::default(),
            places: Vec::new(),
            has_float_excess: false,
        }
    }

    /// Adds a row, which has no values until [`Self::fill`] gives it them.
    #[inline(always)]
    pub fn push(&mut self, sighting: Sighting) -> Result<(), Box<Problem>> {
        sighting.require_within_limits()?;
        let row = self.labels.len();
        self.waits_left.push(row, sighting.waits_left());
        self.passed_horizons.push(row, sighting.passed_horizon());
        self.days.push(row, sighting.day);
        self.findings.push(row, sighting.finding);
        self.offsets.push(sighting.offset as u32);
        self.labels.push(Label {
            text_start: self.text.len() as u32,
            facility_bytes: sighting.facility.len() as u16,
            name_bytes: sighting.name.len() as u16,
            elapsed: sighting.elapsed as u16,
            state: sighting.state as u8,
            kept: true,
        });
        self.text += sighting.facility;
        // Even an empty copy is a call, and many tables have no names.
        if !sighting.name.is_empty() {
            self.text += sighting.name;
        }
        Ok(())
    }

    /// Gives values to the rows that have none, which `values` and `faults` count from 0.
    ///
    /// Rows that are in `faults`, or whose values make no valid model, are left out. `faults` is
    /// left with the first fault of each.
    pub fn fill(
        &mut self,
        overrides: &Overrides,
        values: Vec<OverrideValues>,
        faults: &mut Faults,
    ) {
        let count = self.labels.len() - self.places.len();
        let places = overrides.admit(&values, count, &mut self.has_float_excess, faults);
        self.store(values, places, faults);
    }

    /// The same for values that have been admitted, and gave these `places`.
    pub fn store(&mut self, values: Vec<OverrideValues>, places: Vec<u8>, faults: &mut Faults) {
        let first = self.places.len();
        self.places.extend(places);
        self.values.append(first, values);
        faults.sort_by_key(|&(row, _)| row);
        faults.dedup_by_key(|&mut (row, _)| row);
        for (row, _) in faults {
            self.labels[first + *row].kept = false;
        }
    }

    /// Leaves out each row, from `first` on, whose facility could not have gone that long without an event.
    pub fn drop_impossible(&mut self, overrides: &Overrides, first: usize) -> Faults {
        let mut faults = Vec::new();
        for (state, name) in overrides.model.states().iter().enumerate() {
            for row in self.in_doubt(overrides, state, first) {
                let elapsed = usize::from(self.labels[row].elapsed);
                if self.model(overrides, row).last_belief(elapsed + 1) <= elapsed {
                    faults.push((row, cannot_last(name, elapsed)));
                    self.labels[row].kept = false;
                }
            }
        }
        faults
    }

    /// The rows from `first` on, in any group, that were seen in this state and may be impossible.
    fn in_doubt(&self, overrides: &Overrides, state: usize, first: usize) -> Vec<usize> {
        if self.membership.is_empty() {
            return self.forced_to_leave(overrides, state, first..self.labels.len());
        }
        let of_group = |(group, rows): &(Group, Vec<u16>)| {
            let rows = rows.iter().map(|&row| usize::from(row)).skip_while(|&row| row < first);
            self.forced_to_leave(overrides.of(*group), state, rows)
        };
        self.membership.members.iter().flat_map(of_group).sorted().collect()
    }

    /// The kept ones of a group's rows that were seen in this state and have had to leave wherever
    /// that visit left them. Only they can be impossible: any other facility may have stayed there.
    fn forced_to_leave(
        &self,
        overrides: &Overrides,
        state: usize,
        rows: impl Iterator<Item = usize> + Clone,
    ) -> Vec<usize> {
        let Some(first) = rows.clone().next() else { return Vec::new() };
        let mut own_chances = Vec::new();
        for start in overrides.model.states_after(state) {
            let staying = Parameter::Chance(start, start);
            let overridden = overrides.parameters.iter().position(|&known| known == staying);
            let own = overridden.map(|at| &self.values.columns[at]);
            let must_some_leave = match own {
                Some(chances) => chances.has_zero(first),
                None => overrides.model.get(staying).is_zero(),
            };
            if !must_some_leave {
                return Vec::new();
            }
            own_chances.extend(own);
        }
        let has_left = |&row: &usize| {
            let label = self.labels[row];
            label.kept
                && self.finding(row) == Finding::State
                && label.elapsed > 0
                && usize::from(label.state) == state
                && own_chances.iter().all(|chances| chances.get(row) == 0.0)
        };
        rows.filter(has_left).collect()
    }
}

/// Reading rows.
impl Part {
    /// The rows that stand for a facility.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        self.labels.iter().positions(|label| label.kept)
    }

    /// The facility's identifier and its name.
    #[inline(always)]
    pub fn names(&self, label: &Label) -> (&str, &str) {
        let facility_bytes = usize::from(label.facility_bytes);
        let length = facility_bytes + usize::from(label.name_bytes);
        self.text[label.text_start as usize..][..length].split_at(facility_bytes)
    }

    /// Starts to bring a row's names into the cache.
    #[inline(always)]
    pub fn prefetch(&self, label: &Label) {
        if let Some(byte) = self.text.as_bytes().get(label.text_start as usize) {
            prefetch(byte);
        }
    }

    /// Where the row starts in its file.
    pub fn offset(&self, row: usize) -> usize {
        self.offsets[row] as usize
    }

    /// The day on which the facility was seen, if that is known.
    #[inline(always)]
    pub fn day(&self, row: usize) -> Option<Date> {
        self.days.get(row)
    }

    pub fn finding(&self, row: usize) -> Finding {
        self.findings.get(row)
    }

    pub fn has_only_states(&self) -> bool {
        self.findings.all_or_none().is_empty()
    }

    /// Whether a row is blank in one of the columns of own numbers.
    pub fn is_blank(&self, row: usize, own_column: usize) -> bool {
        self.blanks[own_column].binary_search(&(row as u16)).is_ok()
    }

    /// Whether the facility has reached its horizon, so that it may wait no longer.
    pub fn is_out_of_time(&self, row: usize) -> bool {
        self.waits_left.get(row) == 0
    }

    /// The facility's horizon, or the period that it is in if that is later.
    pub fn horizon(&self, row: usize) -> Option<usize> {
        let period = usize::from(self.labels[row].elapsed) + 1;
        match self.waits_left.get(row) {
            ENDLESS => None,
            waits => Some(period + waits as usize),
        }
    }

    fn written_horizon(&self, row: usize) -> Option<usize> {
        self.passed_horizons.get(row).map(|last| last as usize).or_else(|| self.horizon(row))
    }

    pub fn kind_key(&self, row: usize) -> KindKey<'_> {
        KindKey {
            horizon: self.written_horizon(row),
            group: self.membership.group(row),
            numbers: self.values.key(row),
            visit_numbers: self.visit_values.key(row),
        }
    }

    pub fn inputs(&self, row: usize) -> Inputs<'_> {
        let Label { state, elapsed, .. } = self.labels[row];
        Inputs {
            state,
            elapsed,
            waits_left: self.waits_left.get(row),
            group: self.membership.group(row),
            numbers: self.values.key(row),
        }
    }

    /// The facility's own model, from the day on which it was seen.
    pub fn model(&self, overrides: &Overrides, row: usize) -> Model {
        let state = self.labels[row].state.into();
        let overrides = overrides.of(self.membership.group(row));
        overrides.model_of(state, self.values.exact(row)).ending_at(self.horizon(row))
    }

    /// The facility's own model, whatever its last visit found and however long ago.
    pub fn whole_model(&self, overrides: &Overrides, row: usize) -> Model {
        let overrides = overrides.of(self.membership.group(row));
        let model = overrides.with_values(overrides.model.clone(), self.values.exact(row));
        model.ending_at(self.written_horizon(row))
    }

    /// What floats can say of each row.
    pub fn estimate(&self, overrides: &Overrides, instructions: InstructionSet) -> Vec<Estimate> {
        let all = Batch {
            layout: self.layout(overrides),
            states: &self.labels.iter().map(|label| label.state).collect_vec(),
            elapsed: &self.labels.iter().map(|label| label.elapsed).collect_vec(),
            waits_left: self.waits_left.all_or_none(),
            columns: &self.values.columns,
            places: &self.places,
        };
        if self.membership.is_empty() {
            return instructions.estimate(all);
        }
        let mut estimates = vec![Estimate::default(); self.labels.len()];
        for (group, rows) in &self.membership.members {
            let found = instructions.estimate(Batch {
                layout: self.layout(overrides.of(*group)),
                states: &select(all.states, rows),
                elapsed: &select(all.elapsed, rows),
                waits_left: &select(all.waits_left, rows),
                columns: &all.columns.iter().map(|column| column.select(rows)).collect_vec(),
                places: &select(all.places, rows),
            });
            for (&row, estimate) in rows.iter().zip(found) {
                estimates[usize::from(row)] = estimate;
            }
        }
        estimates
    }

    fn layout<'a>(&self, overrides: &'a Overrides) -> &'a Layout {
        if self.has_float_excess { &overrides.dividing_layout } else { &overrides.layout }
    }
}

fn cannot_last(state: &str, elapsed: usize) -> Box<Problem> {
    let state = quoted(state);
    let cause =
        format!("in the model, a facility in {state} cannot go {elapsed} periods without an event");
    BadValue.because(cause, "check the row, or the model")
}
