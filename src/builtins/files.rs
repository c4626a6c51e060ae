//! Files and folders.

use crate::machine::Builtin;

pub const BUILTINS: &[Builtin] = &[];
