//! Numbering the variables of a term while it is copied, without a table: each variable's cell holds its number,
//! under the free tag, until the numbering ends.

use super::{Address, Term};

const TAG: u64 = 5;

/// The variables that hold a number. They are unbound again when this is cleared or dropped. Until then, whoever
/// looks at a term must ask [`Numbering::number_of`] first.
#[derive(Default)]
pub struct Numbering(Vec<Address>);

impl Numbering {
    /// Gives an unbound variable its number.
    #[inline]
    pub fn number(&mut self, variable: Term, number: usize) {
        self.0.push(variable.address());
        variable.address().set(Term::from_bits((number as u64) << 3 | TAG));
    }

    /// The number, if a dereferenced term is a variable that has one.
    #[inline(always)]
    pub fn number_of(term: Term) -> Option<usize> {
        (term.bits() & 7 == TAG).then_some((term.bits() >> 3) as usize)
    }

    #[inline]
    pub fn clear(&mut self) {
        while let Some(cell) = self.0.pop() {
            cell.unbind();
        }
    }
}

impl Drop for Numbering {
    #[inline]
    fn drop(&mut self) {
        self.clear();
    }
}
