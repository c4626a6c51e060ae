//! Making the terms that exist already mutable: each molecule and each shared ground term gives way to a copy.

use rustc_hash::FxHashMap;

use super::mark::Marker;
use crate::machine::Machine;
use crate::term::{Address, Molecule, Pattern, Tag, Term, exhausted, until_exhausted};

impl Machine {
    /// Does that at a call with so many arguments. References to one term get one copy.
    #[cold]
    pub(in crate::machine) fn unshare_terms(&mut self, arguments: usize) {
        let mut marker = Marker::new(self, None);
        marker.mark_roots(arguments);
        let ((marks, _), store) = (marker.finish(), &self.store);
        let copy = |term: Term| {
            if !term.has_tag(Tag::Molecule) {
                return store.build(Pattern::from_cell(term), |_| unreachable!("a shared term is ground"));
            }
            // Backtracking may yet unbind a variable of the frame, so the copy refers to it and does not take its
            // value.
            let frame = Molecule::of(term).frame();
            store.build(Molecule::of(term).skeleton().pattern(), |slot| Term::reference(frame.plus(slot)))
        };
        let mut copies = FxHashMap::default();
        let mut update = |cell: Address| {
            let term = cell.get();
            if term.has_tag(Tag::Molecule) || term.is_compound() && !store.holds(term) {
                cell.set(*copies.entry(term).or_insert_with(|| copy(term)));
            }
        };
        let outcome = until_exhausted(|| {
            let registers = (0..arguments).map(|index| self.registers.plus(index));
            registers.chain(self.roots()).chain(self.old_values()).for_each(&mut update);
            [marks.slots, marks.terms].iter().for_each(|cells| cells.for_each(&mut update));
        });
        // Old cells now lead to the copies, whatever backtracking does.
        if !copies.is_empty() {
            self.keep_heap_for(Address::NULL);
        }
        outcome.unwrap_or_else(|resource| exhausted(resource));
    }
}
