//! Pictures and pages: self-contained SVG and HTML, in which a user's names stay text.

mod chart;
mod figures;
mod page;
mod searched;
#[doc(hidden)]
pub mod wording;

pub use figures::paper_figures;
pub use page::html;

/// Text made safe for an element or an attribute, in HTML or XML.
fn escape(text: &str) -> String {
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
