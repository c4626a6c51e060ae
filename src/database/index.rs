//! Hash indexes, built on demand for whatever a call has bound.
//!
//! A *path* leads to an argument of the head, or into one: `[0, 1]` is the second argument of the first argument. An
//! index hashes the keys at a few paths. When a call finds too many candidates, the paths that it has bound are
//! weighed against the clauses, and those that tell them apart make a new index. The verdict on that shape of call
//! stands until the predicate has changed by a multiple of its size, which amortises the weighing.

use hashbrown::HashTable;

use super::Database;
use super::chain::{Chain, Cursor, End, LinkData};
use super::clause::Clause;
use super::pool::Pool;
use super::predicate::Predicate;
use crate::term::{Address, Handle, Key, Store, Term, mix, mix_last};

/// So few candidates are tried one by one.
pub const FEW: usize = 8;
/// A call is looked at no further than this many cells, breadth first.
const MOST_PATHS: usize = 40;
const MOST_INDEXES: usize = 8;
const MOST_VERDICTS: usize = 32;

type Path = Vec<u16>;

#[derive(Default)]
pub struct Indexes {
    indexes: Vec<Index>,
    /// The shapes of call that have been weighed, each with the generation at which that expires.
    verdicts: Vec<(u64, i64)>,
}

struct Index {
    paths: Vec<Path>,
    buckets: HashTable<(u64, Chain)>,
    /// The clauses with a variable on one of the paths, which every call must try.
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

/// The key where a path leads below an atomic term, or past the last argument.
const ABSENT: u64 = 1;

fn key_in_clause(clause: Clause, path: &[u16]) -> Option<u64> {
    let mut pattern = clause.head().pattern(path[0].into());
    for &step in &path[1..] {
        match pattern.callable() {
            Some((functor, arguments)) if usize::from(step) < functor.arity() => {
                pattern = arguments.pattern(step.into())
            }
            _ => return (!pattern.cell().is_reference()).then_some(ABSENT),
        }
    }
    Some(Key::of_pattern(pattern)).filter(|&key| key != Key::ANY).map(Key::bits)
}

#[inline(always)]
fn key_in_call(store: &Store, arguments: Address, path: &[u16]) -> Option<u64> {
    let mut term = arguments.at(path[0].into());
    for &step in &path[1..] {
        match store.as_compound(term) {
            Some(compound) if usize::from(step) < compound.arity() => term = compound.argument(step.into()),
            _ => return (!term.is_unbound()).then_some(ABSENT),
        }
    }
    Some(Key::of(term)).filter(|&key| key != Key::ANY).map(Key::bits)
}

/// The value for a hash, which starts as the default. Keys with one hash share it: they only make more candidates.
#[inline]
fn entry<T: Default>(table: &mut HashTable<(u64, T)>, hash: u64) -> &mut T {
    &mut table.entry(hash, |entry| entry.0 == hash, |entry| entry.0).or_insert((hash, T::default())).into_mut().1
}

impl Index {
    #[inline(always)]
    fn hash(&self, key_at: impl Fn(&[u16]) -> Option<u64>) -> Option<u64> {
        let mut hash = 0;
        for path in &self.paths {
            hash = mix_last(hash, key_at(path)?);
        }
        Some(hash)
    }

    fn insert(&mut self, index: usize, clause: Clause, end: End, pool: &mut Pool) {
        let hash = self.hash(|path| key_in_clause(clause, path));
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
    fn look_up(&self, store: &Store, arguments: Address) -> Option<Candidates> {
        let mut best: Option<Candidates> = None;
        for (number, index) in self.indexes.iter().enumerate() {
            let Some(hash) = index.hash(|path| key_in_call(store, arguments, path)) else { continue };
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
    fn improve(&mut self, store: &Store, pool: &mut Pool, predicate: Predicate, arguments: Address) -> bool {
        let mut shape = 0;
        bound_cells(store, arguments, predicate.functor.arity(), |parent, step| {
            shape = mix(shape, (parent.map_or(1, |parent| parent as u64 + 2)) << 16 | u64::from(step));
        });
        let now = predicate.generation();
        if shape == 0 || self.verdicts.iter().any(|&(other, expiry)| other == shape && now < expiry) {
            return false;
        }
        self.verdicts.retain(|&(_, expiry)| now < expiry);
        if self.verdicts.len() == MOST_VERDICTS || self.indexes.len() == MOST_INDEXES {
            return false;
        }
        self.verdicts.push((shape, now + 3 * predicate.clause_count() as i64));
        let (paths, key_count) = telling_paths(predicate, bound_paths(store, arguments, predicate.functor.arity()));
        if paths.is_empty() || self.indexes.iter().any(|index| index.paths == paths) {
            return false;
        }
        let mut index = Index { paths, buckets: HashTable::with_capacity(key_count), open: Chain::default() };
        predicate.clauses().for_each(|clause| index.insert(self.indexes.len(), clause, End::Back, pool));
        self.indexes.push(index);
        true
    }
}

/// Visits the bound cells of a call breadth first. Each is given as an argument's number, after the number of the
/// visit to its parent.
#[inline]
fn bound_cells(store: &Store, arguments: Address, arity: usize, mut visit: impl FnMut(Option<usize>, u16)) {
    let mut queue = [Term::NIL; MOST_PATHS];
    let (mut length, mut parent, mut row) = (0, None, (arguments, arity));
    loop {
        for (step, cell) in (0..).zip(row.0.cells(row.1.min(256))).filter(|(_, cell)| !cell.is_unbound()) {
            if length == MOST_PATHS {
                return;
            }
            queue[length] = cell;
            length += 1;
            visit(parent, step);
        }
        let next = parent.map_or(0, |parent| parent + 1);
        let Some(&term) = queue[..length].get(next) else { return };
        parent = Some(next);
        row = store.as_compound(term).map_or((Address::NULL, 0), |compound| (compound.place, compound.arity()));
    }
}

fn bound_paths(store: &Store, arguments: Address, arity: usize) -> Vec<Path> {
    let mut paths: Vec<Path> = Vec::new();
    bound_cells(store, arguments, arity, |parent, step| {
        paths.push(parent.iter().flat_map(|&parent| &paths[parent]).copied().chain([step]).collect());
    });
    paths
}

/// Picks from `paths`, in order, each one that cuts the expected number of candidates by a good part. Also gives the
/// likely number of different keys at those.
fn telling_paths(predicate: Predicate, paths: Vec<Path>) -> (Vec<Path>, usize) {
    // A sample of this size has enough pairs with equal keys to tell buckets of one clause from buckets of two.
    let total = predicate.clause_count() as f64;
    let share = (32.0 / total.sqrt()).min(1.0);
    let is_picked = |&(number, _): &(u64, Clause)| (mix(1, number) >> 32) as f64 <= share * f64::from(u32::MAX);
    let mut sample: Vec<(Clause, Option<u64>)> =
        (0..).zip(predicate.clauses()).filter(is_picked).map(|(_, clause)| (clause, Some(0))).collect();
    let (mut chosen, mut best, mut key_count) = (Vec::new(), total, 0.0);
    let mut sizes = HashTable::<(u64, u32)>::with_capacity(sample.len());
    for path in paths {
        let refine = |&(clause, hash): &(Clause, Option<u64>)| {
            (clause, hash.and_then(|hash| Some(mix_last(hash, key_in_clause(clause, &path)?))))
        };
        let refined: Vec<(Clause, Option<u64>)> = sample.iter().map(refine).collect();
        sizes.clear();
        refined.iter().filter_map(|&(_, hash)| hash).for_each(|hash| *entry(&mut sizes, hash) += 1);
        let keyed: f64 = sizes.iter().map(|&(_, size)| f64::from(size)).sum();
        let pairs: f64 = sizes.iter().map(|&(_, size)| f64::from(size) * f64::from(size - 1)).sum();
        // A call with a clause's key meets that clause, the others in its bucket, and those without a key.
        let bucket = 1.0 + pairs / keyed.max(1.0) / share;
        let expected = bucket + (sample.len() as f64 - keyed) / share;
        if expected < 0.75 * best {
            (sample, best, key_count) = (refined, expected, (keyed / share / bucket).min(total));
            chosen.push(path);
        }
        if best <= 2.0 {
            break;
        }
    }
    (chosen, key_count as usize)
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
    let mut found = indexes.look_up(store, arguments);
    let count = found.map_or(predicate.clause_count(), |found| found.count());
    if count > FEW && database.builds_indexes && indexes.improve(store, &mut database.pool, predicate, arguments) {
        found = indexes.look_up(store, arguments);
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
