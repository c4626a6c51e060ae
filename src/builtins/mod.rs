//! The built-in predicates, one file a subject. Each file has a table of its rows beside their functions.

mod arithmetic;
mod capture;
mod channel;
mod clock;
mod comparison;
mod control;
mod database;
mod format;
mod input;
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
mod statistics;
mod streams;
mod system;
mod terms;
mod type_tests;

use crate::machine::Builtin;

pub const TABLES: &[&[Builtin]] = &[
    arithmetic::BUILTINS,
    capture::BUILTINS,
    clock::BUILTINS,
    comparison::BUILTINS,
    control::BUILTINS,
    database::catalogue::BUILTINS,
    database::clauses::BUILTINS,
    database::declarations::BUILTINS,
    database::listing::BUILTINS,
    session::BUILTINS,
    format::BUILTINS,
    input::BUILTINS,
    integers::BUILTINS,
    lists::BUILTINS,
    load::BUILTINS,
    names::BUILTINS,
    output::BUILTINS,
    solutions::BUILTINS,
    sorting::BUILTINS,
    statistics::BUILTINS,
    streams::BUILTINS,
    system::BUILTINS,
    terms::BUILTINS,
    type_tests::BUILTINS,
];
