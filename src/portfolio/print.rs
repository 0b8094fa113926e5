//! A schedule as CSV or JSON.

use std::io::{self, Write};
use std::sync::mpsc::sync_channel;

use itertools::Itertools;
use serde::ser::{Error, SerializeStruct};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::facility::{Due, Facility};
use super::schedule::Schedule;
use crate::calendar::iso;
use crate::diagnostics::Loaded;
use crate::scalar::{decimal, push_ten_decimals, push_whole};

/// The rows that one thread formats at a time, and how many such blocks it may be ahead.
const BLOCK: usize = 4096;
const BLOCKS_AHEAD: usize = 4;
/// A guess at the length of a row, by which room is reserved.
const USUAL_ROW_BYTES: usize = 64;

/// A facility in JSON.
#[derive(Serialize)]
struct Listed<'a> {
    rank: usize,
    facility: &'a str,
    name: Option<&'a str>,
    state: &'a str,
    due_date: Option<String>,
    elapsed: usize,
    /// As text, since it may be too large for a float.
    score: Option<Box<RawValue>>,
    due_in: Due,
    #[serde(skip_serializing_if = "Carried::is_empty")]
    attributes: Carried<'a>,
}

/// A facility's cells in the register's other columns, by their headings.
struct Carried<'a> {
    schedule: &'a Schedule,
    rank: usize,
}

/// All that are listed, each made as it is serialised.
struct AllListed<'a>(&'a Schedule);

impl Schedule {
    /// Writes the listed facilities as CSV, in which a spreadsheet takes no name for a formula.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = if self.portfolio.has_names { ",name" } else { "" };
        let dates = if self.portfolio.has_dates { ",due_date" } else { "" };
        let mut headings =
            format!("rank,facility,state,elapsed,score,due_in{names}{dates}").into_bytes();
        self.attributes().iter().for_each(|heading| push_text_cell(&mut headings, heading));
        out.write_all(&headings)?;
        writeln!(out)?;
        self.write_rows(out, |line, rank, site| self.push_csv_row(line, rank, site))
    }

    /// Writes what it serialises as, on all cores, and with a line for each facility.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_fields(out)?;
        writeln!(out, "\n}}")
    }

    fn write_fields(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{{\n  \"as_of\": \"{}\",", iso(self.as_of()))?;
        writeln!(out, "  \"rows\": {},", serde_json::to_string(&self.rows())?)?;
        write!(out, "  \"fallbacks\": {},\n  \"facilities\": [", self.fallbacks())?;
        self.write_rows(out, |line, rank, site| {
            line.extend(if rank == 1 { "\n    " } else { ",\n    " }.bytes());
            Ok(serde_json::to_writer(line, &self.listed(rank, site)?)?)
        })?;
        write!(out, "\n  ]")
    }

    #[inline(always)]
    fn push_csv_row(&self, line: &mut Vec<u8>, rank: usize, site: &Facility) -> io::Result<()> {
        push_whole(line, rank as u64);
        push_text_cell(line, site.facility);
        push_text_cell(line, site.state);
        line.push(b',');
        push_whole(line, site.elapsed as u64);
        line.push(b',');
        push_score(line, site);
        line.push(b',');
        match site.due_in {
            Due::In(waits) => push_whole(line, waits as u64),
            word => write!(line, "{word}")?,
        }
        if self.portfolio.has_names {
            push_text_cell(line, site.name);
        }
        if self.portfolio.has_dates {
            write!(line, ",{}", self.due_date(site).map(iso).unwrap_or_default())?;
        }
        if !self.attributes().is_empty() {
            self.attributes_at(rank).iter().for_each(|cell| push_text_cell(line, cell));
        }
        line.write_all(b"\n")
    }

    fn listed<'a>(&'a self, rank: usize, site: &Facility<'a>) -> serde_json::Result<Listed<'a>> {
        let Facility { facility, name, state, elapsed, due_in, .. } = *site;
        let mut score = Vec::new();
        push_score(&mut score, site);
        let name = self.has_names().then_some(name);
        let due_date = self.due_date(site).map(iso);
        Ok(Listed {
            rank,
            facility,
            name,
            state,
            due_date,
            elapsed,
            score: (!score.is_empty()).then(|| serde_json::from_slice(&score)).transpose()?,
            due_in,
            attributes: Carried { schedule: self, rank },
        })
    }

    /// Threads take turns to format a block of rows, while this one writes the blocks in order.
    fn write_rows(
        &self,
        out: &mut dyn Write,
        row: impl Fn(&mut Vec<u8>, usize, &Facility) -> io::Result<()> + Sync,
    ) -> io::Result<()> {
        let format = &|block: usize| self.format_block(block, &row);
        let blocks = self.listed.div_ceil(BLOCK);
        // With more threads than cores, none stands idle while the one that shares with the writer lags.
        let threads = (2 * rayon::current_num_threads() - 1).min(blocks);
        std::thread::scope(|scope| {
            let start = |turn: usize| {
                let (done, waiting) = sync_channel(BLOCKS_AHEAD);
                scope.spawn(move || {
                    (turn..blocks).step_by(threads).try_for_each(|block| done.send(format(block)))
                });
                waiting
            };
            let turns = (0..threads).map(start).collect_vec();
            // The first thread to have no more blocks is the one whose turn comes after the last.
            let mut in_order = turns.iter().cycle().map_while(|waiting| waiting.recv().ok());
            in_order.try_for_each(|lines| out.write_all(&lines?))
        })
    }

    fn format_block(
        &self,
        block: usize,
        row: &impl Fn(&mut Vec<u8>, usize, &Facility) -> io::Result<()>,
    ) -> io::Result<Vec<u8>> {
        let first = block * BLOCK;
        let mut lines = Vec::with_capacity(USUAL_ROW_BYTES * BLOCK);
        self.slice(first..first + BLOCK).enumerate().try_for_each(
            #[inline(always)]
            |(at, site)| row(&mut lines, first + at + 1, &site),
        )?;
        Ok(lines)
    }
}

impl Loaded<Schedule> {
    /// [`Schedule::write_json`], with the notes.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.content.write_fields(out)?;
        // The notes are an object of their own, whose fields go on from the schedule's.
        let notes = serde_json::to_string_pretty(&self.with(()))?;
        writeln!(out, ",{}", notes.trim_start_matches('{'))
    }
}

impl Serialize for Schedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Schedule", 4)?;
        fields.serialize_field("as_of", &iso(self.as_of()))?;
        fields.serialize_field("rows", &self.rows())?;
        fields.serialize_field("fallbacks", &self.fallbacks())?;
        fields.serialize_field("facilities", &AllListed(self))?;
        fields.end()
    }
}

impl Serialize for AllListed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let listed = self.0.iter().zip(1..).map(|(site, rank)| self.0.listed(rank, &site));
        listed.process_results(|listed| serializer.collect_seq(listed)).map_err(Error::custom)?
    }
}

impl Carried<'_> {
    fn is_empty(&self) -> bool {
        self.schedule.attributes().is_empty()
    }
}

impl Serialize for Carried<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cells = self.schedule.attributes_at(self.rank);
        serializer.collect_map(self.schedule.attributes().iter().zip(cells))
    }
}

/// To ten decimals, without the zeros that end them. One that is not known is blank.
#[inline(always)]
fn push_score(line: &mut Vec<u8>, site: &Facility) {
    match site.exact_score {
        None if site.score.is_nan() => {}
        None => push_ten_decimals(line, site.score),
        Some(exact) => {
            line.extend(decimal(exact, 10).trim_end_matches('0').trim_end_matches('.').bytes());
        }
    }
}

/// A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first.
#[inline(always)]
pub(crate) fn push_text_cell(line: &mut Vec<u8>, text: &str) {
    let is_formula = matches!(text.as_bytes(), [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r', ..]);
    line.push(b',');
    if text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\n' | b'\r' | b'\t')) {
        let opening = if is_formula { "\"'" } else { "\"" };
        line.extend([opening, &text.replace('"', "\"\""), "\""].concat().bytes());
    } else {
        line.extend(is_formula.then_some(b'\''));
        match text.as_bytes() {
            // A state is often one letter, which needs no call to copy.
            &[letter] => line.push(letter),
            bytes => line.extend_from_slice(bytes),
        }
    }
}
