//! A ranking as a table, CSV or JSON.

use std::io::{self, Write};

use itertools::Itertools;
use rayon::prelude::*;
use tstar::formats::{Inspections, PeriodLength};
use tstar::portfolio::{Due, Facility, Ranking};
use tstar::scalar::decimal;

use crate::output;

/// The rows that one thread writes at a time, and how many such blocks are held in memory.
const BLOCK: usize = 4096;
const BLOCKS_AT_ONCE: usize = 16;

pub struct Schedule<'a> {
    pub ranking: &'a Ranking<'a>,
    pub inspections: &'a Inspections,
    pub period: PeriodLength,
    pub shown: usize,
}

impl Schedule<'_> {
    pub fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let Inspections { has_names, has_dates, .. } = *self.inspections;
        writeln!(
            out,
            "rank,facility,state,elapsed,score,due_in{}{}",
            if has_names { ",name" } else { "" },
            if has_dates { ",due_date" } else { "" }
        )?;
        self.write_rows(out, |line, rank, site| {
            push_number(line, rank);
            for text in [site.facility, site.state] {
                line.push(b',');
                push_csv_text(line, text);
            }
            line.push(b',');
            push_number(line, site.elapsed);
            line.push(b',');
            push_score(line, site);
            line.push(b',');
            push_due(line, site.due_in, "");
            if has_names {
                line.push(b',');
                push_csv_text(line, site.name);
            }
            if has_dates {
                write!(line, ",{}", self.due_date(site).unwrap_or_default())?;
            }
            line.write_all(b"\n")
        })
    }

    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (as_of, rows) =
            (iso(self.inspections.as_of), serde_json::to_string(&self.inspections.tally)?);
        write!(
            out,
            "{{\n  \"as_of\": \"{as_of}\",\n  \"rows\": {rows},\n  \"fallbacks\": {},\n  \"facilities\": [",
            self.ranking.fallbacks()
        )?;
        self.write_rows(out, |line, rank, site| {
            write!(line, "{}\n    {{\"rank\":{rank}", if rank == 1 { "" } else { "," })?;
            let (name, due_date) =
                (self.inspections.has_names.then_some(site.name), self.due_date(site));
            for (field, text) in [
                ("facility", Some(site.facility)),
                ("name", name),
                ("state", Some(site.state)),
                ("due_date", due_date.as_deref()),
            ] {
                write!(line, ",\"{field}\":")?;
                serde_json::to_writer(&mut *line, &text)?;
            }
            write!(line, ",\"elapsed\":{},\"score\":", site.elapsed)?;
            push_score(line, site);
            line.extend(b",\"due_in\":");
            push_due(line, site.due_in, "\"");
            line.write_all(b"}")
        })?;
        writeln!(out, "\n  ]\n}}")
    }

    pub fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let count = |due: Due| self.ranking.iter().filter(|site| site.due_in == due).count();
        let (total, as_of) = (self.ranking.len(), iso(self.inspections.as_of));
        writeln!(
            out,
            "As of {as_of}, {} of {total} facilities are due now, and {} never fall due.",
            count(Due::In(0)),
            count(Due::Never)
        )?;
        writeln!(
            out,
            "{}\n",
            if self.shown < total {
                format!("These are the {} most urgent.", self.shown)
            } else {
                "The most urgent are first.".to_owned()
            }
        )?;
        let printable = |text: &str| text.replace(char::is_control, " ");
        let row = |(site, rank): (Facility, usize)| {
            let due = if site.due_in == Due::In(0) {
                "now".to_owned()
            } else {
                self.due_date(&site).unwrap_or_default()
            };
            let score = site
                .exact_score
                .map_or_else(|| format!("{:.4}", site.score), |exact| decimal(exact, 4));
            let name = self.inspections.has_names.then(|| printable(site.name));
            let figures = [
                site.state.to_owned(),
                site.elapsed.to_string(),
                score,
                site.due_in.to_string(),
                due,
            ];
            [rank.to_string(), printable(site.facility)]
                .into_iter()
                .chain(name)
                .chain(figures)
                .collect_vec()
        };
        let mut columns = vec![
            ("rank", 'r'),
            ("facility", 'l'),
            ("name", 'l'),
            ("state", 'l'),
            ("elapsed", 'r'),
            ("score", 'r'),
            ("due in", 'r'),
            ("due", 'l'),
        ];
        columns.retain(|&(heading, _)| heading != "name" || self.inspections.has_names);
        let (headings, alignment): (Vec<_>, String) = columns.into_iter().unzip();
        output::table(
            out,
            &alignment,
            &headings,
            &self.ranking.slice(0..self.shown).zip(1..).map(row).collect_vec(),
        )
    }

    /// The day on which the optimal period begins, or the as-of day if it has begun.
    fn due_date(&self, site: &Facility) -> Option<String> {
        let day = match (site.due_in, site.seen) {
            (Due::In(waits @ 1..), Some(seen)) => self.period.after(seen, site.elapsed + waits),
            (Due::In(waits), _) => self.period.after(self.inspections.as_of, waits),
            _ => None,
        };
        day.map(iso)
    }

    /// Formats blocks of rows in parallel, while those before them are written.
    fn write_rows(
        &self,
        out: &mut dyn Write,
        row: impl Fn(&mut Vec<u8>, usize, &Facility) -> io::Result<()> + Sync,
    ) -> io::Result<()> {
        let block = |first: usize| {
            let mut text = Vec::with_capacity(48 * BLOCK);
            let sites = self.ranking.slice(first..self.shown.min(first + BLOCK));
            sites
                .zip(first + 1..)
                .try_for_each(|(site, rank)| row(&mut text, rank, &site))
                .map(|()| text)
        };
        let mut ready: Vec<io::Result<Vec<u8>>> = Vec::new();
        let firsts = (0..self.shown).step_by(BLOCK).collect_vec();
        for firsts in firsts.chunks(BLOCKS_AT_ONCE).chain([&[][..]]) {
            let mut previous = std::mem::take(&mut ready).into_iter();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready = firsts.par_iter().copied().map(block).collect());
                previous.try_for_each(|text| out.write_all(&text?))
            })?;
        }
        Ok(())
    }
}

fn iso((year, month, day): (i16, i8, i8)) -> String {
    format!("{year:04}-{month:02}-{day:02}")
}

fn push_number(line: &mut Vec<u8>, number: impl itoa::Integer) {
    line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

fn push_due(line: &mut Vec<u8>, due_in: Due, quote: &str) {
    match due_in {
        Due::In(waits) => push_number(line, waits),
        Due::Never => {
            [quote, "never", quote].iter().for_each(|text| line.extend_from_slice(text.as_bytes()))
        }
        Due::Undecided => line.extend_from_slice(format!("{quote}{due_in}{quote}").as_bytes()),
    }
}

/// To ten decimals, without the zeros that end them.
fn push_score(line: &mut Vec<u8>, site: &Facility) {
    const UNIT: u64 = 10_000_000_000;
    if let Some(exact) = site.exact_score {
        line.extend(decimal(exact, 10).bytes());
    } else {
        let units = (site.score.abs() * UNIT as f64 + 0.5) as u64;
        if site.score < 0.0 && units > 0 {
            line.push(b'-');
        }
        push_number(line, units / UNIT);
        // The leading 1 keeps the zeros after it, and then becomes the point.
        let point = line.len();
        push_number(line, UNIT + units % UNIT);
        line[point] = b'.';
    }
    while line.pop_if(|byte| *byte == b'0').is_some() {}
    line.pop_if(|byte| *byte == b'.');
}

/// A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first.
fn push_csv_text(line: &mut Vec<u8>, text: &str) {
    let guard: &[u8] = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { b"'" } else { b"" };
    if text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\n' | b'\r' | b'\t')) {
        line.extend([b"\"", guard, text.replace('"', "\"\"").as_bytes(), b"\""].concat());
    } else {
        line.extend_from_slice(guard);
        line.extend_from_slice(text.as_bytes());
    }
}
