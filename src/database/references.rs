//! References to clauses, as `assertz/2` and `clause/3` give them.
//!
//! A reference is a hidden atom, so no program can forge one. It keeps nothing alive: once its clause has been removed
//! it refers to none, and once nothing holds the atom, the clause gets a new one when that is asked for.

use rustc_hash::FxHashMap;

use super::{Clause, RootSet};
use crate::term::{Atom, AtomTable};

/// What an atom stands for.
pub enum Referent {
    Clause(Clause),
    Erased,
}

#[derive(Default)]
pub struct References {
    clauses: FxHashMap<Atom, Option<Clause>>,
    names: FxHashMap<Clause, Atom>,
    /// How many have been made. This numbers their spellings.
    count: u64,
}

impl References {
    /// The reference to `clause`. A new one is written like `<kind>(7)`.
    pub fn to(&mut self, clause: Clause, kind: &str, atoms: &mut AtomTable) -> Atom {
        *self.names.entry(clause).or_insert_with(|| {
            self.count += 1;
            let name = atoms.new_hidden(&format!("<{kind}>({})", self.count));
            self.clauses.insert(name, Some(clause));
            name
        })
    }

    /// `None` if `name` is no reference.
    pub fn referent(&self, name: Atom) -> Option<Referent> {
        let clause = self.clauses.get(&name)?.filter(|clause| !clause.is_removed());
        Some(clause.map_or(Referent::Erased, Referent::Clause))
    }

    /// Forgets the atoms and the clauses that a sweep with these roots may free.
    pub(super) fn sweep(&mut self, roots: &RootSet) {
        self.names.retain(|clause, &mut name| roots.has_atom(name) && !clause.is_removed());
        self.clauses.retain(|&name, clause| {
            clause.take_if(|clause| clause.is_removed());
            roots.has_atom(name)
        });
    }
}
