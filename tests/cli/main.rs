//! The command line, as a user or a script meets it.

mod support;

mod audit;
mod check;
mod published_data;
mod rank;
mod report;
mod search;
mod solve;
mod study;
mod values;
