//! Typed access to the arguments of built-ins. Each accessor gives the right error for an unsuitable term.

use super::{Error, Formal, Machine, Result};
use crate::error_number::ErrorNumber;
use crate::term::{Atom, Compound, Cyclic, Functor, ListEnd, Number, Term, atoms};

impl Machine {
    #[inline]
    pub fn atom(&self, term: Term) -> Result<Atom> {
        term.as_atom().ok_or_else(|| Error::wrong_type("atom", term))
    }

    /// The spelling of an atom.
    #[inline]
    pub fn atom_text(&self, term: Term) -> Result<&str> {
        Ok(self.store.atoms.text(self.atom(term)?))
    }

    /// The text of an atom or a string.
    #[inline]
    pub fn name_text(&self, term: Term) -> Result<&str> {
        self.store.text_of(term).ok_or_else(|| Error::wrong_type(self.either("atom", "text"), term))
    }

    /// What an error calls something in HU-Prolog, or else what ISO and SWI-Prolog call it.
    #[inline]
    pub fn either(&self, hu: &'static str, iso: &'static str) -> &'static str {
        if self.policies().has_iso_errors { iso } else { hu }
    }

    /// Where ISO asks for it, an error unless an argument for a result is a list or may become one.
    #[inline]
    pub fn check_list_result(&self, term: Term) -> Result<()> {
        if !self.policies().has_iso_errors || term.is_unbound() {
            return Ok(());
        }
        match self.store.walk_list(term, |_| {}) {
            ListEnd::Other(_) => Err(Error::wrong_type("list", term)),
            _ => Ok(()),
        }
    }

    /// An integer that fits into a machine word.
    #[inline]
    pub fn integer(&self, term: Term) -> Result<i64> {
        match term.as_number() {
            Some(Number::Integer(value)) => Ok(value),
            Some(Number::Big(_)) => Err(Error::new(ErrorNumber::BadArgument, Formal::Representation("max_integer"))),
            _ => Err(Error::wrong_type("integer", term)),
        }
    }

    /// An integer that is not negative.
    #[inline]
    pub fn natural(&self, term: Term) -> Result<usize> {
        usize::try_from(self.integer(term)?).map_err(|_| match self.policies().has_iso_errors {
            true => Error::domain("not_less_than_zero", term),
            false => Error::wrong_type("not_less_than_zero", term),
        })
    }

    /// The value of an arithmetic expression, which must be an integer that fits into a machine word.
    pub fn evaluate_integer(&mut self, expression: Term) -> Result<i64> {
        let value = self.evaluate(expression)?;
        self.integer(value)
    }

    /// An argument that stands for an integer: its value in a dialect that evaluates such arguments, and else itself.
    pub fn integer_argument(&mut self, term: Term) -> Result<Term> {
        if self.policies().evaluates_integer_arguments && !term.is_unbound() { self.evaluate(term) } else { Ok(term) }
    }

    #[inline]
    pub fn callable(&self, term: Term) -> Result<Compound> {
        self.store.callable(term).ok_or_else(|| Error::wrong_type("callable", term))
    }

    /// The elements of a proper list.
    pub fn list(&self, term: Term) -> Result<Vec<Term>> {
        self.store.elements(term).map_err(|end| self.not_a_list(term, end))
    }

    /// Whether `term` is `[]` or a list cell, however it goes on.
    #[inline]
    pub fn starts_list(&self, term: Term) -> bool {
        term.dereference() == Term::NIL || self.store.arguments_of::<2>(term, atoms::DOT).is_some()
    }

    /// The elements of a proper list, or a term that is no list by itself.
    pub fn one_or_list(&self, term: Term) -> Result<Vec<Term>> {
        if self.starts_list(term) { self.list(term) } else { Ok(vec![term]) }
    }

    /// `name/arity`, or error 4 if the arity is past `maxarity`.
    pub fn functor(&self, name: Atom, arity: usize) -> Result<Functor> {
        let fits = arity <= self.policies().max_arity;
        fits.then(|| Functor::new(name, arity))
            .ok_or_else(|| Error::new(ErrorNumber::ArityOutOfRange, Formal::Representation("max_arity")))
    }

    /// The functor that `Name/Arity` indicates.
    pub fn indicator(&self, term: Term) -> Result<Functor> {
        let [name, arity] = self
            .store
            .arguments_of(term, atoms::SLASH)
            .ok_or_else(|| Error::wrong_type("predicate_indicator", term))?;
        if self.policies().has_iso_errors && (name.is_unbound() || arity.is_unbound()) {
            return Err(Error::instantiation());
        }
        self.functor(self.atom(name)?, self.natural(arity)?)
    }
    /// The error for `list`, which should be a proper list but has this end.
    pub fn not_a_list(&self, list: Term, end: ListEnd) -> Error {
        match end {
            ListEnd::Open(_) => Error::instantiation(),
            ListEnd::Cycle if !self.policies().has_iso_errors => Cyclic.into(),
            _ => Error::wrong_type("list", list),
        }
    }
}
