//! The easy cases of `arg/3`, `functor/3` and the comparisons, which the built-ins and both tiers share.

use std::cmp::Ordering;

use super::Machine;
use crate::term::{Boxed, Compound, Functor, Tag, Term};

impl Machine {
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
        let parts = Machine::name_and_arity(whole);
        Some(self.unify(name, parts.0) && self.unify(arity, parts.1))
    }

    /// How two dereferenced terms compare, if both are numbers.
    #[inline(always)]
    pub fn compare_numbers(&self, left: Term, right: Term) -> Option<Ordering> {
        if left.both_small(right) {
            Some((left.bits() as i64).cmp(&(right.bits() as i64)))
        } else {
            compare_boxed(left, right)
        }
    }
}

#[inline(never)]
fn compare_boxed(left: Term, right: Term) -> Option<Ordering> {
    let real = |term: Term| if term.has_tag(Tag::Boxed) { Boxed::of(term).real() } else { None };
    match real(left).zip(real(right)) {
        Some((left, right)) => left.partial_cmp(&right),
        None => Some(left.as_number()?.compare(&right.as_number()?)),
    }
}
