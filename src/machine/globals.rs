//! The terms that stay on the heap whatever backtracking does: the values of `nb_setval/2`.
//!
//! A value lies below every choice point, so reading it needs no copy, and bindings of its variables are trailed like
//! any others. The table of values is a root for the collector.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::{Core, Machine, Result};
use crate::term::{Address, Atom, Compound, Record, Resource, Term, atoms};

pub struct Globals {
    /// Each value, with the number of its cells.
    values: FxHashMap<Atom, (Cell<Term>, usize)>,
    /// The cells of all values.
    pub(super) cells: usize,
    /// A structure around the list of [`Globals::known_ground`].
    cache: Cell<Term>,
}

impl Globals {
    /// The core must have made no term yet.
    pub(super) fn new(core: &Core) -> Globals {
        let cache = core.store.compound(atoms::BRACES, &[Term::NIL]).into();
        core.choice.set_mark(core.store.mark());
        Globals { values: FxHashMap::default(), cells: 0, cache }
    }

    pub fn get(&self, key: Atom) -> Option<Term> {
        self.values.get(&key).map(|(value, _)| value.get())
    }

    /// All keys with their values, in no order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Atom, Term)> {
        self.values.iter().map(|(&key, (value, _))| (key, value.get()))
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.cells = 0;
    }

    #[inline]
    fn insert(&mut self, key: Atom, value: Term, cells: usize) {
        let replaced = self.values.insert(key, (value.into(), cells));
        self.cells = self.cells + cells - replaced.map_or(0, |(_, cells)| cells);
    }

    /// The heap cell that lists some large terms which have been found to be ground. It is changed by assignment, so
    /// backtracking forgets a term before it can undo one of its bindings. A collection forgets them all.
    pub fn known_ground(&self) -> Address {
        Compound::of(self.cache.get()).place
    }

    /// The cells that the collector starts from.
    pub(super) fn roots(&self) -> impl Iterator<Item = Address> {
        self.values.values().map(|(value, _)| value).chain([&self.cache]).map(|cell| Address::of(cell.as_ptr()))
    }
}

impl Machine {
    /// Keeps a copy of `value` under `key`. This may collect garbage, so only a `control!` built-in may call it, and
    /// the registers and any other terms that it holds are dead afterwards.
    #[inline]
    pub fn set_global(&mut self, key: Atom, value: Term) -> Result<()> {
        let value = value.dereference();
        if !value.is_immediate() && self.store.holds(value) {
            return self.set_global_from(key, &Record::of(&self.store, value));
        }
        self.globals.insert(key, value, 0);
        Ok(())
    }

    /// Like [`Machine::set_global`], for a value that has been copied already.
    pub fn set_global_from(&mut self, key: Atom, record: &Record) -> Result<()> {
        let place = self.store.allocate_lasting(record.size()).or_else(|| {
            self.collect_for_gap(record.size());
            self.store.allocate_lasting(record.size())
        });
        let value = record.load_at(place.ok_or_else(|| self.out_of(Resource::Heap))?);
        self.globals.insert(key, value, record.size());
        Ok(())
    }
}
