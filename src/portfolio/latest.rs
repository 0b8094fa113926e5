//! Keeping one row for each facility: its latest inspection, and the worst class on that day.
//!
//! Most facilities may have only one row. So rows are first sifted by the hashes of their
//! identifiers, and only those that share a hash are compared.

use std::borrow::Cow;
use std::cmp::Reverse;

use itertools::Itertools;
use jiff::civil::Date;
use rayon::prelude::*;

use super::members::Portfolio;
use super::options::Task;
use super::part::{Finding, Id, Part};
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, listed, quoted};
use crate::history::{
    Badness, States, Tally, facility_key, likeness, likeness_hash, warn_of_lookalikes,
};
use crate::input::InputError;
use crate::table::as_seen;

/// So many that a bucket of a million rows fits the cache.
const BUCKETS: usize = 128;
/// With this many counters for each row, few rows share one by chance.
const COUNTERS_PER_ROW: usize = 32;

/// A row, and the hash of its identifier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HashedRow {
    hash: u32,
    id: Id,
}

/// A row that may be one of several of its facility. Once sorted, each facility's rows are
/// together, and the first stands for it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Contender<'a> {
    /// What its identifier shares with those that look like it.
    likeness: Vec<u8>,
    /// What it shares with the other rows of its facility.
    facility: Cow<'a, str>,
    /// That a facility is still operating does not replace the state that it was last seen in.
    is_only_operating: bool,
    age: (u16, Reverse<Option<Date>>),
    finding: Finding,
    mildness: Reverse<Badness>,
    id: Id,
}

/// What is found among rows whose identifiers are alike.
#[derive(Default)]
struct Merged {
    superseded: Vec<Id>,
    /// Two rows of one facility that spell it in different ways.
    respelled: Option<[Id; 2]>,
    /// Rows of two facilities whose identifiers look alike.
    lookalikes: Option<[Id; 2]>,
    /// The rows that are blank where another of their facility has its own number, and that column.
    blanked: Vec<(Id, usize)>,
    /// Whether a row gave way to one with another state on the same day.
    is_outranked: bool,
}

/// How the table was read.
pub(super) struct Reading<'a> {
    pub task: Task,
    pub has_register: bool,
    pub states: &'a States<'a>,
    /// Whether `0012` and `12` are one facility.
    pub are_numbers: bool,
    /// The heading of each column of own numbers.
    pub own_headings: Vec<&'a str>,
}

/// Leaves out every other row, and each facility that has no state to be ranked by. `tally` counts them.
pub(super) fn keep_latest(
    portfolio: &mut Portfolio,
    reading: &Reading,
    tally: &mut Tally,
    notes: &mut Notes,
) -> Result<(), InputError> {
    let states = reading.states;
    let shares = deal(&portfolio.parts);
    let merge_bucket = |bucket: usize| {
        let suspects = sharing_a_hash(shares.iter().flat_map(|share| &share[bucket]));
        let groups = suspects.chunk_by(|a, b| a.hash == b.hash).filter(|group| group.len() > 1);
        groups.map(|group| merge(portfolio, reading, group)).collect_vec()
    };
    let merged: Vec<_> = (0..BUCKETS).into_par_iter().flat_map_iter(merge_bucket).collect();
    let merged: Vec<Merged> = merged.into_iter().try_collect()?;
    tell_of_identifiers(portfolio, &merged, notes);
    warn_of_blanked(portfolio, &merged, &reading.own_headings, notes);
    if !states.are_classes() && merged.iter().any(|found| found.is_outranked) {
        let order = listed(states.best_to_worst());
        let note = format!(
            "some facilities have several states on one day; the worst counts, in the order {order}"
        );
        notes.tell(NoteKind::States, note);
    }
    for id in merged.iter().flat_map(|found| &found.superseded) {
        portfolio.parts[id.part()].labels[id.row()].kept = false;
        tally.merged += 1;
    }
    if reading.has_register && reading.task == Task::Plan {
        tell_of_stateless(portfolio, notes);
    } else {
        leave_out_stateless(portfolio, tally, notes);
    }
    Ok(())
}

/// The register says that they are operating, so a plan keeps them.
fn tell_of_stateless(portfolio: &Portfolio, notes: &mut Notes) {
    let mut stateless = Vec::new();
    for part in &portfolio.parts {
        let rows = part.kept().filter(|&row| part.finding(row) != Finding::State);
        stateless.extend(rows.map(|row| part.names(&part.labels[row]).0));
    }
    if !stateless.is_empty() {
        let note = format!(
            "some sites of the register last had an event, or have no row that gives a state: {}; \
             each is taken to be operating, at the model's start, and is due now",
            listed(stateless)
        );
        notes.tell(NoteKind::Rows, note);
    }
}

fn leave_out_stateless(portfolio: &mut Portfolio, tally: &mut Tally, notes: &mut Notes) {
    let mut unseen = Vec::new();
    for part in portfolio.parts.iter_mut().filter(|part| !part.has_only_states()) {
        for row in part.kept().collect_vec() {
            match part.finding(row) {
                Finding::State => continue,
                Finding::Event => tally.ended += 1,
                Finding::Operating => unseen.push(part.names(&part.labels[row]).0.to_owned()),
            }
            part.labels[row].kept = false;
        }
    }
    tally.unseen = unseen.len();
    if tally.ended > 0 {
        let ended = format!("left out facilities whose last row is an event: {}", tally.ended);
        notes.tell(NoteKind::Rows, ended);
    }
    if !unseen.is_empty() {
        let doubt = format!("left out {}, with no row that gives a state", listed(&unseen));
        notes.warn(NoteKind::Rows, doubt);
    }
}

/// Gives the earliest example of each doubt, so that the notes do not depend on the hashes.
fn tell_of_identifiers(portfolio: &Portfolio, merged: &[Merged], notes: &mut Notes) {
    if let Some(pair) = merged.iter().filter_map(|found| found.respelled).min() {
        let both = listed(pair.map(|id| portfolio.identifier(id)));
        let note = format!("took {both} for one facility, and any others likewise");
        notes.tell(NoteKind::Identifiers, note);
    }
    if let Some(pair) = merged.iter().filter_map(|found| found.lookalikes).min() {
        warn_of_lookalikes(pair.map(|id| portfolio.identifier(id)), notes);
    }
}

fn warn_of_blanked(portfolio: &Portfolio, merged: &[Merged], headings: &[&str], notes: &mut Notes) {
    let blanked = merged.iter().flat_map(|found| &found.blanked).sorted().collect_vec();
    if blanked.is_empty() {
        return;
    }
    let facilities = listed(blanked.iter().map(|&&(id, _)| portfolio.identifier(id)));
    let columns = listed(blanked.iter().map(|&&(_, column)| headings[column]).unique());
    let doubt = format!(
        "for {facilities}, the latest inspection is blank under {columns} though another row is not, \
         so the model's own number was used; put a facility's numbers in the row of its latest inspection"
    );
    notes.warn(NoteKind::Numbers, doubt);
}

/// Finds those of some rows that give way to another of the same facility.
fn merge(
    portfolio: &Portfolio,
    &Reading { task, states, are_numbers, .. }: &Reading,
    rows: &[HashedRow],
) -> Result<Merged, InputError> {
    let rows = rows.iter().map(|row| Contender::new(portfolio, states, are_numbers, row.id));
    let rows = rows.sorted().collect_vec();
    let mut merged = Merged::default();
    for (first, second) in rows.iter().tuple_windows() {
        let ids = [first.id, second.id];
        if first.facility != second.facility && first.likeness == second.likeness {
            merged.lookalikes.get_or_insert(ids);
        } else if first.facility == second.facility && are_spelled_apart(portfolio, ids) {
            merged.respelled.get_or_insert(ids);
        }
    }
    for of_facility in rows.chunk_by(|a, b| a.facility == b.facility) {
        let kept = &of_facility[0];
        let others = &of_facility[1..];
        merged.superseded.extend(others.iter().map(|other| other.id));
        if kept.finding != Finding::State {
            continue;
        }
        for other in
            others.iter().filter(|other| other.age == kept.age && other.finding == kept.finding)
        {
            if other.mildness == kept.mildness {
                require_same_numbers(portfolio, task, kept.id, other.id)?;
            } else {
                merged.is_outranked = true;
            }
        }
        merged
            .blanked
            .extend(blanked_column(portfolio, kept.id, others).map(|column| (kept.id, column)));
    }
    Ok(merged)
}

impl<'a> Contender<'a> {
    fn new(portfolio: &'a Portfolio, states: &States, are_numbers: bool, id: Id) -> Self {
        let spelling = portfolio.identifier(id);
        let (part, row) = portfolio.locate(id);
        let label = part.labels[row];
        Self {
            likeness: likeness(spelling),
            facility: facility_key(spelling, are_numbers),
            is_only_operating: part.finding(row) == Finding::Operating,
            finding: part.finding(row),
            age: (label.elapsed, Reverse(part.day(row))),
            mildness: Reverse(states.severity(label.state.into())),
            id,
        }
    }
}

fn are_spelled_apart(portfolio: &Portfolio, [one, other]: [Id; 2]) -> bool {
    as_seen(portfolio.identifier(one)) != as_seen(portfolio.identifier(other))
}

/// The first column of own numbers in which the kept row is blank, and one of the others is not.
fn blanked_column(portfolio: &Portfolio, kept: Id, others: &[Contender]) -> Option<usize> {
    let is_blank = |id: Id, column: usize| portfolio.parts[id.part()].is_blank(id.row(), column);
    let columns = 0..portfolio.parts[kept.part()].blanks.len();
    let mut blank = columns.filter(|&column| is_blank(kept, column));
    blank.find(|&column| others.iter().any(|other| !is_blank(other.id, column)))
}

fn require_same_numbers(
    portfolio: &Portfolio,
    task: Task,
    earlier: Id,
    later: Id,
) -> Result<(), InputError> {
    let (earlier_part, earlier_row) = portfolio.locate(earlier);
    let (part, row) = portfolio.locate(later);
    let is_same_kind =
        task == Task::Rank || part.kind_key(row) == earlier_part.kind_key(earlier_row);
    if is_same_kind && part.inputs(row) == earlier_part.inputs(earlier_row) {
        return Ok(());
    }
    let facility = quoted(portfolio.identifier(later));
    let is_same_group = part.membership.group(row) == earlier_part.membership.group(earlier_row);
    let difference = if is_same_group { "with other numbers" } else { "in another group" };
    let cause = format!("{facility} has an earlier row for the same inspection, {difference}");
    let problem = Ambiguous.because(cause, "keep one of the rows, or give each its own facility");
    Err(problem.on_row(part.offset(row)))
}

/// Deals the kept rows into buckets by the hashes of their identifiers. Each thread has its own set.
fn deal(parts: &[Part]) -> Vec<Vec<Vec<HashedRow>>> {
    let share = parts.len().div_ceil(rayon::current_num_threads()).max(1);
    parts.par_chunks(share).enumerate().map(|(nth, parts)| deal_share(parts, nth * share)).collect()
}

/// One thread's buckets, for the parts from that numbered `first` on.
fn deal_share(parts: &[Part], first: usize) -> Vec<Vec<HashedRow>> {
    let mean = parts.iter().map(|part| part.labels.len()).sum::<usize>() / BUCKETS;
    // With an eighth to spare, a large bucket seldom has to grow.
    let mut buckets = (0..BUCKETS).map(|_| Vec::with_capacity(mean + mean / 8)).collect_vec();
    for (part, at) in parts.iter().zip(first..) {
        for row in part.kept() {
            let (facility, _) = part.names(&part.labels[row]);
            // The high half chooses the bucket, so the low half still tells its rows apart.
            let hash = likeness_hash(facility);
            let hashed = HashedRow { hash: hash as u32, id: Id::new(at, row) };
            buckets[(hash >> 32) as usize % BUCKETS].push(hashed);
        }
    }
    buckets
}

/// The rows whose hashes may be another's too, in the order of those. Counting the hashes in a
/// table clears nearly all, and is much quicker than a map.
fn sharing_a_hash<'a>(rows: impl Iterator<Item = &'a HashedRow> + Clone) -> Vec<HashedRow> {
    let mut counts = vec![0u8; (COUNTERS_PER_ROW * rows.clone().count()).next_power_of_two()];
    let mask = counts.len() - 1;
    rows.clone().for_each(|row| {
        let count = &mut counts[row.hash as usize & mask];
        *count = count.saturating_add(1);
    });
    let shared = rows.filter(|row| counts[row.hash as usize & mask] > 1);
    shared.copied().sorted_unstable().collect()
}
