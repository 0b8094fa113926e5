//! The numbers in which a portfolio's facilities differ from its model, and their validity.

use std::sync::OnceLock;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::membership::Group;
use super::override_values::OverrideValues;
use super::starts::Start;
use crate::Model;
use crate::diagnostics::ErrorKind::{Ambiguous, BadSum, BadValue};
use crate::diagnostics::{Problem, say, switch};
use crate::fast::Layout;
use crate::model::{Parameter, Place};
use crate::scalar::{Compact, MANY_PLACES, brief, float_excess, plain, to_float};

/// With at most this many places, a sum of chances is 1 exactly if in floats it is within
/// `SUM_TOLERANCE` of that: any other such sum is at least 10⁻¹² away.
const SUMMABLE_PLACES: u8 = 12;
const SUM_TOLERANCE: f64 = 2e-13;
/// A gain is a sum of products of three factors: a chance, a penalty and a chance of closure.
const CHANCE: usize = 0;
const PENALTY: usize = 1;
const CLOSURE: usize = 2;

#[derive(Debug)]
pub(super) struct Overrides {
    /// Its rows that facilities change are as they were written, if they are to be divided.
    pub model: Model,
    pub parameters: Vec<Parameter>,
    pub layout: Layout,
    /// The same for facilities whose rows must be divided, even if that was not asked for.
    pub dividing_layout: Layout,
    /// For each state in which a facility may have been seen.
    pub starts: Vec<Start>,
    normalize: bool,
    /// The most decimal places among the model's other numbers, for each factor of a gain.
    shared_places: [u8; 3],
    pub rows: Vec<ChangedRow>,
    /// The model as it was given, if it has groups.
    grouped: Option<Model>,
    /// The same for each of those, once some facility is found to be in it.
    of_groups: Vec<OnceLock<Overrides>>,
}

/// A row of [Q R] with overridden entries.
#[derive(Debug)]
pub(super) struct ChangedRow {
    pub state: usize,
    pub columns: Vec<usize>,
    /// The sum of the model's own entries.
    pub written_sum: BigRational,
    /// The sum of its other entries.
    rest: BigRational,
}

/// What is wrong with some facilities, by row.
pub(super) type Faults = Vec<(usize, Box<Problem>)>;

/// Which factor of a gain a parameter is.
fn factor(parameter: Parameter) -> usize {
    match parameter {
        Parameter::Chance(..) => CHANCE,
        Parameter::Penalty(_) | Parameter::ClosurePenalty => PENALTY,
        Parameter::ClosureChance(_) => CLOSURE,
    }
}

impl Overrides {
    pub fn new(
        model: &Model,
        parameters: Vec<Parameter>,
        normalize: bool,
    ) -> Result<Self, Box<Problem>> {
        if let Some(&twice) = parameters.iter().duplicates().next() {
            return Err(
                Ambiguous.because(format!("{} is given twice", model.place(twice)), "remove one")
            );
        }
        Ok(Self::of_distinct(model, parameters, normalize))
    }

    /// Those of a group's facilities, whose own numbers go on top of the group's.
    #[inline(always)]
    pub fn of(&self, group: Group) -> &Self {
        match group.position() {
            Some(at) => self.of_groups[at].get_or_init(|| self.for_group(at)),
            None => self,
        }
    }

    /// These, and those of each group that has been asked for, in order.
    pub fn used(&self) -> impl Iterator<Item = (Group, &Self)> {
        let groups = self.of_groups.iter().enumerate();
        let made = groups.filter_map(|(at, own)| Some((Group::at(Some(at)), own.get()?)));
        [(Group::NONE, self)].into_iter().chain(made)
    }

    #[cold]
    fn for_group(&self, position: usize) -> Self {
        let whole = self.grouped.as_ref().unwrap_or(&self.model);
        Self::of_distinct(&whole.group_at(position), self.parameters.clone(), self.normalize)
    }

    fn of_distinct(given: &Model, parameters: Vec<Parameter>, normalize: bool) -> Self {
        let model = &as_written(given, &parameters, normalize);
        let mut shared_places = [0; 3];
        for (_, parameter) in model.parameters() {
            if !model.get(parameter).is_zero() && !parameters.contains(&parameter) {
                let places = &mut shared_places[factor(parameter)];
                *places = Compact::of(model.get(parameter)).places().max(*places);
            }
        }
        Self {
            model: model.clone(),
            layout: Layout::new(model, &parameters, normalize),
            dividing_layout: Layout::new(model, &parameters, true),
            starts: Start::all(model),
            normalize,
            shared_places,
            rows: (0..model.states().len())
                .filter_map(|state| ChangedRow::of(state, model, &parameters))
                .collect(),
            parameters,
            grouped: given.has_groups().then(|| given.clone()),
            of_groups: given.groups().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Finds those of `count` facilities whose values make no valid model, and bounds the decimal
    /// places of each one's gains. Floats clear nearly all, and exact numbers judge the rest.
    ///
    /// `has_float_excess` is set if some facility's row is off by what floats explain.
    pub fn admit(
        &self,
        values: &[OverrideValues],
        count: usize,
        has_float_excess: &mut bool,
        faults: &mut Faults,
    ) -> Vec<u8> {
        let mut places = self.shared_places.map(|shared| vec![shared; count]);
        for (&parameter, values) in self.parameters.iter().zip(values) {
            self.check_range(parameter, values, faults);
            for (most, &own) in places[factor(parameter)].iter_mut().zip(&values.places) {
                *most = own.max(*most);
            }
        }
        for row in &self.rows {
            self.check_sums(row, values, &mut places[CHANCE], has_float_excess, faults);
        }
        // A product has at most the places of its factors together.
        let [chances, penalties, closures] = places;
        let factors = chances.iter().zip(&penalties).zip(&closures);
        factors.map(|((a, b), c)| a.saturating_add(*b).saturating_add(*c)).collect()
    }

    fn check_range(&self, parameter: Parameter, values: &OverrideValues, faults: &mut Faults) {
        let is_closure = matches!(parameter, Parameter::ClosureChance(_));
        let closures = if is_closure { &values.floats[..] } else { &[] };
        // A short decimal is never negative, and a chance of a move is bounded by its row's sum.
        let too_likely = closures.iter().positions(|&chance| chance > 1.0);
        for row in too_likely.chain(values.long.keys().copied()) {
            let value = values.exact(row);
            if value.is_negative() || is_closure && value.numer() > value.denom() {
                let cause = format!("{} is {}", self.model.place(parameter), plain(&value));
                let remedy = "chances are from 0 to 1, and penalties are 0 or more";
                faults.push((row, BadValue.because(cause, remedy)));
            }
        }
    }

    /// `places` are those of each facility's chances. They are unknown once a row is to be divided.
    fn check_sums(
        &self,
        changed: &ChangedRow,
        values: &[OverrideValues],
        places: &mut [u8],
        has_float_excess: &mut bool,
        faults: &mut Faults,
    ) {
        let mut sums = vec![to_float(&changed.rest); places.len()];
        for &column in &changed.columns {
            sums.iter_mut().zip(&values[column].floats).for_each(|(sum, float)| *sum += float);
        }
        let excess = float_excess(self.model.row(changed.state).count());
        for (row, (&sum, places)) in sums.iter().zip(places).enumerate() {
            if *places <= SUMMABLE_PLACES && (sum - 1.0).abs() < SUM_TOLERANCE {
                continue;
            }
            *places = MANY_PLACES;
            let is_near = (sum - 1.0).abs() <= excess;
            if self.normalize && sum > 0.0 || is_near && *has_float_excess {
                continue;
            }
            let own: BigRational =
                changed.columns.iter().map(|&column| values[column].exact(row)).sum();
            match self.require_one(changed.state, own + &changed.rest) {
                Ok(()) => {}
                Err(_) if is_near => *has_float_excess = true,
                Err(problem) => faults.push((row, problem)),
            }
        }
    }

    fn require_one(&self, state: usize, sum: BigRational) -> Result<(), Box<Problem>> {
        if sum.is_one() {
            return Ok(());
        }
        let place = Place::Row(self.model.states()[state].clone());
        let sum = brief(&sum);
        let cause =
            format!("with this facility's own chances, {place} of the model sums to {sum}, not 1");
        let divide = say!(switch("normalize"), " to divide each row by its sum");
        Err(BadSum.because(cause, say!("override its other entries too, or pass ", divide)))
    }

    /// One facility's own model, starting where the visit that found it in `state` left it.
    pub fn model_of(&self, state: usize, values: impl Iterator<Item = BigRational>) -> Model {
        self.with_values(self.model.starting_from(self.model.after_finding(state)), values)
    }

    /// A copy of the portfolio's model, with one facility's values put in.
    pub fn with_values(
        &self,
        mut model: Model,
        values: impl Iterator<Item = BigRational>,
    ) -> Model {
        for (&parameter, value) in self.parameters.iter().zip(values) {
            model.set(parameter, value);
        }
        for row in &self.rows {
            let sum: BigRational = model.row(row.state).map(|entry| model.get(entry)).sum();
            if !sum.is_one() {
                model.row(row.state).for_each(|entry| model.set(entry, model.get(entry) / &sum));
            }
        }
        model
    }
}

/// The model with the division undone, in each row where a facility's numbers go in before it.
fn as_written(model: &Model, parameters: &[Parameter], normalize: bool) -> Model {
    let mut written = model.clone();
    for (state, sum) in model.written_sums().iter().enumerate() {
        let is_divided =
            normalize || (to_float(sum) - 1.0).abs() <= float_excess(model.row(state).count());
        if is_divided && !sum.is_one() && model.row(state).any(|entry| parameters.contains(&entry))
        {
            model.row(state).for_each(|entry| written.set(entry, model.get(entry) * sum));
        }
    }
    written
}

impl ChangedRow {
    fn of(state: usize, model: &Model, parameters: &[Parameter]) -> Option<Self> {
        let in_row = |parameter: &Parameter| matches!(parameter, Parameter::Chance(from, _) if *from == state);
        let columns = parameters.iter().positions(in_row).collect_vec();
        let shared = model.row(state).filter(|entry| !parameters.contains(entry));
        (!columns.is_empty()).then(|| Self {
            state,
            columns,
            written_sum: model.row(state).map(|entry| model.get(entry)).sum(),
            rest: shared.map(|entry| model.get(entry)).sum(),
        })
    }
}
