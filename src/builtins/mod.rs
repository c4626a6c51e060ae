//! The built-in predicates, one file a subject. Each file has a table of its rows beside their functions.

mod arithmetic;
mod capture;
mod channel;
mod comparison;
mod control;
mod database;
mod integers;
mod lists;
pub mod load;
mod names;
mod options;
mod output;
pub mod reading;
pub mod session;
mod solutions;
mod sorting;
mod streams;
mod terms;
mod type_tests;

use crate::machine::Builtin;

pub const TABLES: &[&[Builtin]] = &[
    arithmetic::BUILTINS,
    capture::BUILTINS,
    comparison::BUILTINS,
    control::BUILTINS,
    database::catalogue::BUILTINS,
    database::clauses::BUILTINS,
    database::declarations::BUILTINS,
    database::listing::BUILTINS,
    session::BUILTINS,
    integers::BUILTINS,
    lists::BUILTINS,
    load::BUILTINS,
    names::BUILTINS,
    output::BUILTINS,
    solutions::BUILTINS,
    sorting::BUILTINS,
    streams::BUILTINS,
    terms::BUILTINS,
    type_tests::BUILTINS,
];
