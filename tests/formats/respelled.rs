//! However the ways of saving a table are combined, it gives the clean answer or a refusal.

use std::collections::BTreeMap;

use itertools::Itertools;
use proptest::prelude::*;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rust_xlsxwriter::{Format, Workbook};
use tstar::formats::DateOrder;
use tstar::scalar::Scalar;

use crate::saved::{matrix, sites, summary};
use crate::support::for_all;

type Cells = Vec<Vec<String>>;

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    *choices.choose(random).unwrap()
}

/// The cells as a file of some kind, perhaps with a title.
fn save(random: &mut Random, cells: &Cells) -> Vec<u8> {
    let lines = |cell: &dyn Fn(&str) -> String, between: &str| {
        cells.iter().map(|row| row.iter().map(|text| cell(text)).join(between)).collect_vec()
    };
    let quoted = |cell: &str| format!("\"{cell}\"");
    let mut lines = match random.random_range(0..7) {
        0 => return as_workbook(random, cells),
        1 => lines(&str::to_owned, ","),
        2 => lines(&quoted, ","),
        3 => lines(&str::to_owned, "\t"),
        4 => lines(
            &|cell| if cell.starts_with("0.") { cell.replace('.', ",") } else { cell.into() },
            ";",
        ),
        5 => lines(
            &|cell| if cell.is_empty() || cell.contains(' ') { quoted(cell) } else { cell.into() },
            "  ",
        ),
        _ => {
            let mut lines =
                lines(&str::to_owned, " | ").iter().map(|line| format!("| {line} |")).collect_vec();
            lines.insert(1, "|---|---|".into());
            lines
        }
    };
    if random.random_bool(0.2) {
        lines.insert(0, "Figures".into());
    }
    lines.join(pick(random, &["\n", "\r\n", "\r"])).into()
}

/// Perhaps after a cover sheet, with a hidden row, and with equal cells merged down the last column.
fn as_workbook(random: &mut Random, cells: &Cells) -> Vec<u8> {
    let mut workbook = Workbook::new();
    if random.random() {
        workbook.add_worksheet().write_row(0, 0, ["Version", "3"]).unwrap();
    }
    let sheet = workbook.add_worksheet();
    let top = random.random_range(0..3);
    let left = random.random_range(0..3);
    for (row, at) in cells.iter().zip(top..) {
        for (cell, column) in row.iter().zip(left..).filter(|(cell, _)| !cell.is_empty()) {
            match cell.parse::<f64>() {
                Ok(number) if number.to_string() == *cell => sheet.write(at, column, number),
                _ => sheet.write(at, column, cell),
            }
            .unwrap();
        }
    }
    let last = cells[0].len() - 1;
    if cells.len() > 2 && cells[1][last] == cells[2][last] {
        let column = left + last as u16;
        sheet
            .merge_range(top + 1, column, top + 2, column, &cells[1][last], &Format::new())
            .unwrap();
    }
    sheet.set_row_hidden(top + random.random_range(0..9)).unwrap();
    workbook.save_to_buffer().unwrap()
}

/// Counts of moves: a row for each state, and a column for each state and then for the event.
fn counts(random: &mut Random) -> Vec<Vec<f64>> {
    let states = random.random_range(1..=5);
    let most = pick(random, &[3, 9, 400]);
    let mut count = |is_needed: bool| {
        if is_needed || random.random_bool(0.4) {
            f64::from(random.random_range(1..=most))
        } else {
            0.0
        }
    };
    (0..states).map(|from| (0..=states).map(|to| count(to == from + 1)).collect()).collect()
}

/// A matrix as some program would lay it out, and the options that its user would give.
struct Layout {
    cells: Cells,
    event: String,
    normalize: bool,
}

fn lay_out(random: &mut Random, counts: &[Vec<f64>]) -> Layout {
    let size = counts.len() + 1;
    let (of_row, of_column) = pick(
        random,
        &[("S#", "S#"), ("#", "#"), ("#.0", "#"), ("State #", "State.#"), ("#", "X#")],
    );
    let label = |pattern: &str, at: usize| pattern.replace('#', &(at + 1).to_string());
    let scale = pick(random, &[None, Some(1.0), Some(100.0)]);
    let zero = pick(random, &["0", "0", "", "-"]);
    let show = |count: f64, sum: f64| match scale {
        _ if count == 0.0 => zero.to_owned(),
        None => count.to_string(),
        Some(scale) => (count / sum * scale).to_string(),
    };
    let mut rows =
        counts.iter().enumerate().map(|(at, row)| (label(of_row, at), row.clone())).collect_vec();
    let mut columns = (0..size).map(|at| (label(of_column, at), Some(at))).collect_vec();
    let mut layout =
        Layout { cells: Vec::new(), event: label(of_column, size - 1), normalize: scale.is_none() };
    let shape = random.random_range(0..8);
    if shape > 0 {
        columns.shuffle(random);
        columns.retain(|&(_, at)| {
            at != Some(0) || counts.iter().any(|row| row[0] > 0.0) || random.random()
        });
        let name = pick(random, &["All", "Total", "Kaikki"]);
        if random.random_bool(0.3) {
            columns.insert(pick(random, &[0, columns.len()]), (name.into(), None));
        }
        if random.random_bool(0.3) {
            let sums = (0..size).map(|at| counts.iter().map(|row| row[at]).sum()).collect();
            rows.insert(pick(random, &[0, rows.len()]), (name.into(), sums));
        }
    }
    let entries = |row: &[f64]| {
        let sum = row.iter().sum();
        columns.iter().map(|(_, at)| show(at.map_or(sum, |at| row[at]), sum)).collect_vec()
    };
    if shape == 0 {
        layout.event = size.to_string();
        let absorbing = (0..size).map(|at| f64::from(at + 1 == size)).collect();
        rows.extend(random.random_bool(0.5).then_some((String::new(), absorbing)));
        layout.cells = rows.iter().map(|(_, row)| entries(row)).collect();
        // A blank there is a corner, and small counts after it could not be told from names.
        if layout.cells[0][0].is_empty() {
            layout.cells[0][0] = "0".into();
        }
    } else if shape == 1 {
        layout.cells.push(["from", "to", "n"].map(String::from).into());
        for (from, row) in &rows {
            let moves = columns.iter().zip(entries(row)).filter(|(_, entry)| entry != zero);
            layout
                .cells
                .extend(moves.map(|((to, _), entry)| vec![from.clone(), to.clone(), entry]));
        }
    } else {
        let header = [pick(random, &["", "from", "prev"])]
            .into_iter()
            .chain(columns.iter().map(|(name, _)| name.as_str()));
        layout.cells.push(header.map(String::from).collect());
        layout
            .cells
            .extend(rows.iter().map(|(name, row)| [vec![name.clone()], entries(row)].concat()));
        if random.random_bool(0.2) {
            layout
                .cells
                .push([vec![label(of_row, size - 1)], vec!["NA".into(); columns.len()]].concat());
        }
    }
    if random.random_bool(0.2) {
        let blanks = vec![String::new(); layout.cells[0].len() - 1];
        layout.cells.push([vec!["Source: made up".into()], blanks].concat());
    }
    layout
}

#[test]
fn a_respelled_matrix_is_the_clean_one_or_is_refused() {
    let coverage = for_all(3000, any::<u64>(), |seed, coverage| {
        let random = &mut Random::seed_from_u64(seed);
        let counts = counts(random);
        let Layout { cells, event, normalize } = lay_out(random, &counts);
        let bytes = save(random, &cells);
        let read =
            matrix(&bytes, &format!("{event}=14 {}", if normalize { "normalize" } else { "" }));
        coverage.count("an answer", read.is_ok());
        let Ok(loaded) = read else { return };
        let model = &loaded.content;
        let shown = format!("{cells:?} {:?}", loaded.notes);
        coverage.count("totals", loaded.notes.iter().any(|note| note.contains("holds totals")));
        assert_eq!(model.events().len(), 1, "{shown}");
        // A row of totals may stay where it cannot be reached, and so changes no answer.
        assert!(model.states().len() == counts.len() || !loaded.warnings.is_empty(), "{shown}");
        for (from, row) in counts.iter().enumerate() {
            let moves = model.transitions()[from].iter().take(counts.len());
            let found = moves.chain(&model.event_chances()[from]).map(f64::from_exact);
            let errors =
                found.zip_eq(row).map(|(chance, count)| chance - count / row.iter().sum::<f64>());
            assert!(errors.into_iter().all(|error| error.abs() < 1e-14), "{shown}");
        }
    });
    coverage.require("an answer", 85);
    coverage.require("totals", 25);
}

/// An inspection: its facility, its day in 2025 as month and day, its class, and its penalty.
type Inspection = (u32, (u8, u8), usize, u32);

fn export(random: &mut Random, inspections: &[Inspection], dates: &str) -> Cells {
    const MONTHS: [&str; 12] =
        ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
    let penalty = pick(random, &["penalties.D", "penalty_D", "D Penalty"]);
    let header = ["FEI Number", "Inspection End Date", "Classification", penalty];
    let is_damaged = random.random_bool(0.05);
    let rows = inspections.iter().map(|&(facility, (month, day), class, penalty)| {
        let id = match random.random_range(0..3) {
            _ if is_damaged => "3.00281E+09".to_owned(),
            0 => format!("{facility:012}"),
            1 => format!("{facility}.0"),
            _ => facility.to_string(),
        };
        let date =
            (dates.replace("mm", &format!("{month:02}")).replace("dd", &format!("{day:02}")))
                .replace("mon", MONTHS[usize::from(month) - 1]);
        vec![id, date, ["NAI", "VAI", "OAI"][class].into(), penalty.to_string()]
    });
    [header.map(String::from).into()].into_iter().chain(rows).collect()
}

#[test]
fn a_respelled_portfolio_is_the_clean_one_or_is_refused() {
    let inspection = (3_002_810_000..3_002_810_004u32, (1..=12u8, 1..=28u8), 0..3usize);
    let cases = (prop::collection::vec(inspection, 1..9), any::<u64>());
    let coverage = for_all(600, cases, |(found, seed), coverage| {
        let random = &mut Random::seed_from_u64(seed);
        let inspections =
            found.iter().map(|&(id, day, class)| (id, day, class, 10 + id % 2)).collect_vec();
        let dates = pick(
            random,
            &[
                "2025-mm-dd",
                "mm/dd/2025",
                "dd.mm.2025",
                "mm-dd-2025",
                "ddmon2025",
                "2025mmdd",
                "25-mm-dd",
            ],
        );
        let cells = export(random, &inspections, dates);
        let order = dates.starts_with("25").then_some(DateOrder::YearFirst);
        let read = sites(save(random, &cells), |options| options.date_order = order);
        coverage.count("an answer", read.is_ok());
        let Ok(loaded) = read else { return };

        let latest: BTreeMap<_, _> = inspections.iter().sorted().map(|row| (row.0, row)).collect();
        let rows = latest.values().map(|(id, (month, day), class, penalty)| {
            format!("{id},2025-{month}-{day},{},{penalty}", ["N", "V", "O"][*class])
        });
        let clean =
            sites(format!("facility,date,state,penalties.D\n{}", rows.format("\n")), |_| {})
                .unwrap();
        let [found, expected] = [loaded, clean].map(|read| {
            summary(&read.content)
                .iter()
                .map(|site| site.trim_start_matches('0').to_owned())
                .sorted()
                .collect_vec()
        });
        assert_eq!(found, expected, "{cells:?}");
    });
    coverage.require("an answer", 85);
}
