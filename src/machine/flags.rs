//! The switches that a program or the command line can set.

use crate::dialect::Policies;
use crate::syntax::{Operators, Quotes, ReadOptions, Style, WriteOptions};

use super::Machine;
use super::modules::SourceModule;

/// When predicates are compiled to WAM code. [`Builder::native`](crate::Builder::native) is a fourth choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// When they are hot. The hottest go on to become machine code.
    #[default]
    Auto,
    /// Only when `compile/1` asks for it.
    Interpret,
    /// At their first call, and none becomes machine code.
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
    pub quotes: Quotes,
    pub write_style: Style,
    /// Whether the reader applies `char_conversion/2`.
    pub converts_characters: bool,
}

impl Flags {
    /// What a program starts with.
    pub fn standard(policies: &Policies) -> Flags {
        Flags {
            warnings: Warnings::all(true),
            system_mode: false,
            file_errors: true,
            unknown: if policies.has_iso_flags { Unknown::Error } else { Unknown::Warning },
            quotes: Quotes::standard(policies),
            write_style: if policies.writes_as_swi { Style::Iso } else { Style::Hu },
            converts_characters: false,
        }
    }

    /// How a program's text is read into the module `source`, given the operators of `user`.
    pub fn read_options<'a>(
        &self,
        operators: &'a Operators,
        source: &'a SourceModule,
        policies: &'static Policies,
    ) -> ReadOptions<'a> {
        let operators = source.operators.as_ref().unwrap_or(operators);
        ReadOptions { operators, policies, quotes: self.quotes, original_atoms: false }
    }
}

impl Machine {
    /// How `write/1` writes.
    pub fn write_options(&self) -> WriteOptions {
        let style = self.flags.write_style;
        WriteOptions { style, number_vars: style == Style::Iso, ..WriteOptions::new(self.policies()) }
    }
}
