//! The control constructs: the goals whose arguments are goals of the same body.

use crate::term::{Functor, Pattern, atoms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Cut,
    And,
    Or,
    IfThen,
    /// `*->`
    SoftIfThen,
    /// `not` and `\+`
    Not,
}

impl Control {
    #[inline(always)]
    pub fn of(functor: Functor) -> Option<Control> {
        Some(match (functor.name(), functor.arity()) {
            (atoms::CUT, 0) => Control::Cut,
            (atoms::COMMA, 2) => Control::And,
            (atoms::SEMICOLON, 2) => Control::Or,
            (atoms::ARROW, 2) => Control::IfThen,
            (atoms::SOFT_ARROW, 2) => Control::SoftIfThen,
            (atoms::NOT | atoms::NEGATION, 1) => Control::Not,
            _ => return None,
        })
    }

    /// Whether it means the same in every program. The others are predicates, which a program may define anew.
    pub fn is_fixed(self) -> bool {
        !matches!(self, Control::SoftIfThen | Control::Not)
    }

    /// Whether it stands between two goals.
    #[inline(always)]
    pub fn is_connective(self) -> bool {
        !matches!(self, Control::Cut | Control::Not)
    }

    /// The goals inside `goal`, if that may be a control construct.
    pub fn parts(goal: Pattern) -> impl Iterator<Item = Pattern> {
        let construct = goal.callable().filter(|&(functor, _)| Control::of(functor).is_some());
        construct.into_iter().flat_map(|(functor, parts)| (0..functor.arity()).map(move |index| parts.pattern(index)))
    }
}
