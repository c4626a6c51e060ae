//! The cache that lets machine code call a closure: from a functor and a module to the predicate.

use std::cell::Cell;

use super::profile::{Closures, closure_in};
use crate::database::{Control, NameSpace, Predicate, RootSet};
use crate::machine::{Machine, is_construct};
use crate::term::{Address, Functor, Key, Term, atoms};
use crate::wam::Table;

#[repr(C, align(32))]
#[derive(Clone, Copy)]
pub struct CachedClosure {
    /// That of the whole goal, or zero.
    pub functor: Term,
    /// The name of the module, or zero for a call that names none.
    pub module: Term,
    pub predicate: Option<Predicate>,
}

pub struct ClosureCache(Box<[Cell<CachedClosure>]>);

const NONE: Term = Term::from_bits(0);

impl ClosureCache {
    /// The cache has `64 - SHIFT` bits of size, and a functor has the place that [`Table::home`] gives.
    pub const SHIFT: u8 = 56;

    pub fn new() -> ClosureCache {
        let empty = Cell::new(CachedClosure { functor: NONE, module: NONE, predicate: None });
        ClosureCache(vec![empty; 1 << (64 - ClosureCache::SHIFT)].into())
    }

    pub fn address(&self) -> Address {
        Address::of(self.0.as_ptr())
    }

    /// What stands for `space` in the cache, where a closure names no module.
    pub fn module_word(space: NameSpace) -> Term {
        if let NameSpace::Module(name) = space { name.into() } else { NONE }
    }

    /// Enters the closure in the first register, which is about to be called in `space` with `extra` more arguments.
    pub fn learn(&self, machine: &mut Machine, space: NameSpace, extra: usize) {
        let Some((module, closure)) = closure_in(machine.registers.get()) else { return };
        let functor = Functor::new(closure.name(), closure.arity() + extra);
        let is_control = extra == 0 && (is_construct(closure) || Control::of(closure).is_some());
        let is_qualified =
            closure == Functor::new(atoms::COLON, 2) || module.is_some() && !machine.policies().has_modules;
        if is_control || is_qualified || closure.arity() > Closures::MOST_ARGUMENTS {
            return;
        }
        let module = module.unwrap_or(ClosureCache::module_word(space));
        let space = module.name().map_or(NameSpace::Program, |name| machine.space_named(name));
        let predicate = Some(machine.database.predicate_in(space, functor));
        self.0[Table::home(Key::of_functor(functor), ClosureCache::SHIFT)].set(CachedClosure {
            functor: functor.cell(),
            module,
            predicate,
        });
    }

    /// A predicate lives as long as its name.
    pub fn report(&self, roots: &mut RootSet) {
        let names = self.0.iter().flat_map(|entry| [entry.get().functor, entry.get().module]);
        names.filter_map(Term::name).for_each(|name| roots.atom(name));
    }
}
