//! Many facilities at once.

#[path = "../support/mod.rs"]
pub mod support;

mod fast_path;
