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

/// The kinds of warning, which release 2.029 lets a program turn on one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warning {
    Operator,
    Retract,
    Consult,
    Listing,
    Spy,
    Read,
    Function,
    /// It has no name, and is on while any other kind is.
    Other,
}

/// The kinds of warning that are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warnings(u8);

impl Warnings {
    /// The kinds that `warn/1` knows, in the order in which it gives them.
    pub const NAMES: [(&str, Warning); 7] = [
        ("op", Warning::Operator),
        ("retract", Warning::Retract),
        ("consult", Warning::Consult),
        ("listing", Warning::Listing),
        ("spy", Warning::Spy),
        ("read", Warning::Read),
        (":=", Warning::Function),
    ];

    pub fn all(are_on: bool) -> Warnings {
        Warnings::NAMES.into_iter().map(|(_, kind)| kind).filter(|_| are_on).collect()
    }

    pub fn has(self, kind: Warning) -> bool {
        if kind == Warning::Other { self.0 != 0 } else { self.0 >> kind as u8 & 1 == 1 }
    }
}

impl FromIterator<Warning> for Warnings {
    fn from_iter<I: IntoIterator<Item = Warning>>(kinds: I) -> Warnings {
        Warnings(kinds.into_iter().fold(0, |bits, kind| bits | 1 << kind as u8))
    }
}

#[derive(Clone, Copy)]
pub struct Flags {
    pub warnings: Warnings,
    pub system_mode: bool,
    pub file_errors: bool,
    pub unknown: Unknown,
    pub double_quotes: DoubleQuotes,
    pub write_style: Style,
}

impl Default for Flags {
    fn default() -> Flags {
        Flags {
            warnings: Warnings::all(true),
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
