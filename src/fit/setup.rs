//! What the fit does not choose: penalties, closure, start, horizon, visits and some chances.

use std::mem::take;

use itertools::{Itertools, izip};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::labels::{Labels, MAX_EVENTS, MAX_STATES};
use super::options::FitOptions;
use super::records::Records;
use crate::Model;
use crate::diagnostics::ErrorKind::{Malformed, TooLarge};
use crate::diagnostics::{Problem, quoted, say, setting, switch, unknown};
use crate::model::Parameter;
use crate::scalar::{to_float, whole};
use crate::table::folded;

#[derive(Clone, Debug)]
pub(super) struct Setup {
    /// A model with all that the fit does not choose.
    pub template: Model,
    /// Where each entry of a matrix comes from, row by row: those of [Q R], and then any of A.
    pub sources: Vec<EntrySource>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum EntrySource {
    Fitted,
    /// The template, as was asked.
    Held,
    /// The template, since its state is in no pair.
    Unseen,
}

/// Refuses options that contradict each other, or that name too much.
pub(super) fn check(options: &FitOptions) -> Result<(), Box<Problem>> {
    let own_settings = [
        ("states", !options.states.is_empty()),
        ("penalty", !options.penalties.is_empty()),
        ("start", options.start.is_some()),
        ("horizon", options.horizon.is_some()),
    ];
    let Labels { states, events, .. } = Labels::given(options);
    let repeated = own_settings.into_iter().find(|&(_, is_set)| is_set && options.model.is_some());
    if let Some((name, _)) = repeated {
        let cause = say!("the model already gives what ", setting(name), " does");
        return Err(Malformed.because(cause, "leave one out"));
    }
    if options.keep_zeros && options.model.is_none() {
        let cause = say!(switch("keep_zeros"), " keeps a model's zeros, and there is no model");
        return Err(Malformed.because(cause, say!("name one with ", setting("model"))));
    }
    let own_column = options.model.as_ref().and_then(Model::group_by);
    if let Some((own, asked)) = own_column.zip(options.by.as_deref())
        && folded(own) != folded(asked)
    {
        let cause = format!("the model has groups by {}, not by {}", quoted(own), quoted(asked));
        let remedy = say!("give ", setting("by"), " that column, or use a model with no groups");
        return Err(Malformed.because(cause, remedy));
    }
    if !states.iter().all_unique() {
        let cause = say!(setting("states"), " names a state twice");
        return Err(Malformed.because(cause, "name each once"));
    }
    if states.len() > MAX_STATES || events.len() > MAX_EVENTS {
        let cause = format!("a fit takes up to {MAX_STATES} states and {MAX_EVENTS} events");
        return Err(TooLarge.because(cause, "merge some"));
    }
    Ok(())
}

impl Setup {
    pub fn new(records: &Records, options: &FitOptions) -> Result<Self, Box<Problem>> {
        let template =
            options.model.clone().map_or_else(|| plain_model(&records.labels, options), Ok)?;
        let length = records.period.or(template.period_length());
        let template = template.with_period_length(length);
        let states = template.states().len();
        let is_unseen = (0..states)
            .map(|state| options.model.is_some() && !records.mentions(state))
            .collect_vec();
        let source = |(from, to): (usize, usize)| {
            let is_kept_zero =
                options.keep_zeros && template.get(Parameter::Chance(from, to)).is_zero();
            let is_unrecorded_event = to >= states && records.is_of_survivors();
            if is_kept_zero || is_unrecorded_event {
                EntrySource::Held
            } else if is_unseen[from] {
                EntrySource::Unseen
            } else {
                EntrySource::Fitted
            }
        };
        let after = template.after();
        let source_in_after = |(found, to): (usize, usize)| {
            let is_kept_zero = || options.keep_zeros && after[found][to].is_zero();
            if to >= states || !options.after || is_kept_zero() {
                EntrySource::Held
            } else if !records.has_sequel(found) {
                EntrySource::Unseen
            } else {
                EntrySource::Fitted
            }
        };
        let entries = (0..states).cartesian_product(0..records.labels.width());
        let of_after = entries.clone().filter(|_| records.law.has_after).map(source_in_after);
        let sources = entries.map(source).chain(of_after).collect();
        Ok(Self { template, sources })
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        (0..self.template.states().len()).flat_map(|state| self.template.row(state))
    }

    /// A model's own matrix, row by row.
    pub fn matrix_of(&self, model: &Model) -> Vec<BigRational> {
        let events = model.events().iter().map(|_| BigRational::zero());
        let after = model.after().into_iter().flat_map(|row| row.into_iter().chain(events.clone()));
        let moves = self.parameters().map(|at| model.get(at).clone());
        moves.chain(after).take(self.sources.len()).collect()
    }

    pub fn floats_of(&self, model: &Model) -> Vec<f64> {
        self.matrix_of(model).iter().map(to_float).collect()
    }

    /// Each entry that is not fitted.
    pub fn held(&self) -> Vec<Option<f64>> {
        let entries = self.matrix_of(&self.template).into_iter().zip(&self.sources);
        entries
            .map(|(own, source)| (*source != EntrySource::Fitted).then(|| to_float(&own)))
            .collect()
    }

    /// Whether there are chances of events, fitted or given.
    pub fn has_risk(&self, records: &Records) -> bool {
        !records.is_of_survivors() || self.template.has_risk()
    }

    /// Whether a state is said to do harm, which shows that it is not an event.
    pub fn does_harm(&self, state: usize) -> bool {
        self.template.harm()[state].is_positive()
    }

    /// The model whose fitted entries are rounded to so many places. The largest in each row takes
    /// what the others leave, unless that is negative.
    pub fn model(&self, matrix: &[f64], places: usize) -> Option<Model> {
        let mut model = self.template.clone();
        let states = model.states().len();
        let width = states + model.events().len();
        let unit = num_traits::pow(whole(10), places);
        let mut exact = self.matrix_of(&model);
        let rows = izip!(exact.chunks_mut(width), matrix.chunks(width), self.sources.chunks(width));
        for (at, (exact, floats, sources)) in rows.enumerate() {
            round_row(exact, floats, sources, &unit)?;
            match at.checked_sub(states) {
                Some(found) => model.set_after(found, exact[..states].to_vec()),
                None => model
                    .row(at)
                    .zip(exact)
                    .for_each(|(entry, chance)| model.set(entry, take(chance))),
            }
        }
        Some(model)
    }
}

/// Puts a row's fitted entries among its exact ones, as whole numbers of 1 / `unit`.
fn round_row(
    exact: &mut [BigRational],
    floats: &[f64],
    sources: &[EntrySource],
    unit: &BigRational,
) -> Option<()> {
    let fitted = sources.iter().positions(|source| *source == EntrySource::Fitted);
    let Some(largest) = fitted.clone().max_by(|&a, &b| floats[a].total_cmp(&floats[b])) else {
        return Some(());
    };
    for to in fitted {
        exact[to] = (BigRational::from_float(floats[to])? * unit).round() / unit;
    }
    exact[largest].set_zero();
    exact[largest] = BigRational::one() - exact.iter().sum::<BigRational>();
    (!exact[largest].is_negative()).then_some(())
}

/// A model of the labels in which nothing ever moves.
fn plain_model(labels: &Labels, options: &FitOptions) -> Result<Model, Box<Problem>> {
    let mut builder = Model::builder();
    for state in &labels.states {
        builder.transition(state, state, BigRational::one());
    }
    for (event, penalty) in &options.penalties {
        builder.penalty(event, penalty.clone());
    }
    if let Some(start) = &options.start {
        builder.start_in(state_named(labels, start, "a state to start in")?);
    }
    for (state, harm) in &options.harm {
        builder.harm(state_named(labels, state, "a state that can do harm")?, harm.clone());
    }
    builder.visit_cost(options.cost.clone().unwrap_or_default());
    builder.min_gap(options.min_gap.unwrap_or(1)).max_gap(options.max_gap);
    builder.horizon(options.horizon).build().map_err(|error| error.problem)
}

/// The records' own name for a state that an option names. `kind` says what it should have been.
fn state_named<'a>(labels: &'a Labels, name: &str, kind: &str) -> Result<&'a str, Box<Problem>> {
    let known = labels.read([name].into_iter()).remove(0).ok();
    let state = known.and_then(|outcome| labels.state(outcome));
    state
        .map(|state| labels.states[state].as_str())
        .ok_or_else(|| unknown(name, kind, &labels.states))
}
