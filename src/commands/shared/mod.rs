//! What the commands have in common.

pub mod answer;
pub mod draft;
pub mod error;
pub mod files;
pub mod front;
pub mod list_format;
pub mod model;
pub mod output;
pub mod panics;
pub mod progress;
pub mod request;
pub mod saving;
pub mod source;
pub mod stdout;
pub mod workbook;
