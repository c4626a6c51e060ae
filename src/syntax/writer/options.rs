//! The choices that the writer leaves to its caller.

use crate::dialect::Policies;
use crate::syntax::Operators;
use crate::syntax::quoting::Escapes;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// `f(a, b + c, "hi", 0.15e+01)`
    #[default]
    Hu,
    /// `f(a,b+c,[104,105],1.5)`
    Iso,
}

#[derive(Clone, Copy, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    /// Operator terms and `{a}` are written with their name first.
    pub ignore_ops: bool,
    /// `{a}` stays as it is even under `ignore_ops`.
    pub keeps_braces: bool,
    /// Lists are written as `'.'(a, [])`.
    pub ignore_lists: bool,
    /// `'$VAR'(0)` is written as `A`.
    pub number_vars: bool,
    /// In ISO style, a blank follows each comma.
    pub spaces_arguments: bool,
    /// In ISO style, a control character is written as `\u001B`.
    pub unicode_escapes: bool,
    /// An atom with a character beyond Latin-1 gets quotes, so that any system reads it as one token.
    pub quotes_wide_atoms: bool,
    /// A list of printable codes is written as text, for `library(portray_text)`.
    pub portrays_text: bool,
    pub style: Style,
    pub policies: &'static Policies,
    /// What lies deeper, or later in a list, is written as `...`. This also bounds the length of the text.
    pub max_depth: Option<usize>,
    /// A term of higher priority is bracketed.
    pub priority: u16,
}

impl WriteOptions {
    /// As `write/1` writes.
    pub fn new(policies: &'static Policies) -> WriteOptions {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            keeps_braces: false,
            ignore_lists: false,
            number_vars: false,
            spaces_arguments: false,
            unicode_escapes: false,
            quotes_wide_atoms: false,
            portrays_text: false,
            style: Style::Hu,
            policies,
            max_depth: None,
            priority: Operators::MAX_PRIORITY,
        }
    }

    pub(in crate::syntax) fn escapes(&self) -> Escapes {
        match self.style {
            Style::Hu => Escapes::Octal,
            Style::Iso if self.unicode_escapes => Escapes::Unicode,
            Style::Iso => Escapes::Hexadecimal,
        }
    }

    /// As `display/1` writes.
    pub fn display(policies: &'static Policies) -> WriteOptions {
        let keeps_braces = policies.display_keeps_braces;
        WriteOptions { quoted: true, ignore_ops: true, ignore_lists: true, keeps_braces, ..WriteOptions::new(policies) }
    }
}
