//! `library(csv)`.

use crate::machine::Builtin;

pub const BUILTINS: &[Builtin] = &[];
