//! Pictures and pages: self-contained SVG and HTML, in which a user's names stay text.

mod axis;
mod caveat;
mod chart;
mod figures;
mod fit_page;
pub(crate) mod fitted;
mod labels;
mod markup;
pub(crate) mod notebook;
mod page;
pub(crate) mod plan_page;
pub(crate) mod planned;
pub(crate) mod policy;
mod policy_figures;
pub(crate) mod regret;
mod regret_section;
pub(crate) mod schedule_page;
pub(crate) mod scheduled;
mod strips;
mod svg;
pub(crate) mod tested;
#[doc(hidden)]
pub mod wording;

pub(crate) use caveat::caveats;
pub use figures::paper_figures;
pub use fit_page::fit_html;
pub use page::html;
pub(crate) use page::page;
