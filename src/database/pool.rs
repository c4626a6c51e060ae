//! Memory for clauses, ground terms and index links.
//!
//! These are small and come and go by the million, in batches that defeat the caches of a general allocator. Free
//! lists by size serve them in a few instructions and with no header. Dropping the pool frees them all at once.

use rustc_hash::FxHashMap;

use crate::term::checks::Quarantine;
use crate::term::{Address, Area, Resource, Term, exhausted};

/// Blocks of this many cells and more are left to the system.
const LARGE: usize = 128;
/// Chunks double in size from the first of these numbers of cells to the second.
const CHUNKS: (usize, usize) = (1 << 15, 1 << 21);

pub struct Pool {
    /// For each size, a list of free blocks that is linked through their first cells.
    free: [Address; LARGE],
    next: Address,
    end: Address,
    chunks: Vec<Area>,
    large: FxHashMap<Address, Vec<Term>>,
    quarantine: Quarantine<(Address, usize)>,
    cells_in_use: usize,
}

fn obtain(cells: usize) -> (Address, Vec<Term>) {
    let mut memory: Vec<Term> = Vec::new();
    if memory.try_reserve_exact(cells).is_err() {
        exhausted(Resource::Heap);
    }
    (Address::of(memory.as_mut_ptr()), memory)
}

impl Pool {
    pub fn new() -> Pool {
        let (next, end) = (Address::NULL, Address::NULL);
        Pool {
            free: [Address::NULL; LARGE],
            next,
            end,
            chunks: Vec::new(),
            large: FxHashMap::default(),
            quarantine: Quarantine::new(),
            cells_in_use: 0,
        }
    }

    /// A block of `cells` cells, which the caller must fill.
    #[inline]
    pub fn allocate(&mut self, cells: usize) -> Address {
        let block = match self.free.get_mut(cells) {
            Some(first) if !first.is_null() => std::mem::replace(first, first.get().address()),
            Some(_) => self.carve(cells),
            None => {
                let (block, memory) = obtain(cells);
                self.large.insert(block, memory);
                block
            }
        };
        self.cells_in_use += cells;
        block
    }

    #[inline]
    fn carve(&mut self, cells: usize) -> Address {
        if self.next.plus(cells) > self.end {
            self.add_chunk();
        }
        self.next = self.next.plus(cells);
        self.next.minus(cells)
    }

    #[cold]
    fn add_chunk(&mut self) {
        let cells = (CHUNKS.0 << self.chunks.len().min(20)).min(CHUNKS.1);
        let chunk = Area::reserve(cells).unwrap_or_else(|| exhausted(Resource::Heap));
        (self.next, self.end) = (chunk.start(), chunk.end());
        self.chunks.push(chunk);
    }

    /// Takes back a block, which must have been allocated with this size.
    #[inline]
    pub fn release(&mut self, block: Address, cells: usize) {
        self.cells_in_use -= cells;
        block.poison_up_to(block.plus(cells));
        let Some((block, cells)) = self.quarantine.exchange((block, cells)) else { return };
        match self.free.get_mut(cells) {
            Some(first) => block.set(Term::reference(std::mem::replace(first, block))),
            None => drop(self.large.remove(&block)),
        }
    }

    /// Moves `object` into a new block.
    #[inline(always)]
    pub fn place<T>(&mut self, object: T) -> Address {
        const { assert!(align_of::<T>() <= size_of::<Term>()) };
        let block = self.allocate(Pool::cells_of::<T>());
        // SAFETY: the block is new, large enough and aligned for a cell, which is enough for `T`.
        unsafe { block.pointer::<T>().write(object) };
        block
    }

    pub const fn cells_of<T>() -> usize {
        size_of::<T>().div_ceil(size_of::<Term>())
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.cells_in_use * size_of::<Term>()
    }
}
