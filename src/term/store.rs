//! The heap, the trail and the atom table, and how terms are made in them.
//!
//! Every variable is a heap cell, so nothing points into a stack frame. The heap grows upwards, and a lower cell is
//! an older one: the collector keeps that order.
//!
//! ```text
//! | gap | cells in use | free | margin | reserve | spare |
//!       ^ bottom       ^ top  ^ ceiling
//! ```
//!
//! A term that must outlast backtracking is put into the gap, which makes it older than every choice point. There is
//! a gap only while a program makes such terms. So that they take nothing from its limit, the ceiling rises for them,
//! as far as the spare cells go.

use std::cell::Cell;
use std::mem::offset_of;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use dashu_int::IBig;

use super::{Address, Alarm, Area, Atom, AtomTable, Boxed, Functor, Number, Resource, Tag, Term, exhausted};

#[repr(C)]
pub struct Store {
    top: Cell<Address>,
    /// The heap top of the newest choice point. Only changes to cells below it are trailed.
    pub(super) boundary: Cell<Address>,
    pub(super) trail_top: Cell<Address>,
    /// Where [`Store::allocate`] gives up.
    ceiling: Address,
    /// The bindings of attributed variables whose hooks are still to run, or `[]`. The trail holds the address of this
    /// field and the next, so a store must not move while it has a choice point.
    pub(super) woken: Cell<Term>,
    /// While `call_residue_vars/2` runs, the variables that have got attributes, newest first. Otherwise `[]`.
    pub residue: Cell<Term>,
    /// The conditions that tabling has got past without deciding them, newest first.
    pub delays: Cell<Term>,
    is_mutable: bool,
    bottom: Address,
    /// The most cells that the heap can hold at present, and that it can hold with no lasting terms.
    present_capacity: usize,
    capacity: usize,
    heap: Area,
    trail: Area,
    pub atoms: AtomTable,
    /// Set while Ctrl-C waits to be dealt with, so that a long walk over a term can give up.
    pub interrupted: Arc<AtomicBool>,
    pub alarm: Arc<Alarm>,
}

impl Store {
    /// Where machine code finds these fields, in bytes.
    pub const TOP: usize = offset_of!(Store, top);
    pub const BOUNDARY: usize = offset_of!(Store, boundary);
    pub const TRAIL_TOP: usize = offset_of!(Store, trail_top);
    pub const WOKEN: usize = offset_of!(Store, woken);

    /// The cells above the ceiling that compiled code may take without a check. `wam/mod.rs` shows that they suffice.
    pub const MARGIN: usize = 1 << 20;
    /// The cells above the margin, which are for raising the error that the heap is full.
    const RESERVE: usize = 1 << 14;

    /// A store whose heap can grow to `cells` cells, and `spare` more for lasting terms, unless the system refuses the
    /// address space.
    pub fn new(cells: usize, spare: usize) -> Option<Store> {
        let heap_cells = cells + spare + Store::MARGIN + Store::RESERVE;
        let (heap, trail) = (Area::reserve(heap_cells)?, Area::reserve(heap_cells + Store::assignment_room(cells))?);
        let interrupted = Arc::<AtomicBool>::default();
        Some(Store {
            woken: Cell::new(Term::NIL),
            residue: Cell::new(Term::NIL),
            delays: Cell::new(Term::NIL),
            is_mutable: false,
            alarm: Arc::new(Alarm::new(interrupted.clone())),
            top: Cell::new(heap.start()),
            boundary: Cell::new(heap.start()),
            trail_top: Cell::new(trail.start()),
            ceiling: heap.start().plus(cells),
            bottom: heap.start(),
            present_capacity: cells,
            capacity: cells,
            heap,
            trail,
            atoms: AtomTable::new(),
            interrupted,
        })
    }

    /// Whether terms are made so that `setarg/3` can change them. No compound term is then shared with a clause, as a
    /// ground term or as a molecule, and no variable lives in the cell of an argument, where others would refer to it.
    #[inline(always)]
    pub fn is_mutable(&self) -> bool {
        self.is_mutable
    }

    pub fn make_mutable(&mut self) {
        self.is_mutable = true;
    }

    /// The cells outside the heap that hold its terms.
    pub fn roots(&self) -> [Address; 3] {
        [&self.woken, &self.residue, &self.delays].map(|cell| Address::of(cell.as_ptr()))
    }

    pub fn heap(&self) -> &Area {
        &self.heap
    }

    pub fn trail(&self) -> &Area {
        &self.trail
    }

    /// The most cells that the heap can hold beside its lasting terms.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// How many cells of lasting terms the ceiling can rise for.
    pub fn spare(&self) -> usize {
        self.heap.end().above(self.heap.start()) - Store::MARGIN - Store::RESERVE - self.capacity
    }

    /// Puts the ceiling where it leaves room for so many cells of lasting terms. It never sinks below the top.
    pub fn make_room_for_lasting(&mut self, cells: usize) {
        let wanted = (self.capacity + cells).max(self.top().above(self.heap.start()));
        self.present_capacity = wanted.min(self.capacity + self.spare());
        self.set_reserve_open(false);
    }

    pub fn ceiling(&self) -> Address {
        self.ceiling
    }

    /// Lets [`Store::allocate`] use the margin and the reserve, or no longer.
    pub fn set_reserve_open(&mut self, is_open: bool) {
        self.ceiling =
            self.heap.start().plus(self.present_capacity + if is_open { Store::MARGIN + Store::RESERVE } else { 0 });
    }

    /// The end of the cells that compiled code may write.
    pub fn end_of_margin(&self) -> Address {
        self.heap.start().plus(self.present_capacity + Store::MARGIN)
    }

    pub fn bottom(&self) -> Address {
        self.bottom
    }

    pub fn set_bottom(&mut self, bottom: Address) {
        self.bottom = bottom;
    }

    /// Takes `cells` cells that backtracking never takes back, if the gap has so many. The caller must fill them.
    pub fn allocate_lasting(&mut self, cells: usize) -> Option<Address> {
        (cells <= self.bottom.above(self.heap.start())).then(|| {
            self.bottom = self.bottom.minus(cells);
            self.bottom
        })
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

    /// Makes a new variable the argument at `place`.
    #[inline(always)]
    pub fn put_variable(&self, place: Address) {
        place.set_singly(if self.is_mutable { self.variable() } else { Term::reference(place) });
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
        (0..functor.arity()).for_each(|index| self.put_variable(place.plus(index)));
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
