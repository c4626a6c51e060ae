//! Schemes: which parts of a head an index hashes.
//!
//! A *path* leads to an argument of the head, or into one: `[0, 1]` is the second argument of the first argument. Most
//! indexes hash the keys at a few paths, which takes constant time. Clauses may also differ only far inside, as the
//! boards of a game do. Then the index hashes the whole head, which takes about as long as unifying it once.

use std::collections::VecDeque;

use crate::database::Clause;
use crate::term::{Address, Key, Pattern, Store, Term, mix, mix_last};

pub type Path = Vec<u16>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scheme {
    Paths(Vec<Path>),
    /// The first `cells` cells, breadth first, less the `holes`. A hole is the number of a cell that is passed over
    /// with all below it, because calls or clauses have a variable there.
    Whole {
        holes: Vec<usize>,
        cells: usize,
    },
}

/// The arguments of a call, or those of the head of a clause.
pub trait Head: Copy {
    /// A term or a pattern.
    type Part: Copy;

    fn arguments(self) -> (Address, usize);
    fn part(self, place: Address, index: usize) -> Self::Part;
    fn key(self, part: Self::Part) -> Key;
    /// The place and the number of the arguments of a part. An atomic part or a variable has none.
    fn below(self, part: Self::Part) -> (Address, usize);
}

impl Head for Clause {
    type Part = Pattern;

    fn arguments(self) -> (Address, usize) {
        (self.head(), self.arity())
    }

    fn part(self, place: Address, index: usize) -> Pattern {
        place.pattern(index)
    }

    fn key(self, part: Pattern) -> Key {
        Key::of_pattern(part)
    }

    fn below(self, part: Pattern) -> (Address, usize) {
        part.callable().map_or((Address::NULL, 0), |(functor, place)| (place, functor.arity()))
    }
}

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub store: &'a Store,
    pub arguments: Address,
    pub arity: usize,
}

impl Head for Call<'_> {
    type Part = Term;

    #[inline(always)]
    fn arguments(self) -> (Address, usize) {
        (self.arguments, self.arity)
    }

    #[inline(always)]
    fn part(self, place: Address, index: usize) -> Term {
        place.at(index)
    }

    #[inline(always)]
    fn key(self, part: Term) -> Key {
        Key::of(part)
    }

    #[inline(always)]
    fn below(self, part: Term) -> (Address, usize) {
        self.store.as_compound(part).map_or((Address::NULL, 0), |compound| (compound.place, compound.arity()))
    }
}

/// The key at a path, or `None` if a variable is in the way.
#[inline(always)]
pub fn key_at(head: impl Head, path: &[u16]) -> Option<u64> {
    /// The key where a path leads below an atomic term, or past the last argument.
    const ABSENT: u64 = 1;
    let mut part = head.part(head.arguments().0, path[0].into());
    for &step in &path[1..] {
        let (place, count) = head.below(part);
        if usize::from(step) >= count {
            return (head.key(part) != Key::ANY).then_some(ABSENT);
        }
        part = head.part(place, step.into());
    }
    Some(head.key(part)).filter(|&key| key != Key::ANY).map(Key::bits)
}

/// The keys of the cells of a head, breadth first, with `None` for each of the `holes`, which are in order. For a
/// cyclic term this never ends.
pub fn keys_in_order(head: impl Head, mut holes: &[usize]) -> impl Iterator<Item = Option<Key>> {
    let (mut rows, mut row) = (VecDeque::new(), head.arguments());
    (0..).map_while(move |number| {
        while row.1 == 0 {
            row = rows.pop_front()?;
        }
        let part = head.part(row.0, 0);
        row = (row.0.plus(1), row.1 - 1);
        if holes.first() == Some(&number) {
            holes = &holes[1..];
            return Some(None);
        }
        rows.extend(Some(head.below(part)).filter(|&(_, count)| count > 0));
        Some(Some(head.key(part)))
    })
}

impl Scheme {
    pub fn only_argument(&self) -> Option<usize> {
        let Scheme::Paths(paths) = self else { return None };
        if let [path] = &paths[..]
            && let [argument] = path[..]
        {
            Some(argument.into())
        } else {
            None
        }
    }

    /// The hash of a head whose [only argument](Scheme::only_argument) has this key.
    #[inline(always)]
    pub fn hash_of_key(key: Key) -> u64 {
        mix_last(0, key.bits())
    }
    /// The hash of a head, or `None` if it has a variable where the scheme looks. Heads that unify have the same hash
    /// if both have one.
    #[inline(always)]
    pub fn hash(&self, head: impl Head) -> Option<u64> {
        match self {
            Scheme::Paths(paths) => {
                let mut hash = 0;
                for path in paths {
                    hash = mix_last(hash, key_at(head, path)?);
                }
                Some(hash)
            }
            Scheme::Whole { holes, cells } => hash_whole(head, holes, *cells),
        }
    }
}

#[inline(never)]
fn hash_whole(head: impl Head, holes: &[usize], cells: usize) -> Option<u64> {
    let mut keys = keys_in_order(head, holes).take(cells).flatten();
    keys.try_fold(0, |hash, key| (key != Key::ANY).then(|| mix(hash, key.bits())))
}
