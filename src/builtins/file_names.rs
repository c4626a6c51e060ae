//! The names of files.

use crate::machine::Builtin;

pub const BUILTINS: &[Builtin] = &[];
