//! Pictures and pages: self-contained SVG and HTML, in which a user's names stay text.

mod chart;
mod figures;
mod fit_page;
#[doc(hidden)]
pub mod fitted;
mod labels;
mod markup;
mod page;
#[doc(hidden)]
pub mod regret;
mod rough;
mod searched;
mod strips;
#[doc(hidden)]
pub mod wording;

pub use figures::paper_figures;
pub use fit_page::fit_html;
pub use page::html;
