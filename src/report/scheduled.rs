//! A schedule in sentences, tables and a figure, for the terminal, a page or a workbook.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::wording::TextTable;
use crate::calendar::iso;
use crate::portfolio::{Due, Facility, Schedule};
use crate::scalar::decimal;

/// The figure has a bar for each period, unless that would be more bars than this.
const MOST_BARS: usize = 120;

pub const SCORE_NOTE: &str = "Elapsed is the periods since the facility was inspected. The score is \
    what one more period of waiting gains, in operating periods: the lower, the more urgent. \
    Due in is the best number of periods to wait.";

/// The facilities that fall due in one period.
struct Batch {
    count: usize,
    /// The earliest and the latest of their days.
    days: Option<[(i16, i8, i8); 2]>,
}

/// How many facilities fall due in each period. It counts them all, listed or not.
pub struct Workload {
    batches: BTreeMap<usize, Batch>,
    never: usize,
    undecided: usize,
    period: String,
}

pub fn headline(schedule: &Schedule) -> String {
    let as_of = iso(schedule.as_of());
    let total = schedule.rows().kept;
    let now = schedule.count(Due::In(0));
    let never = schedule.count(Due::Never);
    let known = format!("{now} of {total} facilities are due now, and {never} never fall due");
    match schedule.count(Due::Undecided) {
        0 => format!("As of {as_of}, {known}."),
        undecided => format!("As of {as_of}, {known}. For {undecided}, that is undecided."),
    }
}

pub fn which_are_listed(schedule: &Schedule, listed: usize) -> String {
    if listed < schedule.rows().kept {
        format!("These are the {listed} most urgent.")
    } else {
        "The most urgent are first.".to_owned()
    }
}

/// The most urgent of the listed facilities.
pub fn list(schedule: &Schedule, most: usize) -> TextTable {
    let (alignment, header): (_, &[_]) = if schedule.has_names() {
        ("rlllrrrl", &["rank", "facility", "name", "state", "elapsed", "score", "due in", "due"])
    } else {
        ("rllrrrl", &["rank", "facility", "state", "elapsed", "score", "due in", "due"])
    };
    let sites = schedule.iter().take(most).zip(1..);
    TextTable {
        alignment,
        header,
        rows: sites.map(|(site, rank)| row(schedule, rank, &site)).collect(),
    }
}

fn row(schedule: &Schedule, rank: usize, site: &Facility) -> Vec<String> {
    let printable = |text: &str| text.replace(char::is_control, " ");
    let score = match site.exact_score {
        Some(exact) => decimal(exact, 4),
        None if site.score.is_nan() => String::new(),
        None => format!("{:.4}", site.score),
    };
    let due = match site.due_in {
        Due::In(0) => "now".to_owned(),
        _ => schedule.due_date(site).map(iso).unwrap_or_default(),
    };
    let mut cells = vec![rank.to_string(), printable(site.facility)];
    cells.extend(schedule.has_names().then(|| printable(site.name)));
    cells.extend([
        site.state.to_owned(),
        site.elapsed.to_string(),
        score,
        site.due_in.to_string(),
        due,
    ]);
    cells
}

impl Workload {
    pub fn of(schedule: &Schedule) -> Self {
        let period = schedule.period_length().in_words();
        let mut workload = Self { batches: BTreeMap::new(), never: 0, undecided: 0, period };
        for site in schedule.all() {
            match site.due_in {
                Due::In(waits) => workload.add(waits, schedule.due_date(&site)),
                Due::Never => workload.never += 1,
                Due::Undecided => workload.undecided += 1,
            }
        }
        workload
    }

    fn add(&mut self, waits: usize, day: Option<(i16, i8, i8)>) {
        let batch = self.batches.entry(waits).or_insert(Batch { count: 0, days: None });
        batch.count += 1;
        if let Some(day) = day {
            let [first, last] = batch.days.unwrap_or([day, day]);
            batch.days = Some([first.min(day), last.max(day)]);
        }
    }

    /// A row for each period in which any falls due.
    pub fn grid(&self) -> TextTable {
        let mut rows = self.batches.iter().map(|(&waits, batch)| batch.row(waits)).collect_vec();
        for (wait, count) in [(Due::Never, self.never), (Due::Undecided, self.undecided)] {
            rows.extend(
                (count > 0).then(|| vec![wait.to_string(), count.to_string(), String::new()]),
            );
        }
        TextTable { alignment: "rrl", header: &["due in", "facilities", "due"], rows }
    }

    /// Bars, unless no facility ever falls due.
    pub fn svg(&self) -> Option<String> {
        let (&last, _) = self.batches.last_key_value()?;
        let width = (last + 1).div_ceil(MOST_BARS);
        let mut heights = vec![0.0; last / width + 1];
        self.batches.iter().for_each(|(waits, batch)| heights[waits / width] += batch.count as f64);
        let bar = |(at, &height): (usize, &f64)| {
            let [left, right] = [0.1, 0.9].map(|side| (at as f64 + side) * width as f64);
            Mark::Area(true, vec![(left, 0.0), (left, height), (right, height), (right, 0.0)])
        };
        let counted = match width {
            1 => "facilities".to_owned(),
            _ => format!("facilities in {width} periods"),
        };
        let chart = Chart {
            title: "How many facilities fall due in each period".to_owned(),
            x: Axis::of_periods(
                &format!("periods from now, each of {}", self.period),
                [0.0, (heights.len() * width) as f64],
            ),
            y: Axis::of_periods(&counted, heights.iter().copied().chain([0.0])),
            marks: heights
                .iter()
                .enumerate()
                .filter(|(_, height)| **height > 0.0)
                .map(bar)
                .collect(),
        };
        Some(chart.svg())
    }
}

impl Batch {
    fn row(&self, waits: usize) -> Vec<String> {
        let days = match self.days {
            _ if waits == 0 => "now".to_owned(),
            Some(days) => days.into_iter().dedup().map(iso).join(" to "),
            None => String::new(),
        };
        vec![waits.to_string(), self.count.to_string(), days]
    }
}
