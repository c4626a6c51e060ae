//! The trail: how to undo the changes to cells that are older than the newest choice point.
//!
//! ```text
//! binding      | address 000 |                              the cell was an unbound variable
//! assignment   | address 001 | old value | address 001 |    the cell had this value
//! ```
//!
//! An assignment has its address at both ends, so the trail can be read in either direction. A cell is bound only once
//! until it is untrailed, so bindings cannot overflow a trail that is as large as the heap, and need no check.

use std::cell::Cell;

use super::{Address, Resource, Store, Tag, Term, exhausted};

/// A state of the heap and the trail to go back to.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Mark {
    pub heap: Address,
    pub trail: Address,
}

const ASSIGNMENT: Tag = Tag::Structure;

/// One change to a heap cell, or to a root outside the heap.
#[derive(Clone, Copy, Debug)]
pub struct TrailEntry {
    pub cell: Address,
    /// For an assignment, the place on the trail that holds the cell's old value.
    pub old_value: Option<Address>,
}

impl TrailEntry {
    /// The entries between two places on the trail, oldest first.
    pub fn between(mut from: Address, to: Address) -> impl Iterator<Item = TrailEntry> {
        std::iter::from_fn(move || {
            let first = (from < to).then(|| from.get())?;
            let old_value = first.has_tag(ASSIGNMENT).then(|| from.plus(1));
            from = from.plus(if old_value.is_some() { 3 } else { 1 });
            Some(TrailEntry { cell: first.address(), old_value })
        })
    }

    /// The cell and the old value of the last entry between two places, if that is an assignment.
    #[inline]
    pub(super) fn last_assignment(from: Address, to: Address) -> Option<(Address, Term)> {
        let last = (from < to).then(|| to.minus(1).get()).filter(|last| last.has_tag(ASSIGNMENT))?;
        Some((last.address(), to.minus(2).get()))
    }

    /// Writes the entry for a change to `cell` at `place`, and returns the place after it.
    #[inline]
    pub fn write(place: Address, cell: Address, old_value: Option<Term>) -> Address {
        let Some(old_value) = old_value else {
            place.set(Term::reference(cell));
            return place.plus(1);
        };
        let end = Term::pointer(ASSIGNMENT, cell);
        [end, old_value, end].into_iter().enumerate().for_each(|(index, word)| place.plus(index).set(word));
        place.plus(3)
    }
}

/// A unification that may have to be taken back, though there is no choice point for it yet. This is how a clause is
/// tried: a choice point is made only if the head matches and other clauses are left.
#[derive(Clone, Copy)]
#[must_use]
pub struct Trial {
    pub mark: Mark,
    boundary: Address,
}

impl Trial {
    /// Unless it `may_be_undone`, a failure has to be followed by backtracking, and less is trailed.
    #[inline(always)]
    pub fn begin(store: &Store, may_be_undone: bool) -> Trial {
        let trial = Trial { mark: store.mark(), boundary: store.boundary() };
        if may_be_undone {
            store.set_boundary(trial.mark.heap);
        }
        trial
    }

    /// Ends it with its bindings in place. A choice point that is made for it must go back to the mark.
    #[inline(always)]
    pub fn keep(self, store: &Store) {
        store.set_boundary(self.boundary);
    }

    #[inline(always)]
    pub fn undo(self, store: &Store) {
        self.keep(store);
        store.reset(self.mark);
    }
}

/// Changes that have been undone for a look at an earlier state. Dropping this makes them again.
pub struct Rewind {
    position: Address,
    undone: Vec<(Address, Term)>,
}

impl Rewind {
    /// Undoes the changes since `mark` too.
    pub fn back_to(&mut self, mark: Mark) {
        let entries: Vec<TrailEntry> = TrailEntry::between(mark.trail, self.position).collect();
        for TrailEntry { cell, old_value } in entries.into_iter().rev() {
            self.undone.push((cell, cell.get()));
            cell.set(old_value.map_or(Term::reference(cell), Address::get));
        }
        self.position = self.position.min(mark.trail);
    }
}

impl Drop for Rewind {
    fn drop(&mut self) {
        self.undone.drain(..).rev().for_each(|(cell, value)| cell.set(value));
    }
}

impl Store {
    /// How full the trail may be for an assignment to go onto it, given the capacity of the heap.
    pub(super) fn assignment_room(capacity: usize) -> usize {
        capacity / 2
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

    /// Binds a dereferenced, unbound variable.
    #[inline(always)]
    pub fn bind(&self, variable: Term, value: Term) {
        if variable.is_attributed() { self.bind_attributed(variable, value) } else { self.bind_plain(variable, value) }
    }

    /// [`Store::bind`] for a variable that is known to have no attributes.
    #[inline(always)]
    pub fn bind_plain(&self, variable: Term, value: Term) {
        let cell = variable.untag(Tag::Reference);
        cell.set(value);
        if cell < self.boundary() {
            let entry = self.trail_top();
            entry.set(variable);
            self.trail_top.set(entry.plus(1));
        }
    }

    /// Gives a heap cell another value, until backtracking.
    ///
    /// Only the first assignment since the newest choice point needs an entry, or a determinate loop would fill the
    /// trail. To tell, the cell is always made to point to a new part of the heap: an old cell that points above the
    /// boundary has been trailed since the boundary was set.
    #[inline]
    pub fn assign(&self, cell: Address, value: Term) {
        if cell >= self.boundary() { cell.set(value) } else { self.assign_old(cell, value) }
    }

    /// Like [`Store::assign`], for a cell that is read without following references. Each change takes an entry.
    #[inline(always)]
    pub fn overwrite(&self, cell: Address, value: Term) {
        if cell < self.boundary() {
            self.trail_value(cell);
        }
        cell.set(value);
    }

    /// [`Store::assign`] for a root of the collector, which must stay where it is.
    pub fn assign_root(&self, root: &Cell<Term>, value: Term) {
        self.assign_old(Address::of(root.as_ptr()), value);
    }

    fn assign_old(&self, cell: Address, value: Term) {
        let is_new = |term: Term| !term.is_immediate() && self.holds(term) && term.address() >= self.boundary();
        let new_value = if is_new(value) {
            value
        } else {
            let holder = self.allocate(1);
            holder.set(value);
            Term::reference(holder)
        };
        if !is_new(cell.get()) {
            self.trail_value(cell);
        }
        cell.set(new_value);
    }

    /// Arranges for backtracking to give `cell` its present value back.
    #[inline(always)]
    pub(super) fn trail_value(&self, cell: Address) {
        // A loop that makes and cuts choice points leaves needless entries, which only a collection removes.
        // Collections are paced by the heap, so each entry takes as many cells there as on the trail.
        self.allocate(3);
        if self.trail_top().plus(3) > self.trail().start().plus(Store::assignment_room(self.capacity())) {
            exhausted(Resource::Heap);
        }
        self.trail_top.set(TrailEntry::write(self.trail_top(), cell, Some(cell.get())));
    }

    /// Takes back the terms made since `mark`, and the changes trailed since then.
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
            let last = entry.get();
            if last.is_reference() {
                last.untag(Tag::Reference).unbind();
            } else {
                std::hint::cold_path();
                entry = entry.minus(2);
                last.untag(ASSIGNMENT).set(entry.at(1));
            }
        }
        self.trail_top.set(down_to);
    }

    /// Starts a look at earlier states, during which the trail must not be changed for good.
    pub fn rewind(&self) -> Rewind {
        Rewind { position: self.trail_top(), undone: Vec::new() }
    }

    /// Runs `unify` as a [`Trial`], which is undone if it fails. Otherwise this gives the trial's mark.
    #[inline(always)]
    pub fn on_trial(&self, unify: impl FnOnce() -> bool) -> Option<Mark> {
        let trial = Trial::begin(self, true);
        if unify() {
            trial.keep(self);
            return Some(trial.mark);
        }
        trial.undo(self);
        None
    }

    /// Runs `work`, and then takes back every binding and every term that it made.
    #[inline]
    pub fn tentatively<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Undo<'a>(&'a Store, Trial);
        impl Drop for Undo<'_> {
            fn drop(&mut self) {
                self.1.undo(self.0);
            }
        }
        let _undo = Undo(self, Trial::begin(self, true));
        work()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_trailed_once_for_each_choice_point_and_gets_each_old_value_back() {
        let store = Store::new(1 << 16, 0).unwrap();
        let (cell, variable) = (store.allocate(1), store.variable());
        cell.set(Term::small(0));
        let trials = [1, 2].map(|round| {
            let trial = Trial::begin(&store, true);
            (0..100).rev().for_each(|step| store.assign(cell, Term::small(round + 10 * step)));
            assert_eq!(TrailEntry::between(trial.mark.trail, store.trail_top()).count(), 1);
            trial
        });
        store.bind(variable, Term::NIL);

        let mut rewind = store.rewind();
        rewind.back_to(trials[0].mark);
        assert_eq!((cell.get().as_small(), variable.is_unbound()), (Some(0), true));
        drop(rewind);
        assert_eq!((cell.get().as_small(), variable.is_unbound()), (Some(2), false));

        trials[1].undo(&store);
        assert_eq!((cell.get().as_small(), variable.is_unbound()), (Some(1), true));
        trials[0].undo(&store);
        assert_eq!(cell.get(), Term::small(0));
    }
}
