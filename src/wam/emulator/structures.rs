//! Making, matching and unifying terms in the emulator.

use super::{Flow, Processor};
use crate::machine::Machine;
use crate::term::{Address, Compound, Functor, Tag, Term};
use crate::wam::encoding::{Fresh, Register};

impl<const OCCURS_CHECK: bool> Processor<'_, OCCURS_CHECK> {
    /// The write stream: a new compound term. A structure has a functor, and a list cell has none.
    #[inline(always)]
    pub(super) fn build<const N: usize>(
        &mut self,
        functor: Option<&Functor>,
        parts: &[Register; N],
        fresh: Fresh,
    ) -> Term {
        let start = self.take(N + usize::from(functor.is_some()));
        let (term, place) = match functor {
            Some(functor) => {
                start.set(functor.cell());
                (Term::pointer(Tag::Structure, start), start.plus(1))
            }
            None => (Term::pointer(Tag::List, start), start),
        };
        for (index, part) in parts.iter().enumerate() {
            if fresh.0 >> index & 1 == 1 {
                self.set(part, place.plus(index).unbind());
            } else {
                place.plus(index).set(self.get(part));
            }
        }
        term
    }

    #[inline(always)]
    pub(super) fn put<const N: usize>(
        &mut self,
        to: &Register,
        functor: Option<&Functor>,
        parts: &[Register; N],
        fresh: Fresh,
    ) -> Flow {
        let term = self.build(functor, parts, fresh);
        self.set(to, term)
    }

    /// The read stream: takes the fresh parts from the cells at `place`, and unifies the others with them.
    #[inline(always)]
    pub(super) fn read<const N: usize>(&mut self, place: Address, parts: &[Register; N], fresh: Fresh) -> Flow {
        for (index, part) in parts.iter().enumerate() {
            if fresh.0 >> index & 1 == 1 {
                self.set(part, place.at(index));
            } else if !self.unify(self.get(part), place.at(index)) {
                return Flow::Fail;
            }
        }
        Flow::Next
    }

    #[inline(always)]
    pub(super) fn read_structure<const N: usize>(&mut self, term: &Register, parts: &[Register; N]) -> Flow {
        self.read(self.get(term).untag(Tag::Structure).plus(1), parts, Fresh::ALL)
    }

    /// Unifies a register with a compound term, in whichever stream fits.
    #[inline(always)]
    pub(super) fn get_compound<const N: usize>(
        &mut self,
        register: &Register,
        functor: Option<&Functor>,
        parts: &[Register; N],
        fresh: Fresh,
    ) -> Flow {
        let tag = if functor.is_some() { Tag::Structure } else { Tag::List };
        let mut term = self.get(register);
        while !term.has_tag(tag) {
            if term.is_reference() {
                let next = term.untag(Tag::Reference).get();
                if next == term {
                    let built = self.build(functor, parts, fresh);
                    if OCCURS_CHECK {
                        return self.unify(term, built).into();
                    }
                    self.machine.store.bind(term, built);
                    return Flow::Next;
                }
                term = next;
            } else if term.has_tag(Tag::Molecule) {
                std::hint::cold_path();
                term = self.lend(|machine| machine.store.resolve(term));
            } else {
                return Flow::Fail;
            }
        }
        match functor {
            Some(functor) if term.untag(tag).get() != functor.cell() => Flow::Fail,
            Some(_) => self.read(term.untag(tag).plus(1), parts, fresh),
            None => self.read(term.untag(tag), parts, fresh),
        }
    }

    #[inline(always)]
    pub(super) fn get_functor(&mut self, to: &Register, register: &Register, functor: Functor) -> Flow {
        let mut term = self.resolve(register);
        if term.is_reference() {
            let built = self.lend(|machine| machine.store.most_general(functor));
            self.machine.store.bind(term, built);
            term = built;
        } else if !term.has_tag(Tag::Structure) || Compound::of(term).functor != functor {
            return Flow::Fail;
        }
        self.set(to, term)
    }

    #[inline(always)]
    pub(super) fn unify(&mut self, left: Term, right: Term) -> bool {
        if OCCURS_CHECK {
            return self.lend(|machine| machine.unify_with_occurs_check(left, right));
        }
        self.machine
            .unify_simply(left, right)
            .unwrap_or_else(|(left, right)| self.lend(|machine| machine.unify_compounds(left, right)))
    }

    /// Like `unify`, but a failure leaves no bindings.
    #[inline(always)]
    pub(super) fn unify_cleanly(&mut self, left: Term, right: Term) -> bool {
        let simply = if OCCURS_CHECK { Err((left, right)) } else { self.machine.unify_simply(left, right) };
        simply.unwrap_or_else(|(left, right)| self.lend(|machine| unify_or_undo(machine, left, right)))
    }
}

#[inline(never)]
fn unify_or_undo(machine: &Machine, left: Term, right: Term) -> bool {
    let (store, mark, boundary) = (&machine.store, machine.store.mark(), machine.store.boundary());
    store.set_boundary(mark.heap);
    let success = machine.unify(left, right);
    store.set_boundary(boundary);
    if !success {
        store.reset(mark);
    }
    success
}
