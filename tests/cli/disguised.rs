//! A history in disguise gets the clean answer, or a warning or a refusal, and never another answer
//! in silence.

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use crate::support::{Run, Scratch, tstar};

const CASES: u64 = 120;
const STATES: [&str; 3] = ["NAI", "VAI", "OAI"];
/// Months since the start of 2015. Every visit is before it.
const NOW: usize = 120;

struct Visit {
    facility: usize,
    state: usize,
    month: usize,
}

/// A table, and the options that go with it.
struct Sheet {
    /// Each is a heading and its cells. They begin with the facility, the state and the time.
    columns: Vec<(&'static str, Vec<String>)>,
    options: Vec<String>,
    as_of: String,
}

type Disguise = fn(&mut Sheet, &[Visit], &mut Random);

const OF_TIMES: &[Disguise] =
    &[keep, day_first, periods_elapsed, numbered_periods, stated_defaults];
const OF_IDENTIFIERS: &[Disguise] = &[keep, keep, respell_some, leading_zeros];
const DECOYS: &[Disguise] =
    &[keep, firm_as_facility, row_numbers, earlier_result, geography, other_date, stale_elapsed];

fn history(random: &mut Random) -> Vec<Visit> {
    let mut visits = Vec::new();
    for facility in 0..random.random_range(25..40) {
        let mut visit = Visit { facility, state: 0, month: random.random_range(0..12) };
        for _ in 0..random.random_range(3..7) {
            let moved = [visit.state, visit.state, visit.state + 1, visit.state + 1, 0];
            let state = *moved.choose(random).unwrap().min(&2);
            let month = visit.month + random.random_range(1..15);
            visits.push(std::mem::replace(&mut visit, Visit { facility, state, month }));
        }
    }
    visits
}

fn cells(visits: &[Visit], cell: impl FnMut(&Visit) -> String) -> Vec<String> {
    visits.iter().map(cell).collect()
}

fn date(month: usize) -> String {
    format!("{}-{:02}-01", 2015 + month / 12, 1 + month % 12)
}

fn clean(visits: &[Visit]) -> Sheet {
    let columns = vec![
        ("facility", cells(visits, |visit| format!("Plant {}", visit.facility))),
        ("state", cells(visits, |visit| STATES[visit.state].into())),
        ("date", cells(visits, |visit| date(visit.month))),
    ];
    Sheet { columns, options: Vec::new(), as_of: date(NOW) }
}

fn keep(_: &mut Sheet, _: &[Visit], _: &mut Random) {}

fn day_first(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    sheet.columns[2].1 = cells(visits, |visit| date(visit.month).rsplit('-').join("/"));
    if random.random() {
        sheet.options.push("--date-order dmy".into());
    }
}

fn periods_elapsed(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    let heading = ["elapsed", "months_ago"].choose(random).unwrap();
    sheet.columns[2] = (heading, cells(visits, |visit| (NOW - visit.month).to_string()));
    if *heading != "elapsed" || random.random() {
        sheet.options.push(format!("--elapsed-column {heading}"));
    }
}

fn numbered_periods(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    let heading = ["period", "month"].choose(random).unwrap();
    sheet.columns[2] = (heading, cells(visits, |visit| visit.month.to_string()));
    if *heading != "period" || random.random() {
        sheet.options.push(format!("--period-column {heading}"));
    }
    sheet.as_of = NOW.to_string();
}

fn stated_defaults(sheet: &mut Sheet, _: &[Visit], _: &mut Random) {
    sheet.options.push("--period month --date-order ymd".into());
}

fn respell_some(sheet: &mut Sheet, _: &[Visit], random: &mut Random) {
    let spellings = ["PLANT ", "plant ", "Plant  ", " Plant ", "Plant\u{a0}", "Plant"];
    let spelling = spellings.choose(random).unwrap();
    for cell in sheet.columns[0].1.iter_mut().filter(|_| random.random_bool(0.1)) {
        *cell = cell.replace("Plant ", spelling);
    }
}

fn leading_zeros(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    sheet.columns[0].1 = cells(visits, |visit| {
        let zeros = if random.random_bool(0.9) { "00" } else { "" };
        format!("{zeros}{}", 100 + visit.facility)
    });
}

fn firm_as_facility(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    sheet.columns[0].0 =
        ["FEI Number", "Facility ID", "site_id", "License #"].choose(random).unwrap();
    sheet.columns.push(("Facility", cells(visits, |visit| format!("Firm {}", visit.facility / 2))));
}

fn row_numbers(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    let heading = ["id", "Inspection ID", "row"].choose(random).unwrap();
    sheet.columns.push((heading, (0..visits.len()).map(|row| row.to_string()).collect()));
}

fn earlier_result(sheet: &mut Sheet, _: &[Visit], random: &mut Random) {
    let mut earlier = sheet.columns[1].1.clone();
    earlier.rotate_right(1);
    sheet.columns[1].0 = ["state", "Result", "Classification"].choose(random).unwrap();
    sheet.columns.push((["Previous Result", "Rating", "Outcome"].choose(random).unwrap(), earlier));
}

fn geography(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    sheet.columns[1].0 = ["Results", "Classification", "Finding"].choose(random).unwrap();
    sheet.columns.push(("State", cells(visits, |visit| ["IL", "WI"][visit.facility % 2].into())));
}

fn other_date(sheet: &mut Sheet, visits: &[Visit], random: &mut Random) {
    if sheet.columns[2].0 == "date" {
        sheet.columns[2].0 = ["Inspection Date", "Visit Date", "date"].choose(random).unwrap();
    }
    let heading = ["Date", "Report Date", "Inspection End Date"].choose(random).unwrap();
    sheet
        .columns
        .push((heading, cells(visits, |visit| date(visit.month + random.random_range(0..9)))));
}

fn stale_elapsed(sheet: &mut Sheet, visits: &[Visit], _: &mut Random) {
    sheet.columns.push(("elapsed", cells(visits, |visit| (NOW - 6 - visit.month).to_string())));
}

impl Sheet {
    fn text(&self) -> String {
        let header = self.columns.iter().map(|(heading, _)| heading).join(",");
        let row = |at: usize| self.columns.iter().map(|(_, cells)| &cells[at]).join(",");
        format!("{header}\n{}\n", (0..self.columns[0].1.len()).map(row).join("\n"))
    }

    fn run(&self, command: &str, scratch: &Scratch) -> Run {
        let file = scratch.write("history.csv", self.text());
        let options = self.options.join(" ");
        let as_of = &self.as_of;
        tstar(&format!(
            "{command} {file} --model tests/records/site.toml --as-of {as_of} {options} --json"
        ))
    }
}

/// What is decided, whatever the facilities are called.
fn answer(run: &Run) -> Value {
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    let Some(facilities) = answer["facilities"].as_array() else {
        let level = format!("{:.4}", answer["log_likelihood"].as_f64().unwrap());
        return json!([answer["pairs"], answer["facilities"], level]);
    };
    let due = |one: &Value| format!("{} {} {}", one["state"], one["elapsed"], one["due_in"]);
    facilities.iter().map(due).sorted().collect()
}

fn warnings(run: &Run) -> impl Iterator<Item = &str> {
    run.err.lines().filter(|line| line.starts_with("warning: "))
}

/// A fit's doubts about its own numbers do not count: they say nothing of how the table was read.
fn warns_of_reading(run: &Run) -> bool {
    let remedies = ["-column", "--date-order", "--as-of", "spell them alike"];
    warnings(run).any(|warning| remedies.iter().any(|remedy| warning.contains(remedy)))
}

#[test]
fn no_disguise_changes_the_answer_in_silence() {
    let scratch = Scratch::new();
    let campaign = std::env::var("TSTAR_CAMPAIGN").map_or(1, |times| times.parse().unwrap());
    let cases = CASES * campaign;
    let mut outcomes = Vec::new();
    for seed in 0..cases {
        let random = &mut Random::seed_from_u64(seed);
        let visits = history(random);
        let command = ["rank", "fit --resamples 0"][seed as usize % 2];
        let plain = clean(&visits).run(command, &scratch);
        assert!(plain.code == 0 && !warns_of_reading(&plain), "seed {seed}: {}", plain.err);

        let mut sheet = clean(&visits);
        for disguises in [OF_TIMES, OF_IDENTIFIERS, DECOYS] {
            disguises.choose(random).unwrap()(&mut sheet, &visits, random);
        }
        sheet.columns.shuffle(random);
        let run = sheet.run(command, &scratch);
        outcomes.push(match run.code {
            2 => "refused",
            _ if answer(&run) == answer(&plain) => "clean",
            _ if warns_of_reading(&run) => "warned",
            _ => {
                panic!("seed {seed}: {command} {:?}\n{}\n{}", sheet.options, run.err, sheet.text())
            }
        });
    }
    // Refusing everything, or warning of everything, would pass the rest.
    let counts = outcomes.into_iter().counts();
    assert!(counts["clean"] > cases as usize / 3 && counts["warned"] > 0, "{counts:?}");
}
