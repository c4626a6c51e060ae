//! Time stamps and the calendar.

use crate::machine::Builtin;

pub const BUILTINS: &[Builtin] = &[];
