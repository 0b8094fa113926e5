//! A ranking as a table, CSV or JSON.

use std::io::{self, Write};

use itertools::Itertools;
use rayon::prelude::*;
use tstar::formats::{Inspections, PeriodLength};
use tstar::portfolio::{Due, Facility, Ranking};
use tstar::scalar::decimal;

use super::cells::{push_csv_text, push_due, push_number, push_score};
use crate::output;

/// The rows that one thread writes at a time, and how many such blocks are held in memory.
const BLOCK: usize = 4096;
const BLOCKS_AT_ONCE: usize = 8;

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
            push_number(line, rank as u64);
            for text in [site.facility, site.state] {
                line.push(b',');
                push_csv_text(line, text);
            }
            line.push(b',');
            push_number(line, site.elapsed as u64);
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
        let block = |(text, &first): (&mut Vec<u8>, &usize)| {
            // A neighbour's length shares a cache line with this one, so work on a local.
            let mut lines = std::mem::take(text);
            let mut rank = first;
            for site in self.ranking.slice(first..self.shown.min(first + BLOCK)) {
                rank += 1;
                row(&mut lines, rank, &site)?;
            }
            *text = lines;
            io::Result::Ok(())
        };
        let [mut ready, mut next] = [(); 2].map(|()| vec![Vec::new(); BLOCKS_AT_ONCE]);
        let firsts = (0..self.shown).step_by(BLOCK).collect_vec();
        for firsts in firsts.chunks(BLOCKS_AT_ONCE).chain([&[][..]]) {
            let mut formatted = Ok(());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| formatted = next.par_iter_mut().zip(firsts).try_for_each(block));
                ready.iter().try_for_each(|text| out.write_all(text))
            })?;
            formatted?;
            ready.iter_mut().for_each(Vec::clear);
            std::mem::swap(&mut ready, &mut next);
        }
        Ok(())
    }
}

fn iso((year, month, day): (i16, i8, i8)) -> String {
    format!("{year:04}-{month:02}-{day:02}")
}
