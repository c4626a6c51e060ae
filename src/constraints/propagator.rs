//! Propagators in the heap.
//!
//! ```text
//! | kind, cost and state | memory | operand | operand | ...
//! ```

use super::{Value, allocate};
use crate::solver::{Cost, Kind};
use crate::term::{Address, Functor, Store, Tag, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Propagator(pub(super) Term);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Idle,
    /// It is on the agenda. This is never trailed, so whoever ends a propagation must make it idle again.
    Queued,
    /// A residual goal has been made of it. It runs no more.
    Shown,
    Dead,
}

const STATES: usize = 4;
const COSTS: usize = 4;
const FIXED_CELLS: usize = 2;

/// The values in the cells of a structure, less the first few.
///
/// Propagators change domains while they hold the slice, but never these cells: a memory is replaced as a whole, and
/// operands are replaced only between two propagators.
#[inline(always)]
fn values_in<'a>(structure: Term, skipped: usize) -> &'a [Value] {
    let start = structure.untag(Tag::Structure);
    let count = Functor::from_cell(start.get()).arity() - skipped;
    // SAFETY: a `Value` is a cell, and the heap does not move within a step of the machine.
    unsafe { std::slice::from_raw_parts(start.plus(1 + skipped).pointer(), count) }
}

impl Propagator {
    /// `memory` is `[]`, or a structure of integers.
    #[inline]
    pub(super) fn new(store: &Store, kind: Kind, memory: Term, operands: &[Value]) -> Propagator {
        let (term, place) = allocate(store, FIXED_CELLS + operands.len());
        place.set(Term::count(
            (kind as usize * COSTS + kind.cost(operands.len()) as usize) * STATES + State::Idle as usize,
        ));
        place.plus(1).set(memory);
        Address::of(operands.as_ptr()).copy_to(place.plus(FIXED_CELLS), operands.len());
        Propagator(term)
    }

    #[inline(always)]
    fn header(self) -> Address {
        self.0.untag(Tag::Structure).plus(1)
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind::numbered(self.header().get().count_value() / STATES / COSTS)
    }

    #[inline(always)]
    pub(super) fn cost(self) -> Cost {
        match self.header().get().count_value() / STATES % COSTS {
            0 => Cost::Constant,
            1 => Cost::Linear,
            _ => Cost::Higher,
        }
    }

    #[inline(always)]
    pub(super) fn is(self, state: State) -> bool {
        self.header().get().count_value() % STATES == state as usize
    }

    #[inline(always)]
    fn header_with(self, state: State) -> Term {
        Term::count(self.header().get().count_value() / STATES * STATES + state as usize)
    }

    #[inline(always)]
    pub(super) fn set_state(self, state: State) {
        self.header().set(self.header_with(state));
    }

    /// Gives it a state that lasts until backtracking makes it idle.
    #[inline(always)]
    pub(super) fn retire(self, store: &Store, state: State) {
        self.set_state(State::Idle);
        store.overwrite(self.header(), self.header_with(state));
    }

    pub(super) fn is_dead(self) -> bool {
        self.is(State::Dead)
    }

    /// Whether it has not been asked this before. Afterwards it no longer runs, so the caller must backtrack.
    pub fn is_first_shown(self, store: &Store) -> bool {
        let is_first = self.is(State::Idle);
        if is_first {
            self.retire(store, State::Shown);
        }
        is_first
    }

    #[inline(always)]
    pub fn operands<'a>(self) -> &'a [Value] {
        values_in(self.0, FIXED_CELLS)
    }

    /// Puts `new` in each place of `old`, and says whether there was one.
    pub(super) fn replace_operand(self, store: &Store, old: Value, new: Value) -> bool {
        let places = (0..self.operands().len()).map(|index| self.header().plus(FIXED_CELLS + index));
        places.filter(|place| place.get() == old.0).map(|place| store.overwrite(place, new.0)).count() > 0
    }

    pub(super) fn memory_place(self) -> Address {
        self.header().plus(1)
    }

    pub fn memory<'a>(self) -> &'a [Value] {
        match self.memory_place().get() {
            Term::NIL => &[],
            memory => values_in(memory, 0),
        }
    }
}
