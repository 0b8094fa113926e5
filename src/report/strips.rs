//! A chart with a row for each quantity: a bar for its range, and a dot.

use super::axis::Axis;
use super::svg::{BASELINE, RIGHT, document, shortened, text};

const LEFT: f64 = 150.0;
const ROW: f64 = 17.0;

pub(super) struct Strip {
    /// Rows that follow each other with the same group have it as their heading.
    pub group: String,
    pub name: String,
    pub span: (f64, f64),
    pub dot: f64,
    /// Whether the dot is hollow.
    pub is_doubtful: bool,
}

pub(super) fn strips(title: &str, quantity: &str, rows: &[Strip]) -> String {
    let axis = Axis::over(quantity, rows.iter().flat_map(|row| [0.0, row.span.1, row.dot]));
    let place = |value: f64| LEFT + axis.share(value) * (RIGHT - 8.0 - LEFT);
    let mut marks = Vec::new();
    let mut y = 0.0;
    for group in rows.chunk_by(|one, next| one.group == next.group) {
        y += ROW + 4.0;
        let heading = text((0.0, y + BASELINE), "start", &shortened(&group[0].group, 48));
        marks.push(format!("<g font-weight=\"600\">{heading}</g>"));
        for row in group {
            y += ROW;
            let low = place(row.span.0);
            let high = place(row.span.1);
            let dot = place(row.dot);
            let fill = if row.is_doubtful { "#fff" } else { "#1b1b1b" };
            marks.push(format!(
                "{}<path d=\"M{low:.1} {y}H{high:.1}\" stroke=\"#8fbfde\" stroke-width=\"9\"/>\
                 <circle cx=\"{dot:.1}\" cy=\"{y}\" r=\"3\" fill=\"{fill}\" stroke=\"#1b1b1b\" stroke-width=\"1.2\"/>",
                text((14.0, y + BASELINE), "start", &shortened(&row.name, 16))
            ));
        }
    }
    let bottom = y + ROW;
    let ticks = axis.ticks().map(|(value, label)| {
        let x = place(value);
        format!(
            "<path d=\"M{x:.1} {ROW}V{bottom}\" stroke=\"#e2e2e2\"/>{}",
            text((x, bottom + 16.0), "middle", &label)
        )
    });
    let name = text(((LEFT + RIGHT) / 2.0, bottom + 36.0), "middle", &shortened(quantity, 36));
    document(title, bottom + 44.0, ticks.chain(marks).chain([name]))
}
