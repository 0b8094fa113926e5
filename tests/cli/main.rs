//! The command line, as a user or a script meets it.

mod support;

mod audit;
mod check;
mod claims;
mod disguised;
mod export;
mod files;
mod fit;
mod forward;
mod groups;
mod help;
mod own_numbers;
mod policy;
mod prove;
mod published_data;
mod rank;
mod records;
mod register;
mod released;
mod report;
mod reproduce;
mod robust;
mod search;
mod solve;
mod study;
mod study_text;
mod tables;
mod values;
mod visit_keys;
