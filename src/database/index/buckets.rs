//! One index: the clauses by their hashes.
//!
//! Most keys belong to one clause. The bucket is then that clause itself, which takes no link and no chain.

use hashbrown::HashTable;

use super::scheme::Scheme;
use crate::database::chain::{Chain, End, Link, LinkData};
use crate::database::clause::Clause;
use crate::database::pool::Pool;
use crate::term::{Address, Handle};

/// The number of an index fits into the low bits of an address.
pub const MOST_INDEXES: usize = 8;

/// A clause's place in a chain of one index.
#[repr(C)]
pub struct IndexLink {
    pub link: LinkData,
    /// The address of its link in another index, plus the number of this index.
    sibling: usize,
}

impl IndexLink {
    pub fn sibling(&self) -> Option<Handle<IndexLink>> {
        Handle::at(Address::from_bits(self.sibling - self.sibling % MOST_INDEXES))
    }
}

/// The clauses with one hash. Keys with one hash share a bucket: they only make more candidates.
#[derive(Clone, Copy)]
pub enum Bucket {
    One(Clause),
    Many(Chain),
}

impl Bucket {
    #[inline(always)]
    pub fn length(self) -> usize {
        if let Bucket::Many(chain) = self { chain.length() } else { 1 }
    }
}

/// The address of a clause, or else twice the number of a chain, plus one.
#[derive(Clone, Copy)]
struct Stored(usize);

impl Stored {
    #[inline(always)]
    fn chain(self) -> Option<usize> {
        (self.0 & 1 == 1).then_some(self.0 / 2)
    }

    #[inline(always)]
    fn clause(self) -> Clause {
        Clause::at(Address::from_bits(self.0)).expect("a bucket is never empty")
    }
}

pub struct Index {
    pub scheme: Scheme,
    /// The argument that it hashes, if that is all it looks at.
    pub argument: Option<usize>,
    number: usize,
    buckets: HashTable<(u64, Stored)>,
    chains: Vec<Chain>,
    unused_chains: Vec<usize>,
    /// The clauses with a variable where the scheme looks, which every call must try.
    pub open: Chain,
}

fn new_link(clause: Clause, index: usize, pool: &mut Pool) -> Link {
    let sibling = clause.index_links.get().map_or(0, |sibling| sibling.address().bits()) + index;
    let link: Handle<IndexLink> = Handle::at(pool.place(IndexLink { link: LinkData::new(clause), sibling }))
        .expect("a block is never at the null address");
    clause.index_links.set(Some(link));
    link.link.handle()
}

impl Index {
    pub fn new(scheme: Scheme, number: usize, buckets: usize) -> Index {
        Index {
            argument: scheme.only_argument(),
            scheme,
            number,
            buckets: HashTable::with_capacity(buckets),
            chains: Vec::new(),
            unused_chains: Vec::new(),
            open: Chain::default(),
        }
    }

    #[inline(always)]
    pub fn bucket(&self, hash: u64) -> Bucket {
        match self.buckets.find(hash, |entry| entry.0 == hash) {
            Some(&(_, stored)) => {
                stored.chain().map_or_else(|| Bucket::One(stored.clause()), |number| Bucket::Many(self.chains[number]))
            }
            None => Bucket::Many(Chain::default()),
        }
    }

    #[cfg(test)]
    pub fn hashes(&self) -> impl Iterator<Item = u64> {
        self.buckets.iter().map(|&(hash, _)| hash)
    }

    /// The link that `clause` has here, unless it is a bucket by itself.
    pub fn link_of(&self, clause: Clause) -> Option<Link> {
        clause.index_links().find(|link| link.sibling % MOST_INDEXES == self.number).map(|link| link.link.handle())
    }

    /// The chain of a bucket that exists. One that is a clause gets a chain now.
    pub fn chain(&mut self, hash: u64, pool: &mut Pool) -> &mut Chain {
        let (_, stored) = self.buckets.find_mut(hash, |entry| entry.0 == hash).expect("the bucket exists");
        let number = stored.chain().unwrap_or_else(|| {
            let link = new_link(stored.clause(), self.number, pool);
            let number = self.unused_chains.pop().unwrap_or_else(|| {
                self.chains.push(Chain::default());
                self.chains.len() - 1
            });
            self.chains[number].insert(link, End::Back);
            *stored = Stored(2 * number + 1);
            number
        });
        &mut self.chains[number]
    }

    #[inline]
    pub fn insert(&mut self, clause: Clause, end: End, pool: &mut Pool) {
        let Some(hash) = self.scheme.hash(clause) else {
            return self.open.insert(new_link(clause, self.number, pool), end);
        };
        if let hashbrown::hash_table::Entry::Vacant(entry) =
            self.buckets.entry(hash, |entry| entry.0 == hash, |entry| entry.0)
        {
            entry.insert((hash, Stored(clause.address().bits())));
            return;
        }
        let link = new_link(clause, self.number, pool);
        self.chain(hash, pool).insert(link, end);
    }

    #[inline]
    pub fn remove(&mut self, clause: Clause) {
        let link = self.link_of(clause);
        let Some(hash) = self.scheme.hash(clause) else {
            return link.into_iter().for_each(|link| self.open.remove(link));
        };
        let Ok(entry) = self.buckets.find_entry(hash, |entry| entry.0 == hash) else {
            unreachable!("every index has every clause")
        };
        if let Some((number, link)) = entry.get().1.chain().zip(link) {
            self.chains[number].remove(link);
            if self.chains[number].length() > 0 {
                return;
            }
            self.unused_chains.push(number);
        }
        entry.remove();
    }
}
