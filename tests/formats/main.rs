//! Files in and out: models, tables and exports.

#[path = "../support/mod.rs"]
mod support;

mod exports;
mod histories;
mod model_file;
mod tables;
