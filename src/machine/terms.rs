//! The easy cases of `arg/3` and `functor/3`, which the built-ins and the tiers share.

use super::Core;
use crate::term::{Compound, Functor, Term};

impl Core {
    /// The argument of a resolved term at a position that counts from 1.
    #[inline(always)]
    pub fn argument_at(position: Term, whole: Term) -> Option<Term> {
        let (index, compound) =
            ((position.as_small()? as usize).wrapping_sub(1), whole.is_compound().then(|| Compound::of(whole))?);
        (index < compound.arity()).then(|| compound.argument(index))
    }

    /// The name and the arity of a resolved term that is not a variable.
    #[inline(always)]
    pub fn name_and_arity(term: Term) -> (Term, Term) {
        if !term.is_compound() {
            return (term, Term::count(0));
        }
        (Compound::of(term).name().into(), Term::count(Compound::of(term).arity()))
    }

    /// The most general term with this name and arity, if they are an atom and an integer in range.
    #[inline(always)]
    pub fn term_with_functor(&self, name: Term, arity: Term) -> Option<Term> {
        let arity = usize::try_from(arity.as_small()?).ok().filter(|&arity| arity <= self.policies().max_arity)?;
        Some(self.store.most_general(Functor::new(name.as_atom()?, arity)))
    }

    /// Whether `functor/3` succeeds, or `None`, with nothing done, if it takes the built-in to say.
    #[inline(never)]
    pub fn unify_functor(&self, [whole, name, arity]: [Term; 3]) -> Option<bool> {
        let whole = self.store.resolve(whole);
        if whole.is_reference() {
            self.store.bind(whole, self.term_with_functor(name, arity)?);
            return Some(true);
        }
        let parts = Core::name_and_arity(whole);
        Some(self.unify(name, parts.0) && self.unify(arity, parts.1))
    }
}
