//! Getting past a bound attributed variable or a molecule, and the stub that unfolds one.

use super::assembler::{Assembler, CodeLabel, Condition, Gpr, Location, MacroOp, WordOperator};
use super::stubs::in_choice;
use crate::database::Comparison;
use crate::machine::ChoicePoint;
use crate::term::{Functor, Molecule, Tag};

/// A wider molecule is left to the emulator, which checks that the heap has room.
const WIDEST: i64 = 64;

impl Assembler {
    /// If `term` is a bound attributed variable or a molecule, this takes its value and goes to `followed`, or else to
    /// `hard` if there is none to be had. For any other tag it goes on in line. `unfold` calls the stub.
    pub fn follow_detour(&mut self, term: Gpr, followed: CodeLabel, hard: CodeLabel, unfold: MacroOp) {
        let [is_molecule, take, other] = [(); 3].map(|()| self.label());
        self.branch(Condition::has_tag(term, Tag::Molecule), is_molecule);
        self.branch(Condition::lacks_tag(term, Tag::Attributed), other);
        self.set(Gpr::TEMPORARY, term.part(Tag::Attributed, 0));
        self.branch(Condition::equal(Gpr::TEMPORARY, term), hard);
        self.jump(take);
        self.bind(is_molecule);
        self.set(Gpr::TEMPORARY, term.part(Tag::Molecule, 0));
        self.branch(Condition::lacks_tag(Gpr::TEMPORARY, Tag::Reference), take);
        self.emit(unfold);
        self.branch(Condition::equal(Gpr::TEMPORARY, 0), hard);
        self.bind(take);
        self.set(term, Gpr::TEMPORARY);
        self.jump(followed);
        self.bind(other);
    }

    /// The stub for [`Store::unfold`](crate::term::Store::unfold). It takes the address of the molecule in `TEMPORARY`,
    /// and gives the term there, or zero. It keeps all other registers.
    pub fn unfolding_stub(&mut self) -> CodeLabel {
        let saved @ [molecule, patterns, frame, cells, end, word] = Gpr::PINNED;
        let [refuse, finish, is_list, fill, is_variable, is_skeleton, filled] = [(); 7].map(|()| self.label());
        let start = self.here();
        saved.into_iter().for_each(|register| self.emit(MacroOp::Push(register)));
        self.set(molecule, Gpr::TEMPORARY);
        self.branch_if_alarm(refuse);
        self.set(patterns, molecule.cell(1));
        self.offset(patterns, patterns.part(Tag::Integer, 1));
        self.set(frame, molecule.cell(2));
        self.set(word, patterns.plus(0).shifted(-8));
        self.set(end, word);
        self.arity_in_bytes(end);
        self.branch(Condition::unsigned(end, Comparison::GREATER, 8 * WIDEST), refuse);
        self.branch(Condition::equal(word, Functor::LIST.cell()), is_list);
        self.set(Gpr::HEAP.cell(0), word);
        self.offset(word, Gpr::HEAP.plus(Tag::Structure as usize));
        self.offset(cells, Gpr::HEAP.cell(1));
        self.jump(fill);
        self.bind(is_list);
        self.offset(word, Gpr::HEAP.plus(Tag::List as usize));
        self.set(cells, Gpr::HEAP);
        self.bind(fill);
        self.set(molecule.cell(0), word);
        self.compute(WordOperator::Add, end, cells);
        self.set(Gpr::HEAP, end);

        let next = self.here();
        self.set(word, patterns.cell(0));
        self.branch(Condition::Bits(word, 3, false), is_variable);
        self.branch(Condition::has_tag(word, Tag::Molecule), is_skeleton);
        self.bind(filled);
        self.set(cells.cell(0), word);
        [patterns, cells].into_iter().for_each(|register| self.compute(WordOperator::Add, register, 8));
        self.branch(Condition::unequal(cells, end), next);
        let is_young = self.label();
        self.branch(Condition::unsigned(molecule, Comparison::AT_LEAST, in_choice(ChoicePoint::HEAP)), is_young);
        self.push_on_trail(molecule);
        self.bind(is_young);
        self.set(Gpr::TEMPORARY, molecule.cell(0));
        self.bind(finish);
        saved.into_iter().rev().for_each(|register| self.emit(MacroOp::Pop(register)));
        self.emit(MacroOp::Return);

        self.bind(is_variable);
        self.compute(WordOperator::ShiftRightUnsigned, word, 32);
        self.compute(WordOperator::ShiftLeft, word, 3);
        self.compute(WordOperator::Add, word, frame);
        self.set(word, word.cell(0));
        self.jump(filled);

        self.bind(is_skeleton);
        self.compute(WordOperator::Or, word, Tag::Integer as i64);
        [Gpr::HEAP, word, frame]
            .into_iter()
            .enumerate()
            .for_each(|(index, part)| self.set(Gpr::HEAP.cell(index), Location::from(part)));
        self.offset(word, Gpr::HEAP.plus(Tag::Molecule as usize));
        self.compute(WordOperator::Add, Gpr::HEAP, 8 * Molecule::SIZE as i64);
        self.jump(filled);

        self.bind(refuse);
        self.set(Gpr::TEMPORARY, 0);
        self.jump(finish);
        start
    }
}
