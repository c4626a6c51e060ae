//! Modules: further name spaces, each with predicates of its own.
//!
//! A body holds handles to the predicates of its own module, whatever they stand for. One that the module does not
//! define is an *alias*: of what it has imported under that name, or else of the predicate in `user`. An alias shares
//! the entry of its original, so a call across modules costs no more than one within, and a definition or an import
//! that comes later reaches the bodies that are running already.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::{Database, NameSpace, Predicate};
use crate::syntax::OperatorKind;
use crate::term::{Atom, Functor};

/// The arguments of one call of `op/3`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OperatorDeclaration {
    pub priority: u16,
    pub kind: OperatorKind,
    pub name: Atom,
}

#[derive(Default)]
pub struct Module {
    pub(super) predicates: FxHashMap<Functor, Predicate>,
    /// It is named after a part of the library, so what the system provides comes before what `user` defines.
    pub prefers_library: bool,
    /// The file that declares it, canonical.
    pub file: Option<PathBuf>,
    pub exports: Vec<Functor>,
    pub exported_operators: Vec<OperatorDeclaration>,
    /// Its changes to the operators of `user`, in order.
    pub operators: Vec<OperatorDeclaration>,
    /// Those who have imported all of it, and get its new exports when it is loaded again.
    pub importers: Vec<NameSpace>,
}

impl Module {
    /// The names that it needs, apart from those of its predicates.
    pub(super) fn names(&self) -> impl Iterator<Item = Atom> {
        let operators = self.operators.iter().chain(&self.exported_operators).map(|operator| operator.name);
        operators.chain(self.exports.iter().map(|functor| functor.name()))
    }
}

impl Database {
    /// The module with this name, if it has been mentioned. `user` is none.
    pub fn find_module(&self, name: Atom) -> Option<&Module> {
        self.modules.get(&name)
    }

    /// The module with this name, which is made if there is none.
    pub fn module(&mut self, name: Atom) -> &mut Module {
        self.modules.entry(name).or_default()
    }

    pub fn modules(&self) -> impl Iterator<Item = (Atom, &Module)> {
        self.modules.iter().map(|(&name, module)| (name, module))
    }

    /// Leaves each module nothing but its predicates, which running calls may still need.
    pub fn forget_declarations_of_modules(&mut self) {
        for module in self.modules.values_mut() {
            let (predicates, prefers_library) = (std::mem::take(&mut module.predicates), module.prefers_library);
            *module = Module { predicates, prefers_library, ..Module::default() };
        }
    }

    /// What the predicate with this functor stands for in the module `name` while that neither defines nor imports it.
    pub(super) fn fall_back(&mut self, name: Atom, functor: Functor) -> Predicate {
        let is_in_library = self.predefined.contains_key(&functor)
            || self.library.contains_key(&functor)
            || self.importable.contains_key(&functor);
        let is_library = self.module(name).prefers_library && is_in_library;
        self.predicate_in(if is_library { NameSpace::Library } else { NameSpace::Program }, functor)
    }
}
