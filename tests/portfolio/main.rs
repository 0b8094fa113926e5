//! Many facilities at once.

#[path = "../support/mod.rs"]
mod support;

mod after;
mod fast_path;
mod groups;
mod schedule;
mod shared_walks;
