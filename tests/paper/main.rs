//! The audit of Kosmas and Ergun's paper, section by section, and of the code that it rests on.
//!
//! `TSTAR_CAMPAIGN=100` runs a hundred times the cases, and `TSTAR_SEED` draws other ones.

mod support;

mod section_3_pomdp_model;
mod section_4_analysis_of_conditional_plans;
mod section_5_inspection_outcomes;
mod section_6_computational_study;

mod errata;
mod the_algebra;
mod the_audit;
mod the_checker;
mod the_coq_bridge;
mod the_engine;
mod the_exports;
mod the_fast_path;
mod the_model_file;
mod the_search;
mod the_study;
mod the_tables;
