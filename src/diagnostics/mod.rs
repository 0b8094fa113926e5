//! What every part may have to say or to heed: errors, notes, progress, limits and interrupts.

pub(crate) mod interrupt;
mod limit;
mod loaded;
mod message;
mod note;
mod phrases;
mod problem;
mod progress;
pub(crate) mod spelling;

pub use limit::TooMuchWork;
pub use loaded::Loaded;
pub use message::{Message, Setting, Usage};
pub(crate) use message::{say, setting, switch};
pub(crate) use note::Notes;
pub use note::{Note, NoteKind, Severity};
pub(crate) use phrases::{counted, counted_as, did_you_mean, listed, quoted, shortlist};
pub use problem::ErrorKind;
pub(crate) use problem::{Problem, unknown};
pub(crate) use progress::Progress;
