//! Making, matching and unifying terms in the emulator.

use super::{Away, Flow, Processor, require};
use crate::machine::Machine;
use crate::term::{Address, Functor, Tag, Term};
use crate::wam::encoding::{Fresh, Register};

impl<const IS_FAST: bool> Processor<'_, IS_FAST> {
    #[inline(always)]
    fn checks_occurrence(&self) -> bool {
        !IS_FAST && self.machine.occurs_check
    }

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
            if fresh.has(index) {
                self.set(part, place.plus(index).unbind())
            } else {
                place.plus(index).set(self.get(part))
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
    ) {
        let term = self.build(functor, parts, fresh);
        self.set(to, term);
    }

    /// Takes the cells at `place` into the registers.
    #[inline(always)]
    pub(super) fn read<const N: usize>(&self, place: Address, parts: &[Register; N]) {
        parts.iter().enumerate().for_each(|(index, part)| self.set(part, place.at(index)));
    }

    #[inline(always)]
    pub(super) fn read_structure<const N: usize>(&self, term: &Register, parts: &[Register; N]) {
        self.read(self.get(term).untag(Tag::Structure).plus(1), parts);
    }

    /// The read stream. The unifications come first, because they can be done again if one of them is hard, and taking
    /// the fresh parts may overwrite the term's own register.
    #[inline(always)]
    fn match_parts<const N: usize>(&mut self, place: Address, parts: &[Register; N], fresh: Fresh) -> Flow {
        if fresh.0 & Fresh::all(N).0 == Fresh::all(N).0 {
            self.read(place, parts);
            return Ok(());
        }
        for (index, part) in parts.iter().enumerate() {
            if !fresh.has(index) {
                require(self.unify(self.get(part), place.at(index))?)?;
            }
        }
        for (index, part) in parts.iter().enumerate() {
            if fresh.has(index) {
                self.set(part, place.at(index));
            }
        }
        Ok(())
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
            if !term.has_tag(Tag::Reference) {
                require(term.has_tag(Tag::Molecule) || term.is_attributed())?;
                std::hint::cold_path();
                if term.is_attributed() && term.address().get() == term {
                    self.be_general()?;
                    let built = self.build(functor, parts, fresh);
                    return require(self.unify(term, built)?);
                }
                term = if term.is_attributed() { term.address().get() } else { self.unfold(term)? };
                continue;
            }
            let next = term.untag(Tag::Reference).get();
            if next == term {
                let built = self.build(functor, parts, fresh);
                if self.checks_occurrence() {
                    return require(self.unify(term, built)?);
                }
                self.machine.store.bind_plain(term, built);
                return Ok(());
            }
            term = next;
        }
        match functor {
            Some(functor) if term.untag(tag).get() != functor.cell() => Err(Away::Fail),
            Some(_) => self.match_parts(term.untag(tag).plus(1), parts, fresh),
            None => self.match_parts(term.untag(tag), parts, fresh),
        }
    }

    #[inline(always)]
    pub(super) fn unify(&mut self, left: Term, right: Term) -> Flow<bool> {
        if self.checks_occurrence() {
            return self.with_machine(|machine| machine.unify_with_occurs_check(left, right));
        }
        self.machine
            .unify_simply(left, right)
            .or_else(|(left, right)| self.with_machine(|machine| machine.unify_compounds(left, right)))
    }

    /// Like `unify`, but a failure leaves no bindings.
    #[inline(always)]
    pub(super) fn unify_cleanly(&mut self, left: Term, right: Term) -> Flow<bool> {
        let simply = if self.checks_occurrence() { Err((left, right)) } else { self.machine.unify_simply(left, right) };
        simply.or_else(|(left, right)| self.with_machine(|machine| unify_or_undo(machine, left, right)))
    }
}

#[inline(never)]
fn unify_or_undo(machine: &Machine, left: Term, right: Term) -> bool {
    machine.store.on_trial(|| machine.unify(left, right)).is_some()
}
