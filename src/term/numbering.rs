//! Numbering the variables of a term while it is copied, without a table: each variable's cell holds its number
//! until the numbering ends.

use super::{Internal, Term};

/// The variables that hold a number. They are unbound again when this is cleared or dropped. Until then, whoever
/// looks at a term must ask [`Numbering::number_of`] first, because a number passes for an atom.
#[derive(Default)]
pub struct Numbering(Vec<Term>);

impl Numbering {
    /// Gives an unbound variable its number.
    #[inline]
    pub fn number(&mut self, variable: Term, number: usize) {
        self.0.push(variable);
        variable.address().set(Term::internal(Internal::Numbered, number));
    }

    /// The number, if a dereferenced term is a variable that has one.
    #[inline(always)]
    pub fn number_of(term: Term) -> Option<usize> {
        term.is_internal(Internal::Numbered).then_some(term.payload())
    }

    #[inline]
    pub fn clear(&mut self) {
        while let Some(variable) = self.0.pop() {
            variable.address().set(variable);
        }
    }
}

impl Drop for Numbering {
    #[inline]
    fn drop(&mut self) {
        self.clear();
    }
}
