//! From each facility's observations to its pairs.

use itertools::Itertools;

use super::labels::{LabelUsage, Labels, Origin, Outcome};
use super::options::FitOptions;
use super::records::{Collector, Pair, Records, checked_gap, tell_of_repeated_events};
use super::timelines::{PeriodVisit, check_times, for_each_timeline};
use crate::calendar::latest_today;
use crate::diagnostics::ErrorKind::BadValue;
use crate::diagnostics::{NoteKind, Notes, Problem, counted, listed, quoted, say, setting, switch};
use crate::history::{History, Ledger, States, Time};
use crate::input::InputError;
use crate::table::find_name;

/// What is known of a facility in one period.
#[derive(Clone, Copy)]
pub(super) struct PeriodFinding {
    pub period: i64,
    pub outcome: Outcome,
    pub offset: usize,
}

/// Makes the pairs, and counts what is harmless to leave out.
struct Pairer<'a> {
    labels: &'a Labels,
    states: States<'a>,
    /// What each label as written stands for.
    meanings: Vec<Result<Outcome, Box<Problem>>>,
    /// Which of those is the blank, if any is.
    blank_label: Option<usize>,
    followed_until: Option<i64>,
    reopens: bool,
    ledger: Ledger,
    collector: Collector,
    omissions: Omissions,
}

/// What the notes count.
#[derive(Default)]
struct Omissions {
    /// Rows that gave way to another in their period.
    merged: usize,
    /// Those of them that had another state.
    outranked: usize,
    repeated_events: usize,
    /// Runs that began after an event.
    reopenings: usize,
    /// Facilities with no pair.
    unpaired: usize,
    /// Those of them that have an event before any state.
    events_alone: usize,
    /// Facilities that were seen after follow-up ended.
    outlasting: usize,
}

/// What a history comes down to.
pub(super) fn records(
    history: &History,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Records, InputError> {
    check_times(history, options, notes)?;
    let labels = Labels::given(options).completed(usages(history, options))?;
    let mut pairer = Pairer::new(history, &labels, options);
    pairer.followed_until = end_of_follow_up(history, options, notes)?;
    for_each_timeline(history, options.period, |timeline| pairer.pair_up(timeline));
    let rows = &history.provenance().rows;
    pairer.ledger.close(|offset| rows.row_at(offset).0, notes)?.tell_if_left_out(notes);
    pairer.ledger.unmatched.warn_of_events(&labels.events, history.facility_keys(), notes);
    pairer.tell(notes);
    let mut records = pairer.collector.finish(labels);
    records.period =
        if history.has_dates() { Some(options.period) } else { options.stated_period() };
    records.has_dates = history.has_dates();
    Ok(records)
}

/// What is known of each facility in each period, where `labels` were settled by part of the history.
pub(super) fn findings(
    history: &History,
    labels: &Labels,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Vec<Vec<PeriodFinding>>, InputError> {
    let mut pairer = Pairer::new(history, labels, options);
    let mut findings = Vec::new();
    for_each_timeline(history, options.period, |timeline| {
        let mut own = pairer.findings(timeline);
        pairer.settle_rows_after_events(&mut own);
        findings.push(own);
    });
    let rows = &history.provenance().rows;
    let mut of_all_rows = Notes::default();
    pairer.ledger.close(|offset| rows.row_at(offset).0, &mut of_all_rows)?;
    notes.add_those_untold(of_all_rows);
    Ok(findings)
}

/// The period in which follow-up ended, if that is given.
fn end_of_follow_up(
    history: &History,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Option<i64>, InputError> {
    let Some(moment) = options.followed_until else { return Ok(None) };
    let mut end =
        history.time_of(moment, "the end of follow-up", setting("followed_until").into())?;
    // Later events are not in the history, so their facilities would pass for survivors.
    if let Some(last) = history.last_time().filter(|&last| end.is_after(last)) {
        let cut = "follow-up was taken to end where the history is cut off, since later rows are left out";
        notes.tell(NoteKind::Time, cut);
        end = last;
    }
    if end.is_date() && end.is_after(Time::On(latest_today())) {
        let doubt = " is still to come, so events are understated";
        notes.warn(NoteKind::Time, say!(setting("followed_until"), doubt));
    }
    Ok(Some(end.period(options.period)))
}

fn usages<'a>(history: &'a History, options: &FitOptions) -> Vec<LabelUsage<'a>> {
    let mut usages = history.states().map(|label| LabelUsage::new(label, usize::MAX)).collect_vec();
    let events = Labels::given(options).events;
    let ends_a_run = |label| options.reopens && find_name(&events, label).is_some();
    let ends_a_run = history.states().map(ends_a_run).collect_vec();
    for_each_timeline(history, options.period, |timeline| {
        // A facility that reopens is young again, so its states are not late ones.
        for run in timeline.split_inclusive(|visit| ends_a_run[visit.label]) {
            for visit in run {
                let usage = &mut usages[visit.label];
                usage.count += 1.0;
                usage.lateness += visit.period.abs_diff(run[0].period) as f64;
                usage.offset = usage.offset.min(visit.offset);
            }
        }
    });
    usages
}

impl<'a> Pairer<'a> {
    fn new(history: &History, labels: &'a Labels, options: &FitOptions) -> Self {
        Self {
            labels,
            states: States::new(&labels.states),
            meanings: labels.read(history.states()),
            blank_label: history.states().position(str::is_empty),
            followed_until: None,
            reopens: options.reopens,
            ledger: history.provenance().ledger.clone(),
            collector: Collector::new(options.by.is_some()),
            omissions: Omissions::default(),
        }
    }

    fn pair_up(&mut self, timeline: &[PeriodVisit]) {
        let mut findings = self.findings(timeline);
        self.settle_rows_after_events(&mut findings);
        self.add_end_of_follow_up(&mut findings);
        // That a facility was operating is news only if nothing later shows it.
        let last = findings.pop();
        findings.retain(|finding| finding.outcome != Outcome::Operating);
        if findings.is_empty() && last.is_some_and(|last| self.labels.is_event(last.outcome)) {
            self.omissions.events_alone += 1;
        }
        findings.extend(last);

        let mut pairs = Vec::new();
        for (first, second) in findings.iter().tuple_windows() {
            // No pair begins at an event: the time until a facility reopens says nothing of wear.
            let Some(from) = self.labels.state(first.outcome) else { continue };
            match checked_gap(second.period.abs_diff(first.period)) {
                Ok(gap) => {
                    let pair = Pair { gap, from, to: second.outcome };
                    let number = self.collector.add(pair, 1.0, second.offset);
                    self.collector.trace(number, first.offset);
                    pairs.push(number);
                }
                Err(problem) => self.ledger.refuse(second.offset, problem),
            }
        }
        self.omissions.unpaired += usize::from(pairs.is_empty());
        self.collector.facility(pairs);
    }

    /// The worst of each period's rows.
    fn findings(&mut self, timeline: &[PeriodVisit]) -> Vec<PeriodFinding> {
        // One more may come, for the end of follow-up.
        let mut findings: Vec<PeriodFinding> = Vec::with_capacity(timeline.len() + 1);
        for &PeriodVisit { period, label, offset } in timeline {
            let finding = match &self.meanings[label] {
                &Ok(outcome) => PeriodFinding { period, outcome, offset },
                Err(problem) => {
                    if self.blank_label == Some(label) {
                        self.ledger.refuse_stateless(offset, problem.clone());
                    } else {
                        self.ledger.refuse(offset, problem.clone());
                    }
                    continue;
                }
            };
            match findings.last_mut() {
                Some(kept) if kept.period == period => self.keep_worse(kept, finding),
                _ => findings.push(finding),
            }
        }
        findings
    }

    /// Merges two findings of one period.
    fn keep_worse(&mut self, kept: &mut PeriodFinding, other: PeriodFinding) {
        self.omissions.merged += 1;
        let is_worse = match (self.labels.state(other.outcome), self.labels.state(kept.outcome)) {
            (Some(state), Some(kept_state)) => {
                self.omissions.outranked += usize::from(state != kept_state);
                self.states.severity(state) > self.states.severity(kept_state)
            }
            _ => other.outcome > kept.outcome,
        };
        if is_worse {
            *kept = other;
        }
    }

    /// An event ends a run, and the history too unless facilities reopen. A table with a row for
    /// every period repeats it, which is harmless.
    fn settle_rows_after_events(&mut self, findings: &mut Vec<PeriodFinding>) {
        let mut ended_by = None::<PeriodFinding>;
        findings.retain(|&finding| {
            match ended_by {
                Some(event) if finding.outcome == event.outcome => {
                    self.omissions.repeated_events += 1;
                    return false;
                }
                Some(event) if !self.reopens => {
                    self.refuse_after_event(finding, event);
                    return false;
                }
                Some(_) => self.omissions.reopenings += 1,
                None => {}
            }
            ended_by = self.labels.is_event(finding.outcome).then_some(finding);
            true
        });
    }

    fn refuse_after_event(&mut self, later: PeriodFinding, event: PeriodFinding) {
        let cause = format!(
            "this row is {} after the facility's event {}, which ends its history",
            counted(later.period.abs_diff(event.period) as usize, "period"),
            quoted(self.labels.name(event.outcome))
        );
        let remedy = say!("correct it, or pass ", switch("reopens"), " if facilities reopen");
        self.ledger.refuse(later.offset, BadValue.because(cause, remedy));
    }

    fn add_end_of_follow_up(&mut self, findings: &mut Vec<PeriodFinding>) {
        let (Some(period), Some(&last)) = (self.followed_until, findings.last()) else { return };
        self.omissions.outlasting += usize::from(last.period > period);
        if last.period < period && !self.labels.is_event(last.outcome) {
            findings.push(PeriodFinding { period, outcome: Outcome::Operating, ..last });
        }
    }

    fn tell(&self, notes: &mut Notes) {
        let Omissions {
            merged,
            outranked,
            repeated_events,
            unpaired,
            events_alone,
            outlasting,
            ..
        } = self.omissions;
        if merged > 0 {
            let rows = counted(merged, "row");
            let order = listed(self.states.best_to_worst().chain(&self.labels.events));
            let note = format!(
                "merged {rows} into another of the same facility and period; \
                 the worst counts, in the order {order}"
            );
            notes.tell(NoteKind::Rows, note);
        }
        if outranked > 0 && self.labels.origin == Origin::Drift {
            let doubt = "some periods have several states, and which is the worst is a guess; ";
            let remedy = say!("list the states from best to worst with ", setting("states"));
            notes.warn(NoteKind::States, say!(doubt, remedy));
        }
        tell_of_repeated_events(repeated_events, notes);
        if self.reopens {
            tell_of_reopenings(self.omissions.reopenings, notes);
        }
        if unpaired > 0 {
            let of_a_run = if self.omissions.reopenings > 0 { " of each run" } else { "" };
            let mut note = format!(
                "left out facilities that were seen in only one period{of_a_run}: {unpaired}"
            );
            if events_alone > 0 {
                note += &format!("; for {events_alone} of them, an event has no state before it");
            }
            notes.tell(NoteKind::Rows, note);
        }
        if outlasting > 0 {
            let count = format!("facilities have rows after the end of follow-up: {outlasting}; ");
            let doubt =
                say!("unless ", setting("followed_until"), " is as late, events are overstated");
            notes.warn(NoteKind::Rows, say!(count, doubt));
        }
    }
}

/// Says what came of letting facilities reopen, which so many rows did.
pub(super) fn tell_of_reopenings(rows: usize, notes: &mut Notes) {
    if rows == 0 {
        let reason = "no facility is seen after an event in the records that were fitted";
        return notes.warn_unused(switch("reopens"), reason);
    }
    let note = format!(
        "a facility reopens in {}; the time from its event until then is left out",
        counted(rows, "row")
    );
    notes.tell(NoteKind::Rows, note);
}
