//! The numbers in which a portfolio's facilities differ from its model, and their validity.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::own::OwnValues;
use crate::Model;
use crate::fast::Layout;
use crate::model::{Parameter, Place};
use crate::problem::ErrorKind::{Ambiguous, BadSum, BadValue};
use crate::problem::{Problem, say, setting};
use crate::scalar::{Compact, MANY_PLACES, brief, plain, to_float, whole};

/// With at most this many places, a sum of chances is 1 exactly if in floats it is within 2e-13.
const SUMMABLE_PLACES: u8 = 12;

#[derive(Debug)]
pub(super) struct Overrides {
    pub model: Model,
    pub parameters: Vec<Parameter>,
    pub layout: Layout,
    normalize: bool,
    /// The most decimal places among the model's other numbers, for each factor of a gain.
    shared_places: [u8; 3],
    rows: Vec<ChangedRow>,
}

/// A row of [Q R] with overridden entries.
#[derive(Debug)]
struct ChangedRow {
    state: usize,
    columns: Vec<usize>,
    /// The sum of its other entries.
    rest: BigRational,
}

/// What is wrong with some facilities, by row.
pub(super) type Faults = Vec<(usize, Box<Problem>)>;

/// A gain is a sum of products of three factors: a chance, a penalty and a chance of closure.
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
    ) -> Result<Self, Box<Problem>> {
        if let Some(&twice) = parameters.iter().duplicates().next() {
            return Err(
                Ambiguous.because(format!("{} is given twice", model.place(twice)), "remove one")
            );
        }
        let mut shared_places = [0; 3];
        for (_, parameter) in model.parameters() {
            if !model.get(parameter).is_zero() && !parameters.contains(&parameter) {
                let places = &mut shared_places[factor(parameter)];
                *places = Compact::of(model.get(parameter)).places().max(*places);
            }
        }
        Ok(Self {
            model: model.clone(),
            layout: Layout::new(model, &parameters, normalize),
            normalize,
            shared_places,
            rows: (0..model.states().len())
                .filter_map(|state| ChangedRow::of(state, model, &parameters))
                .collect(),
            parameters,
        })
    }

    /// Finds those of `count` facilities whose values make no valid model, and bounds the decimal
    /// places of each one's gains. Floats clear nearly all, and exact numbers judge the rest.
    pub fn admit(&self, values: &[OwnValues], count: usize, faults: &mut Faults) -> Vec<u8> {
        let mut places = self.shared_places.map(|shared| vec![shared; count]);
        for (&parameter, values) in self.parameters.iter().zip(values) {
            self.check_range(parameter, values, faults);
            for (most, &own) in places[factor(parameter)].iter_mut().zip(&values.places) {
                *most = own.max(*most);
            }
        }
        for row in &self.rows {
            self.check_sums(row, values, &mut places[0], faults);
        }
        let [chances, penalties, closures] = places;
        let factors = chances.iter().zip(&penalties).zip(&closures);
        factors.map(|((a, b), c)| a.saturating_add(*b).saturating_add(*c)).collect()
    }

    fn check_range(&self, parameter: Parameter, values: &OwnValues, faults: &mut Faults) {
        let is_closure = matches!(parameter, Parameter::ClosureChance(_));
        let closures = if is_closure { &values.floats[..] } else { &[] };
        for row in
            closures.iter().positions(|&chance| chance > 1.0).chain(values.long.keys().copied())
        {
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
        values: &[OwnValues],
        places: &mut [u8],
        faults: &mut Faults,
    ) {
        let mut sums = vec![to_float(&changed.rest); places.len()];
        for &column in &changed.columns {
            sums.iter_mut().zip(&values[column].floats).for_each(|(sum, float)| *sum += float);
        }
        for (row, (&sum, places)) in sums.iter().zip(places).enumerate() {
            if *places <= SUMMABLE_PLACES && (sum - 1.0).abs() < 2e-13 {
                continue;
            }
            *places = MANY_PLACES;
            if !(self.normalize && sum > 0.0) {
                let own: BigRational =
                    changed.columns.iter().map(|&column| values[column].exact(row)).sum();
                faults.extend(
                    self.require_one(changed.state, own + &changed.rest)
                        .err()
                        .map(|error| (row, error)),
                );
            }
        }
    }

    fn require_one(&self, state: usize, sum: BigRational) -> Result<(), Box<Problem>> {
        if sum.is_one() {
            return Ok(());
        }
        let (place, sum) = (Place::Row(self.model.states()[state].clone()), brief(&sum));
        let cause =
            format!("with this facility's own chances, {place} of the model sums to {sum}, not 1");
        let divide = say!(setting("normalize"), " to divide each row by its sum");
        Err(BadSum.because(cause, say!("override its other entries too, or pass ", divide)))
    }

    /// One facility's own model, starting in the state where it was seen.
    pub fn model_of(&self, state: usize, values: impl Iterator<Item = BigRational>) -> Model {
        let certain = (0..self.model.states().len()).map(|at| whole(u8::from(at == state)));
        let mut model = self.model.starting_from(certain.collect());
        self.parameters
            .iter()
            .zip(values)
            .for_each(|(&parameter, value)| model.set(parameter, value));
        for row in self.rows.iter().filter(|_| self.normalize) {
            let sum: BigRational = model.row(row.state).map(|entry| model.get(entry)).sum();
            model.row(row.state).for_each(|entry| model.set(entry, model.get(entry) / &sum));
        }
        model
    }
}

impl ChangedRow {
    fn of(state: usize, model: &Model, parameters: &[Parameter]) -> Option<Self> {
        let in_row = |parameter: &Parameter| matches!(parameter, Parameter::Chance(from, _) if *from == state);
        let columns = parameters.iter().positions(in_row).collect_vec();
        let shared = model.row(state).filter(|entry| !parameters.contains(entry));
        (!columns.is_empty()).then(|| Self {
            state,
            columns,
            rest: shared.map(|entry| model.get(entry)).sum(),
        })
    }
}
