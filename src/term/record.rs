//! Records: copies of terms outside the heap, which outlast backtracking and collection.
//!
//! A record is an image of a piece of heap whose first cell is the term. Its own addresses are offsets from its
//! start, so loading it is one pass that adds the new start. Shared ground terms are not copied: their addresses
//! stand in the record as they are, told apart by a mark in the top bit.

use rustc_hash::FxHashMap;

use super::{Address, Boxed, Compound, Internal, Numbering, Resource, Revisits, Store, Tag, Term, atoms, exhausted};

/// Whoever keeps a record between two steps of the machine must show it to the collector.
#[derive(Clone)]
pub struct Record {
    cells: Vec<Term>,
    /// The cell that holds the `[]` after the elements that [`Record::push`] has added.
    tail: usize,
    /// The cells that are attributed variables.
    attributed: Vec<usize>,
}

const SHARED: u64 = 1 << 63;
/// Whether a cell starts a box, whose raw words must not be taken for cells.
fn is_box(cell: Term) -> bool {
    cell.is_internal(Internal::BoxHeader)
}

fn offset(tag: Tag, index: usize) -> Term {
    Term::pointer(tag, Address::NULL.plus(index))
}

impl Record {
    /// The empty list, to [`push`](Record::push) elements onto.
    pub fn empty_list() -> Record {
        Record { cells: vec![Term::NIL], tail: 0, attributed: Vec::new() }
    }

    /// A copy of `term`, which may be cyclic, with the attributes of its variables.
    pub fn of(store: &Store, term: Term) -> Record {
        Record::copy(store, term, true)
    }

    pub fn without_attributes(store: &Store, term: Term) -> Record {
        Record::copy(store, term, false)
    }

    fn copy(store: &Store, term: Term, keeps_attributes: bool) -> Record {
        let mut record = Record { cells: Vec::with_capacity(16), tail: 0, attributed: Vec::new() };
        record.cells.push(term);
        record.copy_from(store, 0, keeps_attributes);
        record
    }

    /// Adds a copy of `element` at the end of a record that began as the empty list.
    #[inline]
    pub fn push(&mut self, store: &Store, element: Term) {
        let start = self.cells.len();
        self.reserve(store, 2);
        self.cells[self.tail] = offset(Tag::List, start);
        self.tail = start + 1;
        self.cells.extend([element, Term::NIL]);
        self.copy_from(store, start, true);
    }

    /// Turns the heap terms in the cells from `start` on into copies, breadth first. The record is its own queue.
    fn copy_from(&mut self, store: &Store, start: usize, keeps_attributes: bool) {
        let mut copied = Numbering::default();
        let (mut revisits, mut copies) = (Revisits::new(), FxHashMap::default());
        // Where terms can change, it shows whether two parts are one, so the copy must have the same sharing. The
        // solver's structures always can.
        let mut keeps_sharing = store.is_mutable();
        let mut index = start;
        while index < self.cells.len() {
            let cell = self.cells[index];
            if is_box(cell) {
                index += Boxed::size_for(cell);
                continue;
            }
            let term = store.resolve(cell);
            let end = self.cells.len();
            self.cells[index] = if let Some(copy) = Numbering::number_of(term) {
                Term::from_bits(copy as u64)
            } else if term.is_immediate() {
                term
            } else if term.is_reference() {
                self.reserve(store, 2);
                // A variable that gets a cell of its own is put there, and found to have a number when that is reached.
                let copy = if term.is_attributed() && keeps_attributes {
                    self.attributed.push(end);
                    keeps_sharing |= term.attribute(atoms::CLPFD).is_some();
                    self.cells.extend([term, term.attribute_chain()]);
                    offset(Tag::Attributed, end)
                } else if store.is_mutable() {
                    self.cells.push(term);
                    offset(Tag::Reference, end)
                } else {
                    offset(Tag::Reference, index)
                };
                copied.number(term, copy.bits() as usize);
                copy
            } else if !store.holds(term) {
                Term::from_bits(term.bits() | SHARED)
            } else if term.has_tag(Tag::Boxed) {
                self.reserve(store, Boxed::of(term).size());
                self.cells.extend(Boxed::of(term).cells());
                offset(Tag::Boxed, end)
            } else {
                let fresh = offset(term.tag(), end);
                let copy =
                    if revisits.note(term) || keeps_sharing { *copies.entry(term).or_insert(fresh) } else { fresh };
                if copy == fresh {
                    self.append(store, term);
                }
                copy
            };
            index += 1;
        }
    }

    /// A vector that cannot grow would end the process, so room is made before anything is added.
    #[inline(always)]
    fn reserve(&mut self, store: &Store, cells: usize) {
        if self.cells.len() > store.capacity() || self.cells.try_reserve(cells).is_err() {
            exhausted(Resource::Heap);
        }
    }

    #[inline]
    fn append(&mut self, store: &Store, term: Term) {
        let compound = Compound::of(term);
        self.reserve(store, compound.arity() + 1);
        if term.has_tag(Tag::Structure) {
            self.cells.push(compound.functor.cell());
        }
        self.cells.extend(compound.arguments());
    }

    /// A new copy of the term in the heap.
    pub fn load(&self, store: &Store) -> Term {
        let place = store.allocate(self.cells.len());
        let term = self.load_at(place);
        self.attributed.iter().for_each(|&index| store.note_residue(place.at(index)));
        term
    }

    /// Fills [`Record::size`] heap cells at `place` with a copy of the term.
    #[inline]
    pub fn load_at(&self, place: Address) -> Term {
        let mut raw_until = 0;
        for (index, &cell) in self.cells.iter().enumerate() {
            place.plus(index).set(if index < raw_until {
                cell
            } else if cell.is_immediate() {
                if is_box(cell) {
                    raw_until = index + Boxed::size_for(cell);
                }
                cell
            } else if cell.bits() & SHARED != 0 {
                Term::from_bits(cell.bits() & !SHARED)
            } else {
                Term::from_bits(cell.bits() + place.bits() as u64)
            });
        }
        place.get()
    }

    /// Like [`Record::load`], for a list that was pushed together, with `tail` in place of its `[]`.
    pub fn load_with_tail(&self, store: &Store, tail: Term) -> Term {
        let place = store.top();
        self.load(store);
        place.plus(self.tail).set(tail);
        place.get()
    }

    /// The number of cells.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// Calls `visit` with the atoms, functors and shared ground terms that this record needs.
    pub fn for_each_shared(&self, mut visit: impl FnMut(Term)) {
        let mut index = 0;
        while let Some(&cell) = self.cells.get(index) {
            index += if is_box(cell) { Boxed::size_for(cell) } else { 1 };
            if cell.name().is_some() {
                visit(cell);
            } else if !cell.is_immediate() && cell.bits() & SHARED != 0 {
                visit(Term::from_bits(cell.bits() & !SHARED));
            }
        }
    }
}
