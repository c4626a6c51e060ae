//! Terms of the form `Module:Term`, and the module that text is being read into.

use super::{Error, Machine, Result, library};
use crate::database::{NameSpace, OperatorDeclaration, Predicate};
use crate::syntax::Operators;
use crate::term::{Atom, Cyclic, Functor, Revisits, Term, atoms};

/// The module whose file is being loaded, or else `user`.
#[derive(Default)]
pub struct SourceModule {
    pub space: NameSpace,
    /// The operators of `user` with its own changes, if it has any.
    pub operators: Option<Operators>,
}

impl Machine {
    /// The name space of the module with this name, which exists from now on.
    #[inline]
    pub fn space_named(&mut self, name: Atom) -> NameSpace {
        if name == atoms::USER {
            return NameSpace::Program;
        }
        if self.database.find_module(name).is_none() {
            let text = self.store.atoms.text(name);
            self.database.module(name).prefers_library = library::library_of_module(text).is_some();
        }
        NameSpace::Module(name)
    }

    /// Like [`Machine::strip_module`], but stops at a module that is no atom.
    #[inline]
    pub fn strip_atoms(&mut self, mut term: Term, mut space: NameSpace) -> Result<(NameSpace, Term)> {
        let mut revisits = Revisits::new();
        while let Some([module, inner]) = self.store.arguments_of(term, atoms::COLON)
            && let Some(name) = module.as_atom()
        {
            if revisits.note(self.store.resolve(term)) {
                return Err(Cyclic.into());
            }
            (space, term) = (self.space_named(name), inner);
        }
        Ok((space, term))
    }

    /// The innermost module that stands before `term`, or else `space`, and the rest of the term. In a dialect without
    /// modules, a colon is a functor like any other.
    #[inline]
    pub fn strip_module(&mut self, term: Term, space: NameSpace) -> Result<(NameSpace, Term)> {
        if !self.policies().has_modules {
            return Ok((space, term));
        }
        let (space, plain) = self.strip_atoms(term, space)?;
        match self.store.arguments_of(plain, atoms::COLON) {
            Some([module, _]) => Err(Error::wrong_type("atom", module)),
            None => Ok((space, plain)),
        }
    }

    /// `term` as it is written outside `space`: with the module before it, unless that is `user`.
    #[inline]
    pub fn qualified(&self, space: NameSpace, term: Term) -> Term {
        if let NameSpace::Module(name) = space { self.store.compound(atoms::COLON, &[name.into(), term]) } else { term }
    }

    /// `Name/Arity`, or `Module:Name/Arity`.
    pub fn indicator_in(&self, space: NameSpace, functor: Functor) -> Term {
        self.qualified(space, self.store.indicator(functor))
    }

    /// Gives each meta argument of `predicate`, in the registers, one module: its innermost, or else the predicate's.
    pub fn qualify_arguments(&mut self, predicate: Predicate) {
        for index in predicate.meta_arguments().qualified() {
            let argument = self.registers.at(index);
            let split = |term| self.store.arguments_of::<2>(term, atoms::COLON);
            let (space, plain) = match split(argument) {
                None => (predicate.space, argument),
                Some([module, inner]) if module.as_atom().is_none() || split(inner).is_none() => continue,
                Some(_) if let Ok(stripped) = self.strip_atoms(argument, predicate.space) => stripped,
                Some(_) => continue,
            };
            // The innermost module counts, even if it is no atom.
            let is_qualified = self.store.arguments_of::<2>(plain, atoms::COLON).is_some();
            let qualified = || self.store.compound(atoms::COLON, &[space.name().into(), plain]);
            self.registers.plus(index).set(if is_qualified { plain } else { qualified() });
        }
    }

    /// The operators of `space`, unless they are just those of `user`.
    pub fn local_operators(&self, space: NameSpace) -> Option<Operators> {
        let changes = &self.database.find_module(space.name())?.operators;
        let mut operators = (!changes.is_empty()).then(|| self.operators.clone())?;
        for &OperatorDeclaration { priority, kind, name } in changes {
            operators.define(name, priority, kind).expect("a dialect with modules allows every mix of roles");
        }
        Some(operators)
    }

    /// From now on, text is read with the operators that `space` has at present.
    pub fn set_source_module(&mut self, space: NameSpace) {
        self.source_module = SourceModule { space, operators: self.local_operators(space) };
    }
}
