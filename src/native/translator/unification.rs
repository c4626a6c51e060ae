//! Templates that bind a variable, unify two terms or compare them.
//!
//! The commonest case of a line is done in place: binding a variable, or comparing two words. All others go to the stub
//! that walks both terms.

use super::context::Known;
use super::selection::Examined;
use super::{Course, Translator, home};
use crate::database::Comparison;
use crate::machine::ChoicePoint;
use crate::native::assembler::{CodeLabel, Condition, Gpr, Location, MacroOp, WordOperator};
use crate::native::profile::{Case, Seen};
use crate::native::program::Relation;
use crate::native::stubs::in_choice;
use crate::native::walk::Verdict;
use crate::term::Tag;
use crate::wam::Register;

/// One of two terms. The left one may be in `FIRST`, and the right one in `SECOND`.
#[derive(Clone, Copy)]
pub struct Side {
    pub location: Location,
    pub register: Option<Register>,
    pub known: Known,
    pub seen: Seen,
}

impl Side {
    fn is_mostly_unbound(&self) -> bool {
        self.known == Known::Fresh || !self.known.is_bound() && self.seen.is_mostly(Case::UNBOUND)
    }

    fn is_surely_immediate(&self) -> bool {
        matches!(self.known.tag(), Some(Tag::Atom | Tag::Integer))
    }

    fn is_mostly_immediate(&self) -> bool {
        self.is_surely_immediate() || self.known.tag().is_none() && self.seen.is_mostly(Case::IMMEDIATE)
    }
}

const SPARES: [Gpr; 2] = [Gpr::FIRST, Gpr::SECOND];

impl Translator<'_> {
    pub(super) fn side(&self, register: Register, operand: usize) -> Side {
        Side {
            location: home(register),
            register: Some(register),
            known: self.context.get(register),
            seen: self.seen(operand),
        }
    }

    /// Binds an unbound variable.
    pub(super) fn bind(&mut self, Examined { term: variable, register, known, seen }: Examined, value: Location) {
        self.code.set(variable.cell(0), value);
        if known == Known::Fresh {
            return register.into_iter().for_each(|register| self.context.set(register, Known::Anything));
        }
        self.context.forget_fresh();
        let is_old = Condition::unsigned(variable, Comparison::LESS, in_choice(ChoicePoint::HEAP));
        let (trail, done) = (self.code.label(), self.code.label());
        if seen.count(&[Case::Old]) > seen.count(&[Case::Young]) {
            self.code.branch(!is_old, done);
            self.code.push_on_trail(variable);
        } else {
            self.code.branch(is_old, trail);
            self.code.aside(trail, |code| {
                code.push_on_trail(variable);
                code.jump(done);
            });
        }
        self.code.bind(done);
    }

    pub(super) fn relate(&mut self, [left, right]: [Register; 2], relation: Relation, expected: bool) -> Course {
        let sides = [self.side(left, 0), self.side(right, 1)];
        self.decide(|translator, yes, no| {
            let (holds, fails) = if expected { (yes, no) } else { (no, yes) };
            translator.walk(sides, relation, holds, fails);
        })
    }

    /// Jumps to one of the labels, as the relation between two terms has it.
    pub(super) fn walk(&mut self, sides: [Side; 2], relation: Relation, holds: CodeLabel, fails: CodeLabel) {
        let binds = matches!(relation, Relation::Unify | Relation::UnifyCleanly);
        let (general, miss) = (self.code.label(), self.miss_label());
        let by_stub = |translator: &mut Self| {
            (0..2).for_each(|index| translator.code.set(SPARES[index], sides[index].location));
            translator.code.emit(MacroOp::Call(translator.runtime.stubs.walk(relation)));
            translator.code.branch(Condition::equal(Gpr::FIRST, Verdict::Hard as i64), miss);
            translator.code.branch(Condition::equal(Gpr::FIRST, Verdict::Holds as i64), holds);
            translator.code.jump(fails);
        };
        match sides.map(|side| side.is_mostly_unbound()) {
            unbound @ ([true, false] | [false, true]) if binds => {
                let variable = usize::from(unbound[1]);
                self.bind_in_place(sides, variable, general);
                self.code.jump(holds);
                if sides[variable].known == Known::Fresh && sides[1 - variable].known.is_bound() {
                    return;
                }
                self.aside(general, by_stub);
            }
            [false, false] if sides.iter().any(Side::is_mostly_immediate) => {
                self.compare_in_place(sides, holds, fails, general);
                self.aside(general, by_stub);
            }
            _ => by_stub(self),
        }
        if binds {
            self.context.forget_fresh();
        }
    }

    /// The side with this index in a register, after one step if it is likely to be a reference.
    fn approach(&mut self, sides: [Side; 2], index: usize) -> Gpr {
        let side = sides[index];
        if side.known != Known::Anything || !side.seen.is_often_indirect() {
            return self.code.in_register(side.location, SPARES[index]);
        }
        self.code.set(SPARES[index], side.location);
        self.step_through(SPARES[index]);
        SPARES[index]
    }

    fn bind_in_place(&mut self, sides: [Side; 2], index: usize, general: CodeLabel) {
        let (Side { register, known, seen, .. }, variable, value) =
            (sides[index], self.approach(sides, index), self.approach(sides, 1 - index));
        if !sides[1 - index].known.is_bound() {
            self.code.branch(Condition::Bits(value, 3, false), general);
        }
        if known != Known::Fresh {
            self.code.branch(Condition::lacks_tag(variable, Tag::Reference), general);
            self.code.branch(Condition::unequal(variable, variable.cell(0)), general);
        }
        self.bind(Examined { term: variable, register, known, seen }, value.into());
    }

    /// Two different words clash if one is an atom or a small integer, and the other is no reference.
    fn compare_in_place(&mut self, sides: [Side; 2], holds: CodeLabel, fails: CodeLabel, general: CodeLabel) {
        let terms = [self.approach(sides, 0), self.approach(sides, 1)];
        let clash = |translator: &mut Self| {
            if let Some(index) = sides.iter().position(Side::is_surely_immediate) {
                if !sides[1 - index].known.is_bound() {
                    translator.code.branch(Condition::Bits(terms[1 - index], 3, false), general);
                }
            } else if let Some(index) = sides.iter().position(|side| !side.is_mostly_immediate()) {
                translator.code.branch(Condition::Bits(terms[index], 3, false), general);
                translator.jump_unless_immediate(terms[1 - index], general);
            } else {
                translator.code.set(Gpr::TEMPORARY, terms[0]);
                translator.code.compute(WordOperator::And, Gpr::TEMPORARY, terms[1]);
                translator.jump_unless_immediate(Gpr::TEMPORARY, general);
            }
            translator.code.jump(fails);
        };
        self.code.branch(Condition::equal(terms[0], terms[1]), holds);
        clash(self);
    }
}
