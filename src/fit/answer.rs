//! A fitted model, and how far to trust it.

use itertools::Itertools;
use serde::Serialize;

use super::agreement::{Agreement, are_events_dated_by_visits, by_gap};
use super::crosstab;
use super::estimate::{Entry, Estimator, by_state_and_target};
use super::grouping::Grouping;
use super::options::FitOptions;
use super::peaks::LEVEL;
use super::visits::{self, Shown};
use crate::calendar::PeriodLength;
use crate::diagnostics::{NoteKind, Notes, quoted, say, shortlist, switch};
use crate::engine::best_period;
use crate::{Model, Period};

/// A count this many standard errors from what was expected is not put down to chance.
const SURPRISING: f64 = 4.0;
/// Climbs whose log-likelihoods end closer than this are reported as one optimum.
const SAME_OPTIMUM: f64 = 100.0 * LEVEL;

/// The likeliest one-period matrix for a history. It serialises as `fit --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The natural logarithm of the chance of the pairs, with no multinomial constant. With groups,
    /// it is that of [`model`](Self::model), and the other figures here are of the pooled fit.
    pub log_likelihood: f64,
    /// How many pairs of consecutive observations there are.
    pub pairs: u64,
    /// How many facilities have one, unless the history is a table of counts.
    pub facilities: Option<usize>,
    /// Whether the first-order conditions for a maximum hold, at entries of 0 too.
    pub converged: bool,
    /// The different log-likelihoods at which the starts ended, highest first.
    pub optima: Vec<f64>,
    /// The entries of the matrix, row by row. Events are left out if nothing gives their chances.
    #[serde(serialize_with = "by_state_and_target")]
    pub transitions: Vec<Entry>,
    /// The entries of `after`, row by row, if it was fitted or given.
    #[serde(serialize_with = "by_state_and_target", skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<Entry>,
    /// The log-likelihood of a table of moves that ignores the gaps, if the records hold no events.
    pub crosstab_log_likelihood: Option<f64>,
    /// The optimal period of [`model`](Self::model), unless nothing gives the chances of events.
    pub period: Option<Period>,
    /// The lower end of its 95% interval, after [`resample`](Self::resample).
    pub period_low: Option<Period>,
    /// The upper end.
    pub period_high: Option<Period>,
    /// How many refits that interval comes from.
    pub resamples: usize,
    /// Observed against expected counts.
    pub by_gap: Vec<Agreement>,
    /// Each group's own chances, if groups were asked for.
    #[serde(flatten)]
    pub grouping: Option<Grouping>,
    /// The model, with short decimals whose rows sum to exactly 1, and with its intervals.
    #[serde(skip)]
    pub model: Model,
    /// What errors call the history.
    #[serde(skip)]
    source: String,
    #[serde(skip)]
    pub(super) estimator: Estimator,
}

impl Fit {
    pub(super) fn new(
        source: &str,
        (estimator, mut transitions, model): (Estimator, Vec<Entry>, Model),
    ) -> Self {
        let Estimator { records, setup, peaks, .. } = &estimator;
        let best = peaks.best();
        let has_risk = setup.has_risk(records);
        let matrix = transitions.iter().map(|entry| entry.estimate).collect_vec();
        let mut after = transitions.split_off(setup.parameters().count());
        after.retain(|entry| model.states().contains(&entry.to));
        transitions.retain(|entry| has_risk || model.states().contains(&entry.to));
        let recorded =
            if records.is_of_survivors() { model.states().len() } else { records.labels.width() };
        let ends = peaks.ends.iter().copied().sorted_by(|a, b| b.total_cmp(a));
        Self {
            log_likelihood: best.log_likelihood,
            pairs: records.total() as u64,
            facilities: Some(records.facilities.len()).filter(|&count| count > 0),
            converged: best.is_stationary(),
            optima: ends.dedup_by(|higher, lower| higher - lower < SAME_OPTIMUM).collect(),
            transitions,
            after,
            crosstab_log_likelihood: crosstab::log_likelihood(records),
            period: has_risk.then(|| best_period(&model)),
            period_low: None,
            period_high: None,
            resamples: 0,
            by_gap: by_gap(records, &matrix, recorded),
            grouping: None,
            model,
            source: source.to_owned(),
            estimator,
        }
    }

    /// Finds the period's interval by refitting resampled histories: whole facilities where they
    /// are known, and else pairs. A thousand is usual. With none, or with no period, it does nothing.
    ///
    /// `progress` hears how many are done. The result depends on the seed, and not on the threads.
    pub fn resample(&mut self, resamples: usize, seed: u64, progress: impl Fn(u64) + Sync) {
        if resamples > 0 && self.period.is_some() {
            let (low, high) = self.estimator.period_interval(resamples, seed, &progress);
            self.period_low = Some(low);
            self.period_high = Some(high);
            self.resamples = resamples;
        }
    }

    /// The entry from a state to a state or an event.
    pub fn entry(&self, from: &str, to: &str) -> Option<&Entry> {
        self.transitions.iter().find(|entry| entry.from == from && entry.to == to)
    }

    /// Whether the fit did not converge, or the work limit came before its period was known.
    pub fn is_undecided(&self) -> bool {
        !self.converged || self.period == Some(Period::Undecided)
    }

    /// The history's file name, without its folders.
    pub(crate) fn source_name(&self) -> &str {
        self.source.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    pub(crate) fn has_recorded_events(&self) -> bool {
        !self.estimator.records.is_of_survivors()
    }

    /// How long a period is, if the history had dates or that was stated.
    pub(crate) fn period_length(&self) -> Option<PeriodLength> {
        self.estimator.records.period
    }

    /// The matrix of the model, or of the group in this place.
    pub(super) fn matrix_as_written(&self, group: Option<usize>) -> Vec<f64> {
        let groups = self.grouping.as_ref().map(|grouping| &grouping.groups);
        let own = groups.and_then(|groups| self.model.group(groups.get_index(group?)?.0));
        self.estimator.setup.floats_of(own.as_ref().unwrap_or(&self.model))
    }

    /// Says how far it can be trusted.
    pub(super) fn tell(&self, options: &FitOptions, notes: &mut Notes) {
        self.tell_of_peaks(notes);
        self.warn_of_undetermined(notes);
        self.warn_of_disagreement(notes);
        self.warn_if_events_are_dated_by_visits(notes);
        visits::tell(self.shown_of_visits(), &self.estimator.records, options.after, notes);
    }

    fn shown_of_visits(&self) -> Shown<'_> {
        let lead = self.crosstab_log_likelihood.map(|crosstab| self.log_likelihood - crosstab);
        Shown { lead_over_crosstab: lead, after: &self.after }
    }

    fn warn_if_events_are_dated_by_visits(&self, notes: &mut Notes) {
        let records = &self.estimator.records;
        let may_be = !records.is_of_survivors() && !records.law.found_at_visit;
        if may_be && are_events_dated_by_visits(records, &self.estimator.matrix()) {
            let doubt = "events are recorded only when visits are, so they may have come earlier, \
                         and the period be too late; if so, pass ";
            notes.warn(NoteKind::Fit, say!(doubt, switch("found_at_visit")));
        }
    }

    fn tell_of_peaks(&self, notes: &mut Notes) {
        if !self.converged {
            notes.warn(
                NoteKind::Fit,
                "the fit did not converge, so neither its chances nor its intervals can be trusted",
            );
        }
        if let [_, next, ..] = self.optima[..] {
            let peaks = self.optima.len();
            let fall = self.log_likelihood - next;
            let note = format!(
                "the likelihood has at least {peaks} peaks; the highest that was found is given, \
                 and the next is {fall:.2} lower in its logarithm"
            );
            notes.tell(NoteKind::Fit, note);
        }
        if self.estimator.peaks.plausible.len() > 1 {
            notes.warn(
                NoteKind::Fit,
                "a different matrix fits about as well, and the intervals were widened to hold it",
            );
        }
    }

    fn warn_of_undetermined(&self, notes: &mut Notes) {
        let of_time = self.transitions.iter().map(|entry| (entry, ""));
        let of_visits = self.after.iter().map(|entry| (entry, " at a visit"));
        let moves = of_time
            .chain(of_visits)
            .filter(|(entry, _)| entry.undetermined)
            .map(|(entry, when)| format!("{} to {}{when}", quoted(&entry.from), quoted(&entry.to)))
            .collect_vec();
        if !moves.is_empty() {
            let caution = if self.period.is_some() {
                "; the period may be less sure than its interval says"
            } else {
                ""
            };
            notes.warn(
                NoteKind::Fit,
                format!(
                    "the records cannot determine the chance from {}{caution}",
                    shortlist(moves)
                ),
            );
        }
    }

    fn warn_of_disagreement(&self, notes: &mut Notes) {
        let worst =
            self.by_gap.iter().max_by(|a, b| a.surprise().abs().total_cmp(&b.surprise().abs()));
        if let Some(cell) = worst.filter(|cell| cell.surprise().abs() > SURPRISING) {
            notes.warn(
                NoteKind::Fit,
                format!(
                    "one matrix does not describe these records well: across gaps of {} to {}, \
                 {} went from {} to {}, where {:.1} were expected",
                    cell.shortest_gap,
                    cell.longest_gap,
                    cell.observed,
                    quoted(&cell.from),
                    quoted(&cell.to),
                    cell.expected
                ),
            );
        }
    }
}
