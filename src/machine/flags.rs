//! The switches that a program or the command line can set.

use crate::dialect::Policies;
use crate::syntax::{DoubleQuotes, ReadOptions, Style, WriteOptions};

use super::Machine;

/// When predicates are compiled to WAM code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// When they are hot.
    #[default]
    Auto,
    /// Only when `compile/1` asks for it.
    Interpret,
    /// At their first call.
    Compile,
}

/// What calling an unknown predicate does, if there is no `unknown/1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Warning,
    Fail,
    Error,
}

#[derive(Clone, Copy)]
pub struct Flags {
    /// Only a `control!` built-in may change this, since the emulator reads it when it starts.
    pub occurs_check: bool,
    pub warn: bool,
    pub system_mode: bool,
    pub file_errors: bool,
    pub unknown: Unknown,
    pub double_quotes: DoubleQuotes,
    pub write_style: Style,
}

impl Default for Flags {
    fn default() -> Flags {
        Flags {
            occurs_check: false,
            warn: true,
            system_mode: false,
            file_errors: true,
            unknown: Unknown::Warning,
            double_quotes: DoubleQuotes::Codes,
            write_style: Style::Hu,
        }
    }
}

impl Flags {
    /// How a program's text is read.
    pub fn read_options<'a>(
        &self,
        operators: &'a crate::syntax::Operators,
        policies: &'static Policies,
    ) -> ReadOptions<'a> {
        ReadOptions { operators, policies, double_quotes: self.double_quotes, original_atoms: false }
    }
}

impl Machine {
    /// How `write/1` writes.
    pub fn write_options(&self) -> WriteOptions {
        let style = self.flags.write_style;
        WriteOptions { style, number_vars: style == Style::Iso, ..WriteOptions::new(self.policies()) }
    }
}
