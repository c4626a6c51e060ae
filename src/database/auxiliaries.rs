//! Auxiliary predicates: those that the compiler makes of goals and lambdas that a clause passes as terms.
//!
//! Each has a hidden name, so only compiled code can make a term that calls it. It lies in the program's table, where
//! a meta-call looks, but is in no list of predicates. It lives as long as its name.

use super::predicate::PredicateData;
use super::{Database, End, NameSpace, Predicate, Property, RootSet};
use crate::term::{Atom, Compound, Cyclic, Handle, Record, Store, Term};

pub struct Auxiliary {
    predicate: Predicate,
    /// The list of the term that compiled code passes, and the term that this stands for.
    pub source: Record,
}

impl Database {
    /// Makes the predicate for `head`, whose name must be new. Its body runs in `space`.
    pub fn add_auxiliary(
        &mut self,
        store: &Store,
        space: NameSpace,
        head: Compound,
        body: Term,
        source: Record,
    ) -> Result<(), Cyclic> {
        let predicate = Handle::new(PredicateData::new(head.functor, space, self.threshold));
        predicate.set(Property::Auxiliary, true);
        self.program.insert(head.functor, predicate);
        self.predicate_count += 1;
        self.auxiliaries.insert(head.name(), Auxiliary { predicate, source });
        self.add(store, predicate, head, Some(body), End::Back).map(|_| ())
    }

    pub fn auxiliary(&self, name: Atom) -> Option<&Auxiliary> {
        self.auxiliaries.get(&name)
    }

    /// Compiled code passes auxiliary predicates to the system's own predicates only. A program that defines one of
    /// those anew may want to look at the goals.
    pub(super) fn before_first_clause(&self, predicate: Predicate) {
        let takes_goals =
            self.provided(predicate.functor).is_some_and(|provided| provided.meta.qualified().next().is_some());
        if takes_goals && predicate.space != NameSpace::Library {
            self.all_code().filter(|code| !code.auxiliaries().is_empty()).for_each(|code| code.predicate().drop_code());
        }
    }

    /// Adds those whose names are among the `roots`, with all that they lead to, and removes the clauses of the others.
    pub(super) fn sweep_auxiliaries(&mut self, roots: &mut RootSet) {
        let mut unreached = std::mem::take(&mut self.auxiliaries);
        loop {
            let reached: Vec<(Atom, Auxiliary)> = unreached.extract_if(|&name, _| roots.has_atom(name)).collect();
            if reached.is_empty() {
                break;
            }
            for (name, auxiliary) in reached {
                roots.predicate(auxiliary.predicate);
                roots.record(&auxiliary.source);
                self.auxiliaries.insert(name, auxiliary);
            }
            roots.finish();
        }
        unreached.into_values().for_each(|auxiliary| self.remove_all(auxiliary.predicate));
    }
}
