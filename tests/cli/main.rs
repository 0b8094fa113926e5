//! The command line, as a user or a script meets it.

mod support;

mod audit;
mod search;
mod solve;
mod values;
