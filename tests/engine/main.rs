//! The exact engine, its certificates, and the study that rests on it.

#[path = "../support/mod.rs"]
mod support;

mod algebra;
mod answers;
mod checker;
mod coq_bridge;
mod forge;
mod optimum;
mod recovery;
mod study;
