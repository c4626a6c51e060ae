//! Hash indexes, built on demand for whatever a call has bound.
//!
//! An index hashes those parts of a head that its [`Scheme`] names. When a call finds too many candidates, what it has
//! bound is weighed against the clauses, and what tells them apart makes a new index. The verdict on that shape of call
//! stands until the predicate has changed by a multiple of its size, or a call finds several times as many candidates.
//! That amortises the weighing.

mod buckets;
mod scheme;
mod weighing;

pub use self::buckets::IndexLink;
use self::buckets::{Bucket, Index, MOST_INDEXES};

use self::scheme::{Call, Scheme};

use super::Database;
use super::chain::{Chain, Cursor, End};
use super::clause::Clause;
use super::pool::Pool;
use super::predicate::{Predicate, PredicateData};
use crate::term::{Address, Key, Store};

/// So few candidates are tried one by one.
pub const FEW: usize = 8;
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

/// The clauses of one index that a call must try.
#[derive(Clone, Copy)]
struct Candidates {
    index: usize,
    hash: u64,
    keyed: Bucket,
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
        self.indexes.iter_mut().for_each(|index| index.insert(clause, end, pool));
    }

    pub fn remove(&mut self, clause: Clause) {
        self.indexes.iter_mut().for_each(|index| index.remove(clause));
    }

    /// The fewest candidates that an existing index gives.
    #[inline(always)]
    fn look_up(&self, call: Call) -> Option<Candidates> {
        let mut best: Option<Candidates> = None;
        for (number, index) in self.indexes.iter().enumerate() {
            let Some(hash) = index.scheme.hash(call) else { continue };
            let candidates = Candidates { index: number, hash, keyed: index.bucket(hash), open: index.open };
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
            let Bucket::Many(bucket) = Some(found?.keyed).filter(|bucket| bucket.length() > FEW)? else { return None };
            let links = std::iter::successors(bucket.first(), |link| link.next.get());
            weighing::best_scheme(links.map(|link| link.clause), bucket.length(), call).filter(is_new)
        };
        let for_all = weighing::best_scheme(predicate.clauses(), total, call).filter(is_new);
        let Some((scheme, buckets)) = for_all.or_else(for_bucket) else { return false };
        let mut index = Index::new(scheme, self.indexes.len(), buckets);
        predicate.clauses().for_each(|clause| index.insert(clause, End::Back, pool));
        self.indexes.push(index);
        true
    }
}

/// What an index on one atom or integer among the arguments of a call shows.
pub enum KeyedClause {
    Only(Clause),
    Absent,
    /// Too few for another index to be of use.
    Few(Cursor),
    /// There is no such index, or it leaves many clauses.
    Undecided,
}

impl PredicateData {
    #[inline(always)]
    pub fn keyed_clause(&self, arguments: Address) -> KeyedClause {
        let mut found = KeyedClause::Undecided;
        for index in &self.indexes.borrow().indexes {
            let position = index.argument.filter(|_| index.open.length() == 0);
            let argument = position.map(|position| arguments.at(position).dereference());
            let Some(argument) = argument.filter(|argument| argument.is_immediate()) else { continue };
            match index.bucket(Scheme::hash_of_key(Key::from_cell(argument))) {
                Bucket::One(clause) => return KeyedClause::Only(clause),
                Bucket::Many(chain) if chain.length() <= 1 => {
                    return chain.first().map_or(KeyedClause::Absent, |link| KeyedClause::Only(link.clause));
                }
                Bucket::Many(chain) if chain.length() <= FEW => {
                    found = KeyedClause::Few(Cursor::over(chain.first(), None, self.generation()));
                }
                Bucket::Many(_) => {}
            }
        }
        found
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
    let may_improve =
        count > FEW && database.builds_indexes && arguments.cells(call.arity).any(|term| !term.is_unbound());
    if may_improve && indexes.improve(&mut database.pool, predicate, call, found) {
        found = indexes.look_up(call);
    }
    let Some(Candidates { index, hash, keyed, open }) = found else {
        return Cursor::over(
            after.map_or(predicate.chain().first(), |clause| clause.link.next.get()),
            None,
            predicate.generation(),
        );
    };
    let index = &mut indexes.indexes[index];
    let keyed = match keyed {
        Bucket::One(clause) if open.length() == 0 && after.is_none() => {
            return Cursor::on_only(clause, predicate.generation());
        }
        Bucket::One(_) => *index.chain(hash, &mut database.pool),
        Bucket::Many(chain) => chain,
    };
    let (one, other) = match after.map(|clause| (clause, index.link_of(clause))) {
        None => (keyed.first(), open.first()),
        Some((clause, Some(link))) => {
            (link.next.get(), if index.scheme.hash(clause).is_some() { open } else { keyed }.first_after(clause))
        }
        Some((clause, None)) => (keyed.first_after(clause), open.first_after(clause)),
    };
    Cursor::over(one, other, predicate.generation())
}

#[cfg(test)]
mod tests;
