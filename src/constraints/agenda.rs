//! What is left to do within one propagation. Between two steps of the machine it is empty, and only its room is kept.
//!
//! A variable that has changed waits here once, however often it changes meanwhile. When its turn comes, its cheap
//! propagators run at once, and only the dear ones are queued. They run when no variable waits.

use std::collections::VecDeque;

use super::propagator::State;
use super::variable::Field;
use super::{Propagator, Value, elements, structure};
use crate::solver::Event;
use crate::term::{Compound, Store, Term};

/// What has happened to a variable while it waits. Its record keeps this in a cell that is never trailed.
#[derive(Clone, Copy)]
pub(super) struct Changes(usize);

impl Changes {
    pub const NONE: Term = Term::count(0);
    /// There has been more than one change, so perhaps not all are those of one propagator.
    const SEVERAL: usize = 1 << 3;

    /// The bits for an event and for the lesser ones that it includes.
    #[inline(always)]
    fn bits(event: Event) -> usize {
        0b111 << event as usize & 0b111
    }

    #[inline(always)]
    pub fn include(self, event: Event) -> bool {
        self.0 >> event as usize & 1 == 1
    }
}

#[derive(Default)]
pub struct Agenda {
    /// The operands that are to be made one.
    pub(super) equations: Vec<[Value; 2]>,
    /// The variables that have changed, each with the propagator that need not be told of it, or else `[]`.
    changed: VecDeque<(Value, Term)>,
    /// A queue for each cost.
    queues: [VecDeque<Propagator>; 3],
    /// The unifications that wake other goals. They wait for the end, so that those goals see all that follows.
    pub(super) unifications: Vec<[Term; 2]>,
    /// The number of this propagation, and of the latest that has begun.
    pub(super) round: usize,
    rounds: usize,
}

impl Agenda {
    #[inline(always)]
    pub(super) fn begin(&mut self) {
        self.rounds += 1;
        self.round = self.rounds;
    }

    pub fn has_been_used(&self) -> bool {
        self.rounds > 0
    }

    #[inline(always)]
    pub(super) fn note_change(&mut self, record: Value, event: Event, author: Term) {
        let (place, mut bits) = (record.place(Field::Changes), Changes::bits(event));
        match place.get() {
            Changes::NONE => self.changed.push_back((record, author)),
            earlier => bits |= earlier.count_value() | Changes::SEVERAL,
        }
        place.set(Term::count(bits));
    }

    /// The variable that has waited longest, what has happened to it, and the propagator that knows all of that.
    #[inline(always)]
    pub(super) fn next_change(&mut self) -> Option<(Value, Changes, Term)> {
        let (record, author) = self.changed.pop_front()?;
        let bits = record.place(Field::Changes).get().count_value();
        record.place(Field::Changes).set(Changes::NONE);
        Some((record, Changes(bits), if bits & Changes::SEVERAL == 0 { author } else { Term::NIL }))
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, propagator: Propagator) {
        if propagator.is(State::Idle) {
            propagator.set_state(State::Queued);
            self.queues[propagator.cost() as usize].push_back(propagator);
        }
    }

    /// The next of the cheapest propagators that are queued. It is idle again.
    #[inline(always)]
    pub(super) fn next_propagator(&mut self) -> Option<Propagator> {
        loop {
            let propagator = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
            // One may have died in the queue.
            if propagator.is(State::Queued) {
                propagator.set_state(State::Idle);
                return Some(propagator);
            }
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        while self.next_change().is_some() {}
        while self.next_propagator().is_some() {}
        self.equations.clear();
        self.unifications.clear();
    }

    /// All of it as a term, which the collector can move. No equation may be waiting.
    pub(super) fn save(&self, store: &Store) -> Term {
        let change = |&(record, author): &(Value, Term)| [record.0, record.place(Field::Changes).get(), author];
        let changed = store.list(self.changed.iter().flat_map(change));
        let queued = store.list(self.queues.iter().flatten().map(|propagator| propagator.0));
        let unifications = store.list(self.unifications.as_flattened().iter().copied());
        structure(store, [Term::count(self.round), changed, queued, unifications].into_iter())
    }

    /// Whether the solver's attribute in the queue of woken goals is a saved agenda, and not a record.
    pub fn is_saved(attribute: Term) -> bool {
        Compound::of(attribute).arity() == 4
    }

    pub(super) fn restore(&mut self, saved: Term) {
        let list = |index| Vec::from_iter(elements(Compound::of(saved).argument(index)));
        self.round = Compound::of(saved).argument(0).count_value();
        for &[record, changes, author] in list(1).as_chunks().0 {
            Value(record).place(Field::Changes).set(changes);
            self.changed.push_back((Value(record), author));
        }
        list(2).into_iter().for_each(|propagator| self.schedule(Propagator(propagator)));
        self.unifications.extend(list(3).as_chunks::<2>().0);
    }
}
