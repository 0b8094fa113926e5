//! The audit of Kosmas and Ergun's paper, section by section.

#[path = "../support/mod.rs"]
mod support;

mod section_3_pomdp_model;
mod section_4_analysis_of_conditional_plans;
mod section_5_inspection_outcomes;
mod section_6_computational_study;

mod errata;
mod the_audit;
mod the_search;
