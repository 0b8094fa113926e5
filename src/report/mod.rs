//! Pictures and pages: self-contained SVG and HTML, in which a user's names stay text.

mod chart;
mod figures;
mod fit_page;
pub(crate) mod fitted;
mod labels;
mod markup;
pub(crate) mod notebook;
mod page;
pub(crate) mod regret;
mod rough;
pub(crate) mod schedule_page;
pub(crate) mod scheduled;
mod searched;
mod strips;
#[doc(hidden)]
pub mod wording;

pub use figures::paper_figures;
pub use fit_page::fit_html;
pub use page::html;

/// What to say beside an answer, if its model is one of the paper's.
pub(crate) fn caveat(model: &crate::Model) -> Option<&'static str> {
    crate::paper::is_illustration(model).then_some(
        "This model is an illustration from the paper. \
         It is not an estimate, and says nothing about any real site.",
    )
}
