//! The parts of SVG that every figure uses.

use itertools::Itertools;

use super::markup::escape;

/// The width of every figure, in its own units.
pub(super) const WIDTH: f64 = 480.0;
/// Where a plot ends, leaving room for half of its last label.
pub(super) const RIGHT: f64 = WIDTH - 16.0;
/// How far below a point a text's baseline goes, for the text to be centred on it.
pub(super) const BASELINE: f64 = 4.5;

pub(super) type Point = (f64, f64);

/// The picture that has these parts.
pub(super) fn document(
    title: &str,
    height: f64,
    parts: impl IntoIterator<Item = String>,
) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" \
         font-family=\"system-ui, sans-serif\" font-size=\"13\" fill=\"#1b1b1b\">\n\
         <title>{}</title><rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}\n</svg>\n",
        escape(title),
        parts.into_iter().format("\n")
    )
}

pub(super) fn text((x, y): Point, anchor: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>", escape(words))
}

pub(super) fn shortened(name: &str, most: usize) -> String {
    if name.chars().count() <= most {
        name.to_owned()
    } else {
        name.chars().take(most - 1).chain(['…']).collect()
    }
}
