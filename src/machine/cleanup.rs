//! Cleanups: what must be done when a choice point goes, whether by failure, by a cut or by an error.
//!
//! Such a choice point is the cleanup's *guard*. Whatever removes choice points stops at each guard, newest first, runs
//! its cleanup there and then, and goes on afterwards. So a cleanup goal is never copied, and if it raises an error,
//! the older guards are still in place for that error to find.

use super::core::NO_CLEANUP;
use super::{ChoicePoint, FAIL, Machine, Native, Next, Step, native};
use crate::term::{Term, atoms};

pub enum Cleanup {
    /// It must leave the registers and the stack alone.
    Rust(Box<dyn FnOnce(&mut Machine)>),
    /// The goal that the guard has saved.
    Goal,
    /// The guard has saved `Catcher - Goal`. The goal runs if the catcher matches the way in which the guard went.
    Selective(Progress),
}

/// How far the goal is that a cleanup is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Running,
    /// It has succeeded, and has choices left.
    Suspended,
    Finished,
}

/// Why a cleanup runs.
#[derive(Clone, Copy)]
pub(super) enum Occasion {
    Cut,
    Failure,
    /// This ball is on its way to a handler that has been chosen already, so an error of the cleanup is dropped.
    Error(Term),
}

static GUARD: Native = native!(guard_reached);

fn guard_reached(machine: &mut Machine, [goal]: [Term; 1]) -> Next {
    machine.then(&FAIL, &[]);
    Ok(machine.run_cleanup(goal, Occasion::Failure))
}

impl Machine {
    /// Pushes a guard that calls `goal`, and returns it.
    pub fn guard_with_goal(&mut self, goal: Term) -> ChoicePoint {
        self.push_guard(goal, Cleanup::Goal)
    }

    /// Pushes a guard that calls `goal` if `catcher` matches the way in which it goes, and returns it.
    pub fn guard_with_catcher(&mut self, catcher: Term, goal: Term) -> ChoicePoint {
        self.push_guard(self.store.compound(atoms::MINUS, &[catcher, goal]), Cleanup::Selective(Progress::Running))
    }

    /// Tells a guard that has a catcher how far its goal is.
    pub fn note_progress(&mut self, guard: ChoicePoint, progress: Progress) {
        if let Some((_, cleanup)) = self.cleanups.iter_mut().rfind(|(other, _)| *other == guard) {
            *cleanup = Cleanup::Selective(progress);
        }
    }

    /// Pushes a guard that does `action`, and returns it.
    pub fn guard_with(&mut self, action: impl FnOnce(&mut Machine) + 'static) -> ChoicePoint {
        self.push_guard(Term::NIL, Cleanup::Rust(Box::new(action)))
    }

    fn push_guard(&mut self, goal: Term, cleanup: Cleanup) -> ChoicePoint {
        self.otherwise(&GUARD, &[goal]);
        self.cleanups.push((self.core.choice, cleanup));
        self.cleanup_floor = self.choice.address();
        self.choice
    }

    /// The newest guard, if that is newer than `barrier`.
    pub(super) fn guard_above(&self, barrier: ChoicePoint) -> Option<ChoicePoint> {
        self.cleanups.last().map(|&(guard, _)| guard).filter(|&guard| guard < barrier)
    }

    /// The step that drops the choice points that are newer than `barrier`, runs their cleanups, and proceeds.
    #[inline]
    pub fn cut(&mut self, barrier: ChoicePoint) -> Step {
        if self.try_cut(barrier) { Step::Proceed } else { self.cut_to_guard(barrier) }
    }

    #[cold]
    fn cut_to_guard(&mut self, barrier: ChoicePoint) -> Step {
        let guard = self.guard_above(barrier).expect("only a guard stops a cut");
        let goal = guard.saved().get();
        self.set_choice(guard.previous());
        self.then_cut(barrier);
        self.run_cleanup(goal, Occasion::Cut)
    }

    /// The step that runs the newest cleanup, whose guard has just been removed and had saved `goal`. It proceeds even
    /// if the goal fails.
    pub(super) fn run_cleanup(&mut self, goal: Term, occasion: Occasion) -> Step {
        let (_, cleanup) = self.cleanups.pop().expect("each guard has its cleanup");
        self.cleanup_floor = self.cleanups.last().map_or(NO_CLEANUP, |(guard, _)| guard.address());
        let goal = match cleanup {
            Cleanup::Rust(action) => {
                action(self);
                return Step::Proceed;
            }
            Cleanup::Goal => goal,
            Cleanup::Selective(progress) => self.if_caught(goal, progress, occasion),
        };
        if let Occasion::Error(_) = occasion {
            self.install_catcher(self.store.variable(), atoms::TRUE.into());
        }
        self.ignore(goal)
    }

    /// `Catcher = How, Goal`, for the `Catcher - Goal` of a guard.
    fn if_caught(&mut self, pair: Term, progress: Progress, occasion: Occasion) -> Term {
        let (name, ball) = match (occasion, progress) {
            (Occasion::Cut, Progress::Finished) => ("exit", None),
            (Occasion::Cut, _) => ("!", None),
            (Occasion::Failure, _) => ("fail", None),
            (Occasion::Error(ball), Progress::Running) => ("exception", Some(ball)),
            (Occasion::Error(ball), _) => ("external_exception", Some(ball)),
        };
        let (name, store) = (self.store.atoms.intern(name), &self.store);
        let [catcher, goal] = store.arguments_of(pair, atoms::MINUS).expect("the guard has saved a pair");
        let test = store.compound(atoms::UNIFY, &[catcher, store.compound(name, ball.as_slice())]);
        store.compound(atoms::COMMA, &[test, goal])
    }
}
