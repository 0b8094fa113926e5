//! Times the steps of `rank` that are our own code beside the usual crate for each.
//!
//! `cargo bench --bench parts -- FILE…` prints a line of JSON for each. `benches/run` runs it.

#![allow(dead_code, reason = "these files are private to the library, and are used in part")]

#[path = "../src/scalar/digits.rs"]
mod digits;
#[path = "../src/portfolio/sort.rs"]
mod sort;
#[path = "../src/table/split.rs"]
mod split;

use std::hint::black_box;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rayon::slice::ParallelSliceMut;

/// A score, and as much beside it as `rank` carries through its sort.
type Row = (f64, [u64; 3]);

fn main() -> std::io::Result<()> {
    for file in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        let text = std::fs::read(&file)?;
        let way = if text.contains(&b'"') { "quoted" } else { "plain" };
        race(&format!("split {way} text, beside csv"), &&text[..], our_cells, their_cells);
    }
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let rows: Vec<Row> = (0..1_000_000)
        .map(|at| (random.random_range(-3.0..1.0), [at, at % 37, random.random_range(0..30)]))
        .collect();
    race("sort a million, beside rayon", &rows, our_sort, their_sort);
    race("print a million rows' numbers, beside itoa", &&rows[..], our_digits, their_digits);
    Ok(())
}

/// Prints the best time of each, and asserts that they give the same.
fn race<T: Clone, R: PartialEq>(job: &str, input: &T, ours: fn(T) -> R, theirs: fn(T) -> R) {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..9 {
        let [our_result, their_result] = [(0, ours), (1, theirs)].map(|(side, run)| {
            let input = input.clone();
            let start = Instant::now();
            let result = run(input);
            best[side] = best[side].min(start.elapsed().as_secs_f64());
            result
        });
        assert!(our_result == their_result, "{job}");
    }
    println!("{}", serde_json::json!({ "job": job, "ours": best[0], "theirs": best[1] }));
}

fn our_cells(mut text: &[u8]) -> usize {
    let dialect = split::Dialect { delimiter: b',', line_end: b'\n' };
    let mut cells = 0;
    while !text.is_empty() {
        let cuts = dialect.split(&text[..text.len().min(1 << 18)]);
        (text, cells) = (&text[cuts.length()..], cells + cuts.cells.len() - 1);
    }
    cells
}

fn their_cells(text: &[u8]) -> usize {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text);
    let mut record = csv::ByteRecord::new();
    let mut cells = 0;
    while reader.read_byte_record(&mut record).expect("the text is regular") {
        cells += record.len();
    }
    cells
}

fn our_sort(mut rows: Vec<Row>) -> Vec<Row> {
    sort::sort_by_float(&mut rows, &|row| row.0);
    rows
}

fn their_sort(mut rows: Vec<Row>) -> Vec<Row> {
    rows.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

fn our_digits(rows: &[Row]) -> usize {
    print(rows, digits::push_whole, digits::push_ten_decimals)
}

fn their_digits(rows: &[Row]) -> usize {
    print(rows, push_by_itoa, |line, score| {
        const ONE: u64 = 10_000_000_000;
        let units = (score.abs() * ONE as f64 + 0.5) as u64;
        line.extend((score < 0.0).then_some(b'-'));
        push_by_itoa(line, units / ONE);
        // A leading 1 keeps the decimals' zeros, and then gives its place to the point.
        let point = line.len();
        push_by_itoa(line, ONE + units % ONE);
        line[point] = b'.';
        while line.pop_if(|byte| *byte == b'0').is_some() {}
    })
}

fn push_by_itoa(line: &mut Vec<u8>, number: u64) {
    line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// How many bytes the rows' numbers come to.
fn print(
    rows: &[Row],
    whole: impl Fn(&mut Vec<u8>, u64),
    score: impl Fn(&mut Vec<u8>, f64),
) -> usize {
    let mut lines = Vec::new();
    let mut bytes = 0;
    for block in rows.chunks(4096) {
        lines.clear();
        for (float, counts) in block {
            counts.iter().for_each(|&count| whole(&mut lines, count));
            score(&mut lines, *float);
        }
        bytes += black_box(&lines).len();
    }
    bytes
}
