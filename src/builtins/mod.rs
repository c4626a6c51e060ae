//! The built-in predicates, one file a subject. Each file has a table of its rows beside their functions.

mod arithmetic;
mod control;

use crate::machine::Builtin;

pub const TABLES: &[&[Builtin]] = &[arithmetic::BUILTINS, control::BUILTINS];
