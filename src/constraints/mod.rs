//! The solver's variables and propagators as structures in the heap.
//!
//! A constrained variable has its *record* as the attribute `clpfd`. Records and propagators point at each other and
//! change in place, with the trail. So backtracking, the collector and the copying of terms treat them like any other
//! terms, and a program can pass a constrained variable to `findall/3` or `throw/1`.
//!
//! ```text
//! variable --attribute--> record: variable, domain, lists of propagators
//!                           ^                          |
//!                           +-- operands -- propagator <+
//! ```
//!
//! Nothing checks these structures when it reads them, so a program must never get hold of one, or put its own term in
//! the place of one. Whatever hands out attributes or takes them treats `clpfd` apart.

mod agenda;
mod holes;
mod merging;
mod narrowing;
mod network;
mod propagator;
mod variable;

pub use agenda::Agenda;
pub use network::{Fault, Network};
pub use propagator::Propagator;
pub use variable::{Value, domain_term, int_term};

use crate::term::{Address, Functor, Resource, Store, Term, atoms, exhausted};

/// A structure with so many cells, which the caller must fill, and the place of the first.
#[inline(always)]
fn allocate(store: &Store, cells: usize) -> (Term, Address) {
    if cells > Functor::MOST_ARGUMENTS {
        exhausted(Resource::Heap);
    }
    store.allocate_compound(Functor::new(atoms::CLPFD, cells))
}

#[inline(always)]
fn structure(store: &Store, cells: impl ExactSizeIterator<Item = Term>) -> Term {
    let (term, place) = allocate(store, cells.len());
    cells.enumerate().for_each(|(index, cell)| place.plus(index).set(cell));
    term
}

/// The elements of a list that this folder has made.
#[inline(always)]
fn elements(list: Term) -> impl Iterator<Item = Term> {
    let cell = |list: Term| (list != Term::NIL).then(|| list.untag(crate::term::Tag::List));
    std::iter::successors(cell(list), move |place| cell(place.at(1))).map(Address::get)
}
