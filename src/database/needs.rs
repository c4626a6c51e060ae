//! Which variables the rest of an interpreted body needs. The collector frees the terms of all others, so that
//! `main :- produce(List), write(done)` does not keep the list.

use super::clause::Clause;
use super::goal::{Action, Goal};
use crate::term::{Handle, Piece, Skeleton};

/// A body that goes on for more goals than this is taken to need everything, which bounds the work for each frame.
const HORIZON: usize = 256;

/// What is not needed at one goal is not needed at any goal that follows it.
#[derive(Clone, Copy)]
pub struct Needs {
    clause: Clause,
    /// A bit for each slot, as in [`Skeleton::slots`].
    slots: u64,
}

impl Needs {
    /// What the goals from `first` on may need.
    pub fn at(first: Handle<Goal>) -> Needs {
        // Branches lead only forwards, so one pass will do. It cannot end before the furthest goal that one leads to.
        let (mut slots, mut index, mut furthest) = (0, 0, 0);
        for _ in 0..HORIZON {
            let goal = first.following(index);
            match goal.action {
                Action::Call(callee) | Action::LastCall(callee) | Action::Inline(_, callee) => {
                    (0..callee.functor.arity()).for_each(|index| slots |= goal.arguments.pattern(index).slots());
                }
                Action::Solve { goal, .. } => slots |= goal.slots(),
                Action::Jump(distance) if furthest <= index => index += distance as usize - 1,
                Action::Try(distance) | Action::Jump(distance) => furthest = furthest.max(index + distance as usize),
                _ => {}
            }
            let is_end = matches!(
                goal.action,
                Action::LastCall(_) | Action::Solve { last: true, .. } | Action::Fail | Action::Exit
            );
            if is_end && furthest <= index {
                return Needs { clause: first.clause, slots };
            }
            index += 1;
        }
        Needs { clause: first.clause, slots: u64::MAX }
    }

    pub fn has(self, slot: usize) -> bool {
        self.slots & Skeleton::bit_of(slot) != 0
    }

    /// The bits of the slots that lie in the frame.
    pub fn frame_slots(self) -> u64 {
        let size = self.clause.frame_size();
        if size > Skeleton::HIGH_SLOTS { self.slots } else { self.slots & (Skeleton::bit_of(size) - 1) }
    }

    /// The positions of the arguments that are needed because they are local variables.
    pub fn arguments(self) -> impl Iterator<Item = usize> {
        (0..self.clause.kept_arguments()).filter(move |&index| match self.clause.head().pattern(index).piece() {
            Piece::Variable(variable) => variable.argument() == Some(index) && self.has(variable.slot()),
            Piece::Skeleton(_) | Piece::Ground(_) => false,
        })
    }
}
