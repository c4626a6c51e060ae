//! Templates for the stack: environments, choice points and cuts.
//!
//! Machine code keeps no boundary for the trail. It reads the heap top of the newest choice point.

use super::context::{Known, Top};
use super::{Course, Translator, home};
use crate::database::Comparison;
use crate::machine::{ChoicePoint, Core, Environment};
use crate::native::assembler::{Condition, Gpr, Location, MacroOp, WordOperator};
use crate::native::program::Template;
use crate::native::stubs::{in_choice, trail_top};
use crate::wam::Register;

impl Translator<'_> {
    /// Finds the place of a new frame, in `FIRST`.
    pub(super) fn claim(&mut self, cells: usize) -> Gpr {
        let top = match self.context.top {
            Top::ChoicePoint => Gpr::CHOICE,
            Top::Environment => Gpr::ENVIRONMENT,
            Top::Either => {
                let is_newer = Condition::unsigned(Gpr::CHOICE, Comparison::LESS, Gpr::ENVIRONMENT);
                self.code.set(Gpr::FIRST, Gpr::ENVIRONMENT);
                self.code.emit(MacroOp::MoveIf(Gpr::FIRST, Gpr::CHOICE, is_newer));
                Gpr::FIRST
            }
        };
        self.code.offset(Gpr::FIRST, top.plus(0).shifted(-8 * cells as i32));
        self.miss_if(Condition::unsigned(Gpr::FIRST, Comparison::LESS, Gpr::CORE.plus(Core::STACK_FLOOR)));
        Gpr::FIRST
    }

    pub(super) fn allocate(&mut self, slots: usize) {
        let frame = self.claim(Environment::HEADER + slots);
        self.push_environment(frame);
    }

    /// Makes an environment of a frame that has been claimed.
    pub(super) fn push_environment(&mut self, frame: Gpr) {
        self.code.set(frame.cell(Environment::PREVIOUS), Gpr::ENVIRONMENT);
        self.code.set(frame.cell(Environment::CONTINUATION), Gpr::CONTINUATION);
        self.code.set(Gpr::ENVIRONMENT, frame);
        self.context.top = Top::Environment;
    }

    pub(super) fn deallocate(&mut self) {
        self.code.deallocate();
        if self.context.top == Top::Environment {
            self.context.top = Top::Either;
        }
    }

    pub(super) fn claim_choice(&mut self, count: usize) -> Gpr {
        self.claim(ChoicePoint::HEADER + count.max(ChoicePoint::ROOM))
    }

    /// Makes a choice point of a frame that has been claimed. The caller fills its saved cells.
    pub(super) fn push_choice(&mut self, frame: Gpr, count: usize, alternative: Location) {
        let cells = [
            (ChoicePoint::PREVIOUS, Gpr::CHOICE.into()),
            (ChoicePoint::ALTERNATIVE, alternative),
            (ChoicePoint::ENVIRONMENT, Gpr::ENVIRONMENT.into()),
            (ChoicePoint::CONTINUATION, Gpr::CONTINUATION.into()),
            (ChoicePoint::HEAP, Gpr::HEAP.into()),
            (ChoicePoint::TRAIL, trail_top().into()),
            (ChoicePoint::COUNT, Location::Constant(count as i64)),
        ];
        cells.into_iter().for_each(|(cell, value)| self.code.set(frame.cell(cell), value));
        self.code.set(Gpr::CHOICE, frame);
        self.context.forget_fresh();
        (self.context.top, self.context.alternative) = (Top::ChoicePoint, None);
    }

    pub(super) fn try_clause(&mut self, count: usize, alternative: usize) {
        let frame = self.claim_choice(count);
        self.push_choice(frame, count, self.program.lines[alternative].address.into());
        (0..count)
            .for_each(|index| self.code.set(frame.cell(ChoicePoint::HEADER + index), home(Register(index as u8))));
        self.context.alternative = Some(alternative);
    }

    pub(super) fn try_branch(&mut self, alternative: usize) {
        let frame = self.claim_choice(0);
        self.code.set(Gpr::CONTINUATION, self.program.lines[alternative].address);
        self.push_choice(frame, 0, Gpr::CONTINUATION.into());
        self.context.alternative = Some(alternative);
    }

    /// Takes back from the newest choice point what is needed from the line at `position` on.
    fn restore(&mut self, count: usize, position: usize) {
        self.code.set(Gpr::ENVIRONMENT, in_choice(ChoicePoint::ENVIRONMENT));
        self.code.set(Gpr::CONTINUATION, in_choice(ChoicePoint::CONTINUATION));
        for register in
            (0..count as u8).map(Register).filter(|&register| self.program.lines[position].live.has(register))
        {
            self.code.set(home(register), in_choice(ChoicePoint::HEADER + usize::from(register.0)));
        }
    }

    pub(super) fn trust(&mut self, count: usize) {
        self.restore(count, self.position + 1);
        self.commit();
    }

    pub(super) fn retry(&mut self, count: usize) -> Course {
        let Template::Try { alternative, .. } = self.program.lines[self.position + 1].template else {
            unreachable!("a `Try` follows a `Retry`")
        };
        self.restore(count, self.position + 2);
        self.code.set(in_choice(ChoicePoint::ALTERNATIVE), self.program.lines[alternative].address);
        (self.context.top, self.context.alternative) = (Top::ChoicePoint, Some(alternative));
        Course::To(self.position + 2)
    }

    pub(super) fn commit(&mut self) {
        self.set_choice(in_choice(ChoicePoint::PREVIOUS).into());
    }

    fn set_choice(&mut self, choice: Location) {
        self.code.set(Gpr::CHOICE, choice);
        self.context.alternative = None;
        if self.context.top == Top::ChoicePoint {
            self.context.top = Top::Either;
        }
    }

    pub(super) fn barrier(&mut self, to: Register, is_below: bool) {
        self.code.set(
            Gpr::FIRST,
            if is_below { Location::from(in_choice(ChoicePoint::PREVIOUS)) } else { Gpr::CHOICE.into() },
        );
        self.code.barrier_of(Gpr::FIRST);
        self.output(to, Gpr::FIRST, Known::Anything);
    }

    pub(super) fn cut(&mut self, barrier: Register) {
        self.code.set(Gpr::FIRST, home(barrier));
        self.code.compute(WordOperator::ShiftRightUnsigned, Gpr::FIRST, 8);
        self.miss_if(Condition::unsigned(Gpr::FIRST, Comparison::GREATER, Gpr::CORE.plus(Core::CLEANUP_FLOOR)));
        self.set_choice(Gpr::FIRST.into());
    }

    pub(super) fn backtrack(&mut self) -> Course {
        let foreign = self.code.label();
        self.code.backtrack(foreign);
        self.code.aside(foreign, |code| code.jump_to(self.runtime.stubs.fail));
        Course::Nowhere
    }
}
