//! Times our own splitting of text into cells, beside the `csv` crate's.
//!
//! `cargo bench --bench parts -- FILE…` prints a line of JSON for each file. `benches/run` runs it.

#![allow(dead_code, reason = "these files are private to the library, and are used in part")]

#[path = "../src/table/masks.rs"]
mod masks;
#[path = "../src/table/split.rs"]
mod split;

use std::time::Instant;

/// Each takes this many turns, and its best time counts.
const TURNS: usize = 9;
/// As much as the library splits at a time.
const BLOCK_BYTES: usize = 1 << 18;

fn main() -> std::io::Result<()> {
    for file in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        let text = std::fs::read(&file)?;
        let way = if text.contains(&b'"') { "quoted" } else { "plain" };
        race(&format!("split {way} text, beside csv"), &text);
    }
    Ok(())
}

/// Prints the best time of each, and asserts that they find as many cells.
fn race(job: &str, text: &[u8]) {
    let mut ours = f64::INFINITY;
    let mut theirs = f64::INFINITY;
    for _ in 0..TURNS {
        let our_count = timed(&mut ours, || our_cells(text));
        let their_count = timed(&mut theirs, || their_cells(text));
        assert_eq!(our_count, their_count, "{job}");
    }
    println!("{}", serde_json::json!({ "job": job, "ours": ours, "theirs": theirs }));
}

/// Runs `count`, and lowers `best` to its seconds.
fn timed(best: &mut f64, count: impl FnOnce() -> usize) -> usize {
    let start = Instant::now();
    let cells = count();
    *best = best.min(start.elapsed().as_secs_f64());
    cells
}

fn our_cells(mut text: &[u8]) -> usize {
    let dialect = split::Dialect { delimiter: b',', line_end: b'\n' };
    let mut cells = 0;
    while !text.is_empty() {
        let cuts = dialect.split(&text[..text.len().min(BLOCK_BYTES)]);
        text = &text[cuts.length()..];
        cells += cuts.cells.len() - 1;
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
