//! `library(json)`.

use crate::machine::Builtin;

pub const BUILTINS: &[Builtin] = &[];
