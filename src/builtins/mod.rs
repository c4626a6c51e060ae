//! The built-in predicates, one file a subject. Each file has a table of its rows beside their functions.

mod arithmetic;
mod capture;
mod channel;
mod control;
mod options;
mod output;
mod streams;

use crate::machine::Builtin;

pub const TABLES: &[&[Builtin]] =
    &[arithmetic::BUILTINS, control::BUILTINS, streams::BUILTINS, capture::BUILTINS, output::BUILTINS];
mod comparison;
mod control;
mod integers;
mod lists;
mod solutions;
mod sorting;
mod terms;
mod type_tests;

use crate::machine::Builtin;

pub const TABLES: &[&[Builtin]] = &[
    arithmetic::BUILTINS,
    comparison::BUILTINS,
    control::BUILTINS,
    integers::BUILTINS,
    lists::BUILTINS,
    solutions::BUILTINS,
    sorting::BUILTINS,
    terms::BUILTINS,
    type_tests::BUILTINS,
];
