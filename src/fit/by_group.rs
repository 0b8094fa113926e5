//! A model for each group, in one model.

use indexmap::IndexMap;
use itertools::Itertools;

use super::answer::Fit;
use super::borrowing::{Borrowing, Counts, refitted};
use super::crosstab::{ONE_IN_TWENTY, gain_by_luck};
use super::estimate::Estimator;
use super::grouping::{GroupFit, Grouping};
use super::groups::{GroupPairs, Partition};
use super::likelihood::Likelihood;
use super::options::FitOptions;
use super::setup::Setup;
use super::space::Space;
use crate::Model;
use crate::diagnostics::{NoteKind, Notes, Problem, listed, say, setting};
use crate::table::is_same_name;

/// Turns the pooled fit into one of groups.
pub(super) fn add_groups(
    pooled: &mut Fit,
    partition: Partition,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<(), Box<Problem>> {
    let Partition { column, mut groups, ungrouped } = partition;
    let estimator = &pooled.estimator;
    let records = &estimator.records;
    let borrowing = Borrowing::choose(estimator, &groups, &options.progress);
    let seen = groups.iter().chain([&ungrouped]).filter(|group| group.total() > 0).count();
    let blank = Counts::of(&ungrouped, records).own;
    let mut as_written = estimator.likelihood_of(&pooled.model, &blank);
    let mut apart = highest(estimator, blank);
    let mut fits = IndexMap::new();
    let mut models = Vec::new();
    add_those_of_the_model(&mut groups, options);
    for group in groups {
        let counts = Counts::of(&group, records);
        // With nothing of its own, a group is the pooled fit.
        let borrowed = if group.total() == 0 { f64::INFINITY } else { borrowing.pairs };
        let fit = fit_one(estimator, &group.name, counts.borrowing(borrowed), options)?;
        as_written += fit.estimator.likelihood_of(&fit.model, &counts.own);
        pooled.converged &= fit.converged;
        let Fit { period, transitions, after, model, estimator, .. } = fit;
        let summary = GroupFit {
            pairs: group.total() as u64,
            facilities: group.facilities.len(),
            borrowed: counts.available(borrowed),
            period,
            transitions,
            after,
        };
        apart += highest(&estimator, counts.own);
        fits.insert(group.name.clone(), summary);
        models.push((group.name, model));
    }
    let by_luck = gain_by_luck(seen.saturating_sub(1) * estimator.space.freedom(), ONE_IN_TWENTY);
    let differ = apart - pooled.log_likelihood > by_luck && borrowing.held_out_gain > 0.0;
    let grouping =
        Grouping { column, differ, held_out_gain: borrowing.held_out_gain, groups: fits };
    tell_of_small_groups(&grouping, notes);
    pooled.log_likelihood = as_written;
    pooled.model = pooled.model.clone().with_groups(&grouping.column, models);
    pooled.grouping = Some(grouping);
    Ok(())
}

/// A fit without groups leaves those of a given model as they were.
pub(super) fn warn_if_not_refitted(options: &FitOptions, notes: &mut Notes) {
    if options.model.as_ref().is_some_and(Model::has_groups) {
        let doubt = "the model's groups keep the chances that they had; ";
        notes.warn(NoteKind::Fit, say!(doubt, setting("by"), " fits them too"));
    }
}

/// A given model's groups keep their names and numbers, even if the records have none of them.
fn add_those_of_the_model(groups: &mut Vec<GroupPairs>, options: &FitOptions) {
    for name in options.model.iter().flat_map(Model::groups) {
        match groups.iter_mut().find(|group| is_same_name(&group.name, name)) {
            Some(group) => group.name = name.to_owned(),
            None => groups.push(GroupPairs { name: name.to_owned(), facilities: Vec::new() }),
        }
    }
}

fn fit_one(
    pooled: &Estimator,
    name: &str,
    counts: Vec<f64>,
    options: &FitOptions,
) -> Result<Fit, Box<Problem>> {
    let records = pooled.records.with_counts(counts);
    let setup = match options.model.as_ref().and_then(|model| model.group(name)) {
        Some(own) => Setup::new(&records, &FitOptions { model: Some(own), ..options.clone() })?,
        None => pooled.setup.clone(),
    };
    let space = Space::new(&setup.held(), &records.exposures());
    Ok(Fit::new(name, Estimator::run(records, setup, space, &options.progress)?))
}

/// The log-likelihood of some of the pairs, at their own peak.
fn highest(near: &Estimator, counts: Vec<f64>) -> f64 {
    let likelihood = Likelihood::new(&near.records, &counts);
    likelihood.of(&refitted(near, counts, &near.matrix()))
}

fn tell_of_small_groups(grouping: &Grouping, notes: &mut Notes) {
    let small = grouping.groups.iter().filter(|(_, group)| group.borrowed > group.pairs as f64);
    let names = small.map(|(name, _)| name).collect_vec();
    // Where groups do not differ, all of them borrow much, and the answer says so.
    if grouping.differ && !names.is_empty() {
        let note = format!(
            "these groups borrow more pairs than they have, so are mostly the pooled model: {}",
            listed(names)
        );
        notes.tell(NoteKind::Fit, note);
    }
}
