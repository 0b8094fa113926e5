//! The command line, as a user or a script meets it.

mod support;

mod audit;
mod backtest;
mod check;
mod claims;
mod disguised;
mod export;
mod files;
mod filters;
mod fit;
mod forward;
mod groups;
mod help;
mod own_numbers;
mod plan;
mod policy;
mod prove;
mod published_data;
mod rank;
mod records;
mod register;
mod released;
mod reopenings;
mod report;
mod reproduce;
mod robust;
mod search;
mod solve;
mod steps;
mod study;
mod study_text;
mod tables;
mod values;
mod visit_keys;
mod wide;
