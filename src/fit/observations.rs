//! From each facility's observations to its pairs.

use itertools::Itertools;

use super::labels::{Labels, Origin, Usage};
use super::options::FitOptions;
use super::records::{Collector, Outcome, Pair, Records, checked_gap};
use super::sightings::{Sighting, Sightings};
use crate::diagnostics::ErrorKind::BadValue;
use crate::diagnostics::{NoteKind, Notes, Problem, counted, listed, quoted, say, setting};
use crate::history::{Ledger, States};
use crate::input::InputError;
use crate::table::Table;

/// What is known of a facility in one period.
#[derive(Clone, Copy)]
struct Finding {
    period: i64,
    outcome: Outcome,
    offset: usize,
}

/// Makes the pairs, and counts what is harmless to leave out.
struct Pairer<'a> {
    labels: &'a Labels,
    states: States<'a>,
    /// What each label as written stands for.
    meanings: Vec<Result<Outcome, Box<Problem>>>,
    followed_until: Option<i64>,
    ledger: Ledger,
    collector: Collector,
    /// Rows that gave way to another in their period, and those of them that had another state.
    merged: usize,
    outranked: usize,
    repeated_events: usize,
    /// Facilities with no pair, with an event before any state, and seen after follow-up ended.
    unpaired: usize,
    events_alone: usize,
    outlasting: usize,
}

pub(super) fn read(
    table: &Table,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Records, InputError> {
    let given = Labels::given(options);
    let (sightings, ledger) = Sightings::read(table, options, &given, notes)?;
    let labels = given.completed(usages(&sightings))?;
    let mut pairer = Pairer {
        meanings: labels.read(sightings.labels.iter().map(|label| &**label)),
        followed_until: sightings.last_period(options)?,
        labels: &labels,
        states: States::new(&labels.states),
        ledger,
        collector: Collector::default(),
        merged: 0,
        outranked: 0,
        repeated_events: 0,
        unpaired: 0,
        events_alone: 0,
        outlasting: 0,
    };
    sightings.histories().for_each(|history| pairer.pair_up(history));
    let tally = pairer.ledger.close(table, notes)?;
    if tally.kept < tally.read {
        notes.tell(
            NoteKind::Rows,
            format!("read {} rows; left out {}", tally.read, tally.left_out()),
        );
    }
    pairer.tell(notes);
    let mut records = pairer.collector.finish(labels);
    records.period = sightings.has_dates().then_some(options.period);
    Ok(records)
}

fn usages(sightings: &Sightings) -> Vec<Usage<'_>> {
    let unused = |label| Usage { label, count: 0.0, lateness: 0.0, offset: usize::MAX };
    let mut usages = sightings.labels.iter().map(|label| unused(&**label)).collect_vec();
    for history in sightings.histories() {
        for row in history {
            let usage = &mut usages[row.label as usize];
            usage.count += 1.0;
            usage.lateness += row.period.abs_diff(history[0].period) as f64;
            usage.offset = usage.offset.min(row.offset);
        }
    }
    usages
}

impl Pairer<'_> {
    fn pair_up(&mut self, history: &[Sighting]) {
        let mut findings = self.findings(history);
        self.end_at_event(&mut findings);
        self.add_end_of_follow_up(&mut findings);
        // That a facility was operating is news only if nothing later shows it.
        let last = findings.pop();
        findings.retain(|finding| finding.outcome != Outcome::Operating);
        self.events_alone += usize::from(
            findings.is_empty() && last.is_some_and(|last| self.labels.is_event(last.outcome)),
        );
        findings.extend(last);

        let mut pairs = Vec::new();
        for (first, second) in findings.iter().tuple_windows() {
            let Outcome::Seen(from) = first.outcome else { continue };
            match checked_gap(second.period.abs_diff(first.period)) {
                Ok(gap) => pairs.push(self.collector.add(
                    Pair { gap, from, to: second.outcome },
                    1.0,
                    second.offset,
                )),
                Err(problem) => self.ledger.refuse(second.offset, problem),
            }
        }
        self.unpaired += usize::from(pairs.is_empty());
        self.collector.facility(pairs);
    }

    /// The worst of each period's rows.
    fn findings(&mut self, history: &[Sighting]) -> Vec<Finding> {
        let mut findings: Vec<Finding> = Vec::with_capacity(history.len() + 1);
        for &Sighting { period, label, offset, .. } in history {
            match (&self.meanings[label as usize], findings.last_mut()) {
                (Err(problem), _) => self.ledger.refuse(offset, problem.clone()),
                (&Ok(outcome), Some(same)) if same.period == period => {
                    self.merged += 1;
                    let is_worse = match [outcome, same.outcome].map(|it| self.labels.state(it)) {
                        [Some(state), Some(other)] => {
                            self.outranked += usize::from(state != other);
                            self.states.severity(state) > self.states.severity(other)
                        }
                        _ => outcome > same.outcome,
                    };
                    if is_worse {
                        *same = Finding { period, outcome, offset };
                    }
                }
                (&Ok(outcome), _) => findings.push(Finding { period, outcome, offset }),
            }
        }
        findings
    }

    /// An event ends a history. A table with a row for every period repeats it, which is harmless.
    fn end_at_event(&mut self, findings: &mut Vec<Finding>) {
        let Some(at) = findings.iter().position(|finding| self.labels.is_event(finding.outcome))
        else {
            return;
        };
        let event = findings[at];
        for later in findings.drain(at + 1..) {
            if later.outcome == event.outcome {
                self.repeated_events += 1;
                continue;
            }
            let cause = format!(
                "this row is {} after the facility's event {}, which ends its history",
                counted(later.period.abs_diff(event.period) as usize, "period"),
                quoted(self.labels.name(event.outcome))
            );
            let remedy = "correct it, or give a facility that reopened a new identifier";
            self.ledger.refuse(later.offset, BadValue.because(cause, remedy));
        }
    }

    fn add_end_of_follow_up(&mut self, findings: &mut Vec<Finding>) {
        let (Some(period), Some(&last)) = (self.followed_until, findings.last()) else { return };
        self.outlasting += usize::from(last.period > period);
        if last.period < period && !self.labels.is_event(last.outcome) {
            findings.push(Finding { period, outcome: Outcome::Operating, ..last });
        }
    }

    fn tell(&self, notes: &mut Notes) {
        if self.merged > 0 {
            notes.tell(NoteKind::Rows, format!(
                "merged {} into another of the same facility and period; the worst counts, in the order {}",
                counted(self.merged, "row"),
                listed(self.states.best_to_worst().chain(&self.labels.events))
            ));
        }
        if self.outranked > 0 && self.labels.origin == Origin::Drift {
            let doubt = "some periods have several states, and which is the worst is a guess; ";
            notes.warn(
                NoteKind::States,
                say!(doubt, "list the states from best to worst with ", setting("states")),
            );
        }
        if self.repeated_events > 0 {
            notes.tell(
                NoteKind::Rows,
                format!(
                    "left out {} in which an event is repeated",
                    counted(self.repeated_events, "row")
                ),
            );
        }
        if self.unpaired > 0 {
            let events = match self.events_alone {
                0 => String::new(),
                count => format!("; for {count} of them, an event has no state before it"),
            };
            notes.tell(
                NoteKind::Rows,
                format!(
                    "left out facilities that were seen in only one period: {}{events}",
                    self.unpaired
                ),
            );
        }
        if self.outlasting > 0 {
            let count =
                format!("facilities have rows after the end of follow-up: {}; ", self.outlasting);
            notes.warn(
                NoteKind::Rows,
                say!(
                    count,
                    "unless ",
                    setting("followed_until"),
                    " is as late, events are overstated"
                ),
            );
        }
    }
}
