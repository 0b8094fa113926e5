//! The command line, as a user or a script meets it.

mod support;

mod audit;
mod solve;
mod values;
