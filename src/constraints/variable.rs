//! The operands of propagators: integers, and the records of variables.
//!
//! ```text
//! | variable | min | max | holes | base | changes | degree | creep | on value | on bounds | on domain |
//! ```
//!
//! `variable` is `[]` in a record that stands for a part of an expression. The bounds are integers, `inf` or `sup`, and
//! are always values of the domain. `degree` counts the propagators that have ever been attached. In a record that has
//! been merged into another, it points to that one instead. `holes.rs` explains `holes` and `base`, `agenda.rs`
//! explains `changes`, and `narrowing.rs` explains `creep`.

use super::agenda::Changes;
use super::holes::Holes;
use super::{Propagator, elements, structure};
use crate::solver::{Domain, Event, Int, Operand, Window};
use crate::term::{Address, Number, Store, Tag, Term, atoms};

/// An integer, or the record of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub(super) Term);

#[derive(Clone, Copy)]
pub(super) enum Field {
    Variable,
    Min,
    Max,
    Holes,
    Base,
    Changes,
    Degree,
    Creep,
    /// The first of the three lists of propagators, which are in the order of [`Event`].
    Watchers,
}

pub(super) const EVENTS: [Event; 3] = [Event::Value, Event::Bounds, Event::Domain];

/// The number in a cell that holds an integer or an infinity.
#[inline(always)]
pub(super) fn int_in(cell: Term) -> Int {
    #[cold]
    fn rare_int_in(cell: Term) -> Int {
        match cell.as_atom() {
            Some(name) => {
                if name == atoms::INF {
                    Int::INF
                } else {
                    Int::SUP
                }
            }
            None => cell.as_number().and_then(|number| number.to_big()).expect("a bound is an integer").into(),
        }
    }
    if cell.is_small() { Int::small(cell.small_value()) } else { rare_int_in(cell) }
}

/// An integer, `inf` or `sup`.
#[inline(always)]
pub fn int_term(store: &Store, int: Int) -> Term {
    #[cold]
    fn rare_int_term(store: &Store, int: Int) -> Term {
        match int {
            Int::INF => atoms::INF.into(),
            Int::SUP => atoms::SUP.into(),
            _ => store.number(&int.to_big().into()),
        }
    }
    int.as_small().map_or_else(|| rare_int_term(store, int), Term::small)
}

/// A domain that is not empty, as `in/2` takes it.
pub fn domain_term(store: &Store, domain: &Domain) -> Term {
    let range = |&(low, high): &(Int, Int)| match domain.ranges() {
        [_, _, ..] if low == high => int_term(store, low),
        _ => store.compound(atoms::RANGE, &[int_term(store, low), int_term(store, high)]),
    };
    let ranges = domain.ranges().iter().map(range);
    ranges.reduce(|earlier, range| store.compound(atoms::BIT_OR, &[earlier, range])).expect("a domain has values")
}

impl Value {
    /// A record with all integers as its domain.
    pub(super) fn new(store: &Store, variable: Term) -> Value {
        let (zero, none) = (Term::small(0), Term::NIL);
        let fields = [
            variable,
            atoms::INF.into(),
            atoms::SUP.into(),
            Holes::NONE,
            zero,
            Changes::NONE,
            zero,
            zero,
            none,
            none,
            none,
        ];
        Value(structure(store, fields.into_iter()))
    }

    /// The integer that `term` is, or the record that it has.
    #[inline(always)]
    pub fn of(term: Term) -> Option<Value> {
        let term = term.dereference();
        match term.tag() {
            Tag::Integer => Some(Value(term)),
            Tag::Attributed => term.attribute(atoms::CLPFD).map(|record| Value(record).current()),
            Tag::Boxed => (!matches!(term.as_number()?, Number::Real(_))).then_some(Value(term)),
            _ => None,
        }
    }

    /// It as a cell for a frame of the machine to keep. No program may get to see that.
    pub fn cell(self) -> Term {
        self.0
    }

    /// The value whose [`Value::cell`] this is.
    pub fn from_cell(cell: Term) -> Value {
        Value(cell)
    }

    #[inline(always)]
    pub(super) fn is_record(self) -> bool {
        self.0.has_tag(Tag::Structure)
    }

    #[inline(always)]
    pub(super) fn place(self, field: Field) -> Address {
        self.0.untag(Tag::Structure).plus(1 + field as usize)
    }

    #[inline(always)]
    pub(super) fn watchers(self, event: Event) -> Address {
        self.place(Field::Watchers).plus(event as usize)
    }

    #[inline(always)]
    pub(super) fn holes(self) -> Holes {
        Holes::at(self.place(Field::Holes))
    }

    pub(super) fn holes_if_open(self) -> Option<Holes> {
        (!self.is_fixed()).then(|| self.holes())
    }

    /// Makes the holes those of `window`, which must lie within the bounds.
    #[inline(always)]
    pub(super) fn set_holes(self, store: &Store, window: Window) {
        let (holes, base) = (self.place(Field::Holes), self.place(Field::Base));
        // Only a word that has had holes before needs its base back, and then the base stays as it is.
        if !Holes::is_word(holes.get()) {
            base.set(Term::small(window.base));
        }
        store.overwrite(holes, Term::small(window.bits_from(base.get().small_value()) as i64));
    }

    #[inline(always)]
    fn cells_of_bounds(self) -> (Term, Term) {
        if self.is_record() { (self.place(Field::Min).get(), self.place(Field::Max).get()) } else { (self.0, self.0) }
    }

    /// Gives `work` the bounds. Its code is made twice, and the copy for small bounds needs no checks to compare them.
    #[inline(always)]
    pub(super) fn with_bounds<T>(self, work: impl FnOnce(Int, Int) -> T) -> T {
        #[cold]
        #[inline(never)]
        fn rarely<T>(min: Term, max: Term, work: impl FnOnce(Int, Int) -> T) -> T {
            work(int_in(min), int_in(max))
        }
        match self.cells_of_bounds() {
            (min, max) if min.both_small(max) => work(Int::small(min.small_value()), Int::small(max.small_value())),
            (min, max) => rarely(min, max, work),
        }
    }

    /// Itself, or the record that it has been merged into.
    #[inline(always)]
    pub(super) fn current(mut self) -> Value {
        while self.is_record() && !self.place(Field::Degree).get().is_small() {
            self = Value(self.place(Field::Degree).get());
        }
        self
    }

    #[inline(always)]
    pub fn has_finite_domain(self) -> bool {
        let is_infinite = |field| self.place(field).get().has_tag(Tag::Atom);
        !self.is_record() || !is_infinite(Field::Min) && !is_infinite(Field::Max)
    }

    pub fn degree(self) -> usize {
        if self.is_record() { self.place(Field::Degree).get().count_value() } else { 0 }
    }

    /// The unbound variable that a record belongs to.
    #[inline]
    pub fn variable(self) -> Option<Term> {
        Some(self.place(Field::Variable).get().dereference()).filter(|variable| variable.is_reference())
    }

    /// Its integer or its variable. A record that has none gets a new one until backtracking, and then this says so.
    pub fn name(self, store: &Store) -> (Term, bool) {
        if let Some(value) = self.value() {
            return (int_term(store, value), false);
        }
        self.variable().map(|variable| (variable, false)).unwrap_or_else(|| {
            let variable = store.variable();
            store.overwrite(self.place(Field::Variable), variable);
            (variable, true)
        })
    }

    /// The propagators that it can wake, oldest first for each event.
    pub fn propagators(self) -> Vec<Propagator> {
        let events = EVENTS.into_iter().rev().filter(|_| self.is_record());
        let mut all: Vec<Propagator> =
            events.flat_map(|event| elements(self.watchers(event).get())).map(Propagator).collect();
        all.retain(|propagator| !propagator.is_dead());
        all.reverse();
        all
    }

    /// The least value above `value`, which must be a value of the domain, but not the greatest.
    pub fn next_above(self, value: Int) -> Int {
        self.holes().first_from(value + Int::ONE)
    }

    pub fn next_below(self, value: Int) -> Int {
        self.holes().last_up_to(value - Int::ONE)
    }
}

impl Operand for Value {
    #[inline(always)]
    fn bounds(self) -> (Int, Int) {
        self.with_bounds(|min, max| (min, max))
    }

    #[inline(always)]
    fn min(self) -> Int {
        int_in(self.cells_of_bounds().0)
    }

    #[inline(always)]
    fn contains(self, value: Int) -> bool {
        if self.is_record() {
            let [min, max, holes, base] =
                [Field::Min, Field::Max, Field::Holes, Field::Base].map(|field| self.place(field).get());
            // This is asked more than anything else, and its answer is hard to foresee, so it avoids branches.
            if min.both_small(max) && holes.is_small() {
                let (value, bit) = (value.word(), value.word().wrapping_sub(base.small_value()) as u32);
                return (min.small_value() <= value)
                    & (value <= max.small_value())
                    & (holes.small_value().wrapping_shr(bit) & 1 == 1);
            }
        }
        self.with_bounds(|min, max| min <= value && value <= max && (min == max || self.holes().spare(value)))
    }

    #[inline(always)]
    fn window(self) -> Option<Window> {
        let (min, max) = self.cells_of_bounds();
        min.both_small(max).then_some(())?;
        let all = Window::interval(Int::small(min.small_value()), Int::small(max.small_value()))?;
        Some(if self.is_record() { self.holes().cut_out_of(all) } else { all })
    }

    #[inline]
    fn domain(self) -> Domain {
        let (min, max) = self.bounds();
        self.holes_if_open().unwrap_or(Holes::None).domain(min, max)
    }

    #[inline]
    fn size(self) -> Int {
        match self.window() {
            Some(window) => Int::count(window.bits.count_ones() as usize),
            None => self.with_bounds(|min, max| self.holes_if_open().unwrap_or(Holes::None).size(min, max)),
        }
    }
}
