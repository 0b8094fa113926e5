//! The numbers in which a portfolio's facilities differ from its model, and their validity.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::number::{MANY_PLACES, Number};
use crate::fast::{Layout, Parameter};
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
    pub(super) layout: Layout,
    normalize: bool,
    /// Which of a gain's three factors each parameter is, and the places of the model's others.
    factors: Vec<usize>,
    shared_places: [u8; 3],
    rows: Vec<ChangedRow>,
}

/// A row of [Q R] with overridden entries.
struct ChangedRow {
    state: usize,
    columns: Vec<usize>,
    /// The sum of its other entries.
    rest: Number,
}

/// A gain is a sum of products of a chance, a penalty and a chance of closure.
fn factor(parameter: Parameter) -> usize {
    match parameter {
        Parameter::Chance(..) => 0,
        Parameter::Penalty(_) | Parameter::ClosurePenalty => 1,
        Parameter::ClosureChance(_) => 2,
    }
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
            (!columns.is_empty()).then(|| ChangedRow {
                state,
                columns,
                rest: Number::from_exact(rest()),
            })
        };
        Ok(Self {
            model: model.clone(),
            defaults: parameters
                .iter()
                .map(|&parameter| Number::from_exact(model.get(parameter).clone()))
                .collect(),
            layout: Layout::new(model, &parameters, normalize),
            normalize,
            factors: parameters.iter().copied().map(factor).collect(),
            shared_places,
            rows: (0..model.states().len()).filter_map(changed_row).collect(),
            parameters,
        })
    }

    /// Checks that one facility's values make a valid model, and bounds the places of its gains.
    #[inline]
    pub(super) fn admit(&self, values: &[Option<Number>]) -> Result<u8, ModelError> {
        if values.len() != self.parameters.len() {
            let cause =
                format!("there are {} values for {} keys", values.len(), self.parameters.len());
            return Err(ModelError::new(Place::Transitions, cause, "give one value for each key"));
        }
        let value = |column: usize| values[column].as_ref().unwrap_or(&self.defaults[column]);
        let mut places = self.shared_places;
        for (column, &factor) in self.factors.iter().enumerate() {
            let value = value(column);
            places[factor] = places[factor].max(value.places());
            if value.is_negative()
                || (factor == 2 && value.float() >= 1.0 && value.exact() > BigRational::one())
            {
                let place = self.model.place(self.parameters[column]);
                let cause = format!("{place} is {}", plain(&value.exact()));
                return Err(ModelError::new(
                    place,
                    cause,
                    "chances are from 0 to 1, and penalties are 0 or more",
                ));
            }
        }
        for row in &self.rows {
            let sum = row
                .columns
                .iter()
                .fold(row.rest.float(), |sum, &column| sum + value(column).float());
            if places[0] <= SUMMABLE_PLACES && (sum - 1.0).abs() < 2e-13 {
                continue;
            }
            places[0] = MANY_PLACES;
            if !(self.normalize && sum > 0.0) {
                self.require_one(
                    row,
                    row.columns.iter().map(|&column| value(column).exact()).sum(),
                )?;
            }
        }
        Ok(places.into_iter().fold(0, u8::saturating_add))
    }

    fn require_one(&self, row: &ChangedRow, overridden: BigRational) -> Result<(), ModelError> {
        let sum = overridden + row.rest.exact();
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
