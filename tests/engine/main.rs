//! The exact engine, its certificates, and the study that rests on it.

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod algebra;
mod answers;
mod checker;
mod coq_bridge;
mod coq_files;
mod forge;
mod mangle;
mod optimum;
mod recovery;
mod study;
