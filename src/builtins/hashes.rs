//! Hashes of terms.

use crate::machine::Builtin;

pub const BUILTINS: &[Builtin] = &[];
