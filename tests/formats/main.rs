//! Files in and out: models, tables and exports.

#[path = "../support/mod.rs"]
mod support;

mod exports;
mod groups;
mod histories;
mod intervals;
mod large_tables;
mod matrices;
mod model_file;
mod overrides;
mod portfolios;
mod respelled;
mod saved;
mod totals;
mod visits;
mod workbooks;
