//! Hash indexes, built on demand for whatever a call has bound.
//!
//! An index hashes those parts of a head that its [`Scheme`] names. When a call finds too many candidates, what it has
//! bound is weighed against the clauses, and what tells them apart makes a new index. The verdict on that shape of call
//! stands until the predicate has changed by a multiple of its size, which amortises the weighing.

mod scheme;
mod weighing;

use hashbrown::HashTable;

use self::scheme::{Call, Scheme};

use super::Database;
use super::chain::{Chain, Cursor, End, LinkData};
use super::clause::Clause;
use super::pool::Pool;
use super::predicate::Predicate;
use crate::term::{Address, Handle, Store};

/// So few candidates are tried one by one.
pub const FEW: usize = 8;
const MOST_INDEXES: usize = 8;
const MOST_VERDICTS: usize = 32;

#[derive(Default)]
pub struct Indexes {
    indexes: Vec<Index>,
    /// The shapes of call that have been weighed, each with the generation at which that expires.
    verdicts: Vec<(u64, i64)>,
}

struct Index {
    scheme: Scheme,
    buckets: HashTable<(u64, Chain)>,
    /// The clauses with a variable where the scheme looks, which every call must try.
    open: Chain,
}

/// A clause's place in one index.
#[repr(C)]
pub struct IndexLink {
    pub link: LinkData,
    /// Its link in another index.
    pub sibling: Option<Handle<IndexLink>>,
    hash: Option<u64>,
    index: usize,
}

/// The value for a hash, which starts as the default. Keys with one hash share it: they only make more candidates.
#[inline]
fn entry<T: Default>(table: &mut HashTable<(u64, T)>, hash: u64) -> &mut T {
    &mut table.entry(hash, |entry| entry.0 == hash, |entry| entry.0).or_insert((hash, T::default())).into_mut().1
}

impl Index {
    fn insert(&mut self, index: usize, clause: Clause, end: End, pool: &mut Pool) {
        let hash = self.scheme.hash(clause);
        let link = IndexLink { link: LinkData::new(clause), sibling: clause.index_links.get(), hash, index };
        let link: Handle<IndexLink> = Handle::at(pool.place(link)).expect("a block is never at the null address");
        clause.index_links.set(Some(link));
        hash.map_or(&mut self.open, |hash| entry(&mut self.buckets, hash)).insert(link.link.handle(), end);
    }
}

/// The two chains of one index that a call must try.
#[derive(Clone, Copy)]
struct Candidates {
    index: usize,
    keyed: Chain,
    open: Chain,
}

impl Candidates {
    fn count(&self) -> usize {
        self.keyed.length() + self.open.length()
    }
}

impl Indexes {
    pub fn len(&self) -> usize {
        self.indexes.len()
    }

    #[inline]
    pub fn insert(&mut self, clause: Clause, end: End, pool: &mut Pool) {
        for (number, index) in self.indexes.iter_mut().enumerate() {
            index.insert(number, clause, end, pool);
        }
    }

    pub fn remove(&mut self, clause: Clause) {
        for link in clause.index_links() {
            // The indexes are dropped first when all clauses are about to go.
            let Some(index) = self.indexes.get_mut(link.index) else { return };
            let Some(hash) = link.hash else {
                index.open.remove(link.link.handle());
                continue;
            };
            if let Ok(mut bucket) = index.buckets.find_entry(hash, |entry| entry.0 == hash) {
                bucket.get_mut().1.remove(link.link.handle());
                if bucket.get().1.length() == 0 {
                    bucket.remove();
                }
            }
        }
    }

    /// The fewest candidates that an existing index gives.
    #[inline(always)]
    fn look_up(&self, call: Call) -> Option<Candidates> {
        let mut best: Option<Candidates> = None;
        for (number, index) in self.indexes.iter().enumerate() {
            let Some(hash) = index.scheme.hash(call) else { continue };
            let keyed = index.buckets.find(hash, |entry| entry.0 == hash).map(|entry| entry.1).unwrap_or_default();
            let candidates = Candidates { index: number, keyed, open: index.open };
            if candidates.count() <= 2 {
                return Some(candidates);
            }
            if best.is_none_or(|best| candidates.count() < best.count()) {
                best = Some(candidates);
            }
        }
        best
    }

    /// Builds an index for this shape of call if one would help, and says whether it did.
    #[inline(never)]
    fn improve(&mut self, pool: &mut Pool, predicate: Predicate, call: Call) -> bool {
        let (shape, now) = (weighing::shape_of(call), predicate.generation());
        if shape == 0 || self.verdicts.iter().any(|&(other, expiry)| other == shape && now < expiry) {
            return false;
        }
        self.verdicts.retain(|&(_, expiry)| now < expiry);
        if self.verdicts.len() == MOST_VERDICTS || self.indexes.len() == MOST_INDEXES {
            return false;
        }
        self.verdicts.push((shape, now + 3 * predicate.clause_count() as i64));
        let is_new = |(scheme, _): &(Scheme, usize)| self.indexes.iter().all(|index| index.scheme != *scheme);
        let Some((scheme, buckets)) = weighing::best_scheme(predicate, call).filter(is_new) else { return false };
        let mut index = Index { scheme, buckets: HashTable::with_capacity(buckets), open: Chain::default() };
        predicate.clauses().for_each(|clause| index.insert(self.indexes.len(), clause, End::Back, pool));
        self.indexes.push(index);
        true
    }
}

/// A cursor over the clauses that may match `arguments`: all of them, or those that follow `after`.
#[inline(never)]
pub fn select(
    store: &Store,
    database: &mut Database,
    predicate: Predicate,
    arguments: Address,
    after: Option<Clause>,
) -> Cursor {
    let mut indexes = predicate.indexes.borrow_mut();
    let call = Call { store, arguments, arity: predicate.functor.arity() };
    let mut found = indexes.look_up(call);
    let count = found.map_or(predicate.clause_count(), |found| found.count());
    if count > FEW && database.builds_indexes && indexes.improve(&mut database.pool, predicate, call) {
        found = indexes.look_up(call);
    }
    let (one, other) = match (found, after) {
        (None, None) => (predicate.chain().first(), None),
        (None, Some(clause)) => (clause.link.next.get(), None),
        (Some(found), None) => (found.keyed.first(), found.open.first()),
        (Some(found), Some(clause)) => {
            let link =
                clause.index_links().find(|link| link.index == found.index).expect("every index has every clause");
            let other = if link.hash.is_some() { found.open } else { found.keyed };
            (link.link.next.get(), other.first_after(clause))
        }
    };
    Cursor::over(one, other, predicate.generation())
}

#[cfg(test)]
mod tests;
