//! Hash indexes, built on demand for whatever a call has bound.
//!
//! An index hashes those parts of a head that its [`Scheme`] names. When a call finds too many candidates, what it has
//! bound is weighed against the clauses, and what tells them apart makes a new index. The verdict on that shape of call
//! stands until the predicate has changed by a multiple of its size, or a call finds several times as many candidates.
//! That amortises the weighing.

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
    verdicts: Vec<Verdict>,
}

/// A shape of call that has been weighed, and for how long that need not be done again.
struct Verdict {
    shape: u64,
    last_generation: i64,
    most_candidates: usize,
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
    fn improve(&mut self, pool: &mut Pool, predicate: Predicate, call: Call, found: Option<Candidates>) -> bool {
        let (shape, now, total) = (weighing::shape_of(call), predicate.generation(), predicate.clause_count());
        let count = found.map_or(total, |found| found.count());
        let stands = |verdict: &Verdict| now < verdict.last_generation && count <= verdict.most_candidates;
        if shape == 0 || self.verdicts.iter().any(|verdict| verdict.shape == shape && stands(verdict)) {
            return false;
        }
        self.verdicts.retain(|verdict| verdict.shape != shape && now < verdict.last_generation);
        if self.verdicts.len() == MOST_VERDICTS || self.indexes.len() == MOST_INDEXES {
            return false;
        }
        self.verdicts.push(Verdict { shape, last_generation: now + 3 * total as i64, most_candidates: 4 * count });
        let is_new = |(scheme, _): &(Scheme, usize)| self.indexes.iter().all(|index| index.scheme != *scheme);
        // An index may suit most clauses and yet put one kind into a single bucket. Then that bucket is weighed alone.
        let for_bucket = || {
            let bucket = found.map(|found| found.keyed).filter(|bucket| bucket.length() > FEW)?;
            let links = std::iter::successors(bucket.first(), |link| link.next.get());
            weighing::best_scheme(links.map(|link| link.clause), bucket.length(), call).filter(is_new)
        };
        let for_all = weighing::best_scheme(predicate.clauses(), total, call).filter(is_new);
        let Some((scheme, buckets)) = for_all.or_else(for_bucket) else { return false };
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
    if count > FEW && database.builds_indexes && indexes.improve(&mut database.pool, predicate, call, found) {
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
