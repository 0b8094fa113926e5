//! A small chart as SVG. It scales with its page, and needs no fonts, scripts or colour to be read.

use std::cmp::Ordering;

use itertools::Itertools;

use super::axis::Axis;
use super::labels::{Patch, Room};
use super::svg::{BASELINE, Point, RIGHT, WIDTH, document, shortened, text};

const PLOT_HEIGHT: f64 = 220.0;
/// Where the plot begins, after the labels of its y axis.
const LEFT: f64 = 62.0;
/// About how wide a letter is, in the larger type of a phone.
const LETTER: f64 = 9.5;
/// Okabe and Ito's colours, each with a dash that tells it apart in black and white.
const STYLES: [(&str, &str); 6] = [
    ("#0072b2", "none"),
    ("#d55e00", "7 3"),
    ("#009e73", "2 3"),
    ("#cc79a7", "9 3 2 3"),
    ("#e69f00", "12 4"),
    ("#555555", "4 4"),
];

pub(super) enum Mark {
    /// A line through points, broken at any that is not finite, and its name for the legend.
    Line(String, Vec<Point>),
    /// A shaded polygon, with the darker of two shades if the flag is set.
    Area(bool, Vec<Point>),
    /// Shading from one x to another, behind all else.
    Band(f64, f64),
    /// A dot that is pointed out.
    Dot(String, Point),
    Label(String, Point),
}

pub(super) struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<Mark>,
}

impl Chart {
    pub fn svg(&self) -> String {
        let (legend, top) = self.legend();
        let bottom = top + PLOT_HEIGHT;
        let mut parts = vec![legend];
        parts.extend(self.marks.iter().filter_map(|mark| self.shade(mark, bottom)));
        parts.extend(self.ticks(bottom));
        parts.extend(self.axis_names(top, bottom));
        let styles = &mut STYLES.iter().cycle();
        let room = &mut self.room(top, bottom);
        parts.extend(self.marks.iter().filter_map(|mark| self.draw(mark, bottom, styles, room)));
        document(&self.title, bottom + 50.0, parts)
    }

    /// A line across the plot for each tick of y, a notch for each of x, and the x axis itself.
    fn ticks(&self, bottom: f64) -> Vec<String> {
        let mut parts = Vec::new();
        for (value, label) in self.y.ticks() {
            let (_, y) = self.place((0.0, value), bottom);
            let colour = if value == 0.0 { "#888" } else { "#e2e2e2" };
            parts.push(format!("<path d=\"M{LEFT} {y:.1}H{RIGHT}\" stroke=\"{colour}\"/>"));
            parts.push(text((LEFT - 7.0, y + BASELINE), "end", &label));
        }
        for (value, label) in self.x.ticks() {
            let (x, _) = self.place((value, 0.0), bottom);
            let label = text((x, bottom + 20.0), "middle", &label);
            parts.push(format!("<path d=\"M{x:.1} {bottom}v5\" stroke=\"#888\"/>{label}"));
        }
        parts.push(format!("<path d=\"M{LEFT} {bottom}H{RIGHT}\" stroke=\"#888\"/>"));
        parts
    }

    /// Each is cut to the letters that fit along its axis.
    fn axis_names(&self, top: f64, bottom: f64) -> [String; 2] {
        let x = text(((LEFT + RIGHT) / 2.0, bottom + 41.0), "middle", &shortened(&self.x.name, 50));
        let y = text((-(top + bottom) / 2.0, 14.0), "middle", &shortened(&self.y.name, 32));
        [x, format!("<g transform=\"rotate(-90)\">{y}</g>")]
    }

    /// Where a point is in the picture, if the plot ends at `bottom`.
    fn place(&self, (x, y): Point, bottom: f64) -> Point {
        (LEFT + self.x.share(x) * (RIGHT - LEFT), bottom - self.y.share(y) * PLOT_HEIGHT)
    }

    fn shade(&self, mark: &Mark, bottom: f64) -> Option<String> {
        let &Mark::Band(from, to) = mark else { return None };
        let [left, right] = [from, to].map(|x| self.place((x, 0.0), bottom).0);
        Some(format!(
            "<path d=\"M{left:.1} {bottom}v-{PLOT_HEIGHT}H{right:.1}V{bottom}z\" fill=\"#dcebf5\"/>"
        ))
    }

    /// What the names of dots must keep clear of. They may rise a little above the plot.
    fn room(&self, top: f64, bottom: f64) -> Room {
        let frame = Patch::between((LEFT, top - 26.0), (WIDTH, bottom));
        let mut room = Room { frame, strokes: Vec::new(), taken: Vec::new() };
        for mark in &self.marks {
            match mark {
                Mark::Line(_, points) => {
                    let placed = points.iter().map(|&point| self.place(point, bottom));
                    room.strokes.extend(placed.tuple_windows::<(Point, Point)>());
                }
                Mark::Label(name, point) => {
                    room.taken.push(Patch::of_text(self.place(*point, bottom), width_of(name)));
                }
                _ => {}
            }
        }
        room
    }

    /// One mark, unless it has no place. Lines take `styles` in turn, as in the legend.
    fn draw<'a>(
        &self,
        mark: &Mark,
        bottom: f64,
        styles: &mut impl Iterator<Item = &'a (&'a str, &'a str)>,
        room: &mut Room,
    ) -> Option<String> {
        let is_lost = |(x, y): &Point| !(x.is_finite() && y.is_finite());
        let list = |points: &[Point]| {
            let placed = points.iter().map(|&point| self.place(point, bottom));
            placed.map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ")
        };
        Some(match mark {
            Mark::Line(_, points) => {
                let style = stroke(styles.next());
                let pieces = points.split(is_lost).filter(|piece| !piece.is_empty());
                pieces
                    .map(|piece| format!("<polyline points=\"{}\" {style}/>", list(piece)))
                    .collect()
            }
            Mark::Area(dark, points) => {
                let shade = if *dark { "#8fbfde" } else { "#dcebf5" };
                format!("<polygon points=\"{}\" fill=\"{shade}\"/>", list(points))
            }
            Mark::Band(..) => return None,
            Mark::Dot(_, point) | Mark::Label(_, point) if is_lost(point) => return None,
            Mark::Dot(name, point) => dot(self.place(*point, bottom), name, room),
            Mark::Label(name, point) => {
                let (x, y) = self.place(*point, bottom);
                text((x, y + BASELINE), "middle", name)
            }
        })
    }

    /// The names of the lines, in rows above the plot, and where the plot then begins.
    fn legend(&self) -> (String, f64) {
        let names = self.marks.iter().filter_map(|mark| {
            if let Mark::Line(name, _) = mark { Some(shortened(name, 36)) } else { None }
        });
        let mut legend = String::new();
        let mut x = LEFT;
        let mut y = 14.0;
        for (name, style) in names.zip(STYLES.iter().cycle()).filter(|(name, _)| !name.is_empty()) {
            let width = 46.0 + width_of(&name);
            if x + width > WIDTH && x > LEFT {
                x = LEFT;
                y += 18.0;
            }
            legend += &format!(
                "<path d=\"M{x:.1} {}h26\" {}/>{}",
                y - BASELINE,
                stroke(Some(style)),
                text((x + 32.0, y), "start", &name)
            );
            x += width;
        }
        let top = if legend.is_empty() { 28.0 } else { y + 26.0 };
        (legend, top)
    }
}

fn width_of(name: &str) -> f64 {
    name.chars().count() as f64 * LETTER
}

/// A dot with its name beside it, in a white halo so that it can be read over shading.
fn dot((x, y): Point, name: &str, room: &mut Room) -> String {
    let centre = room.take_beside((x, y), width_of(name));
    // The width allows for a phone's type, so a name hugs the side that its dot is on.
    let (anchor, side) = match centre.0.total_cmp(&x) {
        Ordering::Less => ("end", 0.5),
        Ordering::Equal => ("middle", 0.0),
        Ordering::Greater => ("start", -0.5),
    };
    let label = text((centre.0 + side * width_of(name), centre.1 + BASELINE), anchor, name);
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\" stroke=\"#fff\" stroke-width=\"1.5\"/>\
         <g font-weight=\"600\" stroke=\"#fff\" stroke-width=\"4\" stroke-linejoin=\"round\" \
         paint-order=\"stroke\">{label}</g>"
    )
}

fn stroke(style: Option<&(&str, &str)>) -> String {
    let (colour, dashes) = style.unwrap_or(&STYLES[0]);
    format!(
        "fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\" stroke-linejoin=\"round\""
    )
}
