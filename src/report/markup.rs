//! The parts of a page, in which a user's names stay text.

use itertools::Itertools;

use super::wording::TextTable;

/// A page. Its sections are HTML, and all else is text.
pub(super) struct Page {
    pub title: String,
    pub headline: String,
    pub detail: String,
    pub caveats: Vec<String>,
    pub sections: Vec<(&'static str, String)>,
    /// How its figures were computed.
    pub method: &'static str,
}

impl Page {
    pub fn html(&self) -> String {
        let caveat = |caveat: &String| format!("<p class=\"caveat\">{}</p>", escape(caveat));
        let section = |(heading, body): &(&str, String)| {
            format!("<section>\n<h2>{heading}</h2>\n{body}</section>")
        };
        format!(
            include_str!("page.html"),
            style = include_str!("page.css"),
            title = escape(&self.title),
            headline = escape(&self.headline),
            detail = escape(&self.detail),
            caveats = self.caveats.iter().map(caveat).join("\n"),
            sections = self.sections.iter().map(section).join("\n"),
            method = self.method,
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}

/// Text made safe for an element or an attribute, in HTML or XML.
pub(super) fn escape(text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;");
    text.replace(
        |letter: char| {
            letter.is_control() && letter != '\n' || matches!(letter, '\u{fffe}' | '\u{ffff}')
        },
        "\u{fffd}",
    )
}

pub(super) fn figure(svg: &str, caption: &str) -> String {
    format!("<figure>\n{svg}<figcaption>{}</figcaption>\n</figure>\n", escape(caption))
}

/// A table that keeps all its columns on a narrow screen, and scrolls.
pub(super) fn table(alignment: &str, header: &[impl AsRef<str>], rows: &[Vec<String>]) -> String {
    let head = row("th", header, alignment);
    let body = rows.iter().map(|cells| row("td", cells, alignment)).join("");
    format!(
        "<div class=\"table\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody></table></div>\n"
    )
}

pub(super) fn grid(grid: &TextTable) -> String {
    table(grid.alignment, grid.header, &grid.rows)
}

/// On a narrow screen, the table leaves out every other column from its fourth on.
pub(super) fn thinning(table: &str) -> String {
    format!("<div class=\"thin\">{table}</div>\n")
}

/// Each cell's class is its letter of the alignment, which the style sheet knows.
fn row(tag: &str, cells: &[impl AsRef<str>], alignment: &str) -> String {
    let cell = |(text, side)| format!("<{tag} class=\"{side}\">{}</{tag}>", escape(text));
    let cells = cells.iter().map(AsRef::as_ref).zip(alignment.chars()).map(cell);
    format!("<tr>{}</tr>\n", cells.format(""))
}

/// A note, with a capital and a full stop.
pub(super) fn sentence(note: &str) -> String {
    let mut letters = note.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

pub(super) fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escape(text))
}

pub(super) fn small(text: &str) -> String {
    format!("<p class=\"small\">{}</p>\n", escape(text))
}
