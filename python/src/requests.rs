//! Each command's request, filled in from a Python function's keywords.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tstar::commands::options::{
    Fitting, FixedRules, ModelChanges, ModelInput, RegisterInput, StateGap, TableReading, Threads,
    Within,
};
use tstar::commands::{
    Command, audit, backtest, check, compare, export, fit, plan, policy, prove, rank, report,
    reproduce, robust, search, sensitivity, simulate, solve, values,
};

use crate::keywords::Keywords;

pub fn request(command: &str, given: &Keywords) -> PyResult<Box<dyn Command>> {
    Ok(match command {
        "audit" => Box::new(audit::Request { claim: given.source("claim")?, model: model(given)? }),
        "backtest" => Box::new(backtest::Request {
            history: given.required("history", Keywords::source)?,
            cut: given.required("cut", Keywords::one)?,
            bad: given.one("bad")?,
            report: given.path("report")?,
            resamples: given.one("resamples")?.unwrap_or_default(),
            fitting: fitting(given)?,
        }),
        "check" => Box::new(check::Request {
            file: given.required("certificate", Keywords::source)?,
            model: given.source("model")?,
            within: within(given)?,
            changes: changes(given)?,
        }),
        "compare" => Box::new(compare::Request {
            rules: rules(given)?,
            catch: given.several("catch")?,
            model: model(given)?,
        }),
        "export" => Box::new(export::Request {
            to: given.required("to", Keywords::choice)?,
            model: model(given)?,
        }),
        "fit" => Box::new(fit::Request {
            history: given.required("history", Keywords::source)?,
            report: given.path("report")?,
            resamples: given.one("resamples")?.unwrap_or(fit::DEFAULT_RESAMPLES),
            fitting: fitting(given)?,
        }),
        "plan" => Box::new(plan::Request {
            file: given.required("table", Keywords::source)?,
            model: given.required("model", Keywords::source)?,
            capacity: given.required("capacity", Keywords::one)?,
            periods: given.one("periods")?,
            as_of: given.one("as_of")?,
            period: given.choice("period")?,
            runs: given.one("runs")?,
            seed: given.one("seed")?.unwrap_or_default(),
            threads: threads(given)?,
            output: given.path("output")?,
            certificate: given.path("certificate")?,
            csv: false,
            register: register(given)?,
            reading: table_reading(given)?,
            changes: changes(given)?,
        }),
        "policy" => Box::new(policy::Request {
            every: given.one("every")?,
            gap: given.by_name("gap", r#"a dict such as {"worn": 6}"#, StateGap::new)?,
            certificate: given.path("certificate")?,
            model: model(given)?,
        }),
        "prove" => Box::new(prove::Request {
            model: given.required("model", Keywords::source)?,
            output: given.required("output", Keywords::path)?,
            changes: changes(given)?,
        }),
        "rank" => Box::new(rank::Request {
            file: given.required("table", Keywords::source)?,
            model: given.required("model", Keywords::source)?,
            as_of: given.one("as_of")?,
            budget: given.one("budget")?,
            period: given.choice("period")?,
            exact: given.switch("exact")?,
            threads: threads(given)?,
            output: given.path("output")?,
            csv: false,
            verbose: false,
            register: register(given)?,
            reading: table_reading(given)?,
            changes: changes(given)?,
        }),
        "report" => Box::new(report::Request {
            output: given.required("output", Keywords::path)?,
            within: within(given)?,
            model: model(given)?,
        }),
        "reproduce" => Box::new(reproduce::Request {
            output: given.path("output")?,
            all: given.switch("all")?,
            seed: given.one("seed")?.unwrap_or_default(),
            threads: threads(given)?,
        }),
        "robust" => Box::new(robust::Request {
            within: within(given)?,
            period: given.one("period")?,
            certificate: given.path("certificate")?,
            output: given.path("output")?,
            model: model(given)?,
        }),
        "search" => Box::new(search::Request {
            subject: given.required("subject", Keywords::source)?,
            drop: given.several("drop")?,
            cases: given.one("cases")?,
            states: given.one("states")?,
            events: given.one("events")?,
            seed: given.one("seed")?.unwrap_or_default(),
            threads: threads(given)?,
            output: given.path("output")?,
            coq: given.path("coq")?,
            for_claims: search::ClaimOptions {
                horizon: given.one("horizon")?,
                blind: given.switch("blind")?,
                exhaustive: given.switch("exhaustive")?,
                grid: given.one("grid")?,
                penalties: given.listed("penalties")?,
            },
        }),
        "sensitivity" => Box::new(sensitivity::Request {
            vary: given.several("vary")?,
            period: given.several("period")?,
            highest: given.by_event("highest")?,
            model: model(given)?,
        }),
        "simulate" => Box::new(simulate::Request {
            runs: given.one("runs")?.unwrap_or(simulate::DEFAULT_RUNS),
            noise: given.one("noise")?.unwrap_or_default(),
            rules: rules(given)?,
            seed: given.one("seed")?.unwrap_or_default(),
            threads: threads(given)?,
            model: model(given)?,
        }),
        "solve" => Box::new(solve::Request {
            certificate: given.path("certificate")?,
            near: given.one("near")?,
            max_periods: given.one("max_periods")?.unwrap_or(solve::DEFAULT_MAX_PERIODS),
            model: model(given)?,
        }),
        "values" => Box::new(values::Request {
            periods: given.one("periods")?,
            at: given.one("at")?,
            method: given.choice("method")?.unwrap_or_default(),
            float: given.switch("float")?,
            model: model(given)?,
        }),
        _ => return Err(PyValueError::new_err(format!("there is no command {command}"))),
    })
}

pub fn model(given: &Keywords) -> PyResult<ModelInput> {
    Ok(ModelInput { source: given.required("model", Keywords::source)?, changes: changes(given)? })
}

fn changes(given: &Keywords) -> PyResult<ModelChanges> {
    Ok(ModelChanges {
        group: given.one("group")?,
        penalty: given.by_event("penalties")?,
        start: given.one("start")?,
        horizon: given.one("horizon")?,
        harm: given.by_event("harm")?,
        cost: given.one("cost")?,
        min_gap: given.one("min_gap")?,
        max_gap: given.one("max_gap")?,
        no_closure: given.switch("no_closure")?,
        normalize: given.switch("normalize")?,
        transpose: given.switch("transpose")?,
        encoding: given.one("encoding")?,
        sheet: given.one("sheet")?,
        decimal: given.choice("decimal")?,
    })
}

fn table_reading(given: &Keywords) -> PyResult<TableReading> {
    Ok(TableReading {
        project_area: given.several("project_area")?,
        r#where: given.column_values("where")?,
        skip_bad_rows: given.switch("skip_bad_rows")?,
        date_order: given.choice("date_order")?,
        facility_column: given.one("facility_column")?,
        name_column: given.one("name_column")?,
        state_column: given.one("state_column")?,
        date_column: given.one("date_column")?,
        period_column: given.one("period_column")?,
        elapsed_column: given.one("elapsed_column")?,
        step: given.one("step")?,
        model_sheet: given.one("model_sheet")?,
    })
}

fn fitting(given: &Keywords) -> PyResult<Fitting> {
    Ok(Fitting {
        model: given.source("model")?,
        output: given.path("output")?,
        keep_zeros: given.switch("keep_zeros")?,
        after: given.switch("after")?,
        by: given.one("by")?,
        found_at_visit: given.switch("found_at_visit")?,
        reopens: given.switch("reopens")?,
        states: given.listed("states")?,
        followed_until: given.one("followed_until")?,
        as_of: given.one("as_of")?,
        period: given.choice("period")?,
        seed: given.one("seed")?.unwrap_or_default(),
        threads: threads(given)?,
        register: register(given)?,
        reading: table_reading(given)?,
        changes: changes(given)?,
    })
}

fn register(given: &Keywords) -> PyResult<RegisterInput> {
    Ok(RegisterInput { sites: given.source("sites")?, sites_sheet: given.one("sites_sheet")? })
}

fn rules(given: &Keywords) -> PyResult<FixedRules> {
    Ok(FixedRules { rule: given.several("rule")? })
}

fn threads(given: &Keywords) -> PyResult<Threads> {
    Ok(Threads { threads: given.one("threads")? })
}

fn within(given: &Keywords) -> PyResult<Within> {
    Ok(Within { share: given.one("within")? })
}
