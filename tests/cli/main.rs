//! The command line, as a user or a script meets it.

mod support;

mod audit;
mod check;
mod search;
mod solve;
mod values;
