//! Fitting a model to histories.

#[path = "../support/mod.rs"]
mod support;

mod backtest;
mod by_hand;
mod drawn;
mod few;
mod groups;
mod parts;
mod records;
mod truth;
mod visited;
mod written;

use tstar::fit::{Fit, FitOptions, fit_bytes};
use tstar::formats::{InputError, Loaded};

fn try_fit(table: &str, options: &FitOptions) -> Result<Loaded<Fit>, InputError> {
    fit_bytes("visits.csv", table.as_bytes(), options)
}

#[track_caller]
fn fitted(table: &str, options: &FitOptions) -> Loaded<Fit> {
    try_fit(table, options).unwrap_or_else(|error| panic!("{error}"))
}

/// `D` is an event.
fn with_event() -> FitOptions {
    let mut options = FitOptions::default();
    options.penalties.push(("D".into(), support::number("14")));
    options
}

fn with_model(text: &str) -> FitOptions {
    let mut options = FitOptions::default();
    options.model = Some(support::parse(text));
    options
}

#[track_caller]
fn assert_says(messages: &[String], expected: &str) {
    assert!(messages.iter().any(|message| message.contains(expected)), "{expected}: {messages:#?}");
}
