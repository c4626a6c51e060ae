//! The built-in predicates, one file a subject. Each file has a table of its rows beside their functions.

mod arithmetic;
mod assignment;
mod attributes;
mod capture;
pub mod channel;
mod cleanups;
mod clock;
mod clpfd;
mod comparison;
mod compiler;
mod control;
mod csv;
mod database;
mod dates;
mod file_names;
mod files;
mod flags;
mod format;
mod globals;
mod hashes;
pub mod help;
mod input;
mod integers;
mod json;
mod lambdas;
mod lazy_lists;
mod lists;
pub mod load;
mod messages;
mod modules;
mod names;
mod options;
mod ordered_sets;
mod output;
mod portray;
mod prolog_flags;
mod random;
pub mod reading;
pub mod saved_state;
pub mod session;
mod solution_chunks;
mod solutions;
mod sorting;
mod statistics;
mod stream_properties;
mod streams;
mod system;
mod tabling;
mod terms;
mod text;
mod timing;
mod tracing;
mod type_tests;
mod windows;

use crate::machine::Builtin;

pub const TABLES: &[&[Builtin]] = &[
    arithmetic::BUILTINS,
    assignment::BUILTINS,
    attributes::BUILTINS,
    capture::BUILTINS,
    cleanups::BUILTINS,
    clock::BUILTINS,
    clpfd::domains::BUILTINS,
    clpfd::globals::BUILTINS,
    clpfd::labelling::BUILTINS,
    clpfd::relations::BUILTINS,
    clpfd::residuals::BUILTINS,
    comparison::BUILTINS,
    compiler::BUILTINS,
    control::BUILTINS,
    csv::BUILTINS,
    database::catalogue::BUILTINS,
    database::clauses::BUILTINS,
    database::declarations::BUILTINS,
    database::listing::BUILTINS,
    database::properties::BUILTINS,
    database::records::BUILTINS,
    dates::BUILTINS,
    file_names::BUILTINS,
    files::BUILTINS,
    flags::BUILTINS,
    format::BUILTINS,
    globals::BUILTINS,
    hashes::BUILTINS,
    help::BUILTINS,
    input::BUILTINS,
    integers::BUILTINS,
    json::BUILTINS,
    lambdas::BUILTINS,
    lazy_lists::BUILTINS,
    lists::BUILTINS,
    load::BUILTINS,
    load::conditionals::BUILTINS,
    load::context::BUILTINS,
    load::editing::BUILTINS,
    load::make::BUILTINS,
    messages::BUILTINS,
    modules::BUILTINS,
    names::BUILTINS,
    ordered_sets::BUILTINS,
    output::BUILTINS,
    portray::BUILTINS,
    prolog_flags::BUILTINS,
    random::BUILTINS,
    reading::conversion::BUILTINS,
    saved_state::BUILTINS,
    session::BUILTINS,
    solution_chunks::BUILTINS,
    solutions::BUILTINS,
    sorting::BUILTINS,
    statistics::BUILTINS,
    stream_properties::BUILTINS,
    streams::BUILTINS,
    system::BUILTINS,
    tabling::BUILTINS,
    terms::BUILTINS,
    text::characters::BUILTINS,
    text::conversion::BUILTINS,
    text::parts::BUILTINS,
    text::patterns::BUILTINS,
    text::strings::BUILTINS,
    timing::BUILTINS,
    tracing::BUILTINS,
    type_tests::BUILTINS,
    windows::BUILTINS,
];
