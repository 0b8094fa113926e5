//! The figures that the paper prints, as it prints them.

use itertools::Itertools;

use crate::Model;
use crate::model::Parameter;
use crate::scalar::parse_number;

fn rows<const COLUMNS: usize>(table: &'static str) -> Vec<[&'static str; COLUMNS]> {
    table.lines().skip(1).filter_map(|row| row.split(',').collect_array()).collect()
}

/// The matrix, d, t_V, t_VC and t_E.
pub(super) fn periods() -> Vec<[&'static str; 5]> {
    rows(include_str!("printed/inspection-periods.csv"))
}

/// The matrix, noise, d, measure, rule and cell. Every rule but t_E is printed relative to it.
pub(super) fn comparisons() -> Vec<[&'static str; 6]> {
    rows(include_str!("printed/rule-comparison.csv"))
}

/// The matrix, noise, d, mean, standard deviation, median, least and greatest.
pub(super) fn end_times() -> Vec<[&'static str; 8]> {
    rows(include_str!("printed/end-times.csv"))
}

/// The matrix, share caught, period, and the ends of its range of d: the figures behind the step plot.
pub(super) fn ranges() -> Vec<[&'static str; 5]> {
    rows(include_str!("printed/penalty-ranges.csv"))
}

/// A printed figure, with a percentage as a share. One cell has its minus sign twice.
pub(super) fn float(cell: &str) -> f64 {
    let number = cell.replace("--", "-").trim_end_matches('%').parse().unwrap_or(f64::NAN);
    if cell.ends_with('%') { number / 100.0 } else { number }
}

/// One unit in a figure's last digit.
pub(super) fn last_digit(cell: &str) -> f64 {
    let places =
        cell.split_once('.').map_or(0, |(_, decimals)| decimals.trim_end_matches('%').len());
    0.1f64.powi(places as i32 + if cell.ends_with('%') { 2 } else { 0 })
}

/// One of the paper's matrices, with failure penalty `d`.
pub(super) fn model(matrix: &str, d: &str) -> Model {
    let mut model =
        super::models::model(matrix).expect("the printed tables name only built-in models");
    model.set(Parameter::Penalty(0), parse_number(d).expect("the printed penalties are numbers"));
    model
}
