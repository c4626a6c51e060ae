//! Shared ground terms. Every ground compound term and box of a clause is stored once, outside the heap, so
//! a call binds it by pointer, and two of them are equal exactly when their addresses are.
//!
//! A node has the layout of its heap counterpart, after one word that holds its hash and the collector's mark.

use hashbrown::HashTable;

use super::pool::Pool;
use crate::term::{Boxed, Compound, Resource, Tag, Term, exhausted, mix, mix_last};

/// A bit of the hash that the table does not look at.
const MARKED: u64 = 1 << 56;

#[derive(Default)]
pub struct GroundTerms {
    table: HashTable<Term>,
}

fn prefix(node: Term) -> u64 {
    node.address().minus(1).get().bits()
}

fn set_prefix(node: Term, word: u64) {
    node.address().minus(1).set(Term::from_bits(word));
}

fn hash_of(node: &Term) -> u64 {
    prefix(*node) & !MARKED
}

fn size(node: Term) -> usize {
    match node.tag() {
        Tag::List => 2,
        Tag::Boxed => Boxed::of(node).size(),
        _ => Compound::of(node).arity() + 1,
    }
}

impl GroundTerms {
    /// The shared term with this tag and these cells. Arguments among the cells must be shared already.
    #[inline]
    pub fn intern(&mut self, pool: &mut Pool, tag: Tag, cells: &[Term]) -> Term {
        let (leading, last) = (&cells[..cells.len() - 1], cells[cells.len() - 1]);
        let hash =
            mix_last(leading.iter().fold(tag as u64, |hash, cell| mix(hash, cell.bits())), last.bits()) & !MARKED;
        // The first cell of a structure or box gives its size, so the comparison stops before it could overrun.
        let same = |node: &Term| node.has_tag(tag) && node.address().cells(cells.len()).eq(cells.iter().copied());
        if let Some(&node) = self.table.find(hash, same) {
            return node;
        }
        if self.table.try_reserve(1, hash_of).is_err() {
            exhausted(Resource::Heap);
        }
        let place = pool.allocate(cells.len() + 1).plus(1);
        cells.iter().enumerate().for_each(|(index, &cell)| place.plus(index).set(cell));
        let node = Term::pointer(tag, place);
        set_prefix(node, hash);
        self.table.insert_unique(hash, node, hash_of);
        node
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Marks a node, and says whether it was unmarked.
    #[inline]
    pub fn mark(node: Term) -> bool {
        let word = prefix(node);
        set_prefix(node, word | MARKED);
        word & MARKED == 0
    }

    /// Frees the unmarked nodes, and unmarks the others.
    pub fn sweep(&mut self, pool: &mut Pool) {
        self.table.retain(|&mut node| {
            let marked = prefix(node) & MARKED != 0;
            if marked {
                set_prefix(node, hash_of(&node));
            } else {
                pool.release(node.address().minus(1), size(node) + 1);
            }
            marked
        });
        if self.table.len() < self.table.capacity() / 64 {
            self.table.shrink_to(self.table.capacity() / 4, hash_of);
        }
    }
}
