//! The chains of clauses as they were, for the calls that must still get the clauses that have been removed since.
//!
//! Clauses are added only at the ends, so a link gets a new successor only when the old one is removed. A removed link
//! remembers which one it followed, and the database lists removed clauses in order until they are freed. That is all
//! the history needed, so removing a clause costs nothing extra. It is indexed when an old cursor first asks.

use rustc_hash::FxHashMap;

use super::chain::{Link, Moment};
use super::{Clause, Database, Predicate};
use crate::term::{Address, Handle};

#[derive(Default)]
pub struct Removals {
    /// The links that were removed right after each link, oldest first. The address of a freed link may be used again
    /// in another predicate, whose generations are not comparable.
    after: FxHashMap<(Predicate, Address), Vec<Link>>,
    /// How many of the database's removed clauses are in the table.
    indexed: usize,
}

/// The moment at which a cursor was made. It is valid until the next collection, and knows of the removals before it.
#[derive(Clone, Copy)]
pub struct Then(Handle<Removals>);

impl Moment for Then {
    fn successor(self, link: Link, generation: i64) -> Option<Link> {
        let removed = self.0.after.get(&(link.clause.predicate, link.address())).map_or(&[][..], Vec::as_slice);
        let first_seen = removed.partition_point(|link| !link.clause.outlived(generation));
        removed.get(first_seen).copied().or(link.next.get())
    }

    fn has(self, clause: Clause, generation: i64) -> bool {
        clause.outlived(generation)
    }
}

impl Database {
    /// The moment for cursors that are to see what was there at their generation.
    pub fn then(&mut self) -> Then {
        let table = &mut self.removals.after;
        for clause in &self.removed[self.removals.indexed..] {
            for link in [clause.as_link()].into_iter().chain(clause.index_links().map(|link| link.link.handle())) {
                if let Some(previous) = link.previous() {
                    table.entry((clause.predicate, previous.address())).or_default().push(link);
                }
            }
        }
        self.removals.indexed = self.removed.len();
        Then(Handle::to(&self.removals))
    }
}
