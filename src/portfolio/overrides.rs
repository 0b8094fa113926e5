//! The numbers in which a portfolio's facilities differ from its model, and their validity.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::decimals::Decimals;
use super::number::{MANY_PLACES, Number, shortest_decimal};
use super::values::Values;
use crate::fast::{Column, Layout, Parameter, to_float};
use crate::model::Place;
use crate::scalar::{brief, plain};
use crate::{Model, ModelError};

/// With at most this many places, a sum of chances is 1 exactly if in floats it is within 2e-13.
const SUMMABLE_PLACES: u8 = 12;

pub(crate) struct Overrides {
    pub model: Model,
    pub(super) parameters: Vec<Parameter>,
    /// The model's own value of each.
    pub(super) defaults: Vec<Number>,
    pub(super) default_floats: Vec<f64>,
    pub(super) has_long_defaults: bool,
    /// For each state, the column of its chance to stay, and whether the model's own is positive.
    stays: Vec<(Option<usize>, bool)>,
    pub(super) layout: Layout,
    normalize: bool,
    /// The columns of each of a gain's three factors, and the places of the model's others.
    factors: [Vec<usize>; 3],
    shared_places: [u8; 3],
    rows: Vec<ChangedRow>,
}

/// A row of [Q R] with overridden entries.
struct ChangedRow {
    state: usize,
    columns: Vec<usize>,
    /// The sum of its other entries.
    rest: BigRational,
    rest_float: f64,
}

/// A gain is a sum of products of a chance, a penalty and a chance of closure.
fn factor(parameter: Parameter) -> usize {
    match parameter {
        Parameter::Chance(..) => 0,
        Parameter::Penalty(_) | Parameter::ClosurePenalty => 1,
        Parameter::ClosureChance(_) => 2,
    }
}

#[inline(always)]
fn is_surely_one(sum: f64, places: u8) -> bool {
    (places <= SUMMABLE_PLACES) & ((sum - 1.0).abs() < 2e-13)
}

impl Overrides {
    pub fn new(
        model: &Model,
        parameters: Vec<Parameter>,
        normalize: bool,
    ) -> Result<Self, ModelError> {
        if let Some(&twice) = parameters.iter().duplicates().next() {
            let place = model.place(twice);
            return Err(ModelError::new(
                place.clone(),
                format!("{place} is given twice"),
                "remove one",
            ));
        }
        let shared = model
            .parameters()
            .into_iter()
            .map(|(_, parameter)| parameter)
            .filter(|parameter| !parameters.contains(parameter))
            .collect_vec();
        let mut shared_places = [0; 3];
        for &parameter in shared.iter().filter(|&&parameter| !model.get(parameter).is_zero()) {
            let places = &mut shared_places[factor(parameter)];
            *places = Number::from_exact(model.get(parameter).clone()).places().max(*places);
        }
        let changed_row = |state: usize| {
            let in_row = |parameter: &Parameter| matches!(parameter, Parameter::Chance(from, _) if *from == state);
            let columns = parameters.iter().positions(in_row).collect_vec();
            let rest = || {
                shared
                    .iter()
                    .filter(|parameter| in_row(parameter))
                    .map(|&parameter| model.get(parameter))
                    .sum()
            };
            (!columns.is_empty()).then(rest).map(|rest| ChangedRow {
                state,
                columns,
                rest_float: to_float(&rest),
                rest,
            })
        };
        let defaults = parameters
            .iter()
            .map(|&parameter| Number::from_exact(model.get(parameter).clone()))
            .collect_vec();
        let stay = |state: usize| {
            let stay = Parameter::Chance(state, state);
            (parameters.iter().position(|&parameter| parameter == stay), !model.get(stay).is_zero())
        };
        Ok(Self {
            model: model.clone(),
            default_floats: defaults.iter().map(Number::float).collect(),
            has_long_defaults: defaults.iter().any(|default| matches!(default, Number::Long(_))),
            defaults,
            stays: (0..model.states().len()).map(stay).collect(),
            layout: Layout::new(model, &parameters, normalize),
            normalize,
            factors: [0, 1, 2].map(|kind| {
                parameters.iter().positions(|&parameter| factor(parameter) == kind).collect()
            }),
            shared_places,
            rows: (0..model.states().len()).filter_map(changed_row).collect(),
            parameters,
        })
    }

    /// Whether the facility in a row of these columns can stay in `state`.
    #[inline]
    pub(super) fn can_stay(&self, state: usize, columns: &[Column], row: usize) -> bool {
        let (column, by_default) = self.stays[state];
        column.map_or(by_default, |column| columns[column].get(row) > 0.0)
    }

    /// Whether that is so for every row and state.
    pub(super) fn all_can_stay(&self, columns: &[Column]) -> bool {
        self.stays.iter().all(|&(column, by_default)| {
            column.map_or(by_default, |column| !columns[column].has_zero())
        })
    }

    /// Checks that one facility's values make a valid model, and bounds the places of its gains.
    #[inline(always)]
    pub(super) fn admit(&self, values: &Values) -> Result<u8, ModelError> {
        let floats = &values.floats;
        let doubtful = self.factors[2].iter().copied().filter(|&column| floats[column] >= 1.0);
        for column in values.long.iter().map(|(column, _)| *column).chain(doubtful) {
            self.require_range(column, values.exact(self, column))?;
        }
        let mut places = self.shared_places;
        for (places, columns) in places.iter_mut().zip(&self.factors) {
            *places = columns.iter().fold(*places, |most, &column| most.max(values.places[column]));
        }
        for row in &self.rows {
            let sum = row.columns.iter().fold(row.rest_float, |sum, &column| sum + floats[column]);
            if is_surely_one(sum, places[0]) {
                continue;
            }
            places[0] = MANY_PLACES;
            if !(self.normalize && sum > 0.0) {
                self.require_one(
                    row,
                    row.columns.iter().map(|&column| values.exact(self, column)).sum(),
                )?;
            }
        }
        Ok(places.into_iter().fold(0, u8::saturating_add))
    }

    /// [`Self::admit`] for `count` facilities at once, if floats alone show that all are valid.
    #[inline(always)]
    pub(super) fn admit_all(&self, decimals: &Decimals, count: usize) -> Option<Vec<u8>> {
        let Decimals { columns, places, .. } = decimals;
        if self.factors[2]
            .iter()
            .any(|&column| (0..count).any(|row| columns[column].get(row) > 1.0))
        {
            return None;
        }
        let [mut of_chances, of_penalties, of_closure] = [0, 1, 2].map(|factor| {
            let mut most = vec![self.shared_places[factor]; count];
            for &column in &self.factors[factor] {
                most.iter_mut()
                    .zip(&places[column])
                    .for_each(|(most, &next)| *most = next.max(*most));
            }
            most
        });
        for row in &self.rows {
            let mut sums = vec![row.rest_float; count];
            row.columns.iter().for_each(|&column| columns[column].add_to(&mut sums));
            for (&sum, places) in sums.iter().zip(&mut of_chances) {
                if !is_surely_one(sum, *places) {
                    *places = (self.normalize && sum > 0.0).then_some(MANY_PLACES)?;
                }
            }
        }
        let factors = of_chances.iter().zip(&of_penalties).zip(&of_closure);
        Some(factors.map(|((a, b), c)| a.saturating_add(*b).saturating_add(*c)).collect())
    }

    /// A value is the `long` one if there is one, else the model's own if its float is, and else the
    /// shortest decimal of its float.
    pub(super) fn exact(
        &self,
        column: usize,
        float: f64,
        long: Option<&BigRational>,
    ) -> BigRational {
        match long {
            Some(long) => long.clone(),
            None if float == self.default_floats[column] => self.defaults[column].exact(),
            None => shortest_decimal(float),
        }
    }

    fn require_range(&self, column: usize, value: BigRational) -> Result<(), ModelError> {
        if !(value.is_negative()
            || self.factors[2].contains(&column) && value.numer() > value.denom())
        {
            return Ok(());
        }
        let place = self.model.place(self.parameters[column]);
        let cause = format!("{place} is {}", plain(&value));
        Err(ModelError::new(place, cause, "chances are from 0 to 1, and penalties are 0 or more"))
    }

    fn require_one(&self, row: &ChangedRow, overridden: BigRational) -> Result<(), ModelError> {
        let sum = overridden + &row.rest;
        if sum.is_one() {
            return Ok(());
        }
        let place = Place::Row(self.model.states()[row.state].clone());
        let shown = brief(&sum);
        let cause = format!(
            "with this facility's own chances, {place} of the model sums to {shown}, not 1"
        );
        Err(ModelError::new(
            place,
            cause,
            "override its other entries too, or pass --normalize to divide each row by its sum",
        ))
    }

    /// One facility's own model, starting in the state where it was seen.
    pub(super) fn model_of(
        &self,
        state: usize,
        values: impl Iterator<Item = BigRational>,
    ) -> Model {
        let certain =
            (0..self.model.states().len()).map(|at| crate::scalar::whole(u8::from(at == state)));
        let mut model = self.model.starting_from(certain.collect());
        self.parameters
            .iter()
            .zip(values)
            .for_each(|(&parameter, value)| model.set(parameter, value));
        for row in self.rows.iter().filter(|_| self.normalize) {
            let entries = (0..model.states().len() + model.events().len())
                .map(|to| Parameter::Chance(row.state, to));
            let sum: BigRational = entries.clone().map(|entry| model.get(entry)).sum();
            entries.for_each(|entry| model.set(entry, model.get(entry) / &sum));
        }
        model
    }
}
