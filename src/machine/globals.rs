//! The global variables of `nb_setval/2` and `b_setval/2`, and the terms that stay whatever backtracking does.
//!
//! Such a term lies below every choice point, so reading it needs no copy, and bindings of its variables are trailed
//! like any others. The table of values is a root for the collector.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::{Core, Machine, Result};
use crate::term::{Address, Atom, Compound, Internal, Record, Resource, Term, atoms};

/// What a variable holds once backtracking has undone its first `b_setval/2`. No program can make this word.
const UNSET: Term = Term::internal(Internal::Barrier, 0);

struct Variable {
    /// The trail may hold its address, so it is boxed and never freed.
    value: Box<Cell<Term>>,
    /// The size of the value that `nb_setval/2` gave it.
    cells: usize,
}

pub struct Globals {
    variables: FxHashMap<Atom, Variable>,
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
        Globals { variables: FxHashMap::default(), cells: 0, cache }
    }

    #[inline]
    pub fn get(&self, key: Atom) -> Option<Term> {
        self.variables.get(&key).map(|variable| variable.value.get()).filter(|&value| value != UNSET)
    }

    /// All keys that have a value, with that value, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Term)> {
        self.keys().filter_map(|key| Some((key, self.get(key)?)))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = Atom> {
        self.variables.keys().copied()
    }

    pub(super) fn key_count(&self) -> usize {
        self.variables.len()
    }

    pub fn clear(&mut self) {
        self.keys().collect::<Vec<_>>().into_iter().for_each(|key| self.set(key, UNSET, 0));
    }

    #[inline]
    fn variable(&mut self, key: Atom) -> &mut Variable {
        self.variables.entry(key).or_insert_with(|| Variable { value: Box::new(UNSET.into()), cells: 0 })
    }

    #[inline]
    fn set(&mut self, key: Atom, value: Term, cells: usize) {
        let variable = self.variable(key);
        variable.value.set(value);
        let replaced = std::mem::replace(&mut variable.cells, cells);
        self.cells = self.cells + cells - replaced;
    }

    /// The heap cell that lists some large terms which have been found to be ground. It is changed by assignment, so
    /// backtracking forgets a term before it can undo one of its bindings. A collection forgets them all.
    pub fn known_ground(&self) -> Address {
        Compound::of(self.cache.get()).place
    }

    /// The cells that the collector starts from.
    pub(super) fn roots(&self) -> impl Iterator<Item = Address> {
        let values = self.variables.values().map(|variable| &*variable.value);
        values.chain([&self.cache]).map(|cell| Address::of(cell.as_ptr()))
    }
}

impl Machine {
    /// Whether backtracking could take back a dereferenced term, or change it.
    #[inline]
    pub fn is_on_heap(&self, term: Term) -> bool {
        !term.is_immediate() && self.store.holds(term)
    }

    /// Keeps a copy of `value` under `key`. This may collect garbage, so only a `control!` built-in may call it, and
    /// the registers and any other terms that it holds are dead afterwards.
    #[inline]
    pub fn set_global(&mut self, key: Atom, value: Term) -> Result<()> {
        let value = value.dereference();
        if self.is_on_heap(value) {
            return self.set_global_from(key, &Record::of(&self.store, value));
        }
        self.globals.set(key, value, 0);
        Ok(())
    }

    /// Like [`Machine::set_global`], for a value that has been copied already.
    pub fn set_global_from(&mut self, key: Atom, record: &Record) -> Result<()> {
        let value = self.load_lasting(record, 0)?;
        self.globals.set(key, value, record.size());
        Ok(())
    }

    /// Keeps `value` itself under `key`, until backtracking.
    pub fn assign_global(&mut self, key: Atom, value: Term) {
        self.core.store.assign_root(&self.globals.variable(key).value, value.dereference());
    }

    /// Keeps `value` itself under `key`, for good.
    pub fn link_global(&mut self, key: Atom, value: Term) {
        self.make_last(value, Address::NULL);
        self.globals.set(key, value.dereference(), 0);
    }

    /// Sees to it that `value` lasts as long as the cell `holder` does. Its bindings can still be undone.
    pub fn make_last(&mut self, value: Term, holder: Address) {
        let value = value.dereference();
        let mut marks = self.choice.and_older().map(|choice| choice.mark().heap).take_while(|&mark| mark > holder);
        if self.is_on_heap(value) && marks.any(|mark| mark <= value.address()) {
            // A cut leaves trail entries for cells that have changed without one since. Backtracking would undo just
            // those changes in the terms that now last, and the solver cannot work with half of a domain.
            if self.agenda.has_been_used() {
                super::collector::tidy_trail(self);
            }
            self.keep_heap_for(holder);
        }
    }

    /// A copy of `record` that backtracking never takes back. This may collect garbage, which keeps only so many
    /// `arguments` of the registers, and moves their terms.
    pub fn load_lasting(&mut self, record: &Record, arguments: usize) -> Result<Term> {
        let place = self.store.allocate_lasting(record.size()).or_else(|| {
            self.collect_for_gap(record.size(), arguments);
            self.store.allocate_lasting(record.size())
        });
        Ok(record.load_at(place.ok_or_else(|| self.out_of(Resource::Heap))?))
    }
}
