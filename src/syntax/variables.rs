//! The named variables of the clause that is being read.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::term::{Store, Term};

struct NamedVariable {
    name: Range<usize>,
    variable: Term,
    occurrences: usize,
}

#[derive(Default)]
pub struct VariableTable {
    /// All names, one after the other.
    names: String,
    entries: Vec<NamedVariable>,
    /// Positions in `entries`, of all but the first [`VariableTable::FEW`].
    index: HashTable<usize>,
}

impl VariableTable {
    /// So many are searched faster than they are hashed.
    const FEW: usize = 12;

    pub fn clear(&mut self) {
        self.names.clear();
        self.entries.clear();
        if !self.index.is_empty() {
            self.index = HashTable::new();
        }
    }

    /// Counts an occurrence of `name`, and gives its variable.
    pub fn occurrence(&mut self, store: &Store, name: &str) -> Term {
        if name == "_" {
            return store.variable();
        }
        let position = self.find(name).unwrap_or_else(|| self.add(name, store.variable()));
        self.entries[position].occurrences += 1;
        self.entries[position].variable
    }

    fn find(&self, name: &str) -> Option<usize> {
        let is_named =
            |&position: &usize| self.names.as_bytes()[self.entries[position].name.clone()].iter().eq(name.as_bytes());
        let among_few = (0..self.entries.len().min(VariableTable::FEW)).find(is_named);
        if among_few.is_some() || self.index.is_empty() {
            return among_few;
        }
        self.index.find(FxBuildHasher.hash_one(name), is_named).copied()
    }

    fn add(&mut self, name: &str, variable: Term) -> usize {
        let (position, start) = (self.entries.len(), self.names.len());
        self.names.push_str(name);
        self.entries.push(NamedVariable { name: start..self.names.len(), variable, occurrences: 0 });
        if position >= VariableTable::FEW {
            let hash = |&position: &usize| FxBuildHasher.hash_one(&self.names[self.entries[position].name.clone()]);
            self.index.insert_unique(hash(&position), position, hash);
        }
        position
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Term, usize)> {
        self.entries.iter().map(|entry| (&self.names[entry.name.clone()], entry.variable, entry.occurrences))
    }
}
