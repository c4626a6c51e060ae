//! Chains of clauses, and the cursors that run along them while the chains change.
//!
//! A removed link leaves its chain at once but keeps its `next`, so a cursor that stands on it still reaches every
//! older clause after it. Newer clauses are beyond the cursor's generation anyway.

use std::cell::Cell;

use super::clause::Clause;
use crate::term::{Address, Handle, Key, Term};

/// Where a new clause goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

pub type Link = Handle<LinkData>;

#[repr(C)]
pub struct LinkData {
    pub next: Cell<Option<Link>>,
    previous: Cell<Option<Link>>,
    pub clause: Clause,
}

impl LinkData {
    #[inline(always)]
    pub fn new(clause: Clause) -> LinkData {
        LinkData { next: Cell::new(None), previous: Cell::new(None), clause }
    }

    #[inline(always)]
    pub fn handle(&self) -> Link {
        Handle::to(self)
    }

    /// Of a removed link, this is the one that it followed last, which may have been freed.
    pub fn previous(&self) -> Option<Link> {
        self.previous.get()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Chain {
    first: Option<Link>,
    last: Option<Link>,
    length: usize,
}

impl Chain {
    pub(super) const LENGTH: usize = std::mem::offset_of!(Chain, length);
    #[inline(always)]
    pub fn first(self) -> Option<Link> {
        self.first
    }

    pub fn last(self) -> Option<Link> {
        self.last
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.length
    }

    /// Whether it has a clause that was added at this end after `generation`.
    #[inline]
    pub fn has_gained(self, end: End, generation: i64) -> bool {
        match end {
            End::Front => self.first.is_some_and(|link| -link.clause.order.get() > generation),
            End::Back => self.last.is_some_and(|link| link.clause.order.get() > generation),
        }
    }

    /// The first link whose clause comes after `clause`. This takes a step for each such link.
    pub fn first_after(self, clause: Clause) -> Option<Link> {
        let backwards = std::iter::successors(self.last, |link| link.previous.get());
        backwards.take_while(|link| link.clause.order.get() > clause.order.get()).last()
    }

    #[inline]
    pub fn insert(&mut self, link: Link, end: End) {
        let (previous, next) = match end {
            End::Front => (None, self.first),
            End::Back => (self.last, None),
        };
        self.join(previous, Some(link));
        self.join(Some(link), next);
        self.length += 1;
    }

    #[inline]
    pub fn remove(&mut self, link: Link) {
        self.join(link.previous.get(), link.next.get());
        self.length -= 1;
    }

    #[inline(always)]
    fn join(&mut self, left: Option<Link>, right: Option<Link>) {
        match left {
            Some(left) => left.next.set(right),
            None => self.first = right,
        }
        match right {
            Some(right) => right.previous.set(left),
            None => self.last = left,
        }
    }
}

/// Which state of the chains a cursor goes through.
pub trait Moment: Copy {
    fn successor(self, link: Link, generation: i64) -> Option<Link>;
    /// Whether a clause that was there at `generation` counts.
    fn has(self, clause: Clause, generation: i64) -> bool;
}

/// The chains as they are, without the clauses that have been removed.
#[derive(Clone, Copy)]
pub struct Now;

impl Moment for Now {
    #[inline(always)]
    fn successor(self, link: Link, _: i64) -> Option<Link> {
        link.next.get()
    }

    #[inline(always)]
    fn has(self, clause: Clause, _: i64) -> bool {
        !clause.is_removed()
    }
}

/// The clauses that a call has yet to try: those that existed at its generation. A [`Moment`] says whether those count
/// that have been removed since.
///
/// It merges two chains. With an index, one holds the clauses with the call's key and the other those that have a
/// variable in place of a key. Without, the first holds all clauses.
#[derive(Clone, Copy)]
pub struct Cursor {
    /// Never after `other`, and `None` only if that is. If the two are the same, no clause follows it.
    leading: Option<Link>,
    other: Option<Link>,
    generation: i64,
}

impl Cursor {
    /// The number of cells that a cursor takes in a choice point.
    pub const SIZE: usize = 3;

    #[inline(always)]
    pub(super) fn over(one: Option<Link>, other: Option<Link>, generation: i64) -> Cursor {
        let swap = other.is_some_and(|other| one.is_none_or(|one| other.clause.order.get() < one.clause.order.get()));
        let (leading, other) = if swap { (other, one) } else { (one, other) };
        Cursor { leading, other, generation }
    }

    #[inline(always)]
    pub(super) fn on_only(clause: Clause, generation: i64) -> Cursor {
        Cursor { leading: Some(clause.as_link()), other: Some(clause.as_link()), generation }
    }

    /// The clauses from `clause` on, as they were at `generation`.
    pub fn starting_at(clause: Clause, generation: i64) -> Cursor {
        Cursor::over(Some(clause.as_link()), None, generation)
    }

    #[inline(always)]
    pub fn generation(self) -> i64 {
        self.generation
    }

    /// Moves on to the next clause whose first argument admits `key`, and gives it without passing it.
    #[inline(always)]
    fn peek(&mut self, moment: impl Moment, key: Key) -> Option<Clause> {
        loop {
            let clause = self.leading?.clause;
            if clause.order.get() > self.generation {
                // This clause was added after the call began, so the call does not see it. Only `assertz` puts a new
                // clause ahead of a cursor, so all that follow are newer still.
                (self.leading, self.other) = (None, None);
                return None;
            }
            if key.admits(clause.key.get()) && moment.has(clause, self.generation) {
                return Some(clause);
            }
            self.pass(moment);
        }
    }

    /// Like [`Cursor::peek`], but looks at the top of every argument. This is what spares a call its choice point.
    #[inline(always)]
    pub fn look_ahead(&mut self, moment: impl Moment, key: Key, arguments: Address) -> Option<Clause> {
        loop {
            let clause = self.peek(moment, key)?;
            if clause.may_match(arguments) {
                return Some(clause);
            }
            self.pass(moment);
        }
    }

    /// Moves past the clause that the cursor stands on.
    #[inline(always)]
    pub fn pass(&mut self, moment: impl Moment) {
        if self.leading == self.other {
            (self.leading, self.other) = (None, None);
            return;
        }
        let next = self.leading.and_then(|link| moment.successor(link, self.generation));
        *self = Cursor::over(next, self.other, self.generation);
    }

    #[inline(always)]
    pub fn take(&mut self, moment: impl Moment, key: Key) -> Option<Clause> {
        let clause = self.peek(moment, key)?;
        self.pass(moment);
        Some(clause)
    }

    /// Writes the cursor into [`Cursor::SIZE`] cells, as integers.
    #[inline(always)]
    pub fn save(self, place: Address) {
        let cell = |link: Option<Link>| Term::opaque(link.map_or(Address::NULL, Link::address));
        place.set(cell(self.leading));
        place.plus(1).set(cell(self.other));
        place.plus(2).set(Term::small(self.generation));
    }

    #[inline(always)]
    pub fn load(place: Address) -> Cursor {
        let link = |index| Link::at(place.at(index).address());
        Cursor { leading: link(0), other: link(1), generation: place.at(2).small_value() }
    }

    /// Its first clause and the rest, if it runs along one chain that has not changed.
    #[inline(always)]
    pub fn split_if_plain(self) -> Option<(Clause, Cursor)> {
        let link = self
            .leading
            .filter(|link| self.other.is_none() && link.clause.predicate.generation() == self.generation)?;
        Some((link.clause, Cursor { leading: link.next.get(), ..self }))
    }

    /// The clause that it would give next, if that matched.
    #[inline(always)]
    pub fn first(self) -> Option<Clause> {
        self.leading.map(|link| link.clause)
    }

    /// The clauses that the cursor stands on, which must not be freed under it.
    pub fn clauses(self) -> impl Iterator<Item = Clause> {
        [self.leading, self.other].into_iter().flatten().map(|link| link.clause)
    }
}
