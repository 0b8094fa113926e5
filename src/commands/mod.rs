//! The commands: a typed request in, and an answer with its notes out.
//!
//! The terminal and Python each fill in a command's `Request`, and [`run`] it through their own
//! [`Front`], so that the two cannot differ. A request's doc comments are its `--help`. None of
//! this is part of the library's API.

pub mod audit;
pub mod backtest;
pub mod check;
pub mod compare;
pub mod export;
pub mod fit;
pub mod options;
pub mod plan;
pub mod policy;
pub mod prove;
pub mod rank;
pub mod read;
pub mod report;
pub mod reproduce;
pub mod robust;
pub mod search;
pub mod sensitivity;
mod shared;
pub mod simulate;
pub mod solve;
pub mod values;

pub use self::shared::answer::{Answer, Status};
pub use self::shared::error::{Error, Result};
pub(crate) use self::shared::files::is_dash;
pub use self::shared::front::Front;
pub use self::shared::model::{KeptModel, StoredModel};
pub use self::shared::panics::hush_damaged_workbooks;
pub use self::shared::request::{Command, Output, run};
pub use self::shared::source::{Contents, Source};
pub(crate) use self::shared::stdout::Stdout;
pub use crate::diagnostics::interrupt::Interrupt;
pub use crate::diagnostics::{Message, Note, NoteKind, Setting, Severity, Usage};
pub use crate::table::{Cells, Frame};
