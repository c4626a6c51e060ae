//! The stubs that walk two terms in step, to unify them or to compare them.
//!
//! A stub takes the terms in `FIRST` and `SECOND`, and gives a [`Verdict`] in `FIRST`. It keeps all pinned registers.
//! The rows of arguments that wait lie on the processor's stack, and a budget of compound terms bounds that.

use super::assembler::{Assembler, CodeLabel, Condition, Gpr, MacroOp, WordOperator};
use super::program::Relation;
use super::stubs::{in_choice, trail_top};
use crate::database::Comparison;
use crate::machine::ChoicePoint;
use crate::term::{Boxed, Tag};

pub enum Verdict {
    Holds,
    Fails,
    /// The terms are large, or have an attributed variable. Any bindings can be made again.
    Hard,
}

const BUDGET: i64 = 1000;

const LEFT: Gpr = Gpr::FIRST;
const RIGHT: Gpr = Gpr::SECOND;
/// The next pair of arguments, and the end of the left ones.
const LEFTS: Gpr = Gpr::PINNED[0];
const RIGHTS: Gpr = Gpr::PINNED[1];
const END: Gpr = Gpr::PINNED[2];
const LEFT_TO_SPEND: Gpr = Gpr::PINNED[3];
/// The top of the trail at the start, for a walk whose bindings may be undone.
const TRAIL_MARK: Gpr = Gpr::PINNED[4];

/// Where a look at two terms goes on.
#[derive(Clone, Copy)]
struct Outcomes {
    holds: CodeLabel,
    fails: CodeLabel,
}

struct Walk<'a> {
    code: &'a mut Assembler,
    relation: Relation,
    /// The stub that unfolds a molecule.
    unfold: CodeLabel,
}

/// Emits the stub for `relation`, and returns its label.
pub fn emit(code: &mut Assembler, relation: Relation, unfold: CodeLabel) -> CodeLabel {
    code.emit(MacroOp::Align);
    let start = code.here();
    Walk { code, relation, unfold }.whole();
    start
}

impl Walk<'_> {
    fn may_undo(&self) -> bool {
        matches!(self.relation, Relation::UnifyCleanly | Relation::Unifiable)
    }

    fn give(&mut self, label: CodeLabel, verdict: Verdict) {
        self.code.bind(label);
        self.code.set(Gpr::FIRST, verdict as i64);
        self.code.emit(MacroOp::Return);
    }

    fn whole(&mut self) {
        let (top, inner) = (self.outcomes(), self.outcomes());
        let saved = &Gpr::PINNED[..if self.may_undo() { 5 } else { 4 }];
        let [compound, next_pair, row_done, hard, unwind, finish] = [(); 6].map(|()| self.code.label());
        self.simple_cases(top, true);
        saved.iter().for_each(|&register| self.code.emit(MacroOp::Push(register)));
        let clash = self.code.label();
        self.look_for_clash(clash);
        if self.may_undo() {
            self.code.set(TRAIL_MARK, trail_top());
        }
        // A row that ends at null is the bottom of the stack.
        self.code.set(LEFT_TO_SPEND, BUDGET);
        self.code.set(END, 0);
        self.code.emit(MacroOp::Push(END));
        self.code.set(LEFTS, END);
        self.code.jump(compound);

        self.code.bind(inner.holds);
        self.code.branch(Condition::equal(LEFTS, END), row_done);
        self.code.bind(next_pair);
        self.code.set(LEFT, LEFTS.cell(0));
        self.code.set(RIGHT, RIGHTS.cell(0));
        self.code.compute(WordOperator::Add, LEFTS, 8);
        self.code.compute(WordOperator::Add, RIGHTS, 8);
        let again = self.code.here();
        self.simple_cases(inner, false);
        self.code.bind(compound);
        self.open(inner, next_pair, again, hard);

        self.code.bind(row_done);
        self.code.set(Gpr::FIRST, Verdict::Holds as i64);
        self.pop_row(finish);
        self.code.jump(next_pair);

        self.code.bind(hard);
        self.code.set(Gpr::FIRST, Verdict::Hard as i64);
        self.code.jump(unwind);
        self.code.bind(inner.fails);
        self.code.set(Gpr::FIRST, Verdict::Fails as i64);
        self.code.bind(unwind);
        let unwound = self.code.label();
        self.pop_row(unwound);
        self.code.jump(unwind);
        self.code.bind(unwound);
        if self.relation == Relation::UnifyCleanly {
            self.undo();
        }
        self.code.bind(finish);
        if self.relation == Relation::Unifiable {
            self.undo();
        }
        saved.iter().rev().for_each(|&register| self.code.emit(MacroOp::Pop(register)));
        self.code.emit(MacroOp::Return);
        self.give(top.holds, Verdict::Holds);
        self.code.bind(clash);
        saved.iter().rev().for_each(|&register| self.code.emit(MacroOp::Pop(register)));
        self.give(top.fails, Verdict::Fails);
    }

    /// A search compares a structure with many others, and most differ from it in some atom or integer. A first look
    /// at the cells as they stand finds that before any variable is bound for nothing.
    fn look_for_clash(&mut self, clash: CodeLabel) {
        let (left, right, offset, done) = (LEFTS, RIGHTS, END, self.code.label());
        [LEFT, RIGHT].into_iter().for_each(|term| self.code.branch(Condition::lacks_tag(term, Tag::Structure), done));
        self.code.set(offset, LEFT.part(Tag::Structure, 0));
        self.code.branch(Condition::unequal(offset, RIGHT.part(Tag::Structure, 0)), clash);
        self.code.arity_in_bytes(offset);
        let next = self.code.here();
        for (cell, term) in [(left, LEFT), (right, RIGHT)] {
            self.code.set(cell, term);
            self.code.compute(WordOperator::Add, cell, offset);
            self.code.set(cell, cell.part(Tag::Structure, 0));
        }
        self.code.set(Gpr::TEMPORARY, left);
        self.code.compute(WordOperator::And, Gpr::TEMPORARY, right);
        self.code.compute(WordOperator::Add, Gpr::TEMPORARY, 1);
        self.code.emit(MacroOp::MoveIf(left, right, Condition::Bits(Gpr::TEMPORARY, 3, true)));
        self.code.branch(Condition::unequal(left, right), clash);
        self.code.compute(WordOperator::Subtract, offset, 8);
        self.code.branch(Condition::unequal(offset, 0), next);
        self.code.bind(done);
    }

    fn outcomes(&mut self) -> Outcomes {
        Outcomes { holds: self.code.label(), fails: self.code.label() }
    }

    fn pop_row(&mut self, none_left: CodeLabel) {
        self.code.emit(MacroOp::Pop(END));
        self.code.branch(Condition::equal(END, 0), none_left);
        [RIGHTS, LEFTS].into_iter().for_each(|register| self.code.emit(MacroOp::Pop(register)));
    }

    fn undo(&mut self) {
        let (entry, done) = (Gpr::SECOND, self.code.label());
        self.code.set(entry, trail_top());
        self.code.set(trail_top(), TRAIL_MARK);
        let next = self.code.here();
        self.code.branch(Condition::equal(entry, TRAIL_MARK), done);
        self.code.compute(WordOperator::Subtract, entry, 8);
        self.code.set(Gpr::TEMPORARY, entry.cell(0));
        self.code.set(Gpr::TEMPORARY.cell(0), Gpr::TEMPORARY);
        self.code.jump(next);
        self.code.bind(done);
    }

    /// Follows plain references, and goes to `unbound` if they end in a plain variable.
    fn dereference(&mut self, term: Gpr, unbound: CodeLabel) {
        let done = self.code.label();
        self.code.branch(Condition::lacks_tag(term, Tag::Reference), done);
        let next = self.code.here();
        self.code.set(Gpr::TEMPORARY, term.cell(0));
        self.code.branch(Condition::equal(Gpr::TEMPORARY, term), unbound);
        self.code.set(term, Gpr::TEMPORARY);
        self.code.branch(Condition::has_tag(term, Tag::Reference), next);
        self.code.bind(done);
    }

    /// Decides for variables, for one word twice, and for an atom or a small integer. It goes on in line for all else.
    fn simple_cases(&mut self, outcomes: Outcomes, is_top: bool) {
        let [left_unbound, right_unbound, both_unbound, bind_left, undecided] = [(); 5].map(|()| self.code.label());
        self.dereference(LEFT, left_unbound);
        self.dereference(RIGHT, right_unbound);
        self.code.branch(Condition::equal(LEFT, RIGHT), outcomes.holds);
        // An atom or a small integer now clashes with anything but an attributed variable.
        let (first, second) = (self.code.label(), self.code.label());
        for (immediate, other, next) in [(LEFT, RIGHT, first), (RIGHT, LEFT, second)] {
            self.code.offset(Gpr::TEMPORARY, immediate.plus(1));
            self.code.branch(Condition::Bits(Gpr::TEMPORARY, 3, false), next);
            self.code.aside(next, |code| {
                code.branch(Condition::Bits(other, 3, true), outcomes.fails);
                code.jump(undecided);
            });
        }
        self.code.bind(undecided);

        let outer = self.code.switch_to(Vec::new());
        self.code.bind(left_unbound);
        self.dereference(RIGHT, both_unbound);
        self.code.bind(bind_left);
        self.meet_variable(LEFT, RIGHT, outcomes, is_top, undecided);
        self.code.bind(both_unbound);
        self.code.branch(Condition::equal(LEFT, RIGHT), outcomes.holds);
        // The younger variable is bound to the older.
        self.code.branch(Condition::unsigned(LEFT, Comparison::GREATER, RIGHT), bind_left);
        self.code.bind(right_unbound);
        self.meet_variable(RIGHT, LEFT, outcomes, is_top, undecided);
        let block = self.code.switch_to(outer);
        self.code.append_cold(block);
    }

    fn meet_variable(&mut self, variable: Gpr, value: Gpr, outcomes: Outcomes, is_top: bool, undecided: CodeLabel) {
        // An attributed variable may be bound to this very variable.
        self.code.branch(Condition::has_tag(value, Tag::Attributed), undecided);
        match self.relation {
            Relation::Identical => return self.code.jump(outcomes.fails),
            Relation::Unifiable if is_top => return self.code.jump(outcomes.holds),
            _ => self.code.set(variable.cell(0), value),
        }
        if is_top || !self.may_undo() {
            self.code.branch(
                Condition::unsigned(variable, Comparison::AT_LEAST, in_choice(ChoicePoint::HEAP)),
                outcomes.holds,
            );
        }
        self.code.push_on_trail(variable);
        self.code.jump(outcomes.holds);
    }

    /// Goes on with the arguments of two terms that the simple cases have left.
    fn open(&mut self, outcomes: Outcomes, next_pair: CodeLabel, again: CodeLabel, hard: CodeLabel) {
        let (not_list, unlike) = (self.code.label(), self.code.label());
        self.code.compute(WordOperator::Subtract, LEFT_TO_SPEND, 1);
        self.code.branch(Condition::equal(LEFT_TO_SPEND, 0), hard);
        self.code.branch(Condition::lacks_tag(LEFT, Tag::List), not_list);
        self.code.branch(Condition::lacks_tag(RIGHT, Tag::List), unlike);
        self.begin_row(Tag::List, 0);
        self.code.offset(END, LEFTS.cell(2));
        self.code.jump(next_pair);

        self.code.bind(not_list);
        self.code.branch(Condition::lacks_tag(LEFT, Tag::Structure), unlike);
        self.code.branch(Condition::lacks_tag(RIGHT, Tag::Structure), unlike);
        self.code
            .branch(Condition::unequal(LEFT.part(Tag::Structure, 0), RIGHT.part(Tag::Structure, 0)), outcomes.fails);
        self.begin_row(Tag::Structure, 1);
        self.code.set(END, LEFT.part(Tag::Structure, 0));
        self.code.arity_in_bytes(END);
        self.code.compute(WordOperator::Add, END, LEFTS);
        self.code.jump(next_pair);

        self.code.bind(unlike);
        [LEFT, RIGHT]
            .into_iter()
            .for_each(|term| self.code.follow_detour(term, again, hard, MacroOp::CallLabel(self.unfold)));
        self.code.branch(Condition::lacks_tag(LEFT, Tag::Boxed), outcomes.fails);
        self.code.branch(Condition::lacks_tag(RIGHT, Tag::Boxed), outcomes.fails);
        self.boxes(outcomes);
    }

    /// Puts the present row aside, unless it is finished, for the cells of the two terms from `first` on.
    fn begin_row(&mut self, tag: Tag, first: usize) {
        let is_finished = self.code.label();
        self.code.branch(Condition::equal(LEFTS, END), is_finished);
        [LEFTS, RIGHTS, END].into_iter().for_each(|register| self.code.emit(MacroOp::Push(register)));
        self.code.bind(is_finished);
        self.code.offset(LEFTS, LEFT.part(tag, first));
        self.code.offset(RIGHTS, RIGHT.part(tag, first));
    }

    /// Compares two boxes, header first.
    fn boxes(&mut self, outcomes: Outcomes) {
        let (words, differ) = (LEFT_TO_SPEND, self.code.label());
        self.code.emit(MacroOp::Push(words));
        self.code.set(words, LEFT.part(Tag::Boxed, 0));
        self.code.compute(WordOperator::ShiftRightUnsigned, words, 8 + Boxed::KIND_BITS as i64);
        let next = self.code.here();
        self.code.branch(Condition::unequal(LEFT.part(Tag::Boxed, 0), RIGHT.part(Tag::Boxed, 0)), differ);
        [LEFT, RIGHT].into_iter().for_each(|term| self.code.compute(WordOperator::Add, term, 8));
        self.code.compute(WordOperator::Subtract, words, 1);
        self.code.branch(Condition::signed(words, Comparison::AT_LEAST, 0), next);
        self.code.emit(MacroOp::Pop(words));
        self.code.jump(outcomes.holds);
        self.code.bind(differ);
        self.code.emit(MacroOp::Pop(words));
        self.code.jump(outcomes.fails);
    }
}

impl Assembler {
    /// Turns the functor in a register into the size of its arguments.
    pub fn arity_in_bytes(&mut self, functor: Gpr) {
        self.compute(WordOperator::ShiftRightUnsigned, functor, 8 - 3);
        self.compute(WordOperator::And, functor, 0xff_ffff << 3);
    }
}
