//! The heap, the trail and the atom table, and how terms are made in them.
//!
//! Every variable is a heap cell, so nothing points into a stack frame. The heap grows upwards, and a lower cell is
//! an older one: the collector keeps that order. The trail lists the bound cells that are older than the newest
//! choice point. A cell is bound once until it is untrailed, so a trail as large as the heap cannot overflow.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use dashu_int::IBig;

use super::{Address, Area, Atom, AtomTable, Boxed, Functor, Number, Resource, Tag, Term, exhausted};

pub struct Store {
    top: Cell<Address>,
    /// The heap top of the newest choice point. Only bindings below it are trailed.
    boundary: Cell<Address>,
    trail_top: Cell<Address>,
    /// Where [`Store::allocate`] gives up.
    ceiling: Address,
    heap: Area,
    trail: Area,
    pub atoms: AtomTable,
    /// Set while Ctrl-C waits to be dealt with, so that a long walk over a term can give up.
    pub interrupted: Arc<AtomicBool>,
}

/// A state of the heap and the trail to go back to.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Mark {
    pub heap: Address,
    pub trail: Address,
}

impl Store {
    /// The cells above the ceiling. The two tiers write this much at most between two checks of the heap top.
    pub const MARGIN: usize = 1 << 18;

    /// A store whose heap can grow to `cells` cells, unless the system refuses the address space.
    pub fn new(cells: usize) -> Option<Store> {
        let (heap, trail) = (Area::reserve(cells + Store::MARGIN)?, Area::reserve(cells + Store::MARGIN)?);
        Some(Store {
            top: Cell::new(heap.start()),
            boundary: Cell::new(heap.start()),
            trail_top: Cell::new(trail.start()),
            ceiling: heap.start().plus(cells),
            heap,
            trail,
            atoms: AtomTable::new(),
            interrupted: Arc::default(),
        })
    }

    pub fn heap(&self) -> &Area {
        &self.heap
    }

    pub fn trail(&self) -> &Area {
        &self.trail
    }

    /// The most cells that the heap can hold.
    pub fn capacity(&self) -> usize {
        self.ceiling.above(self.heap.start())
    }

    /// Whether a term that has an address lies in the heap. Any other is a shared ground term.
    #[inline(always)]
    pub fn holds(&self, term: Term) -> bool {
        (self.heap.start()..self.heap.end()).contains(&term.address())
    }

    #[inline(always)]
    pub fn top(&self) -> Address {
        self.top.get()
    }

    #[inline(always)]
    pub fn set_top(&self, top: Address) {
        self.top.set(top);
    }

    #[inline(always)]
    pub fn boundary(&self) -> Address {
        self.boundary.get()
    }

    #[inline(always)]
    pub fn set_boundary(&self, boundary: Address) {
        self.boundary.set(boundary);
    }

    #[inline(always)]
    pub fn trail_top(&self) -> Address {
        self.trail_top.get()
    }

    pub fn set_trail_top(&self, top: Address) {
        self.trail_top.set(top);
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark { heap: self.top(), trail: self.trail_top() }
    }

    /// Takes back the terms made since `mark`, and the bindings trailed since then.
    #[inline(always)]
    pub fn reset(&self, mark: Mark) {
        self.untrail(mark.trail);
        self.set_top(mark.heap);
    }

    #[inline(always)]
    pub fn untrail(&self, down_to: Address) {
        let mut entry = self.trail_top();
        while entry > down_to {
            entry = entry.minus(1);
            entry.get().untag(Tag::Reference).unbind();
        }
        self.trail_top.set(down_to);
    }

    /// Runs `trial`, and then takes back every binding and every term that it made.
    #[inline]
    pub fn tentatively<T>(&self, trial: impl FnOnce() -> T) -> T {
        struct Undo<'a>(&'a Store, Mark, Address);
        impl Drop for Undo<'_> {
            fn drop(&mut self) {
                self.0.reset(self.1);
                self.0.set_boundary(self.2);
            }
        }
        let _undo = Undo(self, self.mark(), self.boundary.replace(self.top()));
        trial()
    }

    /// Binds a dereferenced, unbound variable.
    #[inline(always)]
    pub fn bind(&self, variable: Term, value: Term) {
        let cell = variable.untag(Tag::Reference);
        cell.set(value);
        if cell < self.boundary() {
            let entry = self.trail_top();
            entry.set(variable);
            self.trail_top.set(entry.plus(1));
        }
    }

    /// Takes `cells` cells from the heap, which the caller must fill.
    #[inline(always)]
    pub fn allocate(&self, cells: usize) -> Address {
        let start = self.top();
        if cells > u32::MAX as usize * 64 || start.plus(cells) > self.ceiling {
            exhausted(Resource::Heap);
        }
        self.set_top(start.plus(cells));
        start
    }

    /// A compound term, and the place of its arguments, which the caller must fill.
    #[inline(always)]
    pub fn allocate_compound(&self, functor: Functor) -> (Term, Address) {
        if functor == Functor::LIST {
            let place = self.allocate(2);
            return (Term::pointer(Tag::List, place), place);
        }
        let place = self.allocate(functor.arity() + 1);
        place.set(functor.cell());
        (Term::pointer(Tag::Structure, place), place.plus(1))
    }

    #[inline]
    pub fn variable(&self) -> Term {
        self.allocate(1).unbind()
    }

    /// A frame of `slots` unbound variables.
    #[inline(always)]
    pub fn frame(&self, slots: usize) -> Address {
        let frame = self.allocate(slots);
        frame.unbind_all(slots);
        frame
    }

    /// The visible atom with this spelling.
    #[inline]
    pub fn atom(&mut self, text: &str) -> Term {
        Term::atom(self.atoms.intern(text))
    }

    #[inline]
    pub fn integer(&self, value: i64) -> Term {
        Term::checked_small(value).unwrap_or_else(|| self.big(&IBig::from(value)))
    }

    fn big(&self, value: &IBig) -> Term {
        Boxed::write_integer(value, |cells| self.allocate(cells))
    }

    #[inline]
    pub fn real(&self, value: f64) -> Term {
        Boxed::write_real(self.allocate(2), value)
    }

    #[inline]
    pub fn number(&self, number: &Number) -> Term {
        match number {
            Number::Integer(value) => self.integer(*value),
            Number::Big(value) => self.big(value),
            Number::Real(value) => self.real(*value),
        }
    }

    /// `name(arguments...)`: an atom if there are none, and a list cell for `'.'/2`.
    #[inline]
    pub fn compound(&self, name: Atom, arguments: &[Term]) -> Term {
        self.compound_from(Functor::new(name, arguments.len()), Address::of(arguments.as_ptr()))
    }

    /// Like [`Store::compound`], for arguments that lie in a row of cells.
    #[inline]
    pub fn compound_from(&self, functor: Functor, arguments: Address) -> Term {
        if functor.arity() == 0 {
            return Term::atom(functor.name());
        }
        let (term, place) = self.allocate_compound(functor);
        arguments.copy_to(place, functor.arity());
        term
    }

    /// The term with this functor whose arguments are all new variables.
    #[inline]
    pub fn most_general(&self, functor: Functor) -> Term {
        if functor.arity() == 0 {
            return Term::atom(functor.name());
        }
        let (term, place) = self.allocate_compound(functor);
        place.unbind_all(functor.arity());
        term
    }

    #[inline]
    pub fn cons(&self, head: Term, tail: Term) -> Term {
        let place = self.allocate(2);
        place.set(head);
        place.plus(1).set(tail);
        Term::pointer(Tag::List, place)
    }

    pub fn list(&self, elements: impl IntoIterator<Item = Term>) -> Term {
        self.list_with_tail(elements, Term::NIL)
    }

    /// `[elements... | tail]`. The iterator may itself make terms.
    pub fn list_with_tail(&self, elements: impl IntoIterator<Item = Term>, tail: Term) -> Term {
        let mut elements = elements.into_iter();
        let Some(first) = elements.next() else { return tail };
        let list = self.cons(first, tail);
        let mut last = list;
        for element in elements {
            let next = self.cons(element, tail);
            last.untag(Tag::List).plus(1).set(next);
            last = next;
        }
        list
    }

    /// The list of the character codes of `text`.
    pub fn codes(&self, text: &str) -> Term {
        self.list(text.chars().map(|character| Term::small(character as i64)))
    }

    /// `Name/Arity`.
    pub fn indicator(&self, functor: Functor) -> Term {
        self.compound(super::atoms::SLASH, &[functor.name().into(), Term::count(functor.arity())])
    }
}
